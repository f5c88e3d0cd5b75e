import json
import math
import random
import statistics
from copy import deepcopy
from dataclasses import replace

import pytest

from calculations.calibration import (
    AS_LEFT,
    Address,
    Evaluator,
    TypedRow,
    calibration_json,
    evaluate_calibration,
    read_calibration_file,
)
from calculations.engine import BudgetError, evaluate
from tests.support.procedures import BALANCE, H1, calibrated, column, file_of, formula, one_table

X = column("x", "observed", "mm")
NOMINAL = column("nominal", "set", "mm")
TOLERANCE = column("tolerance", "set", type="tolerance", optional=True)
BLOCKS = {
    "GB": {"values": [{"nominal": f"{n} mm", "value": f"{n} mm", "U": f"{n / 10} µm", "k": 2} for n in (10, 20, 40)]}
}


def with_result(*columns, model="E = x + r - nominal", budget=None, **fields):
    """A reading with a standard uncertainty of 1 µm, and k = 2."""
    inputs = [
        {"symbol": "x", "unit": "mm", "source": "point", "distribution": "constant", "value": 10},
        {"symbol": "r", "unit": "µm", "distribution": "normal", "standard_uncertainty": 1},
    ]
    document = {"model": model, "unit": "µm", "method": "fixed_k", "parameters": {"nominal": "10 mm"}, "inputs": inputs}
    result = column("E", "result", budget="b", limit="tolerance", fill={"x": "x", "nominal": "nominal"}, **fields)
    return one_table(NOMINAL, X, TOLERANCE, result, *columns, budgets={"b": document | (budget or {})})


def values(result, name):
    return [row[name]["value"] if name in row else None for row in result["tables"]["points"]]


def test_the_balance_of_euramet_cg_18_gives_its_published_figures():
    result = calibrated(BALANCE, **H1)
    errors = [row["E"] for row in result["tables"]["errors"]]
    assert [one["value"] for one in errors] == [0, 0.4, 0.7, 1.0, 1.3]
    assert [one["U"] for one in errors] == pytest.approx([0.337, 0.354, 0.498, 0.694, 0.983], abs=5e-4)
    assert result["constants"]["minimum_weight"]["value"] == pytest.approx(0.0729, abs=5e-5)
    assert result["tables"]["errors"][3]["W"]["pieces"] == ["100 g", "50 g"]
    assert (result["outcome"], result["warnings"]) == (None, [])


def test_an_optional_constant_is_needed_only_by_the_case_that_uses_it():
    result = calibrated(BALANCE, **H1 | {"constants": {"d": "0.1 mg", "buoyancy": "unknown"}})
    assert result["tables"]["errors"][2]["E"]["U"] == pytest.approx(1.801, abs=5e-4)
    assert "minimum_weight" not in result["constants"]
    with pytest.raises(BudgetError) as refused:
        calibrated(BALANCE, **H1 | {"constants": {"d": "0.1 mg", "buoyancy": "room"}})
    assert (refused.value.code, refused.value.field) == ("missing", "constants.room_range")


@pytest.mark.parametrize(
    ("cells", "code", "field"),
    [
        ({"I": "4o.9"}, "invalid_number", "tables.errors.2.I"),
        ({"I": "1oo"}, "invalid_number", "tables.errors.2.I"),
        ({"I": "100 mm"}, "dimension_mismatch", "tables.errors.2.I"),
        ({"I": ""}, "missing", "tables.errors.2.I"),
        ({"I": ["100", "100"]}, "wrong_type", "tables.errors.2.I"),
        ({"W": ""}, "missing", "tables.errors.2.W"),
        ({"W": "V"}, "unknown_standard", "tables.errors.2.W"),
        ({"W": "W @ 50 g + 50 g"}, "piece_used_twice", "tables.errors.2.W"),
        ({"tolerance": "1 V"}, "dimension_mismatch", "tables.errors.2.tolerance"),
        ({"E": "1"}, "unknown_field", "tables.errors.2.E"),
    ],
)
def test_a_slip_is_named_at_its_own_cell(cells, code, field):
    job = deepcopy(H1)
    job["tables"]["errors"][2] |= cells
    with pytest.raises(BudgetError) as refused:
        calibrated(BALANCE, **job)
    assert (refused.value.code, refused.value.field) == (code, field)


def test_a_series_is_converted_reading_by_reading_and_its_scatter_judged_unrounded():
    procedure = one_table(
        column("masses", "observed", "mg", type="series"),
        formula("V", "masses*1.003 [µL/mg]", "µL", type="series"),
        formula("s", "sd(V)", "µL", limit="1 µL", upper_only=True, digits=2),
        formula("cv", "s/mean(V)", "%"),
    )
    results = file_of(procedure, [{"masses": [99, "", "0.1 g", 101]}]).evaluate()
    (row,) = calibration_json(results)["tables"]["points"]
    assert row["V"]["value"] == [99.297, None, 100.3, 101.303]
    assert row["s"] == {"value": 1.003, "unit": "µL", "lower": None, "upper": 1, "verdict": "fail"}
    assert row["cv"]["value"] == 1
    assert results.printed(Address("points", "as_found.0", "s")) == ["1.003"]  # 1.0 would read as a pass


def test_readings_with_different_gaps_are_not_paired():
    series = [column(name, "observed", "°C", type="series") for name in "ab"]
    procedure = one_table(*series, formula("d", "mean(a - b)", "K"))
    assert values(calibrated(procedure, [{"a": [21, 23], "b": [20, 21]}]), "d") == [1.5]
    with pytest.raises(BudgetError) as refused:
        calibrated(procedure, [{"a": [21, "", 23], "b": [20, 21, 22]}])
    assert (refused.value.code, refused.value.field) == ("unpaired", "tables.points.0.a.1")


def test_a_temperature_is_never_moved_to_another_scale_in_silence():
    with pytest.raises(BudgetError) as refused:
        calibrated(one_table(column("t", "observed", "°C"), formula("T", "t + 0.1 [K]", "K")), [{"t": 20}])
    assert refused.value.code == "mixed_references"
    procedure = one_table(column("R", "observed", "Ω"), formula("T", "prt_temperature(R, 100 [Ω])", "K"))
    assert values(calibrated(procedure, [{"R": "138.5055"}]), "T") == [pytest.approx(373.15)]


def test_formulas_see_the_rows_of_their_own_stage_and_borrow_the_other_tables():
    procedure = one_table(X, formula("y", "x - first(points.x) + sum(other.z)", "mm"))
    procedure["tables"].append({"name": "other", "columns": [column("z", "observed", "mm")]})
    tables = {"points": [{"x": 1}, {"x": 3}], "other": [{"z": 10}, {"z": 20}]}
    result = calibrated(procedure, tables=tables, as_left={"points": [{"x": 5}, {"x": 9}]})
    assert (values(result, "y"), values(result["as_left"], "y")) == ([30, 32], [30, 34])


@pytest.mark.parametrize(("left", "outcome"), [("2 cm", "pass"), ("10 mm", "fail")])
def test_only_a_point_that_was_judged_again_loses_its_verdict(left, outcome):
    found = [{"nominal": "20 mm", "x": "20.010", "tolerance": "5 µm"}]
    as_left = {"points": [{"nominal": left, "x": left, "tolerance": "5 µm"}]}
    assert calibrated(with_result(), found, as_left=as_left)["outcome"] == outcome


def test_a_no_fails_until_the_same_check_is_passed():
    procedure = one_table(column("check", "set", type="text"), column("passed", "observed", type="check"))
    found = [{"check": "Jaws", "passed": False}]
    for name, outcome in [("Lock", "fail"), ("Jaws", "pass")]:
        left = {"points": [{"check": name, "passed": "Yes"}]}
        assert calibrated(procedure, found, as_left=left)["outcome"] == outcome


@pytest.mark.parametrize(("rule", "verdict"), [("simple", "pass"), ("guard_band", "fail")])
def test_a_result_is_judged_by_the_decision_rule(rule, verdict):
    rows = [{"nominal": 10, "x": "10.004", "tolerance": "5 µm"}]
    assert calibrated(with_result(), rows, decision_rule=rule)["outcome"] == verdict


@pytest.mark.parametrize(("cmc", "stated"), [("1 µm", 3), ("4 µm", 4)])
def test_the_stated_U_is_the_largest_of_the_calculated_one_the_least_and_the_cmc(cmc, stated):
    procedure = with_result(formula("span_of_error", "U(E) + abs(E)", "µm"), least_U="0.03 [%]*max(points.nominal)")
    result = calibrated(procedure, [{"nominal": 10, "x": "9.999"}], capabilities={"b": [{"uncertainty": cmc}]})
    (row,) = result["tables"]["points"]
    assert (row["E"]["U"], row["E"]["reported"]["U"], row["span_of_error"]["value"]) == (2, f"{stated}.0", stated + 1)


@pytest.mark.parametrize(("compares", "codes"), [(False, []), (True, ["method_disagrees"])])
def test_a_prescribed_k_does_not_warn_that_it_disagrees(compares, codes):
    procedure = with_result(compare_methods=compares)
    procedure["budgets"]["b"]["inputs"][1] |= {"distribution": "rectangular"}
    assert [one["code"] for one in calibrated(procedure, [{"nominal": 10, "x": 10}])["warnings"]] == codes


def test_each_stated_result_of_a_budget_can_be_a_column():
    results = [{"symbol": "E", "unit": "µm"}, {"symbol": "L", "unit": "mm"}]
    length = column("L", "result", budget="b", result="L", filled_as="E")
    procedure = with_result(length, model="L = x + r\nE = L - nominal", budget={"results": results})
    (row,) = calibrated(procedure, [{"nominal": 20, "x": "20.003"}])["tables"]["points"]
    assert [(row[name]["value"], row[name]["u"]) for name in "EL"] == [(3, 1), (20.003, 0.001)]


def test_a_fit_is_filled_from_whole_columns():
    fit = {"coefficients": ["a", "b"], "x": [1, 2, 3], "y": [1, 2, 3.1], "x_unit": "V", "y_unit": "mm"}
    slope = column("slope", "result", budget="line", fill={"fits.0.x": "points.v", "fits.0.y": "points.x"})
    budgets = {"line": {"model": "s = b", "unit": "mm/V", "fits": [fit]}}
    v, x = [1, 2, 3, 5], [2.1, 3.9, 6.2, 9.9]
    procedure = one_table(column("v", "set", "V"), X, constants=[slope], budgets=budgets)
    result = calibrated(procedure, [{"v": one, "x": other} for one, other in zip(v, x, strict=True)])
    assert result["constants"]["slope"]["value"] == pytest.approx(statistics.linear_regression(v, x).slope)
    assert result["constants"]["slope"]["dof"] == pytest.approx(2)


@pytest.mark.parametrize(("second", "u"), [("20 mm", 2), ("20 mm + 10 mm", 2.5), ("40 mm", math.sqrt(5))])
def test_inputs_that_share_a_certified_value_are_not_independent(second, u):
    block = {"unit": "mm", "source": "standard", "distribution": "normal", "standard_uncertainty": 1}
    budget = {"model": "L = a + b", "unit": "µm", "inputs": [block | {"symbol": name} for name in "ab"]}
    total = column("L", "result", budget="sum", fill={"a": "a", "b": "b"})
    procedure = one_table(column("a", "standard", "mm"), column("b", "standard", "mm"), total, budgets={"sum": budget})
    result = calibrated(procedure, [{"a": "GB @ 20 mm", "b": f"GB @ {second}"}], standards=BLOCKS)
    assert result["tables"]["points"][0]["L"]["u"] == pytest.approx(u)


def test_a_drift_that_no_formula_takes_is_warned_of():
    standards = {"GB": BLOCKS["GB"] | {"drift": "0.1 µm"}}
    columns, rows = [NOMINAL, column("S", "standard")], [{"nominal": 10, "S": "GB"}]
    assert [one["code"] for one in calibrated(one_table(*columns), rows, standards=standards)["warnings"]] == [
        "drift_unused"
    ]
    result = calibrated(one_table(*columns, formula("D", "drift(S)", "µm")), rows, standards=standards)
    assert (values(result, "D"), result["warnings"]) == ([0.1], [])


def test_a_row_is_read_and_stated_in_the_unit_of_its_nominal():
    procedure = with_result(unit_from="nominal")
    procedure["tables"][0]["columns"][1] = X | {"unit_from": "nominal"}
    (row,) = calibrated(procedure, [{"nominal": "2 in", "x": "2.0001"}])["tables"]["points"]
    assert (row["E"]["value"], row["E"]["unit"], row["E"]["u"]) == (0.0001, "in", pytest.approx(1 / 25400))


def test_a_number_may_keep_the_unit_in_which_it_was_typed():
    procedure = one_table(column("top", "set", "V", unit_from="top"), formula("half", "top/2", "V"))
    (row,) = calibrated(procedure, [{"top": "100 mV"}])["tables"]["points"]
    assert row == {"top": {"value": 100, "unit": "mV"}, "half": {"value": 0.05, "unit": "V"}}
    with pytest.raises(BudgetError, match="does not convert"):
        calibrated(procedure, [{"top": "100 mA"}])


def test_a_limit_may_come_from_a_look_up_table():
    grades = {"name": "grades", "unit": "µm", "match": "up_to", "columns": ["0", "1"]}
    grades["rows"] = [["10 mm", "0.12", "0.2"], ["25 mm", "", "0.3"]]
    procedure = one_table(
        NOMINAL,
        column("error", "observed", "µm", limit="= allowed"),
        formula("allowed", "lookup(grades, nominal, grade)", "µm"),
        constants=[column("grade", "set", type="choice", choices=["0", "1"], default="1")],
        lookups=[grades],
    )
    rows = [{"nominal": "1 cm", "error": "0.25"}, {"nominal": 20, "error": "0.25"}]
    assert [row["error"]["verdict"] for row in calibrated(procedure, rows)["tables"]["points"]] == ["fail", "pass"]
    with pytest.raises(BudgetError, match="nothing for 20 mm under 0"):
        calibrated(procedure, rows, constants={"grade": 0})


def test_conditions_and_nearness_warn_or_block():
    zero_first = {"formula": "first(points.nominal) == 0", "message": "Start at zero.", "blocks": True}
    positive = {"formula": "x >= 0", "message": "It is negative."}
    procedure = one_table(NOMINAL, X | {"near": "nominal", "within": "1 [mm]", "conditions": [zero_first, positive]})
    result = calibrated(procedure, [{"nominal": 0, "x": "-0.5"}, {"nominal": 50, "x": 5}, {"nominal": 50, "x": 53}])
    assert [(one["code"], one["field"]) for one in result["warnings"]] == [
        ("condition", "tables.points.0.x"),
        ("far_from_nominal", "tables.points.1.x"),
    ]
    with pytest.raises(BudgetError, match="Start at zero"):
        calibrated(procedure, [{"nominal": 50, "x": 50}])


def test_an_optional_table_counts_once_something_in_it_is_observed():
    procedure = one_table(NOMINAL, X)
    procedure["tables"][0] |= {"optional": True, "rows": [{"nominal": "1"}, {"nominal": "2"}]}
    with pytest.raises(BudgetError, match="Nothing has been measured"):
        calibrated(procedure)
    with pytest.raises(BudgetError, match="row 2, x: x is missing"):
        calibrated(procedure, [{"nominal": 1, "x": 1}, {"nominal": 2}])


def test_a_result_waits_for_its_monte_carlo_run_and_so_does_what_needs_its_U():
    sampled = {"method": "monte_carlo", "monte_carlo": {"trials": 200_000}}
    procedure = with_result(formula("twice", "2*E", "µm"), formula("wide", "U(E)", "µm"), budget=sampled)
    file = file_of(procedure, [{"nominal": 10, "x": "10.001"}])
    evaluator = Evaluator(file.procedure)
    results = evaluator.evaluate(file.typed, replace(file.laboratory, monte_carlo=lambda _budget: None))
    states = [results.cell("points", "as_found.0", name).state for name in ("E", "twice", "wide")]
    assert (states, results.is_complete) == (["waiting", "ready", "waiting"], False)
    run = evaluate(results.cells[results.waiting[0]].budget)
    results = evaluator.evaluate(file.typed, replace(file.laboratory, monte_carlo=lambda _budget: run))
    assert results.is_complete
    assert float(results.cell("points", "as_found.0", "wide").value) == pytest.approx(1.96, abs=0.03)


def test_a_retyped_cell_changes_only_what_depends_on_it():
    procedure = with_result(formula("share", "x/max(points.x)"))
    file = file_of(procedure, [{"nominal": n, "x": n} for n in (1, 2, 3)])
    evaluator = Evaluator(file.procedure)
    evaluator.evaluate(file.typed, file.laboratory)
    file.typed.tables["points"][0].cells["x"] = "1.001"
    changed = evaluator.evaluate(file.typed, file.laboratory).changed
    assert changed == {Address("points", "as_found.0", name) for name in ("x", "E", "share")}
    assert not evaluator.evaluate(file.typed, file.laboratory).changed


def test_results_never_depend_on_the_order_of_typing():
    chance = random.Random(1)
    file = file_of(BALANCE, **H1)
    other = file_of(BALANCE, **H1 | {"standards": {"W": H1["standards"]["W"] | {"drift": "1 mg"}}})
    evaluator, typed, laboratory = Evaluator(file.procedure), file.typed, file.laboratory
    for step in range(120):
        name = chance.choice(["errors", "errors", "repeatability", "eccentricity"])
        rows, sound = list(typed.tables[name]), chance.choice(file.typed.tables[name])
        place = chance.randrange(len(rows) + 1)
        match chance.randrange(8):
            case 0:
                rows.insert(place, TypedRow(f"new{step}", sound.cells, chance.choice([sound.stage, AS_LEFT])))
            case 1:
                del rows[place : place + 1]
            case 2:
                chance.shuffle(rows)
            case 3 if rows:
                cell = chance.choice(list(sound.cells))
                rows[-1] = replace(rows[-1], cells=rows[-1].cells | {cell: chance.choice(["", "x", "100.0010"])})
            case 4 if rows:
                rows[0] = replace(rows[0], stage=chance.choice([sound.stage, AS_LEFT]))
            case 5:
                typed = replace(typed, constants=typed.constants | {"d": chance.choice(["", "1 mg", "1.0 mg"])})
                laboratory = chance.choice([file, other]).laboratory
            case 6:
                typed, rows = file.typed, file.typed.tables[name]
        typed = replace(typed, tables={**typed.tables, name: rows})
        fresh = evaluate_calibration(file.procedure, typed, laboratory)
        assert evaluator.evaluate(typed, laboratory).cells == fresh.cells


def test_a_written_file_gives_the_same_figures():
    left = {"repeatability": [{"I": ["100.0006", "", "100.0001"]}]}
    file = file_of(BALANCE, **H1, as_left=left, capabilities={"error": [{"uncertainty": "0.5 mg"}]})
    again = read_calibration_file(json.loads(json.dumps(file.to_dict())), {}.__getitem__)
    assert calibration_json(again.evaluate()) == calibration_json(file.evaluate())
