"""The sample laboratory's procedures and calibrations: some issued, one amended, one in review and one begun."""

from typing import Any

from calculations.examples import starter
from uncertainty_app.budgets import workflow as budgets
from uncertainty_app.calibrations import workflow as calibrations
from uncertainty_app.calibrations.evaluators import typed_calibration
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.calibrations.worksheet import Worksheet
from uncertainty_app.certificates import workflow as certificates
from uncertainty_app.home.sample.staff import Staff
from uncertainty_app.home.sample.steps import approved_starter, begin, finish_runs, issue, submit, submitted_starter
from uncertainty_app.procedures.instrument_models import keep_set_up

Cells = dict[str, Any]


def do_the_work(staff: Staff) -> None:
    _micrometer(staff)
    _calliper(staff)
    _balance(staff)
    _multimeter(staff)
    _thermometer(staff)
    _pressure_gauge(staff)
    submitted_starter(staff, "pipette")


def _micrometer(staff: Staff) -> None:
    """Fotowicz's published example, by a ticked budget."""
    budget = budgets.create_budget(staff.technician, starter("micrometer").budget, "Length")
    budgets.submit(staff.technician, budget)
    finish_runs()
    budgets.approve(staff.reviewer, budget)
    method = "Procedure L-01: comparison with gauge blocks."
    calibration = begin(staff, "M-20417", 12, revisions=[budget], method=method, budget_annex=True)
    readings = ["20.001", "20.002", "20.001", "20.000", "20.001"]
    point = {"nominal": "20", "readings": {"l": readings}, "standards": {"l_w": "GB"}}
    issue(staff, calibrations.save_points(staff.technician, calibration, [point]))


def _calliper(staff: Staff) -> None:
    """Two years' certificates and an amendment. Its set-up is kept, so the other calliper opens ready."""
    procedure = approved_starter(staff, "calliper")
    constants = {
        "resolution": "0.05 mm",
        "permitted_error": "0.1 mm",
        "mechanical": "0.02 mm",
        "temperature_difference": "0.5 K",
    }
    checks = [{**row, "passed": "yes"} for row in procedure.as_procedure().tables[0].rows]
    blocks = {"20 mm": "GB", "50 mm": "GB", "80 mm": "GB @ 50 mm + 30 mm", "150 mm": "GB @ 100 mm + 50 mm"}

    def calibrated(days_ago: int, readings: str) -> Calibration:
        outside: list[Cells] = [
            {"nominal": nominal, "standard": standard, "readings": [reading]}
            for (nominal, standard), reading in zip(blocks.items(), readings.split(), strict=True)
        ]
        tables: Cells = {"checks": checks, "outside": outside, "inside": [], "depth": []}
        draft = begin(staff, "C-77031", days_ago, procedure=procedure, decision_rule=Calibration.Rule.FOUR_STATE)
        return calibrations.save_tables(staff.technician, draft, constants=constants, tables=tables)

    first = calibrated(371, "20.00 50.00 80.00 150.05")
    keep_set_up(staff.technician, first.instrument, procedure, typed_calibration(first, Worksheet(first).rows))
    issue(staff, first)
    newest = issue(staff, calibrated(8, "20.00 50.05 80.05 150.15"))
    amendment = certificates.amend(staff.technician, newest, "The item's condition on receipt was recorded wrongly.")
    calibrations.update_details(staff.technician, amendment, item_condition="The tips of the outside jaws are worn.")
    issue(staff, amendment)


def _balance(staff: Staff) -> None:
    constants = {
        "max": "220 g",
        "d": "0.1 mg",
        "permitted_error": "1 mg",
        "adjustment": "internal",
        "buoyancy": "adjusted",
        "temperature_coefficient": "1.5 ppm/K",
        "use_range": "3 K",
        "requirement": "0.1 %",
        "safety_factor": "2",
    }
    loads = [
        ("0 g", "", "0.0000"),
        ("50 g", "W", "50.0001"),
        ("100 g", "W", "100.0002"),
        ("150 g", "W @ 100 g + 50 g", "150.0003"),
        ("220 g", "W @ 200 g + 20 g", "220.0006"),
    ]
    tables: Cells = {
        "repeatability": [{"load": "100 g", "I": ["100.0002", "100.0001", "100.0002", "100.0003", "100.0002"]}],
        "eccentricity": [
            {"load": "100 g", "centre": "100.0002", "off_centre": ["100.0001", "100.0003", "100.0004", "100.0002"]}
        ],
        "errors": [{"nominal": nominal, "standard": weights, "I": shown} for nominal, weights, shown in loads],
    }
    place = "The customer's laboratory, 3 Sample Meadow, Sampleford"
    draft = begin(staff, "B-4471", 6, procedure=approved_starter(staff, "balance"), place=place, received_on=None)
    issue(staff, calibrations.save_tables(staff.technician, draft, constants=constants, tables=tables))


def _multimeter(staff: Staff) -> None:
    """In Polish, before and after an adjustment."""
    # range, resolution, setting, as found, as left
    points = [
        ("6 V", "0,001", "1", "1,004", "1,001"),
        ("60 V", "0,01", "10", "10,08", "10,01"),
        ("600 V", "0,1", "100", "100,5", "100,1"),
        ("600 V", "0,1", "500", "502,9", "500,4"),
    ]
    as_found: list[Cells] = []
    as_left: list[Cells] = []
    for meter_range, resolution, nominal, found, left in points:
        set_up = {"range": meter_range, "resolution": resolution, "nominal": nominal, "standard": "CAL"}
        set_up["tolerance"] = "0,5 % of reading + 2 digits"
        as_found.append(set_up | {"readings": [found]})
        as_left.append(set_up | {"readings": [left]})
    draft = begin(
        staff,
        "D-88120",
        5,
        procedure=approved_starter(staff, "multimeter"),
        language="pl",
        temperature="22,6 to 23,3 °C",
        item_condition="Sprawny, bez uszkodzeń.",
        remarks="Przyrząd adiustowano za zgodą zgłaszającego.",
        decision_rule=Calibration.Rule.GUARD_BAND,
    )
    calibrations.save_tables(staff.technician, draft, tables={"dc_voltage": as_found}, as_left={"dc_voltage": as_left})
    issue(staff, draft)


def _thermometer(staff: Staff) -> None:
    constants = {
        "resolution": "0.01 K",
        "permitted_error": "0.2 K",
        "medium": "Stirred liquid bath",
        "depth": "150 mm",
        "reference_resolution": "0.001 K",
        "stability": "0.01 K",
        "uniformity": "0.012 K",
        "immersion": "0.005 K",
    }
    points = [
        ("4 °C", "4.004 4.006 4.003 4.005 4.004", "4.04 4.05 4.04 4.04 4.05"),
        ("37 °C", "37.008 37.011 37.009 37.007 37.010", "37.07 37.08 37.07 37.06 37.07"),
        ("72 °C", "72.012 72.015 72.011 72.014 72.013", "72.11 72.10 72.11 72.12 72.11"),
    ]
    rows: list[Cells] = [
        {"nominal": nominal, "standard": "PRT", "reference": reference.split(), "indicated": shown.split()}
        for nominal, reference, shown in points
    ]
    draft = begin(staff, "T-5512", 1, procedure=approved_starter(staff, "thermometer"))
    submit(staff, calibrations.save_tables(staff.technician, draft, constants=constants, tables={"points": rows}))


def _pressure_gauge(staff: Staff) -> None:
    """Begun: the rising series has been read, and the falling one has not."""
    constants = {"full_scale": "10 bar", "resolution": "0.001", "permitted_error": "0.1 bar", "medium": "Nitrogen"}
    rising = {"0": "0.000", "2.5": "2.503", "5": "5.006", "7.5": "7.508", "10": "10.011"}
    rows = [{"nominal": nominal, "standard": "PC", "M1": shown} for nominal, shown in rising.items()]
    draft = begin(staff, "P-1096", 0, procedure=approved_starter(staff, "pressure-c"), received_on=None)
    calibrations.save_tables(staff.technician, draft, constants=constants, tables={"points": rows})
