import math

import numpy as np
import pytest
from scipy import stats

from tests.calculations.engine.builders import analyse, assert_ends, codes, error_of, normal, rectangle, sample, shaped

SHAPES = {
    "normal": {},
    "student": {"dof": 9},
    "rectangular": {},
    "triangular": {},
    "trapezoidal": {"beta": 0.4},
    "arcsine": {},
    "curvilinear_trapezoidal": {"limit_tolerance": 0.8},
}


def unit_spread(kind, symbol):
    scale = math.sqrt(7 / 9) if kind == "student" else 1
    return shaped(kind, symbol, standard_uncertainty=scale, **SHAPES[kind])


@pytest.mark.parametrize("kind", SHAPES)
def test_a_correlated_input_keeps_its_shape_and_the_stated_coefficient(kind):
    inputs, fields = (unit_spread(kind, "a"), unit_spread("arcsine", "b")), {"correlations": [["a", "b", 0.8]]}
    assert sample("a - b", *inputs, **fields).methods["monte_carlo"].u == pytest.approx(math.sqrt(0.4), rel=0.012)
    U = analyse("a", inputs[0]).methods["convolution"].U
    assert_ends(sample("a + 1e-9*b", *inputs, **fields).methods["monte_carlo"], -U, U)


@pytest.mark.parametrize(("r", "half_width"), [(1, 4), (-1, 2)])
def test_fully_correlated_rectangles_are_one_rectangle(r, half_width):
    result = sample("a + b", rectangle("a", 3), rectangle("b", 1), correlations=[["a", "b", r]])
    assert_ends(result.methods["monte_carlo"], -0.95 * half_width, 0.95 * half_width)


def test_a_full_cancellation_leaves_the_small_term_whole():
    result = sample("a - b + c", normal("a"), normal("b"), normal("c", 0, 1e-9), correlations=[["a", "b", 1]])
    assert result.u == 1e-9
    assert_ends(result.methods["monte_carlo"], -1.96e-9, 1.96e-9)


def test_a_correlation_that_cannot_be_drawn_leaves_the_gum_result_unchecked():
    result = sample("a + b", normal("a"), rectangle("b"), correlations=[["a", "b", 1]])
    assert (result.reported.method, codes(result)) == ("gum", ["unchecked"])
    assert pytest.approx(1.959964 * (1 + 1 / math.sqrt(3))) == result.methods["gum"].U


def test_monte_carlo_refuses_a_correlation_that_two_shapes_cannot_have_and_gives_the_limit():
    error = error_of("a + b", normal("a"), rectangle("b"), correlations=[["a", "b", 0.99]], method="monte_carlo")
    assert error.field == "correlations"
    assert f"±{math.sqrt(3 / math.pi):.4f}" in error.message


def test_paired_readings_give_the_interval_of_their_differences():
    a, b = [10.1, 10.4, 9.8, 10.0, 10.6], [9.9, 10.3, 9.5, 9.9, 10.2]
    result = sample("a - b", {"symbol": "a", "readings": a}, {"symbol": "b", "readings": b}, paired=[["a", "b"]])
    U = stats.sem(np.subtract(a, b)) * stats.t.ppf(0.975, 4)
    assert (result.dof, result.methods["gum"].U) == pytest.approx((4, U))
    assert sum(row.share for row in result.contributions) == pytest.approx(1)
    assert_ends(result.methods["monte_carlo"], -U, U)


def test_a_group_is_one_term_of_welch_satterthwaite():
    inputs = normal("a", dof=4), normal("b", dof=9), normal("c", dof=2)
    result = analyse("a + b + c", *inputs, correlations=[["a", "b", 0.5]])
    assert result.dof == pytest.approx(4**2 / (3**2 / 4 + 1 / 2))
    assert codes(result) == ["correlated_dof"]


@pytest.mark.parametrize(("r", "u"), [(0, 1), (0.9, 0)])
def test_a_correlation_with_no_effect_leaves_the_inputs_independent(r, u):
    assert analyse("a + b", normal("a"), normal("b", 0, u), correlations=[["a", "b", r]]).reference == "convolution"


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"correlations": [["a", "z", 0.5]]}, "correlations.0", "not an input"),
        ({"correlations": [["a", "a", 0.5]]}, "correlations.0", "two different"),
        ({"correlations": [["a", "b", 1.1]]}, "correlations.0", "between -1 and 1"),
        ({"correlations": [["a", "b", True]]}, "correlations.0", "not a number"),
        ({"correlations": [["a", "b", 0.1], ["b", "a", 0.2]]}, "correlations.1", "twice"),
        ({"correlations": ["a", "b", 0.1]}, "correlations.0", "two symbols"),
        ({"paired": [["a", "c"]]}, "paired.0", "equally many"),
        ({"paired": [["a", "d"]]}, "paired.0", "needs readings"),
        ({"paired": [["a", "b"], ["b", "a"]]}, "paired.1", "paired twice"),
        ({"paired": [["a", "b"]], "correlations": [["a", "d", 0.1]]}, "correlations.0", "paired readings"),
    ],
)
def test_an_invalid_link_is_refused(fields, field, words):
    series = {"a": [1, 2, 4], "b": [2, 1, 3], "c": [1, 2]}
    error = error_of("a + b + c + d", *({"symbol": s, "readings": r} for s, r in series.items()), normal("d"), **fields)
    assert error.field == field
    assert words in error.message
