"""Every change to a job and its items, up to `delivering`."""

from collections.abc import Sequence

from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.calibrations.workflow import update_details
from uncertainty_app.common.errors import Refused
from uncertainty_app.common.forms import required_text
from uncertainty_app.jobs.checks import (
    locked,
    locked_item,
    require_in_no_job,
    save_valid,
    validate,
)
from uncertainty_app.jobs.models import MOST_ITEMS, Job, JobItem, LostJob, job_number
from uncertainty_app.registry.models import Customer, Instrument
from uncertainty_app.registry.workflow import lock_registry, save_customer, save_instrument

DETAILS = ("customer", "order_number", "received_on", "promised_on", "language", "notes")


@transaction.atomic
def create_job(user: User, job: Job, instruments: Sequence[Instrument] = (), condition: str = "") -> Job:
    """The job's customer and any of the instruments may be new, and are then registered with it."""
    require(user, Role.TECHNICIAN)
    lock_registry()
    if job.customer.pk is None:
        job.customer = save_customer(user, job.customer)
    job.year = timezone.localdate().year
    job.sequence = _last_sequence(job.year) + 1
    job.number = job_number(job.year, job.sequence)
    save_valid(user, job)
    add_items(user, job, instruments, condition)
    return job


@transaction.atomic
def update_job(user: User, job: Job) -> None:
    """Saves the job's DETAILS. Drafts that still have the old day of receipt get the new one."""
    stored = locked(user, job)
    if job.customer_id != stored.customer_id:
        _move_instruments(user, stored, job.customer)
    if stored.deliveries.filter(delivered_on__lt=job.received_on).exists():
        raise Refused(_("The job cannot have been received after it was delivered."))
    received_before = stored.received_on
    for name in DETAILS:
        setattr(stored, name, getattr(job, name))
    save_valid(user, stored)
    if stored.received_on != received_before:
        drafts = Calibration.objects.filter(job_item__job=job, state=Calibration.State.DRAFT)
        for draft in drafts.filter(received_on=received_before):
            update_details(user, draft, received_on=stored.received_on)


@transaction.atomic
def add_items(user: User, job: Job, instruments: Sequence[Instrument], condition: str = "") -> list[JobItem]:
    """A new instrument is registered as the customer's, and a retired one is put back in use."""
    stored = locked(user, job)
    if stored.items.count() + len(instruments) > MOST_ITEMS:
        raise Refused(_("A job holds at most %(most)s instruments. Put the rest in another.") % {"most": MOST_ITEMS})
    last = JobItem.history.filter(job=job.pk).aggregate(last=Max("position", default=0))["last"]
    items = []
    for position, instrument in enumerate(instruments, last + 1):
        _register(user, stored, instrument)
        item = JobItem(job=stored, position=position, instrument=instrument, condition=condition.strip())
        item.calibration = _calibration_under_way(item)
        save_valid(user, item)
        items.append(item)
    return items


@transaction.atomic
def update_item(user: User, item: JobItem, condition: str, uncalibrated_reason: str) -> None:
    set_condition(user, item, condition)
    if uncalibrated_reason.strip():
        return_uncalibrated(user, item, uncalibrated_reason)
    else:
        calibrate_after_all(user, item)


@transaction.atomic
def set_condition(user: User, item: JobItem, condition: str) -> None:
    """A draft that still has the old condition gets the new one."""
    stored = locked_item(user, item)
    before, stored.condition = stored.condition, condition.strip()
    save_valid(user, stored)
    draft = stored.calibration
    if draft and draft.is_draft and draft.item_condition == before != stored.condition:
        update_details(user, draft, item_condition=stored.condition)


@transaction.atomic
def link_calibration(user: User, item: JobItem, calibration: Calibration) -> None:
    """A new calibration joins its waiting item by itself, and this then has nothing left to do."""
    stored = locked_item(user, item)
    if stored.calibration_id == calibration.pk:
        return
    if calibration.instrument_id != stored.instrument_id:
        raise Refused(_("%(name)s is of another instrument.") % {"name": calibration})
    if not stored.is_waiting:
        raise Refused(_("%(name)s is not waiting for a calibration.") % {"name": stored})
    if other := Job.objects.filter(items__calibration=calibration).first():
        raise Refused(_("%(name)s belongs to job %(job)s.") % {"name": calibration, "job": other})
    stored.calibration = calibration
    stored.save_as(user)


@transaction.atomic
def remove_item(user: User, item: JobItem) -> None:
    """For one that was listed by mistake. The instrument stays in the register, and so does a draft."""
    stored = locked_item(user, item)
    _require_unsubmitted(stored)
    stored.delete_as(user)


@transaction.atomic
def return_uncalibrated(user: User, item: JobItem, reason: str) -> None:
    """The item is then ready for delivery. A draft leaves the job, with all that was typed into it."""
    stored = locked_item(user, item)
    _require_unsubmitted(stored)
    stored.uncalibrated_reason = required_text(reason, _("Say why it goes back without calibration."))
    stored.calibration = None
    save_valid(user, stored)


@transaction.atomic
def calibrate_after_all(user: User, item: JobItem) -> None:
    stored = locked_item(user, item)
    if stored.uncalibrated_reason:
        stored.uncalibrated_reason, stored.calibration = "", _calibration_under_way(stored)
        stored.save_as(user)


@transaction.atomic
def cancel_job(user: User, job: Job, reason: str) -> None:
    """Its instruments no longer count as in the house. Their calibrations stay as they are."""
    stored = locked(user, job)
    if stored.deliveries.exists():
        raise Refused(_("This job has a delivery, so it cannot be cancelled. Return the rest without calibration."))
    stored.cancellation_reason = required_text(reason, _("Say why the job is cancelled."))
    stored.cancelled_on = timezone.localdate()
    stored.save_as(user, stored.cancellation_reason)


@transaction.atomic
def reopen_job(user: User, job: Job) -> None:
    require(user, Role.TECHNICIAN)
    lock_registry()
    stored = Job.objects.get(pk=job.pk)
    if stored.cancelled_on is None:
        return
    for item in stored.items.select_related("instrument"):
        require_in_no_job(item.instrument)
    stored.cancelled_on, stored.cancellation_reason = None, ""
    stored.save_as(user, _("Reopened"))


def _last_sequence(year: int) -> int:
    used = Job.objects.filter(year=year), LostJob.objects.filter(year=year)
    return max(int(jobs.aggregate(last=Max("sequence", default=0))["last"]) for jobs in used)


def _register(user: User, job: Job, instrument: Instrument) -> None:
    if instrument.pk is None:
        instrument.customer = job.customer
        validate(instrument)
        save_instrument(user, instrument)
        return
    stored = Instrument.objects.filter(pk=instrument.pk, customer=job.customer_id).first()
    if stored is None:
        raise Refused(_("%(name)s does not belong to %(customer)s.") % {"name": instrument, "customer": job.customer})
    if job.items.filter(instrument=stored).exists():
        raise Refused(_("%(name)s is already in job %(job)s.") % {"name": stored, "job": job})
    require_in_no_job(stored)
    if stored.retired:
        stored.retired = False
        stored.save_as(user, _("Received in job %(job)s") % {"job": job})


def _calibration_under_way(item: JobItem) -> Calibration | None:
    """The bench may have begun before the desk entered the job. If it is entered days later, it may have finished."""
    states = [Calibration.State.DRAFT, Calibration.State.IN_REVIEW]
    if item.job.received_on < timezone.localdate():
        states.append(Calibration.State.ISSUED)
    begun = item.instrument.calibrations.filter(state__in=states, amendment=None, job_item=None)
    return begun.filter(calibrated_on__gte=item.job.received_on).order_by("pk").last()


def _move_instruments(user: User, job: Job, customer: Customer) -> None:
    """A job that was entered for the wrong customer takes along the instruments that have no other past."""
    if job.deliveries.exists():
        raise Refused(_("This job has a delivery, so its customer stays."))
    for instrument in Instrument.objects.filter(job_items__job=job).exclude(customer=customer):
        is_submitted = instrument.calibrations.exclude(state=Calibration.State.DRAFT).exists()
        if is_submitted or instrument.job_items.exclude(job=job).exists():
            message = _("%(name)s has other records. Change its customer on its own page, or remove it from the job.")
            raise Refused(message % {"name": instrument})
        instrument.customer = customer
        save_instrument(user, instrument)


def _require_unsubmitted(item: JobItem) -> None:
    if item.state == JobItem.State.IN_REVIEW:
        raise Refused(_("The calibration of %(name)s is in review. Return it to draft first.") % {"name": item})
    amended = item.calibration.amends if item.calibration else None
    if item.state == JobItem.State.ISSUED or (amended and amended.state == Calibration.State.ISSUED):
        raise Refused(_("%(name)s has a valid certificate from this job.") % {"name": item})
