import math

import pytest
from scipy import stats

from calculations.engine import evaluate
from calculations.examples.validation import cases
from tests.calculations.engine.builders import analyse, normal, shaped

K_NORMAL = stats.norm.ppf(0.975)
MICROMETER = next(case["budget"] for case in cases() if case["id"] == "micrometer")


def trapezoid_factor(r):
    return math.sqrt(3 / (1 + r * r)) * (1 + r - 2 * math.sqrt(0.05 * r))


def pair(r, dof=None, **fields):
    rectangle = shaped("rectangular", "a", standard_uncertainty=r)
    return analyse("a + b", rectangle, normal("b", dof=dof), **fields).methods


@pytest.mark.parametrize(
    ("method", "r", "dof", "k"),
    [
        ("pn", 2, None, 1.810204),
        ("convolution", 2, 4, 1.986286),
        ("pn_three_piece", 0.9, None, K_NORMAL),
        ("pn_three_piece", 10, None, trapezoid_factor(10)),
        ("pn_three_piece", 11, None, 0.95 * math.sqrt(3)),
        ("extended_rule", 1, 4, stats.t.ppf(0.975, 16)),
        ("extended_rule", 2, 4, K_NORMAL),
        ("extended_rule", 3, 4, trapezoid_factor(3)),
        ("ps_formula", 2, 4, trapezoid_factor(2) * 9 / 8),
        ("dominant", 2, None, K_NORMAL),
        ("dominant", 2.1, None, 0.95 * math.sqrt(3)),
        ("linear_model", 3, None, 1.88 - 0.038 * 3),
    ],
)
def test_a_method_gives_its_published_factor(method, r, dof, k):
    assert pair(r, dof)[method].k == pytest.approx(k, abs=1e-6)


@pytest.mark.parametrize(
    ("method", "r", "dof", "p", "reason"),
    [
        ("ps_formula", 2, None, 0.95, "one Student"),
        ("ps_formula", 0.5, 4, 0.95, "r from 1 to 10"),
        ("ps_formula", 2, 2, 0.95, "at least 3"),
        ("ps_formula", 2, 4, 0.99, "95 %"),
        ("dominant", 2, 4, 0.95, "Student distribution of b"),
        ("linear_model", 2, None, 0.8, "99.73 %"),
        ("gum", 0.1, 0.5, 0.95, "round down to zero"),
    ],
)
def test_a_method_outside_its_range_gives_a_reason_and_no_number(method, r, dof, p, reason):
    result = pair(r, dof, coverage_probability=p)[method].to_dict()
    assert set(result) == {"applies", "reason"}
    assert reason in result["reason"]


def test_a_joined_line_says_so():
    assert (pair(1.2)["linear_model"].joined, pair(2)["linear_model"].joined) == (True, False)


@pytest.mark.parametrize(("dof", "whole"), [(3.9999999999, 4), (3.999, 3), (1.5, 1)])
def test_the_degrees_of_freedom_round_down_but_not_on_noise(dof, whole):
    assert analyse("a", normal("a", dof=dof)).methods["gum"].k == pytest.approx(stats.t.ppf(0.975, whole))


@pytest.mark.parametrize(("dof", "p"), [(0.5, 0.95), (2.5, 0.999999), (3, 0.000001)])
def test_a_lone_student_input_is_exact_at_any_dof_and_probability(dof, p):
    methods = analyse("a", normal("a", dof=dof), coverage_probability=p).methods
    assert pytest.approx([stats.t.isf((1 - p) / 2, dof)] * 2, rel=1e-6) == [methods["pn"].U, methods["convolution"].U]


def test_a_trapezoid_supplies_its_wider_rectangle():
    pn = analyse("a", shaped("trapezoidal", "a", half_width=4, beta=0.5)).methods["pn"]
    assert (pn.r, pn.u_rectangular) == pytest.approx((3, math.sqrt(3)))


def test_pn_can_be_followed_on_a_calculator():
    pn = evaluate(MICROMETER, ["pn"]).methods["pn"]
    factor = stats.t.ppf(0.975, 4) / K_NORMAL
    assert (pn.rectangular_symbol, pn.student_factors) == ("dl", {"l": pytest.approx(factor)})
    assert pn.root == pytest.approx(math.sqrt(0.1 * factor**2 + 1 / 6 + 0.05**2 + 0.2400024**2 / 3))
    assert pn.k_pn * pn.root == pn.U


def test_sampled_pn_tends_to_its_known_limit():
    result = evaluate(MICROMETER, ["pn_sampled"]).methods["pn_sampled"]
    assert abs(result.U - 1.21908) < 4 * result.se_U < 0.006
