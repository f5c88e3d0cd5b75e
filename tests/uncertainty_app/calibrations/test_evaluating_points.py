from datetime import date

import pytest

from calculations.examples import COMPARISON_IDS, starter
from tests.support.calibrations import micrometer_point
from tests.support.registry import certify, make_capability, make_instrument, make_standard
from uncertainty_app.calibrations import workflow
from uncertainty_app.calibrations.results import results_of
from uncertainty_app.calibrations.tables import BudgetTable

METER = {
    "model": "e = v + dv - nominal",
    "unit": "mV",
    "parameters": {"nominal": "10 V", "range": "10 V", "step": "= range/1000"},
    "inputs": [
        {"symbol": "v", "unit": "V", "distribution": "constant", "value": "10.001", "source": "point"},
        {"symbol": "dv", "unit": "mV", "distribution": "rectangular", "half_width": "= step"},
    ],
}


def result_with(technician, calibration, row):
    (result,) = results_of(workflow.save_points(technician, calibration, [row]))
    return result


def test_the_micrometer_of_the_2011_paper(draft):
    (result,) = results_of(draft)
    assert (result.stated.estimate, result.stated.U, result.stated.k, result.unit) == ("0.8", "1.2", "2.26", "µm")
    assert (result.stated.method, result.verdict, result.conformity.tur, result.means[0].value) == (
        "pn",
        "pass",
        "1.6",
        "20.0010",
    )


def test_each_point_takes_the_value_certified_at_its_nominal(technician, draft, standard):
    readings = {"l": ["10,001", "10002 µm"]}
    result = result_with(technician, draft, micrometer_point(standard, nominal="0.01 m", readings=readings))
    assert float(result.evaluation.estimate) == pytest.approx(1.6)
    assert result.evaluation.contributions[2].u == pytest.approx(0.00004)
    assert [(one.code, one.cell) for one in result.warnings] == [("few_readings", "readings.l.2")]


def test_another_certified_value_can_be_named(technician, draft, standard):
    row = micrometer_point(nominal="19", standards={"lw": f"{standard.name.upper()} @ 20"})
    assert result_with(technician, draft, row).stated.estimate == "0.8"


@pytest.mark.parametrize("typed", ["Blocks @ bench 2", "Blocks @ bench 2 @ 20"])
def test_a_standards_name_may_hold_an_at_sign(technician, draft, typed):
    make_standard(technician, name="Blocks @ bench 2")
    assert result_with(technician, draft, micrometer_point(standards={"lw": typed})).stated.estimate == "0.8"


def test_a_sum_gives_its_value_and_records_each_piece(technician, draft, standard):
    row = {"nominal": "30", "readings": {"l": ["30.001", "30.002"]}, "standards": {"lw": f"{standard.name} @ 20 + 10"}}
    workflow.submit(technician, workflow.save_points(technician, draft, [row]))
    assert float(results_of(draft)[0].evaluation.estimate) == pytest.approx(1.4)
    assert sorted(draft.certificate_uses.values_list("pieces__line", flat=True)) == ["10 mm", "20 mm"]
    assert workflow.obstacles(draft) == []


def test_the_certificate_in_force_on_the_day_gives_the_value(technician, draft, standard):
    certify(technician, standard, [("20", "20.0005", "mm", "0.1 µm", "2")], valid_from=date(2020, 6, 1))
    assert (
        results_of(workflow.update_details(technician, draft, calibrated_on=date(2020, 5, 31)))[0].stated.estimate
        == "0.8"
    )
    assert (
        results_of(workflow.update_details(technician, draft, calibrated_on=date(2020, 6, 1)))[0].stated.estimate
        == "0.5"
    )


@pytest.mark.parametrize(
    ("cells", "needed"),
    [
        ({"readings": {}}, "two readings of l"),
        ({"readings": {"l": ["", "20.001"]}}, "two readings of l"),
        ({"standards": {}}, "the standard for lw"),
        ({"nominal": ""}, "the nominal value"),
    ],
)
def test_the_budgets_examples_never_stand_in(technician, draft, standard, cells, needed):
    result = result_with(technician, draft, micrometer_point(standard, **cells))
    assert (result.status, result.obstacle, result.stated, result.budget) == (
        "incomplete",
        f"Needs {needed}.",
        None,
        None,
    )


@pytest.mark.parametrize(
    ("cells", "cell", "cause"),
    [
        ({"readings": {"l": ["20.001", "", "2O.002"]}}, "readings.l.2", "O.002"),
        ({"readings": {"l": ["20.001", "20 g"]}}, "readings.l.1", "does not convert"),
        ({"readings": {"l": ["20.001", "9.9E+37"]}}, "readings.l.1", "overload"),
        ({"readings": {"l": ["20.001", "20\x00"]}}, "readings.l.1", "not a number"),
        ({"nominal": "twenty"}, "nominal", "not a number"),
        ({"nominal": "2o"}, "nominal", "unit is not known"),
        ({"nominal": "15"}, "standards.lw", "no value at “15 mm”"),
        ({"standards": {"lw": "GB-9"}}, "standards.lw", "No standard"),
        ({"tolerance": "2 V"}, "tolerance", "does not convert"),
        ({"label": "jaw\x07"}, "label", "cannot be printed"),
    ],
)
@pytest.mark.one_database
def test_an_error_names_its_cell(technician, draft, standard, cells, cell, cause):
    result = result_with(technician, draft, micrometer_point(standard, **cells))
    assert (result.status, list(result.errors)) == ("invalid", [cell])
    assert cause in result.errors[cell]


def test_a_name_that_fits_two_standards_is_not_guessed(technician, draft, standard):
    make_standard(technician)
    assert "Several" in result_with(technician, draft, micrometer_point(standards={"lw": standard.name})).obstacle


def test_a_certified_value_without_a_unit_is_not_given_one(technician, draft):
    bare = make_standard(technician, [("20 mm", "0.2", "", "0.1", "2")])
    assert "plain number" in result_with(technician, draft, micrometer_point(bare)).obstacle


def test_an_instrument_is_not_its_own_standard(technician, revision, standard):
    calibration = workflow.create_calibration(technician, standard, [revision])
    assert "its own standard" in result_with(technician, calibration, micrometer_point(standard)).obstacle


def test_the_nominal_and_the_parameters_reach_the_model(draft_of):
    row = {"nominal": "500 mV", "parameters": {"range": "1"}, "readings": {"v": ["0.5003"]}}
    given, lacking = results_of(draft_of(METER, row, row | {"parameters": {}}))
    assert (given.stated.estimate, given.stated.U) == ("0.30", "0.95")  # a lone rectangle of ±1 mV
    assert lacking.obstacle == "Needs range."


def test_a_value_from_the_point_keeps_the_width_of_the_budgets_limits(draft_of):
    entry = {"symbol": "x", "distribution": "rectangular", "limits": [4, 6], "source": "point"}
    (result,) = results_of(draft_of({"model": "y = x", "inputs": [entry]}, {"nominal": 7, "readings": {"x": [7.5]}}))
    assert (result.stated.estimate, result.stated.U) == ("7.50", "0.95")


def test_a_reading_on_another_temperature_scale_is_refused(draft_of):
    document = {"model": "y = t", "unit": "°C", "inputs": [{"symbol": "t", "unit": "°C", "readings": [20, 21]}]}
    (result,) = results_of(draft_of(document, {"nominal": "20", "readings": {"t": ["20", "293.2 K"]}}))
    assert "no offset" in result.errors["readings.t.1"]


def test_paired_readings_with_different_gaps_are_not_closed_up(draft_of):
    inputs = [{"symbol": "a", "readings": [1, 2, 4]}, {"symbol": "b", "readings": [2, 1, 3]}]
    row = {"nominal": "1", "readings": {"a": ["1", "", "3", "4"], "b": ["1", "2", "", "5"]}}
    (result,) = results_of(draft_of({"model": "y = a + b", "inputs": inputs, "paired": [["a", "b"]]}, row))
    assert result.obstacle == "Paired reading 2 of a is missing."


def test_the_cmc_of_the_points_range_applies(technician, administrator, draft, standard):
    make_capability(administrator, "= 1 [µm] + 2.1e-5*nominal", lower="15")
    below = micrometer_point(standard, nominal="10", readings={"l": ["10.000", "10.001"]})
    raised, outside = results_of(workflow.save_points(technician, draft, [micrometer_point(standard), below]))
    assert (raised.cmc, raised.stated.U, raised.stated.U_calculated, raised.stated.raised_to_cmc) == (
        "1.42",
        "1.5",
        "1.2",
        True,
    )
    assert (raised.in_scope, outside.in_scope) == (True, False)


@pytest.mark.parametrize("name", COMPARISON_IDS)
@pytest.mark.one_database
def test_every_starter_budget_can_be_filled_from_the_grids_columns(technician, draft_of, name):
    document = starter(name).budget | {"monte_carlo": {"trials": 10_000}}
    calibration = draft_of(document, instrument=make_instrument(technician))
    columns, inputs = (
        BudgetTable(calibration.budget_uses.get().revision),
        {one["symbol"]: one for one in document["inputs"]},
    )
    nominal = document["parameters"]["nominal"]
    row = {
        "nominal": nominal,
        "parameters": {name: document["parameters"][name] for name in columns.group("parameters")},
        "readings": {
            name: inputs[name].get("readings") or [inputs[name]["value"]] for name in columns.group("readings")
        },
        "standards": {},
    }
    for name in columns.group("standards"):
        typical = (nominal, str(inputs[name].get("value", 0)), inputs[name].get("unit", ""), "1e-5", "2")
        row["standards"][name] = make_standard(technician, [typical]).serial_number
    result = result_with(technician, calibration, row)
    assert result.status in ("ready", "waiting"), result.obstacle
