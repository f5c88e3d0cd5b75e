import math
import random

import numpy as np
import pytest
from scipy import integrate, stats

from benchmarks.convolution_references import families, mp, true_error
from calculations.engine.budget.shapes import KINDS, Shape
from calculations.engine.propagation.convolution import Convolution

SUMS = {name: known for family in families().values() for name, known in family.items()}


def random_shapes(seed):
    rng = random.Random(seed)
    return [
        Shape(
            rng.choice(KINDS),
            10 ** rng.uniform(-rng.choice([1, 8]), 0),
            dof=rng.choice([1, 2, 3.3, 9, 75]),
            beta=rng.choice([0, 1, rng.random()]),
            tolerance_ratio=rng.choice([0, 1, rng.random()]),
        )
        for _ in range(rng.randint(1, 7))
    ]


@pytest.mark.parametrize("p", [0.5, 0.9999])
@pytest.mark.parametrize("name", SUMS)
def test_the_half_width_is_within_its_own_error_estimate_and_a_millionth(name, p):
    U, estimate = Convolution(SUMS[name].shapes).half_width(p)
    assert true_error(SUMS[name], p, U, estimate) <= estimate < 1e-6 * U


@pytest.mark.parametrize("p", [1e-6, 1 - 1e-9, 1 - 1e-12, 1 - 1e-15])
@pytest.mark.parametrize("name", ["rectangle", "triangle", "arcsine", "two Cauchy terms", "six rectangles"])
def test_the_error_estimate_still_holds_where_rounding_takes_over(name, p):
    U, estimate = Convolution(SUMS[name].shapes).half_width(p)
    assert true_error(SUMS[name], p, U, estimate) <= estimate


def test_the_micrometer_gives_the_reference_value():
    shapes = [
        Shape("student", math.sqrt(0.1), 4),
        Shape("triangular", 1 / math.sqrt(6)),
        Shape("normal", 0.05),
        Shape("rectangular", 0.2400024 / math.sqrt(3)),
    ]
    assert Convolution(shapes).half_width(0.95)[0] == pytest.approx(1.19551868266, rel=1e-9)


@pytest.mark.parametrize(
    ("shape", "oracle"),
    [
        (Shape("normal", 2), stats.norm(0, 2)),
        *((Shape("student", 2, dof), stats.t(dof, 0, 2)) for dof in (0.3, 1, 2, 4.5, 7, 39, 41, 1e5)),
        (Shape("rectangular", 2 / math.sqrt(3)), stats.uniform(-2, 4)),
        (Shape("triangular", 2 / math.sqrt(6)), stats.triang(0.5, -2, 4)),
        (Shape("arcsine", math.sqrt(2)), stats.arcsine(-2, 4)),
    ],
)
def test_a_lone_shape_has_its_own_density_and_distribution_function(shape, oracle):
    x = np.array([[-1e6, -30, -2.001, -1.999], [-0.4, 0, 1.3, 7]])
    assert Convolution([shape]).cdf(x) == pytest.approx(oracle.cdf(x), abs=1e-11)
    assert Convolution([shape]).pdf(x) == pytest.approx(oracle.pdf(x), abs=1e-11, rel=1e-7)


@pytest.mark.parametrize("name", ["two arcsines", "rectangle and tiny Cauchy", "curvilinear trapezoid 0.5"])
def test_the_distribution_function_of_a_sum_matches_quadrature(name):
    x = [-0.9, 0.2, 0.63, 0.999999, 1.2]
    expected = [float(1 - SUMS[name].tail(mp.mpf(at))) for at in x]
    assert Convolution(SUMS[name].shapes).cdf(x) == pytest.approx(expected, abs=1e-11)


@pytest.mark.parametrize("seed", range(10))
def test_adding_a_rectangle_to_any_mix_averages_its_distribution_function(seed):
    mix, x = Convolution(random_shapes(seed)), 0.3
    wider = Convolution([*random_shapes(seed), Shape("rectangular", 0.5 / math.sqrt(3))])
    assert wider.pdf(x) == pytest.approx(mix.cdf(x + 0.5) - mix.cdf(x - 0.5), abs=1e-10)


@pytest.mark.parametrize("seed", range(40))
def test_any_mix_is_solved_to_a_millionth_in_any_order_and_unit(seed):
    shapes = random_shapes(seed)
    rescaled = Convolution([shape.scaled(-1e-200) for shape in reversed(shapes)])
    for p in (0.5, 0.95, 0.9999):
        U, estimate = Convolution(shapes).half_width(p)
        assert estimate < 1e-6 * U
        assert rescaled.half_width(p)[0] * 1e200 == pytest.approx(U, abs=2 * estimate)


def test_the_density_has_the_variance_of_its_terms():
    shapes = [Shape(kind, 1, dof=12, beta=0.3, tolerance_ratio=0.6) for kind in KINDS]
    x = np.linspace(-60, 60, 601)
    assert integrate.trapezoid(x**2 * Convolution(shapes).pdf(x), x) == pytest.approx(6 + 12 / 10, rel=1e-8)


def test_a_sum_of_exact_terms_has_no_width():
    nothing = Convolution([Shape("rectangular", 0)])
    assert nothing.half_width(0.95) == (0, 0)
    assert list(nothing.cdf([-1, 0, 1])) == [0, 1, 1]


def test_open_ends_have_all_or_none_of_the_probability():
    assert list(Convolution([Shape("student", 1, 1)]).cdf([-math.inf, math.inf])) == [0, 1]


def test_too_few_degrees_of_freedom_are_refused():
    with pytest.raises(ValueError, match=r"at least 0\.1 degrees"):
        Convolution([Shape("student", 1, 0.05)])


@pytest.mark.parametrize("p", [0, 1, 95, math.nan])
def test_an_impossible_probability_is_refused(p):
    with pytest.raises(ValueError, match="between 0 and 1"):
        Convolution([Shape("normal", 1)]).half_width(p)
