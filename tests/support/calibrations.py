"""Calibrations for tests, made through the real workflow."""

from tests.support.budgets import approved_budget, micrometer
from tests.support.registry import make_instrument
from tests.support.runs import finish_runs
from uncertainty_app.calibrations import workflow

READINGS = ["20.001", "20.002", "20.001", "20.000", "20.001"]


def micrometer_on_a_standard(**changes):
    """The micrometer's budget, with the gauge block's value, U and k taken from the standard used at each point."""
    document = micrometer(**changes)
    document["inputs"][2]["source"] = "standard"
    return document


def micrometer_point(standard=None, **cells):
    """e = (0.8 ± 1.2) µm with k = 2.26. Name a `standard` where the budget takes one."""
    standards = {"lw": standard.serial_number} if standard else {}
    return {"nominal": "20", "readings": {"l": READINGS}, "standards": standards, **cells}


def draft_calibration(technician, reviewer, rows=None, *, revision=None, instrument=None, **details):
    """By default the micrometer's one point, on a budget that `reviewer` approves."""
    revision = revision or approved_budget(technician, reviewer, quantity="Length")
    instrument = instrument or make_instrument(technician)
    calibration = workflow.create_calibration(technician, instrument, [revision], **details)
    return workflow.save_points(technician, calibration, [micrometer_point()] if rows is None else rows)


def submitted_calibration(technician, reviewer, rows=None, **options):
    calibration = draft_calibration(technician, reviewer, rows, **options)
    finish_runs()
    return workflow.submit(technician, calibration)


def issued_calibration(technician, reviewer, rows=None, **options):
    """Marked as issued, with no certificate: that belongs to the app above."""
    return workflow.mark_issued(reviewer, submitted_calibration(technician, reviewer, rows, **options))
