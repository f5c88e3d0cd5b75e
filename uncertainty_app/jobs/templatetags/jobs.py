"""What other apps' pages say of jobs. Each shows nothing where there is no job."""

from typing import Any

from django import template
from django.db.models import Count, F, Q

from uncertainty_app.jobs.contents import job_of
from uncertainty_app.jobs.models import Job, JobItem
from uncertainty_app.registry.models import Instrument

register = template.Library()
register.filter("job", job_of)

ROWS_ON_HOME = 8


@register.inclusion_tag("jobs/of_instrument.html")
def job_of_instrument(instrument: Instrument) -> dict[str, Any]:
    """The open job that holds it, or else the last one that did."""
    items = JobItem.objects.filter(instrument=instrument, job__cancelled_on=None).select_related("job", "delivery")
    return {"item": items.order_by(F("delivery").desc(nulls_first=True)).first()}


@register.inclusion_tag("jobs/in_the_house.html", takes_context=True)
def jobs_in_the_house(context: template.RequestContext) -> dict[str, Any]:
    if not Job.objects.exists():
        return {}
    still_here = Count("items", filter=Q(items__delivery=None))
    jobs = Job.objects.with_state().in_the_house().select_related("customer").annotate(item_count=still_here)
    soonest_first = jobs.order_by(F("promised_on").asc(nulls_last=True), "pk")
    return {
        "has_jobs": True,
        "user": context["user"],
        "jobs": soonest_first[:ROWS_ON_HOME],
        "open_count": Job.objects.in_the_house().count(),
        "late_count": Job.objects.late().count(),
        "item_count": JobItem.objects.in_the_house().count(),
    }
