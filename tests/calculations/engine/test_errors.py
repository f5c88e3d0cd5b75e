import pickle

import pytest

from calculations.engine import Budget, BudgetError, BudgetWarning, Evaluation, evaluate, limits
from calculations.engine.results import checked_budget

LENGTH = {"symbol": "a", "unit": "mm", "distribution": "normal", "standard_uncertainty": 1}


def budget(entry=None, **fields):
    return {"model": "a", "unit": "mm", "inputs": [LENGTH | (entry or {})]} | fields


def error_of(data):
    with pytest.raises(BudgetError) as caught:
        evaluate(data, ["gum", "ps_formula"])
    return caught.value


@pytest.mark.parametrize(
    ("data", "code", "values"),
    [
        (budget(model="a + b"), "unknown_symbol", {"symbol": "b"}),
        (budget(model="a +"), "syntax", {"character": 4}),
        (budget(model="a^2000"), "limit_exceeded", {"limit": limits.POWER}),
        (budget(unit="kg"), "dimension_mismatch", {"unit": "mm", "expected_unit": "kg"}),
        (budget({"value": "2 kg"}), "dimension_mismatch", {"input": "a", "unit": "kg", "expected_unit": "mm"}),
        (budget({"standard_uncertainty": None}), "missing", {"input": "a"}),
        (budget(parameters={"L": "= q"}), "unknown_symbol", {"parameter": "L", "symbol": "q"}),
        (budget(parameters={"a": 1}), "duplicate_symbol", {"symbol": "a"}),
        (budget(method="ps_formula"), "not_applicable", {"method": "ps_formula"}),
        (budget(inputs=[{"symbol": "a", "readings": [1, "x"]}]), "invalid_number", {"input": "a", "reading": 2}),
    ],
)
def test_an_error_keeps_its_code_and_values_on_the_way_out(data, code, values):
    error = pickle.loads(pickle.dumps(error_of(data)))
    assert (error.code, error.values) == (code, values)


def test_the_reason_leaves_out_the_words_that_name_the_input():
    error = error_of(budget({"standard_uncertainty": -1}))
    assert error.reason.startswith("It cannot be negative.")
    assert error.message == f"Input a, standard uncertainty: {error.reason}"


def test_a_warning_is_stored_and_loaded_with_or_without_values():
    stored = evaluate(budget({"unit": "mmm"}, unit="mmm"), ["gum"]).to_stored()
    assert Evaluation.from_dict(stored).warnings[0].values == {"unit": "mmm"}
    del stored["warnings"][0]["values"]
    assert Evaluation.from_dict(stored).to_stored() == stored
    assert BudgetWarning("precision", "Why.").to_dict() == {"code": "precision", "message": "Why.", "field": ""}


def test_checking_and_evaluating_resolve_a_budget_once(monkeypatch):
    resolved, resolve = [], checked_budget.resolve
    monkeypatch.setattr(checked_budget, "resolve", lambda data: resolved.append(data) or resolve(data))
    evaluate(Budget.from_dict(budget()), ["gum", "pn", "convolution"])
    assert len(resolved) == 1
