from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.accounts.view_kinds import read_only
from uncertainty_app.batches import background, workflow
from uncertainty_app.batches.batch import Batch
from uncertainty_app.batches.models import BatchIssue
from uncertainty_app.batches.progress import progress_of
from uncertainty_app.batches.reviewing import Review
from uncertainty_app.common.errors import refused_as_message


@require_POST
@requires(Role.REVIEWER)
def issue(request: UserRequest) -> HttpResponse:
    batch = Batch.of(request)
    with refused_as_message(request):
        batch_issue, is_new = workflow.begin_issue(request.user, batch.calibrations, batch.job)
        if is_new:
            background.carry_out(batch_issue)
        return redirect(batch_issue)
    return redirect(batch.url("batches:review"))


@never_cache
@read_only
def progress(request: UserRequest, pk: int) -> HttpResponse:
    batch_issue = get_object_or_404(BatchIssue, pk=pk)
    found = progress_of(batch_issue)
    if request.htmx:
        if not found.is_running:
            return HttpResponseClientRefresh()
        return render(request, "batches/progress_bar.html", {"progress": found})
    job = batch_issue.job
    batch = (
        Batch(job)
        if job
        else Batch.of_calibrations(item.calibration for item in batch_issue.items.select_related("calibration"))
    )
    context = {
        "title": _("Issuing certificates"),
        "job": job,
        "home": batch.home,
        "batch": batch,
        "progress": found,
        "labels_url": reverse("labels:choose", query={"id": [issued.pk for _calibration, issued in found.issued]}),
        "review": Review(request.user, batch.calibrations),
    }
    return render(request, "batches/progress.html", context)
