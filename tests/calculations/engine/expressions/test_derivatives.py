import math

import mpmath
import pytest

from tests.calculations.engine.builders import analyse, codes, error_of, normal, sample

SMOOTH = [
    *(f"{name}(a*b)" for name in ("sqrt", "exp", "ln", "log10", "sin", "cos", "tan", "asin", "acos", "atan")),
    *(f"{name}(a - b*a)" for name in ("sinh", "cosh", "tanh")),
    *("a/b", "a**b", "a**3*b", "(a - b)**-2", "atan2(a, b)", "atan2(a*b, -b)", "abs(a - b)*a", "max(a*a, b*b)/a"),
]


@pytest.mark.parametrize("model", SMOOTH)
def test_sensitivities_and_second_order_terms_match_numerical_differentiation(model):
    function = eval(f"lambda a, b: {model}", vars(mpmath).copy())
    point, u = (0.4, 0.7), (0.02, 0.03)

    def partial(*indices):
        with mpmath.workdps(30):
            return float(mpmath.diff(function, point, (indices.count(0), indices.count(1))))

    added = sum(
        (partial(i, j) ** 2 / 2 + partial(i) * partial(i, j, j)) * (u[i] * u[j]) ** 2 for i in (0, 1) for j in (0, 1)
    )
    result = analyse(model, normal("a", point[0], u[0]), normal("b", point[1], u[1]))
    assert [row.sensitivity for row in result.contributions] == pytest.approx([partial(0), partial(1)], rel=1e-12)
    assert result.u_second_order**2 - result.u**2 == pytest.approx(added, rel=1e-8)


def test_the_second_order_u_of_a_correlated_product_is_its_exact_deviation():
    result = analyse("a*b", normal("a", 0, 2), normal("b", 0, 3), correlations=[["a", "b", 0.5]])
    assert result.u_second_order == pytest.approx(6 * math.sqrt(1.25))


def test_second_order_replaces_u_in_gum_and_fixed_k():
    result = analyse("x^2", normal("x", 0, 10), second_order=True, method="fixed_k")
    assert pytest.approx(200 * math.sqrt(2)) == result.methods["fixed_k"].U
    assert pytest.approx(1.959964 * 100 * math.sqrt(2)) == result.methods["gum"].U


@pytest.mark.parametrize(("u", "expected"), [(0.06, []), (0.08, ["nonlinear"])])
def test_a_shift_of_the_mean_warns_only_above_half_of_the_last_printed_digit(u, expected):
    """The mean of x² is its estimate plus u². U is printed as 0.24 and 0.31, so half a digit is 0.005."""
    result = analyse("x^2", normal("x", 1, u))
    assert u**2 > 0.02 * result.u
    assert codes(result) == expected


def test_an_expansion_that_gives_a_negative_variance_is_not_stated():
    result = analyse("sin(x)", normal("x", 0, 2))
    assert result.u_second_order is None
    assert codes(result) == ["nonlinear"]


@pytest.mark.parametrize(
    ("model", "mean"),
    [
        ("abs(a) + b/1000", math.sqrt(2 / math.pi)),
        ("max(a, b)", 1 / math.sqrt(math.pi)),
        ("sqrt(a^2 + b^2)", math.sqrt(math.pi / 2)),
    ],
)
def test_a_model_with_no_derivative_is_left_to_monte_carlo(model, mean):
    result = sample(model, normal("a"), normal("b"))
    assert [name for name, method in result.methods.items() if method.applies] == ["monte_carlo"]
    assert result.methods["monte_carlo"].mean == pytest.approx(mean, abs=0.008)
    assert "nonlinear" in codes(result)
    assert "no derivative" in error_of(model, normal("a"), normal("b"), method="gum").message


def test_a_product_that_is_nonlinear_in_name_only_gets_no_warning():
    assert codes(sample("a*b", normal("a", 10, 0.01), normal("b", 5, 0.01))) == []
