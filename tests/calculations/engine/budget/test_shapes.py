import math

import pytest

from calculations.engine.budget.shapes import Shape, divisor


def test_a_trapezoid_runs_from_a_triangle_to_a_rectangle():
    assert [divisor("trapezoidal", beta) for beta in (0, 1)] == pytest.approx([math.sqrt(6), math.sqrt(3)])


def test_a_curvilinear_trapezoid_has_the_u_of_jcgm_101_6_4_3():
    assert 0.1 / divisor("curvilinear_trapezoidal", tolerance_ratio=0.5) == pytest.approx(0.060, abs=5e-4)


@pytest.mark.parametrize(
    ("kind", "beta", "widest_half_width"),
    [("rectangular", 0, 1), ("triangular", 0, 0.5), ("trapezoidal", 0.5, 0.75), ("arcsine", 0, 0)],
)
def test_the_rectangular_component_is_the_widest_rectangle_in_the_shape(kind, beta, widest_half_width):
    shape = Shape(kind, 1 / divisor(kind, beta), beta=beta)
    assert shape.rectangular_component == pytest.approx(widest_half_width / math.sqrt(3))


@pytest.mark.parametrize("fault", [{"kind": "oval"}, {"u": -1}, {"u": math.nan}, {"dof": 0}, {"beta": 2}])
def test_an_impossible_shape_is_refused(fault):
    with pytest.raises(ValueError, match=r"must|Unknown"):
        Shape(**{"kind": "normal", "u": 1} | fault)
