import math

import numpy as np
import pytest
from scipy import stats

from calculations.engine.distributions import PN, RectangleStudent, StudentStudent


def test_rectangle_student_reproduces_the_reference_values():
    found = [RectangleStudent(r, 4).coverage_factor(0.95) for r in (1, 2, 5, 10)]
    assert found == pytest.approx([2.332216, 1.986286, 1.726078, 1.663622], abs=5.1e-7)


def test_student_student_reproduces_the_reference_values():
    assert StudentStudent(1, 3, 3).coverage_factor(0.99) == pytest.approx(5.59790, abs=5.1e-6)
    assert StudentStudent(0.5, 4, 9).coverage_factor(0.99) == pytest.approx(3.39371, abs=5.1e-6)


@pytest.mark.parametrize("r", [0.2, 1, 30])
def test_the_pn_density_is_a_difference_of_two_normal_distribution_functions(r):
    x, a, u = np.linspace(-4, 4, 33), math.sqrt(3) * r, math.hypot(1, r)
    expected = (stats.norm.cdf(x * u + a) - stats.norm.cdf(x * u - a)) * u / (2 * a)
    assert PN(r).pdf(x) == pytest.approx(expected, abs=1e-12)
    assert PN(r).cdf(PN(r).coverage_factor(0.9)) == pytest.approx(0.95, abs=1e-12)


def test_the_ends_of_the_ratio_are_the_pure_distributions():
    assert RectangleStudent(0, 5).cdf(1.5) == pytest.approx(stats.t(5).cdf(1.5))
    assert RectangleStudent(math.inf, 5).coverage_factor(0.9) == pytest.approx(0.9 * math.sqrt(3))


def test_a_negative_ratio_is_refused():
    with pytest.raises(ValueError, match="zero or more"):
        PN(-1)
