import math

import numpy as np
import pytest

from benchmarks.convolution_references import normal, plus_rectangle, rectangles, student, true_error
from calculations.engine.distributions import RectangleStudent
from calculations.engine.propagation import factors

# Fotowicz 2011, table 1: k_PN against r at p = 0.95.
TABLE_1 = {
    0: 1.9600, 0.1: 1.9600, 0.2: 1.9598, 0.3: 1.9593, 0.4: 1.9580, 0.5: 1.9553, 0.6: 1.9510, 0.7: 1.9449,
    0.8: 1.9371, 0.9: 1.9278, 1: 1.9174, 1.2: 1.8948, 1.4: 1.8716, 1.6: 1.8493, 1.8: 1.8288, 2: 1.8102,
    2.2: 1.7936, 2.4: 1.7788, 2.6: 1.7657, 2.8: 1.7541, 3: 1.7438, 3.2: 1.7347, 3.4: 1.7266, 3.6: 1.7193,
    3.8: 1.7128, 4: 1.7070, 4.2: 1.7017, 4.4: 1.6970, 4.6: 1.6928, 4.8: 1.6889, 5: 1.6854, 5.2: 1.6822,
    5.4: 1.6793, 5.6: 1.6767, 5.8: 1.6742, 6: 1.6720, 6.2: 1.6700, 6.4: 1.6681, 6.6: 1.6664, 6.8: 1.6648,
    7: 1.6634, 7.2: 1.6620, 7.4: 1.6608, 7.6: 1.6596, 7.8: 1.6585, 8: 1.6576, 8.2: 1.6566, 8.4: 1.6558,
    8.6: 1.6550, 8.8: 1.6543, 9: 1.6536, 9.2: 1.6529, 9.4: 1.6523, 9.6: 1.6518, 9.8: 1.6513, 10: 1.6508,
    20: 1.6443, 50: 1.6451, 100: 1.6454, math.inf: 1.6454,
}  # fmt: skip
REFERENCE = {
    0.90: (1.645111, 1.637424, 1.598331, 1.555183, 1.552866),
    0.95: (1.955309, 1.917424, 1.810204, 1.685397, 1.650783),
    0.9545: (1.994583, 1.952387, 1.836011, 1.700345, 1.661108),
    0.99: (2.555937, 2.442537, 2.186789, 1.890531, 1.781529),
    0.9973: (2.965449, 2.791297, 2.427385, 2.011699, 1.851552),
}
K_N, K_P = 1.959963984540054, 0.95 * math.sqrt(3)


def test_k_pn_reproduces_all_sixty_entries_of_the_published_table():
    assert len(TABLE_1) == 60
    assert {r: round(factors.k_pn(r, 0.95), 4) for r in TABLE_1} == TABLE_1


@pytest.mark.parametrize("p", REFERENCE)
def test_k_pn_reproduces_the_reference_values(p):
    assert [factors.k_pn(r, p) for r in (0.5, 1, 2, 5, 10)] == pytest.approx(REFERENCE[p], abs=5.1e-7)


@pytest.mark.parametrize("p", [0.01, 0.95, 1 - 1e-10])
@pytest.mark.parametrize("r", [1e-12, 0.0028, 0.003, 1, 115, 116, 1e5, 1e10])
def test_k_pn_keeps_eleven_digits_at_very_small_and_very_large_r(r, p):
    U = factors.k_pn(r, p) * math.hypot(1, r)
    assert true_error(plus_rectangle(math.sqrt(3) * r, normal(1)), p, U, 1e-11 * U) < math.inf


def test_k_pn_reaches_its_limits_without_overflow():
    assert [factors.k_pn(r, 0.95) for r in (5e-324, 1.7e308)] == pytest.approx([K_N, K_P], rel=1e-13)


@pytest.mark.parametrize("dof", [0.1, 0.5, 1, 2, 16.7, 1e9, 1e30])
def test_k_student_is_the_quantile_for_any_degrees_of_freedom(dof):
    k = factors.k_student(dof, 0.9999)
    assert true_error(student(1, dof), 0.9999, k, 1e-8 * k) < math.inf


@pytest.mark.parametrize("r", [0.01, 0.5, 1, 10, 20, 21, 500])
def test_k_trapezoid_is_exact_on_the_slope_and_on_the_top(r):
    U = factors.k_trapezoid(r, 0.95) * math.hypot(1, r) / math.sqrt(3)
    assert true_error(rectangles(r, 1), 0.95, U, 1e-13 * U) < math.inf


def test_the_rules_change_factor_where_their_papers_say():
    triangle = math.sqrt(6) * (1 - math.sqrt(0.05))
    trapezoid = math.sqrt(3 / 101) * (11 - math.sqrt(2))
    three_piece = [factors.k_three_piece(r, 0.95) for r in (0.99, 1, 10, 10.01, math.inf)]
    assert three_piece == pytest.approx([K_N, triangle, trapezoid, K_P, K_P])
    extended = [factors.k_extended_rule(11, dof, 0.95) for dof in (99, 100, 200, 201, math.inf)]
    assert extended == pytest.approx([1.984217, K_N, K_N, K_P, K_P])
    assert [factors.k_dominant(r, 0.95) for r in (2, 2.01)] == pytest.approx([K_N, K_P])


def test_the_approximations_have_the_errors_that_their_papers_state():
    ratios = np.linspace(1, 10, 37)
    trapezoid = max(abs(factors.k_trapezoid(r, 0.95) / factors.k_pn(r, 0.95) - 1) for r in ratios)
    formula = max(
        abs(factors.k_ps_formula(r, dof, 0.95) / RectangleStudent(r, dof).coverage_factor(0.95) - 1)
        for r in ratios
        for dof in (3, 5, 30)
    )
    assert trapezoid == pytest.approx(0.014, abs=0.001)
    assert formula == pytest.approx(0.04, abs=0.003)


@pytest.mark.parametrize(("r", "p"), [(-1, 0.95), (math.nan, 0.95), (1, 1), (1, 0)])
def test_impossible_arguments_are_refused(r, p):
    with pytest.raises(ValueError, match="must"):
        factors.k_pn(r, p)
