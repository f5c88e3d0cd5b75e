"""The sample laboratory's budgets and calibrations: some issued, one amended, one in review and one begun."""

from typing import Any

from calculations.examples import starter
from calculations.runs import finish_run
from uncertainty_app.budgets import workflow as budgets
from uncertainty_app.budgets.models import Revision
from uncertainty_app.calibrations import workflow as calibrations
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.certificates import workflow as certificates
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.home.sample.equipment import days_from_today
from uncertainty_app.home.sample.staff import Staff
from uncertainty_app.registry.models import Instrument

PointRow = dict[str, Any]
ROOM = "Temperature (20.0 ± 0.5) °C, relative humidity (45 ± 10) %."


def do_the_work(staff: Staff) -> None:
    _micrometer(staff)
    _calliper(staff)
    _multimeter(staff)
    _thermometer(staff)
    _pressure_gauge(staff)
    _submitted_budget(staff, starter("torque-wrench").budget, "")


def _micrometer(staff: Staff) -> None:
    budget = _approved_budget(staff, starter("micrometer").budget, "Length, micrometers")
    readings = ["20.001", "20.002", "20.001", "20.000", "20.001"]
    point = {"nominal": "20", "readings": {"l": readings}, "standards": {"l_w": "GB-112"}}
    method = "Procedure L-01: comparison with gauge blocks."
    _issue(staff, _draft(staff, "M-20417", budget, [point], days_ago=12, method=method, budget_annex=True))


def _calliper(staff: Staff) -> None:
    budget = _approved_budget(staff, starter("calliper").budget, "Length, callipers")

    def calibrated(days_ago: int, readings: str) -> Certificate:
        rows = [
            {"nominal": nominal, "readings": {"l_X": [reading]}, "standards": {"l_S": "GB-112"}, "tolerance": "±120"}
            for nominal, reading in zip(["10", "30", "60", "90", "120", "150"], readings.split(), strict=True)
        ]
        method = "Procedure L-02: outside jaws on gauge blocks."
        rule = Calibration.Rule.FOUR_STATE
        return _issue(staff, _draft(staff, "C-77031", budget, rows, days_ago, method=method, decision_rule=rule))

    calibrated(738, "10.00 30.00 60.00 90.00 120.05 150.05")
    calibrated(371, "10.00 30.00 60.00 90.05 120.05 150.10")
    newest = calibrated(8, "10.00 30.00 60.05 90.05 120.10 150.20")
    amendment = certificates.amend(staff.technician, newest, "The item's condition on receipt was recorded wrongly.")
    calibrations.update_details(staff.technician, amendment, item_condition="The tips of the outside jaws are worn.")
    _issue(staff, amendment)


def _multimeter(staff: Staff) -> None:
    in_polish = {"title": "Multimetr, napięcie stałe", "description": "Błąd wskazania wobec kalibratora."}
    descriptions = ["Wskazanie multimetru", "Rozdzielczość", "Napięcie kalibratora", "Specyfikacja kalibratora"]
    document = starter("multimeter").budget
    inputs = [row | {"description": text} for row, text in zip(document["inputs"], descriptions, strict=True)]
    budget = _approved_budget(staff, document | in_polish | {"inputs": inputs}, "DC voltage")
    # nominal, resolution, as found, as left, tolerance
    points = [
        ("1", "0,001", "1,004", "1,001", "±0,007"),
        ("10", "0,01", "10,08", "10,01", "±0,07"),
        ("100", "0,1", "100,5", "100,1", "±0,7"),
        ("500", "0,1", "502,9", "500,4", "±2,7"),
    ]
    rows = [
        {
            "stage": stage,
            "nominal": nominal,
            "parameters": {"resolution": resolution},
            "readings": {"V_X": [reading]},
            "standards": {"V_S": "VC-55"},
            "tolerance": tolerance,
        }
        for nominal, resolution, found, left, tolerance in points
        for stage, reading in (("as_found", found), ("as_left", left))
    ]
    details = {
        "language": "pl",
        "method": "Procedura E-01: pomiar bezpośredni napięcia stałego z kalibratora.",
        "conditions": "Temperatura (23 ± 1) °C, wilgotność względna (45 ± 10) %.",
        "item_condition": "Sprawny, bez uszkodzeń.",
        "remarks": "Przyrząd adiustowano za zgodą zgłaszającego.",
        "decision_rule": Calibration.Rule.GUARD_BAND,
    }
    _issue(staff, _draft(staff, "D-88120", budget, rows, days_ago=5, **details))


def _thermometer(staff: Staff) -> None:
    budget = _approved_budget(staff, starter("thermometer").budget, "Temperature")
    points = [
        ("0", "0.02 0.03 0.02 0.02 0.03", "0.004 0.006 0.003 0.005 0.004"),
        ("50", "50.05 50.06 50.05 50.04 50.05", "50.008 50.011 50.009 50.007 50.010"),
        ("100", "100.09 100.08 100.09 100.10 100.09", "100.012 100.015 100.011 100.014 100.013"),
    ]
    rows = [
        {
            "nominal": nominal,
            "readings": {"t_X": shown.split(), "t_R": reference.split()},
            "standards": {"t_S": "RT-9"},
            "tolerance": "±0.2",
        }
        for nominal, shown, reference in points
    ]
    method = "Procedure T-01: comparison in a stirred bath."
    calibrations.submit(staff.technician, _draft(staff, "T-5512", budget, rows, days_ago=1, method=method))


def _pressure_gauge(staff: Staff) -> None:
    budget = _approved_budget(staff, starter("pressure-gauge").budget, "Pressure")
    points = [("2", "2.001 2.001 2.000 2.002 2.001 2.001"), ("6", "6.002 6.003 6.002 6.004 6.003 6.003"), ("10", "")]
    rows = [
        {"nominal": nominal, "readings": {"p_X": readings.split()}, "standards": {"p_S": "PB-2"}, "tolerance": "±10"}
        for nominal, readings in points
    ]
    _draft(staff, "P-1096", budget, rows, days_ago=0, method="Procedure P-01: comparison with a pressure balance.")


def _submitted_budget(staff: Staff, document: dict[str, Any], quantity: str) -> Revision:
    revision = budgets.create_budget(staff.technician, document, quantity)
    finish_run(budgets.start_check(staff.technician, revision))
    budgets.submit(staff.technician, revision)
    return revision


def _approved_budget(staff: Staff, document: dict[str, Any], quantity: str) -> Revision:
    revision = _submitted_budget(staff, document, quantity)
    budgets.approve(staff.reviewer, revision)
    return revision


def _draft(
    staff: Staff, serial_number: str, budget: Revision, rows: list[PointRow], days_ago: int, **details: Any
) -> Calibration:
    usual: dict[str, Any] = {
        "received_on": days_from_today(-days_ago - 2),
        "calibrated_on": days_from_today(-days_ago),
        "conditions": ROOM,
        "item_condition": "In working order.",
    }
    instrument = Instrument.objects.get(serial_number=serial_number)
    calibration = calibrations.create_calibration(staff.technician, instrument, [budget], **usual | details)
    return calibrations.save_points(staff.technician, calibration, rows)


def _issue(staff: Staff, calibration: Calibration) -> Certificate:
    calibrations.submit(staff.technician, calibration)
    warnings = [warning.key for warning in calibrations.warnings_of(calibration)]
    return certificates.issue(staff.reviewer, calibration, acknowledged=warnings)
