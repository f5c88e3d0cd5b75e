from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.accounts.view_kinds import button
from uncertainty_app.budgets.models import Revision
from uncertainty_app.calibrations import workflow
from uncertainty_app.calibrations.forms import ReturnForm
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.calibrations.views.detail import calibration_or_404
from uncertainty_app.common.errors import Refused, refused_as_error, refused_as_message
from uncertainty_app.common.stale_forms import seen_version


@button(Calibration, Role.TECHNICIAN)
def submit(request: UserRequest, calibration: Calibration) -> None:
    if calibration.is_in_review and calibration.submitted_by == request.user:
        return  # the second half of a double click
    if calibration.is_draft and workflow.obstacles(calibration):
        raise Refused(_("It was not submitted. The reasons are listed below."))
    workflow.submit(request.user, calibration, seen_version(request))
    messages.success(request, _("Submitted for review."))


@requires(Role.TECHNICIAN)
def return_to_technician(request: UserRequest, pk: int) -> HttpResponse:
    calibration = calibration_or_404(pk)
    form = ReturnForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with refused_as_error(form):
            workflow.return_to_technician(request.user, calibration, form.cleaned_data["comment"])
            messages.success(request, _("It is a draft again."))
            return redirect(calibration)
    context = {
        "title": _("Return %(name)s to draft") % {"name": str(calibration).lower()},
        "intro": _("The comment is shown above the grid and kept in the history."),
        "form": form,
        "submit_label": _("Return to draft"),
        "cancel_url": calibration.get_absolute_url(),
    }
    return render(request, "common/form.html", context)


@button(Calibration, Role.TECHNICIAN)
def delete(request: UserRequest, calibration: Calibration) -> HttpResponse:
    workflow.delete_draft(request.user, calibration)
    messages.success(request, _("The draft was deleted."))
    return redirect("calibrations:list")


@require_POST
@requires(Role.TECHNICIAN)
def move(request: UserRequest, pk: int, revision: int) -> HttpResponse:
    with refused_as_message(request):
        workflow.use_approved_revision(request.user, calibration_or_404(pk), get_object_or_404(Revision, pk=revision))
        messages.success(request, _("The points now use the approved revision. Check their results."))
    return redirect("calibrations:edit", pk)


@require_POST
@requires(Role.TECHNICIAN)
def move_procedure(request: UserRequest, pk: int) -> HttpResponse:
    with refused_as_message(request):
        workflow.use_approved_procedure(request.user, calibration_or_404(pk))
        messages.success(request, _("The calibration now follows the approved revision. Check its results."))
    return redirect("calibrations:edit", pk)


@button(Calibration, Role.TECHNICIAN)
def run(request: UserRequest, calibration: Calibration) -> None:
    if reason := workflow.start_runs(request.user, calibration, again=True):
        messages.warning(request, reason)
