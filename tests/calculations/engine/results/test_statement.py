from decimal import Decimal

import pytest

from calculations.engine.units.rounding import round_to, round_uncertainty
from tests.calculations.engine.builders import analyse, codes, constant, normal, rectangle, sample, shaped


@pytest.mark.parametrize(
    ("U", "nearest", "up"),
    [
        (0.035 * 2, "0.070", "0.070"),
        (0.0700001, "0.070", "0.071"),
        (1.15, "1.2", "1.2"),
        (0.125, "0.13", "0.13"),
        (0.0991, "0.099", "0.10"),
        (99.6, "100", "100"),
        (1234.0, "1200", "1300"),
        (3e-9, "0.0000000030", "0.0000000030"),
    ],
)
def test_the_uncertainty_gets_two_digits(U, nearest, up):
    assert (f"{round_uncertainty(U, 'nearest'):f}", f"{round_uncertainty(U, 'up'):f}") == (nearest, up)


@pytest.mark.parametrize(
    ("value", "U", "printed"),
    [("-0.04", "1.2", "0.0"), ("2.675", "0.10", "2.68"), ("-2.665", "0.10", "-2.67"), ("56789", "1200", "56800")],
)
def test_a_value_is_rounded_to_the_place_of_the_uncertainty(value, U, printed):
    assert f"{round_to(Decimal(value), Decimal(U)):f}" == printed


def test_digits_beyond_a_double_are_printed():
    result = analyse("f = a", normal("a", "429228004229873.00012", "0.0001", "Hz"), unit="Hz", method="fixed_k")
    assert result.reported.text == "f = (429228004229873.00012 ± 0.00020) Hz"
    assert (result.reported.low, result.reported.high) == ("429228004229872.99992", "429228004229873.00032")


@pytest.mark.parametrize("method", ["pn", "convolution"])
def test_rounding_up_leaves_a_rectangles_exact_interval_alone(method):
    assert analyse("a", rectangle("a"), method=method, rounding="up").reported.U == "0.95"


def test_a_skewed_result_is_stated_as_an_interval():
    reported = sample("exp(x)", normal("x", 0, 0.5)).reported  # exp(±0.98) = 0.375 and 2.66
    assert not reported.symmetric
    assert reported.text == "y = 1.0, 95 % coverage interval [0.4, 2.7]"


@pytest.mark.parametrize("interval", ["symmetric", "shortest"])
@pytest.mark.parametrize("entry", [normal("x", 0, 4.9), normal("x", dof=2), rectangle("x", 9)])
@pytest.mark.parametrize("model", ["x", "x + 1e-9*x^3"])
def test_noise_does_not_make_a_symmetric_result_asymmetric(model, entry, interval):
    assert sample(model, entry, trials=10_000, interval=interval, method="monte_carlo").reported.symmetric


@pytest.mark.parametrize(
    ("method", "inputs", "distribution"),
    [
        ("auto", [normal("a"), normal("b")], "normal"),
        ("auto", [normal("a"), rectangle("b")], "pn"),
        ("auto", [normal("a", dof=4)], "student"),
        ("auto", [rectangle("a")], "rectangular"),
        ("auto", [shaped("arcsine", "a", half_width=1)], "convolution"),
        ("convolution", [rectangle("a"), rectangle("b", 2)], "trapezoidal"),
        ("gum", [normal("a")], "normal"),
        ("gum", [rectangle("a")], "approximation"),
        ("fixed_k", [normal("a")], "fixed"),
        ("monte_carlo", [normal("a")], "sampled"),
    ],
)
def test_the_source_of_k_is_named_truthfully(method, inputs, distribution):
    model = "+".join(entry["symbol"] for entry in inputs)
    assert sample(model, *inputs, method=method, trials=10_000).reported.distribution == distribution


def test_a_skewed_function_of_a_normal_is_not_called_normal():
    assert sample("exp(a)", normal("a"), method="gum").reported.distribution == "approximation"


@pytest.mark.parametrize("method", ["auto", "monte_carlo"])
@pytest.mark.parametrize(("u", "symmetric"), [(0.004, True), (0.02, True), (0.04, False)])
def test_an_interval_is_stated_only_when_it_is_off_centre_by_a_twentieth_of_U(method, u, symmetric):
    result = sample("1/x", normal("x", 1, u), method=method)  # the middle is off by 1.96 u of U
    assert result.reported.symmetric is symmetric
    assert "method_disagrees" not in codes(result)


@pytest.mark.parametrize(("y", "estimate"), [(0.002, "179.88"), (0, "180.00"), (-0.002, "-179.88")])
def test_an_angle_is_followed_across_the_cut(y, estimate):
    result = sample("atan2(y, x)", normal("x", -0.99, 0.003), normal("y", y, 0.003), unit="°")
    assert result.reported.text == f"y = ({estimate} ± 0.34)°"  # 1.96 × 0.003/0.99 rad
    assert codes(result) == []


def test_an_exact_zero_to_an_uncertain_power_adds_nothing():
    result = sample("b^n + d", constant("b", 0), rectangle("n", 0.1, value=1.5), normal("d", 2, 0.3), trials=10_000)
    assert (result.reported.text, result.linear) == ("y = 2.00 ± 0.59", True)
