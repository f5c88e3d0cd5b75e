"""What a job holds. Each answer takes a number of queries that does not grow with the job."""

from django.db.models import QuerySet
from django.db.models.functions import Coalesce

from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.jobs.models import Job, JobItem

ITEM_DETAILS = ("instrument__customer", "delivery", "calibration__certificate", "calibration__amends__certificate")


def items_of(job: Job) -> QuerySet[JobItem]:
    return job.items.select_related(*ITEM_DETAILS)


def waiting_items(job: Job) -> QuerySet[JobItem]:
    """Those for which a calibration is still to be started."""
    return JobItem.objects.waiting().filter(job=job).select_related("instrument")


def calibrations_of(job: Job) -> QuerySet[Calibration]:
    """In the order of the items. An amendment, even as a draft, stands in place of what it amends."""
    return Calibration.objects.filter(job_item__job=job).select_related("instrument").order_by("job_item__position")


def certificates_of(job: Job) -> QuerySet[Certificate]:
    """The valid ones, in the order of the items. A certificate is valid until its amendment is issued."""
    items = job.items.order_by()
    calibrations = items.values("calibration").union(items.values("calibration__amends"))
    position = Coalesce("calibration__job_item__position", "calibration__amendment__job_item__position")
    # Asked for the valid ones, SQLite would walk them all by their index.
    ended = Certificate.Status.REPLACED, Certificate.Status.WITHDRAWN
    return Certificate.objects.filter(calibration__in=calibrations).exclude(status__in=ended).order_by(position)


def certificate_of(item: JobItem) -> Certificate | None:
    """Its valid certificate. This takes no query for an item from `items_of`."""
    calibration = item.calibration
    if calibration and (calibration.is_draft or calibration.is_in_review):
        calibration = calibration.amends
    certificate: Certificate | None = getattr(calibration, "certificate", None)
    return certificate if certificate and certificate.is_valid else None


def job_of(calibration: Calibration) -> Job | None:
    """A calibration that was superseded or withdrawn still names the job for which it was made."""
    if job := Job.objects.filter(items__calibration=calibration).first():
        return job
    if calibration.is_draft or calibration.is_in_review:
        return None
    once_linked = JobItem.history.filter(calibration=calibration.pk, instrument=calibration.instrument_id)
    return Job.objects.filter(items__in=once_linked.values("id")).last()
