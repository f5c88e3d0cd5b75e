"""A group of jointly normal or Student inputs is one exact term."""

import math

import numpy as np
import pytest
from GTC import type_a
from scipy import stats

from calculations.engine.results.chart_data import probability_within
from tests.calculations.engine.builders import analyse, assert_ends, budget, constant, normal, rectangle, sample

X, Y = [10.01, 10.03, 10.02, 10.025], [5.001, 5.012, 5.003, 5.011]
PAIRS = {"symbol": "x", "readings": X}, {"symbol": "y", "readings": Y}


def figures(result):
    return result.reported.U, result.reported.k, result.reported.distribution


@pytest.mark.parametrize("method", ["auto", "convolution", "monte_carlo"])
@pytest.mark.parametrize("more", [1e-9, 0.004])
def test_pairs_state_what_their_differences_state(method, more):
    differences = {"symbol": "d", "readings": np.subtract(X, Y).round(3).tolist()}
    paired = sample("x - y + r", *PAIRS, rectangle("r", more), paired=[["x", "y"]], method=method)
    exact = analyse("d + r", differences, rectangle("r", more)).methods["convolution"]
    assert paired.reference == "convolution"
    assert paired.methods["convolution"].k == pytest.approx(exact.k)
    assert float(paired.reported.k) == pytest.approx(exact.k, rel=0.02)
    assert_ends(paired.methods["monte_carlo"], -exact.U, exact.U)


def test_pairs_need_no_trials_for_their_statement_or_their_conformity():
    result = analyse("x - y", *PAIRS, paired=[["x", "y"]])
    assert figures(result) == ("0.0064", "3.18", "student")
    within = probability_within(budget("x - y", *PAIRS, paired=[["x", "y"]]), result, None, result.estimate + result.u)
    assert within == pytest.approx(stats.t.cdf(1, 3))


@pytest.mark.parametrize("x", [0, 3, 8])
def test_a_fitted_line_is_student(x):
    a, b = type_a.line_fit([1, 2, 3, 4, 5], [1.02, 1.98, 3.03, 3.98, 5.02]).a_b
    inputs = normal("a", a.x, a.u, dof=3), normal("b", b.x, b.u, dof=3), constant("x", x)
    result = sample("a + b*x", *inputs, correlations=[["a", "b", a.get_correlation(b)]])
    U = stats.t.ppf(0.975, 3) * (a + b * x).u
    assert pytest.approx(U) == result.methods[result.reported.method].U
    assert_ends(result.methods["monte_carlo"], -U, U)


def test_a_nonlinear_function_of_a_fit_is_drawn_as_a_multivariate_t():
    inputs = normal("a", 0, 0.025, dof=3), normal("b", 1, 0.0075, dof=3)
    result = sample("exp(a + 3*b - 3)", *inputs, correlations=[["a", "b", -0.9]])
    U = stats.t.ppf(0.975, 3) * result.u
    assert_ends(result.methods["monte_carlo"], math.expm1(-U), math.expm1(U))


def test_correlated_normal_inputs_give_a_normal_result():
    result = analyse("a + b", normal("a"), normal("b"), correlations=[["a", "b", 0.5]])
    assert figures(result) == ("3.4", "1.96", "normal")  # 1.96 × √3


@pytest.mark.parametrize("other", [rectangle("b"), normal("b", dof=9), normal("b")])
def test_other_groups_are_left_to_monte_carlo(other):
    result = sample("a + b", normal("a", dof=4), other, correlations=[["a", "b", 0.5]], trials=20_000)
    assert (result.reported.method, result.methods["convolution"].applies) == ("monte_carlo", False)
    assert result.stated_u == (result.u, "first_order")
