"""How the sample staff get a procedure approved, and a calibration to its certificate."""

from typing import Any

from calculations.models import Run
from calculations.runs import finish_run
from uncertainty_app.calibrations import workflow as calibrations
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.certificates import workflow as certificates
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.home.sample.equipment import days_from_today
from uncertainty_app.home.sample.staff import Staff
from uncertainty_app.procedures import workflow as procedures
from uncertainty_app.procedures.models import ProcedureRevision
from uncertainty_app.procedures.starters import copy_starter
from uncertainty_app.registry.models import Instrument


def finish_runs() -> None:
    for run in Run.objects.filter(state__in=Run.ACTIVE):
        finish_run(run)


def submitted_starter(staff: Staff, name: str) -> ProcedureRevision:
    revision = copy_starter(staff.technician, name)
    procedures.submit(staff.technician, revision)
    finish_runs()
    return revision


def approved_starter(staff: Staff, name: str) -> ProcedureRevision:
    revision = submitted_starter(staff, name)
    procedures.approve(staff.reviewer, revision)
    return revision


def begin(staff: Staff, serial_number: str, days_ago: int, **details: Any) -> Calibration:
    """`details` are as for create_calibration, so they name the procedure or the budgets."""
    usual: dict[str, Any] = {
        "received_on": days_from_today(-days_ago - 2),
        "calibrated_on": days_from_today(-days_ago),
        "temperature": "19.8 to 20.4 °C",
        "humidity": "42 to 48 %",
        "item_condition": "In working order.",
    }
    instrument = Instrument.objects.get(serial_number=serial_number)
    return calibrations.create_calibration(staff.technician, instrument, **usual | details)


def submit(staff: Staff, calibration: Calibration) -> None:
    finish_runs()
    calibrations.submit(staff.technician, calibration)


def issue(staff: Staff, calibration: Calibration) -> Certificate:
    submit(staff, calibration)
    warnings = [warning.key for warning in calibrations.warnings_of(calibration)]
    return certificates.issue(staff.reviewer, calibration, acknowledged=warnings)
