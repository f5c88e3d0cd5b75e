import pytest

from calculations.engine import Budget, BudgetError
from tests.calculations.engine.builders import budget, normal, shaped

NEWER = {
    "model": budget("y = z\nz = x", normal("x")),
    "results": budget("y = x", normal("x"), results=[{"symbol": "y"}]),
    "inputs.0.confidence": budget("y = x", shaped("normal", "x", expanded_uncertainty=1, confidence=0.9)),
    "inputs.0.resolution": budget("y = x", {"symbol": "x", "resolution": 1}),
    "inputs.0.specification": budget("y = x", {"symbol": "x", "specification": {"floor": 1}}),
}


@pytest.mark.parametrize("declared", [None, 1, 2, "2"])
def test_a_budget_that_needs_nothing_newer_is_written_in_format_1(declared):
    assert Budget.from_dict(budget("y = x", normal("x"), format=declared, results=[])).to_dict()["format"] == 1


@pytest.mark.parametrize(
    "data",
    [
        budget("y = x*gravity (52 [°], 0 [m])", normal("x"), unit="m/s²"),
        budget("y = x*g", normal("x"), unit="m/s²", parameters={"g": "= gravity(52 [°], 0 [m])"}),
        budget("y = x", normal("x", "= gravity(52 [°], 0 [m])", unit="m/s²"), unit="m/s²"),
    ],
)
def test_a_budget_that_calls_a_newer_function_is_written_in_format_2(data):
    assert Budget.from_dict(data | {"format": 1}).to_dict()["format"] == 2


@pytest.mark.parametrize(("field", "data"), NEWER.items())
def test_format_2_is_needed_for_its_fields(field, data):
    assert Budget.from_dict(data).to_dict()["format"] == 2
    with pytest.raises(BudgetError, match='"format": 2') as caught:
        Budget.from_dict(data | {"format": 1})
    assert (caught.value.field, caught.value.code) == (field, "unsupported_format")
