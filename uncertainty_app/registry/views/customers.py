from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.accounts.view_kinds import button
from uncertainty_app.common.lists import render_list
from uncertainty_app.registry import workflow
from uncertainty_app.registry.forms.instruments import CustomerForm
from uncertainty_app.registry.lists import CustomerFilter, CustomerTable, InstrumentTable, StandardFilter
from uncertainty_app.registry.models import Customer
from uncertainty_app.registry.views.editing import deleted, saved


class OwnedInstrumentTable(InstrumentTable):
    def before_render(self, request: UserRequest) -> None:
        self.columns.hide("customer")  # the export keeps it, so that the file imports back


@requires(Role.VIEWER)
def customers(request: UserRequest) -> HttpResponse:
    return render_list(request, "registry/customers.html", Customer.objects.all(), CustomerTable, CustomerFilter)


@requires(Role.VIEWER)
def customer(request: UserRequest, pk: int) -> HttpResponse:
    customer = get_object_or_404(Customer, pk=pk)
    context = {"title": customer.name, "customer": customer, "can_delete": not workflow.is_relied_on(customer)}
    instruments = customer.instruments.all()
    return render_list(request, "registry/customer.html", instruments, OwnedInstrumentTable, StandardFilter, context)


@requires(Role.TECHNICIAN)
def edit_customer(request: UserRequest, pk: int | None = None) -> HttpResponse:
    customer = Customer() if pk is None else get_object_or_404(Customer, pk=pk)
    title = customer.name or _("New customer")
    back = customer.get_absolute_url() if pk else reverse("registry:customers")
    form = CustomerForm(request.POST or None, instance=customer)
    if saved(request, form, workflow.save_customer):
        return redirect(customer)
    return render(request, "registry/customer_form.html", {"title": title, "form": form, "cancel_url": back})


@button(Customer, Role.TECHNICIAN)
def delete_customer(request: UserRequest, customer: Customer) -> HttpResponse:
    return deleted(request, customer, "registry:customers")
