"""The goods-in desk. A list with nothing in doubt is taken at once, and any other comes back with questions."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.common.errors import refused_as_error
from uncertainty_app.common.searching import match_key
from uncertainty_app.jobs import workflow
from uncertainty_app.jobs.models import Job
from uncertainty_app.jobs.receiving import InstrumentsForm, NewCustomerForm, NewJobForm
from uncertainty_app.registry.models import Customer

_MOST_NOTICES = 5


@requires(Role.TECHNICIAN)
def new(request: UserRequest) -> HttpResponse:
    form = NewJobForm(request.POST or None, initial={"customer": request.GET.get("customer")})
    listed = InstrumentsForm(request.POST or None)
    customer, customer_form = _customer(request, form)
    instruments = listed.instruments_of(customer) if customer else []
    if customer and form.is_valid() and listed.is_valid() and not customer_form.errors:
        form.instance.customer = customer
        summary = _summary(listed)
        with refused_as_error(listed):
            job = workflow.create_job(request.user, form.instance, instruments, listed.cleaned_data["condition"])
            messages.success(request, " ".join([_("The job is created."), *summary]))
            return redirect(job)
    context = {"title": _("New job"), "job_form": form, "customer_form": customer_form, "form": listed}
    return render(request, "jobs/receive.html", context)


@requires(Role.TECHNICIAN)
def add(request: UserRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(Job, pk=pk)
    listed = InstrumentsForm(request.POST or None)
    instruments = listed.instruments_of(job.customer)
    if listed.is_valid() and not instruments:
        listed.add_error("numbers", _("Give at least one number."))
    if listed.is_valid():
        summary = _summary(listed)
        with refused_as_error(listed):
            workflow.add_items(request.user, job, instruments, listed.cleaned_data["condition"])
            messages.success(request, " ".join(summary))
            return redirect(job)
    return render(request, "jobs/receive.html", {"title": _("Add instruments"), "job": job, "form": listed})


def _customer(request: UserRequest, form: NewJobForm) -> tuple[Customer | None, NewCustomerForm]:
    """The one that was chosen or named, and the form for a new one's address. That is bound only for a new one."""
    form.is_valid()
    customer: Customer | None = getattr(form, "cleaned_data", {}).get("customer")
    if customer and customer.pk is None:
        customer_form = NewCustomerForm(request.POST.dict() | {"new_customer-name": customer.name}, instance=customer)
        for error in customer_form.errors.get("name", ()):
            form.add_error("customer", str(error))
        return customer, customer_form
    typed = {name: request.POST.get(f"new_customer-{name}", "") for name in ("address", "country", "email")}
    is_namesake = customer and not request.POST.get("customer") and typed["address"].strip()
    if customer and is_namesake and match_key(typed["address"]) != match_key(customer.address):
        message = _("“%(name)s” has another address. Choose it from the suggestions, or add the town to the name.")
        form.add_error("customer", message % {"name": customer})
    return customer, NewCustomerForm(initial=typed)


def _summary(listed: InstrumentsForm) -> list[str]:
    """To be taken before saving, while the new instruments can be told from the known ones."""
    if not (listed.matches and listed.matches.instruments):
        return []
    lines, count = listed.matches.lines, len(listed.matches.instruments)
    new = sum(line.is_new for line in lines)
    added = ngettext(
        "%(count)s instrument was added: %(known)s known and %(new)s new.",
        "%(count)s instruments were added: %(known)s known and %(new)s new.",
        count,
    )
    sentences = [added % {"count": count, "known": count - new, "new": new}]
    if left_out := len(lines) - count:
        sentence = ngettext("%(count)s number was left out.", "%(count)s numbers were left out.", left_out)
        sentences.append(sentence % {"count": left_out})
    return sentences + listed.matches.notices[:_MOST_NOTICES]
