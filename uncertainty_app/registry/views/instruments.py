from django.db.models import OuterRef, Subquery
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.accounts.view_kinds import button
from uncertainty_app.common.lists import render_list
from uncertainty_app.registry import workflow
from uncertainty_app.registry.forms.instruments import InstrumentForm
from uncertainty_app.registry.lists import InstrumentFilter, InstrumentTable, StandardFilter, StandardTable
from uncertainty_app.registry.models import Instrument, StandardCertificate
from uncertainty_app.registry.standards import certificate_on, edits_of_lines
from uncertainty_app.registry.views.editing import deleted, saved


@requires(Role.VIEWER)
def instruments(request: UserRequest) -> HttpResponse:
    everything = Instrument.objects.select_related("customer")
    return render_list(request, "registry/instruments.html", everything, InstrumentTable, InstrumentFilter)


@requires(Role.VIEWER)
def standards(request: UserRequest) -> HttpResponse:
    newest = StandardCertificate.objects.filter(standard=OuterRef("pk")).values("number")[:1]
    everything = Instrument.objects.filter(is_standard=True).annotate(certificate=Subquery(newest))
    return render_list(request, "registry/standards.html", everything, StandardTable, StandardFilter)


@requires(Role.VIEWER)
def instrument(request: UserRequest, pk: int) -> HttpResponse:
    instrument = get_object_or_404(Instrument.objects.select_related("customer"), pk=pk)
    certificates = StandardCertificate.history.filter(standard_id=pk)
    context = {
        "title": instrument.name,
        "instrument": instrument,
        "can_delete": not workflow.is_relied_on(instrument),
        "in_force": certificate_on(instrument, timezone.localdate()),
        "certificate_history": certificates,
        "edits": edits_of_lines(certificates.values("id")),
    }
    return render(request, "registry/instrument.html", context)


@requires(Role.TECHNICIAN)
def new_instrument(request: UserRequest) -> HttpResponse:
    form = InstrumentForm(request.POST or None, initial={"customer": request.GET.get("customer")})
    return _form_page(request, form, _("New instrument"), reverse("registry:instruments"))


@requires(Role.TECHNICIAN)
def new_standard(request: UserRequest) -> HttpResponse:
    form = InstrumentForm(request.POST or None, instance=Instrument(is_standard=True))
    for name in ("customer", "due_on", "is_standard"):
        del form.fields[name]
    form.fields["name"].help_text = _("What it is, such as “Gauge block set”.")
    return _form_page(request, form, _("New reference standard"), reverse("registry:standards"))


@requires(Role.TECHNICIAN)
def edit_instrument(request: UserRequest, pk: int) -> HttpResponse:
    instrument = get_object_or_404(Instrument, pk=pk)
    form = InstrumentForm(request.POST or None, instance=instrument)
    return _form_page(request, form, str(instrument), instrument.get_absolute_url())


def _form_page(request: UserRequest, form: InstrumentForm, title: str, back: str) -> HttpResponse:
    if not form.instance.pk:
        del form.fields["retired"]
    if saved(request, form, workflow.save_instrument):
        return redirect(form.instance)
    return render(request, "registry/instrument_form.html", {"title": title, "form": form, "cancel_url": back})


@button(Instrument, Role.TECHNICIAN)
def delete_instrument(request: UserRequest, instrument: Instrument) -> HttpResponse:
    return deleted(request, instrument, "registry:standards" if instrument.is_standard else "registry:instruments")
