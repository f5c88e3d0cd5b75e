"""Short ways to write budgets in tests."""

import pytest

from calculations.engine import BudgetError, evaluate
from calculations.engine.methods import ANALYTICAL


def normal(symbol, value=0, u=1, unit="", **fields):
    return shaped("normal", symbol, value=value, standard_uncertainty=u, unit=unit, **fields)


def rectangle(symbol, half_width=1, **fields):
    return shaped("rectangular", symbol, half_width=half_width, **fields)


def constant(symbol, value, unit=""):
    return shaped("constant", symbol, value=value, unit=unit)


def shaped(distribution, symbol, **fields):
    return {"symbol": symbol, "distribution": distribution, **fields}


def budget(model, *inputs, **fields):
    return {"model": model, "inputs": list(inputs), **fields}


def analyse(model, *inputs, **fields):
    return evaluate(budget(model, *inputs, **fields), ANALYTICAL)


def sample(model, *inputs, trials=200_000, interval="symmetric", **fields):
    settings = {"trials": trials, "interval": interval}
    return evaluate(budget(model, *inputs, monte_carlo=settings, **fields), [*ANALYTICAL, "monte_carlo"])


def error_of(model, *inputs, **fields):
    with pytest.raises(BudgetError) as caught:
        evaluate(budget(model, *inputs, **{"monte_carlo": {"trials": 10_000}} | fields))
    return caught.value


def codes(evaluation):
    return [warning.code for warning in evaluation.warnings]


def assert_ends(result, low, high):
    """Within four of the standard errors that the run itself states."""
    assert result.low_offset == pytest.approx(low, abs=4 * result.se_low)
    assert result.high_offset == pytest.approx(high, abs=4 * result.se_high)
    assert max(result.se_low, result.se_high) < 0.02 * (high - low)
