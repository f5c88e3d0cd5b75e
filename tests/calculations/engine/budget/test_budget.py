import decimal
import json
import math
import pickle
from decimal import Decimal

import pytest

from calculations.engine import Budget, BudgetError, Evaluation, evaluate
from calculations.engine.expressions.amounts import amount_in
from calculations.examples.validation import cases
from tests.calculations.engine.builders import analyse, budget, codes, error_of, normal, rectangle, sample, shaped


@pytest.mark.parametrize("case", [case for case in cases() if "refused" not in case], ids=lambda case: case["id"])
def test_a_budget_survives_json(case):
    read = Budget.from_dict(case["budget"])
    assert Budget.from_dict(json.loads(json.dumps(read.to_dict()))) == read


def test_typed_digits_and_the_source_are_kept():
    inputs = [{"symbol": "a", "readings": ["1,10", Decimal("1.20")]}, normal("b", "2.50", source="standard")]
    read = Budget.from_dict(budget("a + b", *inputs))
    assert [entry.source for entry in read.inputs] == ["point", "standard"]
    assert read.to_dict()["inputs"][0] == {"symbol": "a", "readings": ["1,10", "1.20"]}


def test_an_evaluation_survives_json_and_an_error_survives_pickling():
    result = sample("a", rectangle("a"), trials=10_000)
    assert Evaluation.from_dict(json.loads(json.dumps(result.to_dict(), allow_nan=False))) == result
    assert pickle.loads(pickle.dumps(result)) == result
    assert pickle.loads(pickle.dumps(BudgetError("unit", "why"))).field == "unit"


def test_the_callers_decimal_context_changes_nothing():
    with decimal.localcontext(prec=3, rounding=decimal.ROUND_DOWN):
        assert analyse("a", normal("a", "12345.678", "0.01")).reported.text == "y = 12345.678 ± 0.020"


@pytest.mark.parametrize(
    ("entry", "estimate", "u"),
    [
        (shaped("rectangular", "a", limits=[9, "11"]), 10, 1 / math.sqrt(3)),
        (shaped("triangular", "a", half_width=6), 0, math.sqrt(6)),
        (shaped("arcsine", "a", half_width=2), 0, math.sqrt(2)),
        (shaped("trapezoidal", "a", half_width=1, beta="0,5"), 0, math.sqrt(1.25 / 6)),
        (shaped("curvilinear_trapezoidal", "a", half_width=3, limit_tolerance=1.5), 0, math.sqrt(3.25)),
        (shaped("student", "a", expanded_uncertainty=5, k=2.5, dof=6), 0, 2),
        ({"symbol": "a", "readings": [7], "pooled_sd": 0.2}, 7, 0.2),
        ({"symbol": "a", "readings": [1e15 + 1, 1e15 + 2, 1e15 + 3]}, 1e15 + 2, 1 / math.sqrt(3)),
    ],
)
def test_each_way_to_give_an_input_has_its_textbook_uncertainty(entry, estimate, u):
    result = analyse("a", entry)
    assert (result.estimate, result.u) == (estimate, pytest.approx(u, rel=1e-15))


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("0,1 µm", "mm", "0.0001"),
        ("3 %", "V", "6"),
        ("3 %", "ppm", "30000"),
        ("5 µm/m", "µrad", "5"),
        ("= 0.5 [µm] + 2e-6*L", "µm", "0.7"),
        ("= 10 [ppm] + 5 [ppm]*L/half", "V", "0.004"),
        ("= 1 [%]*n", "", "0.04"),
        ("= n/8", "mV", "0.5"),
    ],
)
def test_an_amount_is_read_in_the_inputs_unit(text, unit, expected):
    assert amount_in(text, unit, {"half": "= L/2", "L": "100 mm", "n": 4}, Decimal(-200)) == Decimal(expected)


@pytest.mark.parametrize(
    ("entry", "field"),
    [
        *[(normal("gain", value), "value") for value in (True, math.nan, math.inf, "NaN", [1], 10**5000, "1 V")],
        *[(normal("gain", dof=dof), "dof") for dof in (0, -1, 0.01, False)],
        (normal("gain", u="= reading"), "standard_uncertainty"),
        (normal("gain", half_width=1), "half_width"),
        (normal("gain", k=2), "k"),
        (normal("gain", sigma=1), "sigma"),
        (normal("gain", source="elsewhere"), "source"),
        (normal("gain", sensitivity=1), "sensitivity"),
        (rectangle("gain", standard_uncertainty=1), "half_width"),
        (shaped("gaussian", "gain"), "distribution"),
        (shaped("normal", "gain", expanded_uncertainty=1), "k"),
        (shaped("normal", "gain", expanded_uncertainty=1, k=0), "k"),
        (shaped("student", "gain", standard_uncertainty=1), "dof"),
        (shaped("constant", "gain", half_width=1), "half_width"),
        (shaped("rectangular", "gain", limits=[2, 1]), "limits"),
        (shaped("rectangular", "gain", limits=[1, 2], value=1), "value"),
        (shaped("trapezoidal", "gain", half_width=1, beta=2), "beta"),
        (shaped("curvilinear_trapezoidal", "gain", half_width=1, limit_tolerance=2), "limit_tolerance"),
        ({"symbol": "gain", "value": 1}, "distribution"),
        ({"symbol": "gain", "readings": "1 2 3"}, "readings"),
        ({"symbol": "gain", "readings": [1, None, 3]}, "readings"),
        ({"symbol": "gain", "readings": [1, 2], "dof": 9}, "dof"),
        ({"symbol": "gain", "readings": [1] * 1_000_001}, "readings"),
    ],
)
def test_an_invalid_input_is_named_with_its_field(entry, field):
    error = error_of("first + gain", normal("first"), entry)
    assert error.field == f"inputs.1.{field}"
    assert "gain" in error.message


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        *[({"coverage_probability": p}, "coverage_probability") for p in (0, 1, 95, True, 1 - 1e-9, math.nan)],
        *[({"monte_carlo": {"trials": n}}, "monte_carlo.trials") for n in (9999, 10**8 + 1, 12345.5, "many")],
        ({"monte_carlo": {"seed": -1}}, "monte_carlo.seed"),
        ({"format": 3, "novelty": 1}, "format"),
        ({"modle": "a"}, "modle"),
        ({"method": "best"}, "method"),
        ({"k": 0}, "k"),
        ({"second_order": "yes"}, "second_order"),
        ({"title": "\ud800"}, "title"),
        ({"unit": "mm"}, "unit"),
        ({"inputs": []}, "inputs"),
        ({"inputs": [normal(f"x{i}") for i in range(501)]}, "inputs"),
        ({"inputs": [{"symbol": "a", "readings": ["= 2^1.1"] * 20_000}]}, "inputs"),
        ({"parameters": {"L": "long"}}, "parameters.L"),
        ({"parameters": {"L": "= M", "M": "= L"}}, "parameters.L"),
        ({"parameters": {"a": 1}}, "inputs.0.symbol"),
    ],
)
def test_an_invalid_budget_names_its_field(fields, field):
    assert error_of("a", normal("a"), **fields).field == field


@pytest.mark.parametrize(("model", "u"), [("a", 0), ("a - a", 1), ("0*a", 1)])
def test_zero_uncertainty_is_never_stated(model, u):
    assert "zero uncertainty" in error_of(model, normal("a", 1, u)).message


def test_a_share_of_a_zero_estimate_is_pointed_out():
    assert codes(analyse("a + b", rectangle("a", "3 %"), normal("b"))) == ["zero_spread"]


@pytest.mark.parametrize(
    ("unit", "sensitivity", "u", "warnings"),
    [("mm", -1, 1000, []), ("K", 2, 2, []), ("K", "2 nm/mK", 2, []), ("mm", 2, 2000, ["sensitivity_unit"])],
)
def test_without_a_model_a_sensitivity_takes_the_input_to_the_results_unit(unit, sensitivity, u, warnings):
    result = evaluate({"unit": "µm", "inputs": [normal("a", 0, 1, unit, sensitivity=sensitivity)]}, ["gum"])
    assert (result.u, codes(result)) == (u, warnings)


def test_a_share_of_a_parameter_that_lacks_its_unit_is_refused():
    with pytest.raises(BudgetError, match="Give each parameter its unit"):
        amount_in("= 1 [%]*n", "V", {"n": 4}, Decimal(200))
