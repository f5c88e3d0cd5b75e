"""Stepping through the calibrations of a batch, and the list of what has been seen."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.batches import workflow
from uncertainty_app.batches.batch import Batch
from uncertainty_app.batches.progress import issues_of, unfinished
from uncertainty_app.batches.reviewing import Review, ReviewState
from uncertainty_app.calibrations.forms import ReturnForm
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.certificates.views.changing import SeenForm, before_issue
from uncertainty_app.common.errors import Refused, refused_as_error, refused_as_message


@require_safe
@requires(Role.REVIEWER)
def overview(request: UserRequest) -> HttpResponse:
    batch = Batch.of(request)
    context = {
        "title": _("Review and issue"),
        "job": batch.job,
        "home": batch.home,
        "batch": batch,
        "review": Review(request.user, batch.calibrations),
        "progress": unfinished(issues_of(batch.calibrations)),
    }
    return render(request, "batches/review.html", context)


@requires(Role.REVIEWER)
def step(request: UserRequest, pk: int) -> HttpResponse:
    batch = Batch.of(request)
    calibration = next((one for one in batch.calibrations if one.pk == pk), None)
    if calibration is None or not calibration.is_in_review:
        messages.warning(request, _("Calibration %(number)s is no longer in review.") % {"number": pk})
        return redirect(batch.url("batches:review"))
    returning = ReturnForm(request.POST if "comment" in request.POST else None)
    if returning.is_valid():
        with refused_as_error(returning):
            workflow.return_to_technician(request.user, calibration, returning.cleaned_data["comment"])
            messages.success(request, _("%(item)s is a draft again.") % {"item": calibration.instrument})
            return _to_the_next(request, batch, calibration)
    if "unmark" in request.POST:
        workflow.unmark(request.user, calibration)
        return redirect(request.get_full_path())
    if request.method == "POST" and not returning.is_bound:
        with refused_as_message(request):
            _mark_seen(request, calibration)
            return _to_the_next(request, batch, calibration)
        return redirect(request.get_full_path())
    in_review = [one for one in batch.calibrations if one.is_in_review]
    review = Review(request.user, in_review)
    context = {
        **before_issue(request.user, calibration),
        "title": _("Review of %(item)s") % {"item": calibration.instrument},
        "batch": batch,
        "review": review,
        "is_seen": review.state_of(calibration) == ReviewState.SEEN,
        "place": in_review.index(calibration) + 1,
        "previous": next((one for one in batch.before(calibration) if one.is_in_review), None),
        "next": next((one for one in batch.after(calibration) if one.is_in_review), None),
        "returning": returning,
    }
    return render(request, "batches/step.html", context)


def _mark_seen(request: UserRequest, calibration: Calibration) -> None:
    seen = SeenForm(request.POST)
    if not seen.is_valid():
        raise Refused(_("Look at what the certificate will state, then mark it as seen on this page."))
    version, fingerprint = seen.cleaned_data["version"], seen.cleaned_data["fingerprint"]
    workflow.mark_seen(request.user, calibration, version, fingerprint, seen.cleaned_data["acknowledged"].split())


def _to_the_next(request: UserRequest, batch: Batch, calibration: Calibration) -> HttpResponse:
    if to_review := Review(request.user, batch.after(calibration)).to_review:
        return redirect(batch.url("batches:step", to_review[0].pk))
    return redirect(batch.url("batches:review"))
