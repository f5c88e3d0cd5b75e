"""An item follows its calibrations, however they are started or deleted. These receive the lower apps' signals."""

from typing import Any

from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.jobs.contents import job_of
from uncertainty_app.jobs.models import JobItem


def fill_in_arrival(instance: Calibration, raw: bool, **signal: Any) -> None:
    """A new draft takes from the job what its technician has left open."""
    if raw or not instance._state.adding or instance.amends_id:
        return
    if item := _item_waiting_for(instance):
        instance.received_on = instance.received_on or item.job.received_on
        instance.item_condition = instance.item_condition or item.condition
        if item.job.language and not instance.is_language_chosen:
            instance.language = item.job.language


def join_job(instance: Calibration, created: bool, raw: bool, **signal: Any) -> None:
    if raw or not created:
        return
    if instance.amends_id:
        item = JobItem.objects.select_for_update().filter(calibration=instance.amends_id).first()
    else:
        item = _item_waiting_for(instance)
    if item:
        item.calibration = instance
        item.save_as(instance.created_by)


def leave_job(instance: Calibration, **signal: Any) -> None:
    """The item waits again, or goes back to the calibration that the deleted draft was to amend."""
    if item := JobItem.objects.select_for_update().filter(calibration=instance).first():
        item.calibration = instance.amends
        item.save_as(getattr(instance, "_history_user", None))


def order_number(calibration: Calibration, **signal: Any) -> str:
    job = job_of(calibration)
    return job.order_number if job else ""


def _item_waiting_for(calibration: Calibration) -> JobItem | None:
    """Work that is dated before the instrument arrived is an older record being entered, and not this job's."""
    first_day = calibration.started_on or calibration.calibrated_on
    waiting = JobItem.objects.waiting().filter(instrument=calibration.instrument_id, job__received_on__lte=first_day)
    return waiting.select_related("job").select_for_update(of=["self"]).first()
