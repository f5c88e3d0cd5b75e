import math

import pytest

from calculations.engine import Budget
from calculations.engine.propagation.sampling.tails import Tails
from tests.calculations.engine.builders import budget, codes, normal, rectangle, sample

INPUTS = [normal("t", 9, dof=6), normal("s", 9, dof=8), normal("n", 9), rectangle("r", value=9)]


@pytest.mark.parametrize(
    ("model", "order"),
    [
        *[("t*s", 6), ("t*t", 3), ("s^4 + t", 2), ("sqrt(s^4 + 1)", 4), ("sin(t^3)", 6), ("exp(t)", 0)],
        *[("exp(n)", math.inf), ("1/r", math.inf), ("r/n", 1), ("n^-2", 0.5), ("tan(n)", 1), ("ln(1/n)", 1e9)],
    ],
)
def test_the_moments_of_a_power_end_where_students_or_cauchys_do(model, order):
    tails = Tails(Budget.from_dict(budget(model, *INPUTS)).measurement)
    assert tails.order(dominated=True) == pytest.approx(order, abs=1e-6)


def test_paired_readings_are_large_together():
    a, b = ({"symbol": symbol, "readings": [1, 2, 3, 4, last]} for symbol, last in (("a", 5), ("b", 0)))
    assert Tails(Budget.from_dict(budget("a*b", a, b, paired=[["a", "b"]])).measurement).order(dominated=True) == 2


@pytest.mark.parametrize("trials", [200_000, "adaptive"])
def test_a_divisor_that_reaches_zero_leaves_no_moments_and_k_is_over_u(trials):
    result = sample("1/x", normal("x", 1, 0.4), trials=trials, coverage_probability=0.68)
    run = result.methods["monte_carlo"]
    assert (run.mean, run.u) == (None, None)
    assert run.k == pytest.approx(run.U / 0.4)
    assert run.trials < 5_000_000
    assert "heavy_tails" in codes(result)


def test_a_divisor_far_from_zero_keeps_its_moments():
    run = sample("1/x", normal("x", 1, 0.001)).methods["monte_carlo"]
    assert (run.mean, run.u) == pytest.approx((1, 0.001), rel=0.01)


def test_a_heavy_tail_that_does_not_reach_the_result_takes_no_moment_away():
    run = sample("a*b + 0*t", normal("a"), normal("b"), normal("t", dof=1), normal("unused", dof=1))
    assert run.methods["monte_carlo"].u == pytest.approx(1, rel=0.015)
