from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRedirect

from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.calibrations import drafts, workflow
from uncertainty_app.calibrations.forms import ChangeForm, NewCalibrationForm
from uncertainty_app.calibrations.views.detail import calibration_or_404
from uncertainty_app.common.errors import Refused, refused_as_message
from uncertainty_app.registry.models import Instrument


@requires(Role.TECHNICIAN)
def new(request: UserRequest) -> HttpResponse:
    chosen = request.POST.get("instrument") or request.GET.get("instrument", "")
    is_id = chosen.isdecimal() and len(chosen) < 19
    instrument = Instrument.objects.filter(pk=chosen, retired=False).first() if is_id else None
    data = request.POST if request.method == "POST" else None
    form = NewCalibrationForm(data, initial={"instrument": instrument and instrument.pk})
    if form.is_valid():
        try:
            return _to_the_grid(request, workflow.create_calibration(request.user, **form.cleaned_data).pk)
        except Refused as refused:
            form.add_error(None, str(refused))
    context = {
        "form": form,
        "last": instrument and drafts.last_calibration(instrument),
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
        try:
            workflow.update_details(
                request.user, calibration, reason=form.cleaned_data.get("reason", ""), **form.changes
            )
        except Refused as refused:
            form.add_error(None, str(refused))
        else:
            return _to_the_grid(request, pk)
    context = {
        "form": form,
        "calibration": calibration,
        "would_lose_the_review": workflow.would_lose_the_review(request.user, calibration),
    }
    return render(request, "calibrations/details.html", context)


@require_POST
@requires(Role.TECHNICIAN)
def repeat(request: UserRequest, pk: int) -> HttpResponse:
    instrument = get_object_or_404(Instrument, pk=pk)
    with refused_as_message(request):
        calibration = workflow.repeat_last(request.user, instrument)
        messages.success(request, _("The set-up is copied. Today’s dates and conditions go under “Details”."))
        return _to_the_grid(request, calibration.pk)
    return redirect(instrument)


def _to_the_grid(request: UserRequest, pk: int) -> HttpResponse:
    url = reverse("calibrations:edit", args=[pk])
    return HttpResponseClientRedirect(url) if request.htmx else redirect(url)
