"""Physical functions in a budget: scales, units, ranges, derivatives and trials."""

import math

import numpy as np
import pytest

from calculations.engine import amount_in
from calculations.engine.expressions.functions.local_polynomial import LocalPolynomial
from tests.calculations.engine.builders import analyse, assert_ends, codes, error_of, normal, sample

WATER_AT_20 = 998.2067455596167
F, HOT = "type_k_temperature(E)", 99.99443  # at 4.096 mV


def inputs(text):
    """From "t 20 °C, dt 0 K"."""
    entries = [[*entry.split(), ""] for entry in text.split(",")]
    return [normal(symbol, value, 0.001, unit) for symbol, value, unit, *_ in entries]


@pytest.mark.parametrize(
    ("argument", "given"),
    [
        ("t", "t 20 °C"),
        ("t", "t 293.15 K"),
        ("t", "t 293150 mK"),
        ("t", "t 68 °F"),
        ("t + dt", "t 19 °C, dt 1 K"),
        ("dt + t", "t 19.9 °C, dt 100 mK"),
        ("t + dt", "t 8 °C, dt 12 K"),
        ("t + dt", "t 0 °C, dt 20 K"),
        ("t + 459.67 [°F]", "t 68 °F"),
        ("32 [°F] + dt", "dt 20 K"),
        ("t + dt", "t 66.2 °F, dt 1 °C"),
        ("t + dt", "t 293.05 K, dt 0.1 °C"),
        ("(a + b)/2", "a 19 °C, b 21 °C"),
        ("t + a - b", "t 19 °C, a 301 K, b 300 K"),
        ("a + b*t", "a 0 K, b 1, t 20 °C"),
        ("t + 273.15 [K]", "t 20 °C"),
        ("t - 273.15 [K]", "t 293.15 K"),
        ("t - 32 [°F]", "t 68 °F"),
        ("x/s + 0 [°C]", "x 2 V, s 0.1 V/K"),
        ("dew_point(t, 100 [%RH]) + dt", "t 66.2 °F, dt 1 K"),
        ("its90_temperature(its90_ratio(t)) - dt", "t 21 °C, dt 1 °C"),
        ("its90_temperature(its90_ratio(t)) - 273.15 [K]", "t 20 °C"),
    ],
)
def test_an_argument_is_on_the_scale_of_its_own_unit(argument, given):
    result = analyse(f"water_density({argument})", *inputs(given), unit="kg/m3")
    assert result.estimate == pytest.approx(WATER_AT_20, abs=1e-9)
    assert not codes(result)


@pytest.mark.parametrize(
    ("model", "given", "unit", "expected"),
    [
        (F, "", "°C", HOT),
        (F, "", "K", HOT + 273.15),
        (F, "", "°F", HOT * 1.8 + 32),
        (f"{F} + dt", "dt 0.1 °C", "K", HOT + 273.25),
        (f"{F} - dt", "dt 100 mK", "°C", HOT - 0.1),
        (f"{F} + 273.15 [K]", "", "K", HOT + 273.15),
        (f"t - {F}", "t 100 °C", "K", 100 - HOT),
        (f"t - {F}", "t 373.15 K", "°C", 100 - HOT),
        (f"{F} - t", "t 212 °F", "K", HOT - 100),
        (f"t + dt - {F}", "t 0.5 °C, dt 0 K", "K", 0.5 - HOT),
        (f"({F} + t)/2", "t 100 °C", "K", HOT / 2 + 323.15),
        (f"{F} - type_k_temperature(0*E)", "", "K", HOT),
        (f"y = t - r\nr = {F} + dt", "t 100 °C, dt 1 K", "K", 99 - HOT),
        (f"a*({F} - 20 [°C])", "a 2 1/K", "", 2 * (HOT - 20)),
        (f"{F}/1 [°C]", "", "", HOT),
        (f"({F} - 0 [K])*a", "a 1 1/K", "", HOT + 273.15),
        (f"max({F}, type_k_temperature(E/2))", "", "°C", HOT),
        ("type_k_temperature(E - type_k_emf(273.15 [°C] + dt) + type_k_emf(523.67 [°F]))", "dt 0 K", "°C", HOT),
        (f"0.0075*{F}", "", "°C", 0.0075 * HOT),
        (f"abs({F} - t)", "t 100 °C", "K", 100 - HOT),
    ],
)
def test_a_temperature_comes_out_on_the_scale_of_its_use(model, given, unit, expected):
    result = analyse(model, *inputs(f"E 4.096 mV,{given}".strip(",")), unit=unit)
    assert result.estimate == pytest.approx(expected, abs=3e-5)
    assert not codes(result)


def test_an_intermediate_temperature_is_shown_on_its_scale():
    result = analyse(f"y = t - r\nr = {F}", *inputs("E 4.096 mV, t 373 K"), unit="mK")
    (shown,) = result.intermediates
    assert (shown.estimate, shown.unit) == (pytest.approx(HOT, abs=1e-5), "°C")


@pytest.mark.parametrize(
    ("model", "given", "unit"),
    [
        ("type_k_emf(a + b)", "a 20 °C, b 293 K", "mV"),
        ("type_k_emf(a + b)", "a 0 °C, b 0.5 °F", "mV"),
        ("type_k_emf((a + b)/2)", "a 20 °C, b 68 °F", "mV"),
        ("its90_ratio(a + b)", "a 0 °C, b 20 K", ""),
        ("type_k_emf(x/s + dt)", "x 2 V, s 0.1 V/K, dt 0 K", "mV"),
        (f"a*{F}", "E 4 mV, a 1 1/K", ""),
        (f"{F} - t", "E 4 mV, t 0 °C", "K"),
        (f"{F} - dt", "E 4 mV, dt 60 K", "°C"),
        (f"2*{F}", "E 4 mV", "K"),
    ],
)
def test_a_scale_that_cannot_be_told_is_refused(model, given, unit):
    error = error_of(model, *inputs(given), unit=unit)
    assert error.code == "temperature_scale"
    assert "0 [°C]" in error.message


@pytest.mark.parametrize("unit", ["%", "%RH"])
def test_humidity_is_in_either_unit(unit):
    error = analyse("h - relative_humidity(t, td)", *inputs(f"h 53 {unit}, t 20 °C, td 10 °C"), unit=unit)
    assert error.estimate == pytest.approx(53 - 52.501179020538814)
    humidity = analyse("relative_humidity(t, dew_point(t, h))", *inputs("t 20 °C, h 50 %RH"), unit=unit)
    assert (humidity.estimate, humidity.u) == pytest.approx((50, 0.001))
    assert not codes(error) + codes(humidity)


@pytest.mark.parametrize(
    ("model", "given", "code", "words"),
    [
        ("water_density(t)", "t 20 K", "out_of_range", "water_density(t) holds for t from 0 to 40 °C"),
        ("type_b_temperature(E)", "E 0.1 mV", "out_of_range", "0.291 to 13.82 mV"),
        ("prt_temperature(R, 100 [Ω])", "R 400 Ω", "out_of_range", "−200 to 850 °C"),
        ("prt_temperature(R, 100 [Ω])", "R 1077 Ω", "out_of_range", "−200 to 850 °C"),
        ("dew_point(t, h)", "t 20 °C, h 50", "out_of_range", "give it the unit %"),
        ("dew_point(t, h)", "t 20 °C, h 0 %", "out_of_range", "dew_point"),
        ("relative_humidity(t, td)", "t 10 °C, td 20 °C", "out_of_range", "order"),
        ("air_density(p, t, h)", "t 20 °C, p 1 bar, h 50 %", "dimension_mismatch", "order"),
        (F, "E 1 mV", "dimension_mismatch", "no unit"),
        ("gravity(52, H)", "H 1 m", "dimension_mismatch", "[°]"),
        ("water_density(t, t)", "t 20 °C", "syntax", "one argument"),
        ("vapor_pressure(t)", "t 20 °C", "unknown_symbol", "Did you mean vapour_pressure?"),
    ],
)
def test_a_wrong_call_says_what_is_wrong(model, given, code, words):
    error = error_of(model, *inputs(given))
    assert (error.code, words in error.message) == (code, True), error.message


def test_a_symbol_may_have_a_functions_name():
    assert analyse("gravity/gravity(0 [°], 0)", *inputs("gravity 9.780327 m/s2")).estimate == 1


def test_second_order_terms_and_trials_are_those_of_the_formula_written_out():
    given = normal("t", 20, 3, "°C"), normal("p", 900, 90, "hPa"), normal("h", 50, 20, "%")
    written = "(0.34848*p/1 [hPa] - 0.009*h/1 [%]*exp(0.061*t/1 [°C]))/(273.15 + t/1 [°C])*1 [kg/m3]"
    one, other = (
        sample(model, *given, unit="kg/m3", second_order=True, trials=20_000)
        for model in ("air_density_simple(t, p, h)", written)
    )
    assert one.u == pytest.approx(other.u, rel=1e-12)
    for method in ("gum", "monte_carlo"):
        assert pytest.approx(other.methods[method].U, rel=1e-9) == one.methods[method].U


@pytest.mark.parametrize(
    ("model", "given", "unit"),
    [
        ("water_density(t)", [normal("t", 0.01, 0.02, "°C")], "kg/m3"),
        ("water_density(t)", [normal("t", 20, 1e-14, "°C")], "kg/m3"),
        (F, [normal("E", 0, 0.002, "mV")], "°C"),
        (F, [normal("E", 54.886, 0.002, "mV")], "°C"),
        ("its90_temperature(W)", [normal("W", 1, 1e-5)], "K"),
        ("dew_point(t, h)", [normal("t", 20, 0.01, "°C"), normal("h", 100, 0.01, "%")], "°C"),
        ("prt_temperature(R, R0)", [normal("R", 100, 0.01, "Ω"), normal("R0", 100, 0.01, "Ω")], "°C"),
        ("prt_temperature(R, R0)", [normal("R", 80, 1e-15, "Ω"), normal("R0", 100, 1e-15, "Ω")], "°C"),
    ],
)
def test_trials_pass_the_end_of_a_range_and_keep_their_digits(model, given, unit):
    result = sample(model, *given, unit=unit, trials=50_000)
    assert_ends(result.methods["monte_carlo"], -1.96 * result.u, 1.96 * result.u)
    assert set(codes(result)) <= {"precision"}


@pytest.mark.parametrize("exact", [np.expm1, np.abs, lambda d: np.sin(40 * d)])
def test_a_local_polynomial_is_used_only_where_it_is_right(exact):
    changes = 0.05 * np.random.default_rng(1).standard_t(3, 20_000)
    assert LocalPolynomial(exact)(changes) == pytest.approx(exact(changes), abs=1e-6 * math.expm1(0.2))


@pytest.mark.parametrize(
    ("formula", "unit", "expected"),
    [
        ("=dew_point(20 [°C], 100 [%])", "K", 293.15),
        ("=dew_point(20 [°C], 100 [%])", "°F", 68),
        ("=its90_temperature(1.11813889)", "°C", 29.7646),
        ("=relative_humidity(20 [°C], 20 [°C])", "%RH", 100),
    ],
)
def test_an_amount_comes_out_in_the_unit_that_it_is_for(formula, unit, expected):
    assert float(amount_in(formula, unit)) == pytest.approx(expected)
