import math

import numpy as np
import pytest

from calculations.engine.methods.turzeniecka import k_linear_model
from calculations.engine.propagation.factors import k_pn


@pytest.mark.parametrize(
    ("p", "start", "end", "percent"),
    [
        (0.90, 1, 4, 1.4),
        (0.95, 0.5, 1, 0.3),
        (0.95, 1.5, 7, 3.0),
        (0.9545, 0.5, 1, 0.4),
        (0.9545, 1.5, 7, 2.7),
        (0.99, 0.5, 1, 2.6),
        (0.99, 1.5, 4, 3.4),
        (0.99, 4.0001, 9, 1.2),
        (0.9973, 0.5, 1, 0.9),
        (0.9973, 1.0001, 4, 5.6),
        (0.9973, 4.0001, 10, 1.8),
    ],
)
def test_each_line_has_its_independently_recomputed_error(p, start, end, percent):
    worst = max(abs(k_linear_model(r, p)[0] / k_pn(r, p) - 1) for r in np.linspace(start, end, 60))
    assert 100 * worst == pytest.approx(percent, abs=0.06)


def test_a_gap_between_lines_is_joined_and_said_to_be():
    assert k_linear_model(1.25, 0.95) == (pytest.approx((1.924 + 1.823) / 2), True)
    assert k_linear_model(1.5, 0.95) == (pytest.approx(1.823), False)


def test_beyond_the_lines_one_distribution_dominates():
    assert k_linear_model(0, 0.95) == (pytest.approx(1.959964), False)
    assert k_linear_model(math.inf, 0.95) == (pytest.approx(0.95 * math.sqrt(3)), False)


def test_a_probability_without_lines_is_refused():
    with pytest.raises(ValueError, match=r"only for p = 0\.9, "):
        k_linear_model(2, 0.98)
