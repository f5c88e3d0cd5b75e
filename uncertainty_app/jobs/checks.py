"""The lock and the checks that every change to a job shares."""

from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.common.errors import Refused
from uncertainty_app.common.forms import require_clean
from uncertainty_app.common.history import Record
from uncertainty_app.jobs.models import Job, JobItem
from uncertainty_app.registry.models import Instrument
from uncertainty_app.registry.workflow import lock_registry


def locked(user: User, job: Job) -> Job:
    """The registry's lock serves every job, because an instrument may be in only one of them at a time."""
    require(user, Role.TECHNICIAN)
    lock_registry()
    stored = Job.objects.get(pk=job.pk)
    if stored.cancelled_on:
        raise Refused(_("Job %(job)s is cancelled. Reopen it first.") % {"job": stored})
    return stored


def locked_item(user: User, item: JobItem) -> JobItem:
    locked(user, item.job)
    stored = JobItem.objects.select_for_update().filter(pk=item.pk).first()
    if stored is None:
        raise Refused(_("%(name)s has been removed from the job.") % {"name": item})
    require_undelivered(stored)
    return stored


def require_in_no_job(instrument: Instrument) -> None:
    if other := JobItem.objects.in_the_house().filter(instrument=instrument).first():
        raise Refused(_("%(name)s is already in job %(job)s.") % {"name": instrument, "job": other.job})


def require_undelivered(item: JobItem) -> None:
    if item.delivery_id:
        raise Refused(_("%(name)s has already been delivered.") % {"name": item})


def validate(record: Record) -> None:
    unchecked = {field.name for field in record._meta.fields if field.is_relation or not field.editable}
    require_clean(record, exclude=unchecked, validate_unique=False, validate_constraints=False)


def save_valid(user: User, record: Record) -> None:
    validate(record)
    record.save_as(user)
