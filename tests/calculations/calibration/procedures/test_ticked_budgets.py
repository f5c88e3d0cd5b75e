"""The plain procedure of ticked budgets, from the fields of a point of release 1.0.0."""

import pytest

from calculations.calibration import (
    CalibrationFile,
    PlainTable,
    TypedCalibration,
    TypedRow,
    plain_procedure,
    read_procedure,
)
from calculations.calibration.standards import read_certificate
from calculations.examples import starter
from tests.support.budgets import micrometer

READINGS = ["20.001", "20.002", "20.001", "20.000", "20.001"]
BLOCKS = [("20 mm", "20.0002 mm"), ("21 mm", "22.0002 mm")]


def cells_of(table, **point):
    """A row's cells from the fields of a point of release 1.0.0."""
    cells = {}
    for column, name in table.cell_names.items():
        group, _dot, symbol = name.partition(".")
        cells[column] = (point.get(group) or {}).get(symbol, "") if symbol else point.get(name, "")
    return cells


def evaluated(budget, values, **point):
    table = PlainTable("budget", budget)
    lines = [{"nominal": nominal, "value": value, "U": U, "k": 2} for nominal, value, U in values]
    typed = TypedCalibration(tables={"budget": [TypedRow("row", cells_of(table, **point))]})
    results = CalibrationFile(plain_procedure([table]), typed, {"S": read_certificate({"values": lines})}).evaluate()
    messages = [*results.errors, *results.missing, *results.warnings]
    found = [(one.code, table.cell_name(one.address.column, one.reading)) for one in messages]
    return results.cell("budget", "row", "result"), found


def at_micrometer(readings=READINGS, nominal="20", **point):
    budget = micrometer()
    budget["inputs"][2]["source"] = "standard"
    values = [(*block, "0.1 µm") for block in BLOCKS]
    return evaluated(budget, values, nominal=nominal, readings={"l": readings}, standards={"lw": "S"}, **point)


def test_the_micrometer_gives_its_published_result():
    cell, found = at_micrometer(tolerance="4")
    assert (cell.stated.estimate, cell.stated.U, cell.stated.k, cell.verdict, found) == (
        "0.8",
        "1.2",
        "2.26",
        "pass",
        [],
    )


@pytest.mark.parametrize(
    ("point", "expected"),
    [
        ({"readings": READINGS[:1]}, ("missing", "readings.l.1")),
        ({"readings": READINGS[:3]}, ("few_readings", "readings.l.3")),
        ({"readings": [*READINGS, "9.9e37"]}, ("overload", "readings.l.5")),
        ({"nominal": ""}, ("missing", "nominal")),
        ({"tolerance": "0.004"}, ("tolerance_too_small", "tolerance")),
        ({"tolerance": "4 mm"}, ("tolerance_too_large", "tolerance")),
        ({"tolerance": "19.996 to 20.004 mm"}, ("tolerance_misplaced", "tolerance")),
        ({"tolerance": "nominal ± 4 µm"}, ("tolerance_misplaced", "tolerance")),
        ({"tolerance": "4", "readings": ["21.002", *["21.001"] * 4]}, ("far_from_nominal", "readings.l.0")),
        ({"tolerance": "4", "readings": ["20.502", *["20.501"] * 4]}, ("far_from_nominal", "readings.l.0")),
        (
            {"tolerance": "4", "nominal": "21", "readings": ["21.002", *["21.001"] * 4]},
            ("far_from_nominal", "standards.lw"),
        ),
    ],
)
def test_a_slip_is_named_by_the_points_own_cell(point, expected):
    assert at_micrometer(**point)[1] == [expected]


def test_one_slipped_reading_is_found_and_a_plain_failure_is_not_warned_of():
    assert ("far_from_nominal", "readings.l.4") in at_micrometer([*READINGS[:4], "21.001"], tolerance="4")[1]
    cell, found = at_micrometer(["20.032", *["20.031"] * 4], tolerance="4")
    assert (cell.verdict, found) == ("fail", [])


@pytest.mark.parametrize("nominal", ["50", "323.15 K", "122 °F"])
@pytest.mark.parametrize(("unit", "value", "estimate"), [("°C", "50.006 °C", 50.006), ("K", "0.006 K", 0.006)])
def test_a_certified_temperature_is_taken_as_it_stands(nominal, unit, value, estimate):
    certified = {"symbol": "s", "unit": unit, "source": "standard", "distribution": "normal", "standard_uncertainty": 1}
    budget = {"model": "y = s", "unit": unit, "parameters": {"nominal": "50 °C"}, "inputs": [certified]}
    cell, _found = evaluated(budget, [("50 °C", value, "0.01 K")], nominal=nominal, standards={"s": "S"})
    assert float(cell.value) == estimate


def test_a_ticked_budget_may_have_no_points_but_a_begun_point_must_be_finished():
    tables = [PlainTable(name, micrometer()) for name in ("used", "unused")]
    rows = {"used": [TypedRow("a", cells_of(tables[0], nominal="20", readings={"l": READINGS}))]}
    assert CalibrationFile(plain_procedure(tables), TypedCalibration(tables=rows)).evaluate().is_complete
    rows["unused"] = [TypedRow("b", cells_of(tables[1], nominal="20"))]
    results = CalibrationFile(plain_procedure(tables), TypedCalibration(tables=rows)).evaluate()
    assert [one.address for one in results.missing] == [("unused", "b", "l")]


def test_a_symbol_may_have_the_name_of_a_fixed_column():
    reading = {"symbol": "label", "unit": "mm", "readings": [1, 2]}
    budget = {"model": "y = label - tolerance", "unit": "mm", "parameters": {"tolerance": "1 mm"}, "inputs": [reading]}
    point = {"nominal": "5", "label": "Top", "parameters": {"tolerance": "2"}, "readings": {"label": ["5", "5.2"]}}
    cell, _found = evaluated(budget, [("1", "1", "1")], tolerance="3", **point)
    assert (float(cell.value), cell.verdict) == (3.1, "fail")


@pytest.mark.parametrize("name", ["balance", "multimeter", "thermometer", "torque-wrench"])
def test_a_plain_procedure_can_be_read_back_from_a_file(name):
    procedure = plain_procedure([PlainTable("budget", starter(name).budget)])
    assert read_procedure(procedure.to_dict()) == procedure
