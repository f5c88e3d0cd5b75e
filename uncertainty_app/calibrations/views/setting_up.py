from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRedirect

from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.accounts.view_kinds import button
from uncertainty_app.calibrations import drafts, repeating, workflow
from uncertainty_app.calibrations.evaluators import typed_calibration
from uncertainty_app.calibrations.forms import ChangeForm, NewCalibrationForm
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.calibrations.views.detail import calibration_or_404
from uncertainty_app.calibrations.worksheet import Worksheet
from uncertainty_app.common.errors import Refused, refused_as_error
from uncertainty_app.common.searching import is_id
from uncertainty_app.procedures.instrument_models import keep_set_up, starting_cells
from uncertainty_app.procedures.workflow import usable_revisions
from uncertainty_app.registry.models import Instrument


@requires(Role.TECHNICIAN)
def new(request: UserRequest) -> HttpResponse:
    chosen = request.POST.get("instrument") or request.GET.get("instrument", "")
    instrument = Instrument.objects.filter(pk=chosen, retired=False).first() if is_id(chosen) else None
    data = request.POST if request.method == "POST" else None
    form = NewCalibrationForm(
        data, initial={"instrument": instrument and instrument.pk, "procedure": request.GET.get("procedure")}
    )
    if form.is_valid():
        with refused_as_error(form):
            return _to_the_grid(request, workflow.create_calibration(request.user, **form.cleaned_data).pk)
    context = {
        "form": form,
        "last": instrument and repeating.last_calibration(instrument),
        "start": instrument and starting_cells(instrument),
        "has_procedures": usable_revisions().exists(),
        "has_budgets": drafts.approved_revisions().exists(),
    }
    return render(request, "calibrations/new.html", context)


@requires(Role.TECHNICIAN)
def details(request: UserRequest, pk: int) -> HttpResponse:
    calibration = calibration_or_404(pk)
    if request.method != "POST" and not calibration.is_draft:
        return redirect(calibration)
    # The form writes what was typed into its instance, so it gets one of its own.
    form = ChangeForm(request.POST if request.method == "POST" else None, calibration_or_404(pk))
    if form.is_valid():
        with refused_as_error(form):
            workflow.update_details(
                request.user, calibration, reason=form.cleaned_data.get("reason", ""), **form.changes
            )
            return _to_the_grid(request, pk)
    context = {
        "form": form,
        "calibration": calibration,
        "would_lose_the_review": workflow.would_lose_the_review(request.user, calibration),
    }
    return render(request, "calibrations/details.html", context)


@button(Instrument, Role.TECHNICIAN)
def repeat(request: UserRequest, instrument: Instrument) -> HttpResponse:
    last = repeating.last_calibration(instrument)
    if last and "asked" not in request.POST and (parameters := repeating.parameters_in(last)):
        return render(request, "calibrations/repeat.html", {"instrument": instrument, "parameters": parameters})
    calibration = workflow.repeat_last(request.user, instrument, request.POST.getlist("parameters"))
    messages.success(request, _("The set-up is copied. Today’s dates and conditions go under “Details”."))
    return _to_the_grid(request, calibration.pk)


@button(Calibration, Role.TECHNICIAN)
def keep_for_model(request: UserRequest, calibration: Calibration) -> None:
    if calibration.procedure_revision is None:
        raise Refused(_("Only a calibration that follows a procedure can be kept for its model."))
    typed = typed_calibration(calibration, Worksheet(calibration).rows)
    model = keep_set_up(request.user, calibration.instrument, calibration.procedure_revision, typed)
    messages.success(request, _("The next %(model)s opens with this set-up.") % {"model": model})


def _to_the_grid(request: UserRequest, pk: int) -> HttpResponse:
    url = reverse("calibrations:edit", args=[pk])
    return HttpResponseClientRedirect(url) if request.htmx else redirect(url)
