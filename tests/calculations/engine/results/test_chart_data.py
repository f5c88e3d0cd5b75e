from decimal import Decimal

import numpy as np
import pytest
from scipy import stats

from calculations.engine import evaluate
from calculations.engine.results.chart_data import exact_curve, pn_curve, probability_within
from tests.calculations.engine.builders import budget, normal, rectangle


def test_the_exact_curve_is_centred_on_the_estimate():
    curve = exact_curve(budget("2*a", normal("a", 5, 1, dof=3)))
    y = np.array([4.0, 10, 13])
    assert curve.pdf(y) == pytest.approx(stats.t(3, 10, 2).pdf(y))
    assert curve.cdf(y) == pytest.approx(stats.t(3, 10, 2).cdf(y))


@pytest.mark.parametrize("model", ["a + b", "a", "b"])
def test_the_pn_curve_holds_p_within_the_pn_interval(model):
    given = budget(model, normal("a", 5, dof=4), rectangle("b", 3))
    pn = evaluate(given, ["pn"]).methods["pn"]
    assert pn_curve(given).cdf([pn.low, pn.high]) == pytest.approx([0.025, 0.975])


def test_no_curve_is_drawn_where_it_does_not_apply():
    correlated = budget("a + b", normal("a"), normal("b", dof=4), correlations=[["a", "b", 0.5]])
    assert [exact_curve(correlated), pn_curve(correlated), exact_curve(budget("a^2", normal("a", 3)))] == [None] * 3


def test_a_probability_keeps_its_digits_beside_a_large_estimate():
    given = budget("a", rectangle("a", "1e-9", value=10**10))
    result = evaluate(given, ["convolution"])
    assert probability_within(given, result, None, Decimal("10000000000.0000000005")) == pytest.approx(0.75)
    assert probability_within(given, result, None, None) == 1


def test_the_stored_trials_give_probabilities_to_a_thousandth():
    given = budget("exp(a)", normal("a"), monte_carlo={"trials": 4_000_000})
    result = evaluate(given, ["monte_carlo"])
    for z in np.linspace(-6, 6, 49):
        assert probability_within(given, result, np.exp(z), None) == pytest.approx(stats.norm.sf(z), abs=1e-3)
    assert probability_within(given, evaluate(given, ["gum"]), 0, 1) is None
