"""What the pages of jobs and calibrations show of batches."""

from typing import Any

from django import template
from django.db.models import Count, F

from uncertainty_app.batches.batch import Batch
from uncertainty_app.batches.models import BatchIssue
from uncertainty_app.batches.progress import issues_of, unfinished
from uncertainty_app.batches.reviewing import Review
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.calibrations.workflow import awaiting_review
from uncertainty_app.common.selection import ticked_ids
from uncertainty_app.jobs.contents import job_of, waiting_items
from uncertainty_app.jobs.models import Job

register = template.Library()

JOBS_TO_REVIEW = 5


@register.inclusion_tag("batches/next_item.html", takes_context=True)
def next_item(context: template.RequestContext, calibration: Calibration) -> dict[str, Any]:
    """The way to the next draft among the ticked rows, or else of the calibration's job."""
    batch = Batch(ticked_ids=tuple(ticked_ids(context.request)))
    if calibration.pk not in batch.ticked_ids:
        batch = Batch(job_of(calibration))
    if calibration not in batch.calibrations or len(batch.calibrations) == 1 or not batch.drafts:
        return {}
    return {
        "batch": batch,
        "place": batch.calibrations.index(calibration) + 1,
        "previous": next((one for one in batch.before(calibration) if one.is_draft), None),
        "next": next((one for one in batch.after(calibration) if one.is_draft), None),
    }


@register.inclusion_tag("batches/notice.html", takes_context=True)
def issuing_notice(context: template.RequestContext, job: Job | None = None) -> dict[str, Any]:
    """The way back to a batch issue that is running or has left something: the job's, or else the user's own."""
    if job:
        return {"progress": unfinished(issues_of(Batch(job).calibrations))}
    return {"progress": unfinished(BatchIssue.objects.filter(reviewer=context.request.user.pk).order_by("-pk"))}


@register.simple_tag(takes_context=True)
def job_steps(context: template.RequestContext, job: Job) -> dict[str, Any]:
    batch = Batch(job)
    return {
        "query": batch.query,
        "unstarted": waiting_items(job).count(),
        "drafts": batch.drafts,
        "review": Review(context["user"], batch.calibrations),
    }


@register.inclusion_tag("batches/jobs_to_review.html", takes_context=True)
def jobs_to_review(context: template.RequestContext) -> dict[str, Any]:
    """The jobs with several calibrations that the user could issue, so that nobody issues them one by one."""
    waiting = awaiting_review(context["user"]).order_by().values("pk")
    jobs = Job.objects.filter(items__calibration__in=waiting).annotate(waiting_count=Count("items"))
    several = jobs.filter(waiting_count__gt=1).select_related("customer")
    return {"jobs": several.order_by(F("promised_on").asc(nulls_last=True), "pk")[:JOBS_TO_REVIEW]}
