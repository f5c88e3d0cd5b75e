import json

import pytest

from calculations.engine import Budget, Evaluation, evaluate, exact_curve
from tests.calculations.engine.builders import analyse, budget, codes, constant, error_of, normal, rectangle, sample

INPUTS = normal("a", 3, 0.3, "mm"), normal("b", 1, 0.4, "mm"), rectangle("t", 1, value=9, unit="s")
MODEL = "s = a + b\nd = a - b\nT = 2*t"
RESULTS = [{"symbol": "d", "unit": "µm", "description": "Gap"}, {"symbol": "s", "unit": "mm"}]
RESULTS.append({"symbol": "T", "unit": "s"})


def test_each_result_is_what_it_would_be_alone():
    together = analyse(MODEL, *INPUTS, results=RESULTS)
    assert list(together.results) == ["d", "s", "T"]
    assert (together.symbol, together.description, together.all_warnings) == ("d", "Gap", ())
    for line, unit in zip(MODEL.splitlines(), ("mm", "µm", "s"), strict=True):
        alone = analyse(line, *INPUTS, unit=unit)
        own = together.results[alone.symbol]
        assert (own.reported, own.methods, own.contributions) == (alone.reported, alone.methods, alone.contributions)
    assert [each.depends_on for each in together.results.values()] == [("a", "b"), ("a", "b"), ("t",)]
    assert together.correlations == pytest.approx({"s": (0.09 - 0.16) / 0.25, "T": 0})


def test_results_are_correlated_through_inputs_that_they_do_not_share():
    inputs = normal("a"), normal("b"), normal("c")
    links = [["a", "b", 0.5], ["b", "c", -0.25]]
    result = analyse("x = a + c\ny = -b", *inputs, correlations=links, results=[{"symbol": "x"}, {"symbol": "y"}])
    assert (result.u, result.correlations["y"]) == pytest.approx((2**0.5, -0.25 / 2**0.5))


def test_an_input_that_reaches_no_stated_result_is_warned_of():
    result = analyse(MODEL, *INPUTS, unit="mm")
    assert [(each.code, each.values["input"]) for each in result.warnings] == [("unused_input", "t")]
    assert [note.message[0] for note in result.notes if note.code == "unused_equation"] == ["d", "T"]


def test_an_inputs_warning_goes_with_the_results_that_it_serves():
    inputs = normal("a"), {"symbol": "b", "readings": [1, 1]}
    result = analyse("x = a\ny = a + b", *inputs, results=[{"symbol": "x"}, {"symbol": "y"}])
    assert (codes(result), codes(result.results["y"]), len(result.all_warnings)) == ([], ["zero_spread"], 1)


@pytest.mark.parametrize(
    ("fields", "field", "code"),
    [
        ({"results": [{"symbol": "a"}]}, "results.0.symbol", "unknown_symbol"),
        ({"results": [{"unit": "mm"}]}, "results.0.symbol", "missing"),
        ({"results": ["s"]}, "results.0", "wrong_type"),
        ({"results": [*RESULTS, RESULTS[0]]}, "results.3.symbol", "duplicate_symbol"),
        ({"results": [RESULTS[0], {"symbol": "T", "unit": "mm"}]}, "results.1.unit", "dimension_mismatch"),
        ({"results": [{"symbol": "s", "unit": "m//"}]}, "results.0.unit", "invalid_unit"),
        ({"results": RESULTS, "unit": "mm"}, "unit", "not_allowed"),
        ({"unit": "mm", "intermediates": [{"symbol": "T", "unit": "g"}]}, "intermediates.0.unit", "dimension_mismatch"),
        ({"results": RESULTS, "intermediates": [{"symbol": "T"}]}, "intermediates.0.symbol", "duplicate_symbol"),
    ],
)
def test_a_faulty_list_of_results_is_refused(fields, field, code):
    error = error_of(MODEL, *INPUTS, **fields)
    assert (error.field, error.code) == (field, code)


def test_a_result_with_no_uncertainty_is_named():
    error = error_of("x = a\ny = b", normal("a"), constant("b", 1), results=[{"symbol": "x"}, {"symbol": "y"}])
    assert (error.code, error.values["equation"]) == ("zero_uncertainty", "y")
    assert "no input has any (b)" in error.message


def test_a_budget_can_be_seen_from_any_of_its_results():
    checked = Budget.from_dict(budget(MODEL, *INPUTS, results=RESULTS)).for_result("T")
    assert (checked.unit, exact_curve(checked).cdf(19)) == ("s", pytest.approx(0.75))
    assert Budget.from_dict(checked.to_dict()) == checked


def test_several_results_are_stored_whole_and_in_order():
    result = sample(MODEL, *INPUTS, results=RESULTS, trials=10_000)
    for data in (result.to_dict(), result.to_stored()):
        assert Evaluation.from_dict(json.loads(json.dumps(data, sort_keys=True))) == result
    data = result.to_dict()
    assert data["results"]["d"] == {name: data[name] for name in data["results"]["s"]}


def test_an_only_result_has_its_charts_once():
    data = evaluate(budget("y = a", normal("a"), monte_carlo={"trials": 10_000})).to_dict()
    assert data["results"]["y"]["reported"] == data["reported"]
    assert json.dumps(data).count("histogram") == 1
