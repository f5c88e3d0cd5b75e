"""A calibration's outcome, and what follows from it for the instrument: a due date, or a failure."""

import calendar
from datetime import date

from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import User
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.registry.models import Instrument

State = Calibration.State


def is_failure(outcome: str) -> bool:
    """A conditional fail is one: the measured value lies outside the tolerance."""
    return outcome in Instrument.Failure.values


def update_instrument(user: User | None, changed: Calibration) -> None:
    """After an issue or a withdrawal. The failure and the due date follow the newest calibration that is valid."""
    instrument = Instrument.objects.select_for_update().get(pk=changed.instrument_id)
    newest = _newest_valid(instrument)
    if newest and newest.calibrated_on > changed.calibrated_on and not changed.amends_id:
        return
    had_failed, reason = bool(instrument.failure), ""
    if newest and is_failure(newest.outcome):
        instrument.failure, instrument.failed_on = newest.outcome, newest.calibrated_on
        reason = f"{newest}: {newest.get_outcome_display().lower()}"
    else:
        instrument.failure, instrument.failed_on = "", None
        if had_failed:
            reason = _("No longer marked as failed")
    if not instrument.standard_certificates.exists():  # a standard falls due when its own certificate ends
        instrument.due_on = _due_date(instrument, newest, changed)
    instrument.save_as(user, reason)


def _newest_valid(instrument: Instrument) -> Calibration | None:
    valid = instrument.calibrations.filter(state=State.ISSUED)
    last_day = valid.order_by("-calibrated_on").values_list("calibrated_on", flat=True).first()
    if last_day is None:
        return None
    return max(valid.filter(calibrated_on=last_day), key=_original_number)


def _original_number(calibration: Calibration) -> int:
    """Amending the morning's failure does not make it newer than the afternoon's pass."""
    while calibration.amends:
        calibration = calibration.amends
    return calibration.pk


def _due_date(instrument: Instrument, newest: Calibration | None, changed: Calibration) -> date | None:
    due_on = instrument.due_on
    if instrument.failed_on:
        return min(due_on, instrument.failed_on) if due_on else None
    if newest and (following := _due_after(newest, instrument)):
        return following
    if due_on is None:
        return None
    if changed.state == State.WITHDRAWN and due_on == _due_after(changed, instrument):
        return changed.calibrated_on  # that calibration is still owed
    if changed.state == State.ISSUED and due_on <= changed.calibrated_on:
        return None  # it has been met, and nothing says when the next falls
    return due_on


def _due_after(calibration: Calibration, instrument: Instrument) -> date | None:
    if calibration.recalibration_due or not instrument.interval_months:
        return calibration.recalibration_due
    day = calibration.calibrated_on
    year, month = divmod(day.year * 12 + day.month - 1 + instrument.interval_months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))
