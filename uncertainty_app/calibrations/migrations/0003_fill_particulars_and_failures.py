"""Freeze the item and customer of what is in review, and mark the instruments that failed."""

import calendar
from datetime import date, datetime
from typing import Any

from django.db import migrations
from django.utils import timezone

FIELDS = {
    "item": ("name", "manufacturer", "model", "serial_number", "asset_number", "measuring_range", "resolution"),
    "customer": ("name", "address", "country", "contact", "email", "phone"),
    "technician": ("full_name",),
}
FAILURES = ("conditional_fail", "fail")


def freeze_particulars(apps: Any, schema_editor: Any) -> None:
    """From the history, so that a change made between submission and this upgrade still blocks issuing."""
    calibrations = apps.get_model("calibrations.Calibration").objects

    def as_it_was(app: str, model: str, pk: int, moment: datetime) -> Any:
        history = apps.get_model(app, f"Historical{model}").objects.filter(id=pk).order_by("history_id")
        then = history.filter(history_date__lte=moment).last() or history.first()
        return then or apps.get_model(app, model).objects.filter(pk=pk).first()

    for calibration in calibrations.filter(state="in_review"):
        moment = calibration.submitted_at or timezone.now()
        item = as_it_was("registry", "Instrument", calibration.instrument_id, moment)
        records = {
            "item": item,
            "customer": item.customer_id and as_it_was("registry", "Customer", item.customer_id, moment),
            "technician": as_it_was("accounts", "User", calibration.technician_id, moment),
        }
        particulars = {
            f"{part}.{name}": getattr(records[part], name, "") for part, names in FIELDS.items() for name in names
        }
        calibrations.filter(pk=calibration.pk).update(particulars=particulars)


def mark_failures(apps: Any, schema_editor: Any) -> None:
    """A due date that the failed calibration gave is taken back. One that a person entered stays."""
    calibrations = apps.get_model("calibrations.Calibration").objects
    instruments = apps.get_model("registry.Instrument").objects
    history = apps.get_model("registry.HistoricalInstrument")
    standards = set(apps.get_model("registry.StandardCertificate").objects.values_list("standard", flat=True))
    for failed in _newest_if_failed(calibrations):
        instrument = instruments.get(pk=failed.instrument_id)
        instrument.failure, instrument.failed_on = failed.outcome, failed.calibrated_on
        intervals = history.objects.filter(id=instrument.pk).values_list("interval_months", flat=True)
        given = {_months_after(failed.calibrated_on, months) for months in intervals if months}
        given.add(failed.recalibration_due)
        if instrument.due_on and instrument.due_on in given and instrument.pk not in standards:
            instrument.due_on = failed.calibrated_on
            kept = [field.attname for field in history._meta.fields if not field.name.startswith("history_")]
            history.objects.create(
                **{name: getattr(instrument, name) for name in kept},
                history_date=timezone.now(),
                history_type="~",
                history_change_reason=f"At the upgrade: calibration {failed.pk} failed, so it gives no new due date.",
            )
        instrument.save(update_fields=["failure", "failed_on", "due_on"])


def _newest_if_failed(calibrations: Any) -> list[Any]:
    amended = dict(calibrations.filter(amends__isnull=False).values_list("pk", "amends"))

    def age(calibration: Any) -> tuple[date, int]:
        original = calibration.pk
        while original in amended:
            original = amended[original]
        return calibration.calibrated_on, original

    valid = calibrations.filter(state="issued").only("instrument", "calibrated_on", "recalibration_due", "outcome")
    of_those_that_ever_failed = valid.filter(instrument__in=valid.filter(outcome__in=FAILURES).values("instrument"))
    newest = {calibration.instrument_id: calibration for calibration in sorted(of_those_that_ever_failed, key=age)}
    return [calibration for calibration in newest.values() if calibration.outcome in FAILURES]


def _months_after(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
        ("calibrations", "0002_particulars_and_acknowledgements"),
        ("registry", "0003_instrument_failure"),
    ]

    operations = [
        migrations.RunPython(freeze_particulars, migrations.RunPython.noop),
        migrations.RunPython(mark_failures, migrations.RunPython.noop),
    ]
