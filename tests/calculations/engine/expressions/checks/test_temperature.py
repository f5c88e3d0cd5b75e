import pytest

from tests.calculations.engine.builders import analyse, codes, error_of, normal
from tests.calculations.engine.listed_inputs import listed


@pytest.mark.parametrize(
    ("model", "given", "unit", "estimate"),
    [
        ("t - s", "t 20.1 °C; s 20 °C", "mK", 100),
        ("t - s", "t 0.02 °C; s 0 °C", "mK", 20),
        ("t - (s + c)", "t 20.1 °C; s 20 °C; c 0.05 °C", "K", 0.05),
        ("a*(t + c - 20 [°C])", "a 2 µm/K; t 22 °C; c 0.5 °C", "µm", 5),
        ("a*d", "a 2 µm/°C; d 0 °C", "µm", 0),
        ("t + 273.15 [K]", "t 20 °C", "K", 293.15),
        ("t + 273.15 [°C]", "t 0 °C", "K", 273.15),
        ("1/(t + 273.15 [K])", "t -23.15 °C", "1/K", 0.004),
        ("T - 273.15 [K]", "T 300 K", "°C", 26.85),
        ("T + c", "T 300 K; c 0.05 °C", "K", 300.05),
        ("t + c", "t 20 °C; c 3 K", "°C", 23),
        ("t + c", "t 68 °F; c 0.05 °C", "°F", 68.09),
        ("t - s", "t 77 °F; s 68 °F", "°C", 5),
        ("t - 32 [°F]", "t 68 °F", "°C", 20),
        ("t + 32 [°F]", "t 20 °C", "°F", 68),
        ("t + 459.67 [°F]", "t 68 °F", "K", 293.15),
        ("t - s + c", "t 0.1 °C; s 0.05 °C; c 0.2 °C", "K", 0.25),
        ("(273.2 [K] + t)/293.2 [K]", "t 20 °C", "", 1),
        ("(t - z)/(s - z)", "t 20 °C; s 20 °C; z 0 °C", "", 1),
        ("a*(t - s)", "a 2 µm/°F; t 70 °F; s 70 °F", "µm", 0),
        ("t - (f - 32 [°F])", "t 20.5 °C; f 68 °F", "K", 0.5),
    ],
)
def test_differences_corrections_and_written_offsets_need_no_warning(model, given, unit, estimate):
    result = analyse(model, *listed(given), unit=unit)
    assert result.estimate == estimate
    assert "temperature_scale" not in codes(result)


@pytest.mark.parametrize(
    ("model", "given", "unit"),
    [
        ("t", "t 20 °C", "K"),
        ("t", "t 0 °C", "K"),
        ("t", "t 68 °F", "K"),
        ("T", "T 293.15 K", "°C"),
        ("t/s", "t 20 °C; s 25 °C", "mK/K"),
        ("t/s", "t 20 °C; s 20 °C", ""),
        ("(t + c)/s", "t 20 °C; s 20 °C; c 0 °C", ""),
        ("t^4 - s^4", "t 20 °C; s 20 °C", "K^4"),
        ("a*t - b*s", "a 2 µm/K; b 2 µm/K; t 20 °C; s 20 °C", "µm"),
        ("t", "t 0 °C", "°F"),
        ("t - f", "t 20 °C; f 8 °F", "°C"),
        ("(t + f)/2", "t 2 °C; f 35.6 °F", "°F"),
        ("t^4", "t 2 °C", "K^4"),
        ("(a - b)/t", "a 80 °C; b 79 °C; t 20 °C", ""),
        ("t - T", "t 20 °C; T 293 K", "°C"),
        ("T - t", "T 273.16 K; t 0.01 °C", "mK"),
    ],
)
def test_a_result_that_feels_the_zero_of_another_scale_is_warned_of(model, given, unit):
    assert "temperature_scale" in codes(analyse(model, *listed(given), unit=unit))


@pytest.mark.parametrize(
    ("model", "given", "unit"),
    [
        ("c - f", "c 20 °C; f 68 °F", "°C"),
        ("c - f", "c 20 °C; f 68 °F", "K"),
        ("f - c", "c 0 °C; f 32.1 °F", "°F"),
        ("f", "f 68 °F", "°C"),
    ],
)
def test_a_mix_of_celsius_and_fahrenheit_is_refused_with_the_remedy(model, given, unit):
    assert "(t - 32 [°F])" in error_of(model, *listed(given), unit=unit).message


def test_a_value_typed_on_another_scale_is_never_taken_in_silence():
    assert error_of("t", normal("t", "68 °F", 1, "°C"), unit="°C").field == "inputs.0.value"
    assert codes(analyse("t", normal("t", "20 °C", 1, "K"), unit="K")) == ["temperature_scale"]
    assert analyse("t", normal("t", 20, "0.9 °F", "°C"), unit="°C").u == 0.5


PARAMETERS = {"t": "20 °C", "s": "22 °C", "f": "68 °F", "T": "300 K"}


@pytest.mark.parametrize(
    ("formula", "unit", "estimate", "warnings"),
    [
        ("= t + 273.15 [K]", "K", 293.15, []),
        ("= T - 273.15 [K]", "°C", 26.85, []),
        ("= t + 32 [°F]", "°F", 68, []),
        ("= s - t", "°F", 3.6, []),
        ("= (t + s)/2", "°C", 21, []),
        ("= (t + s)/2", "K", 21, ["temperature_scale"]),
    ],
)
def test_a_formula_of_the_parameters_keeps_or_changes_its_scale(formula, unit, estimate, warnings):
    result = analyse("x", normal("x", formula, 1, unit), unit=unit, parameters=PARAMETERS)
    assert (result.estimate, codes(result)) == (estimate, warnings)


@pytest.mark.parametrize(("formula", "unit"), [("= t - f", "°C"), ("= (t + s)/2", "°F")])
def test_a_formula_of_the_parameters_may_not_mix_the_scales(formula, unit):
    assert error_of("x", normal("x", formula, 1, unit), unit=unit, parameters=PARAMETERS).field == "inputs.0.value"


@pytest.mark.parametrize(("formula", "warned"), [("= (t + s)/2", True), ("= t + 273.15 [K]", False)])
def test_a_calculated_parameter_is_checked_like_an_input(formula, warned):
    result = analyse("p/m", normal("p", 1, 0.001, "Pa"), unit="Pa/K", parameters=PARAMETERS | {"m": formula})
    assert ("temperature_scale" in codes(result)) == warned


TANAKA = "999.97495 [kg/m³]*(1 - (t - 3.983035 [°C])^2*(t + 301.797 [°C])/(522528.9 [°C²]*(t + 69.34881 [°C])))"
TANAKA_IN_NUMBERS = "999.97495 [kg/m³]*(1 - (t/[°C] - 3.983035)^2*(t/[°C] + 301.797)/(522528.9*(t/[°C] + 69.34881)))"
TANAKA_BY_NAME = "a5*(1 - (t + a1)^2*(t + a2)/(a3*(t + a4)))"
CONSTANTS = "!a1 -3.983035 °C; !a2 301.797 °C; !a3 522528.9 °C²; !a4 69.34881 °C; !a5 999.97495 kg/m³"
AIR = "t 20 °C; p 1013.25 hPa; h 50 %RH"
MOIST_AIR = "(0.34848 [kg K/(m³ hPa)]*p - 0.009 [kg K/(m³ %RH)]*h*exp(0.061 [1/°C]*t))"
AIR_IN_NUMBERS = "(0.34848*p/1 [hPa] - 0.009*h/1 [%RH]*exp(0.061*t/1 [°C]))/(273.15 + t/1 [°C])*1 [kg/m³]"


def cipm(divisor):
    kelvins = "(t + 273.15 [K])"
    exponent = f"1.2378847e-5 [K^-2]*{kelvins}^2 - 1.9121316e-2 [1/K]*{kelvins} + 33.93711047 - 6343.1645 [K]/{kelvins}"
    vapour = f"(h/100 [%RH]*(1.00062 + 3.14e-8 [1/Pa]*p + 5.6e-7 [°C^-2]*t^2)*exp({exponent})*1 [Pa]/p)"
    series = (
        "1.58123e-6 [K/Pa] - 2.9331e-8 [1/Pa]*t + 1.1043e-10 [1/(K Pa)]*t^2"
        f" + (5.707e-6 [K/Pa] - 2.051e-8 [1/Pa]*t)*{vapour} + (1.9898e-4 [K/Pa] - 2.376e-6 [1/Pa]*t)*{vapour}^2"
    )
    z = f"(1 - p/{kelvins}*({series}) + (p/{kelvins})^2*(1.83e-11 - 0.765e-8*{vapour}^2)*1 [K²/Pa²])"
    return f"p*28.96546 [g/mol]/({z}*8.314472 [J/(mol K)]*{divisor})*(1 - {vapour}*(1 - 18.01528/28.96546))"


@pytest.mark.parametrize(
    ("model", "given", "density"),
    [
        (TANAKA, "t 20 °C", 998.20675),
        (TANAKA, "t 0 °C", 999.84283),
        (TANAKA.replace("°C", "K"), "t 25 °C", 997.04702),
        (TANAKA_IN_NUMBERS, "t 20 °C", 998.20675),
        (TANAKA_BY_NAME, f"t 20 °C; {CONSTANTS}", 998.20675),
        (TANAKA_BY_NAME, f"t 20 °C; {CONSTANTS.replace('!', '')}", 998.20675),
        (f"{MOIST_AIR}/(273.15 [K] + t)", AIR, 1.1992943),
        (AIR_IN_NUMBERS, AIR, 1.1992943),
        (cipm("(t + 273.15 [K])"), AIR, 1.1993139),
    ],
)
def test_a_density_formula_in_degrees_celsius_needs_no_warning(model, given, density):
    result = analyse(model, *listed(given), unit="kg/m³")
    assert (result.estimate, codes(result)) == (pytest.approx(density, rel=1e-7), [])


@pytest.mark.parametrize(
    "model",
    [
        "p/(R*t)",
        "p/(R*1 [K]*t/1 [°C])",
        f"{MOIST_AIR}/t",
        cipm("t"),
        f"{TANAKA} - p/(R*t)",
        f"{TANAKA}*(1 - g*t)",
        f"{TANAKA}*exp(-300 [K]/t)",
    ],
)
def test_a_temperature_that_needs_its_offset_is_found_beside_such_a_formula(model):
    given = listed(f"{AIR}; !R 287 J/(kg K); g 2.4e-4 1/K")
    assert "temperature_scale" in codes(analyse(model, *given, unit="kg/m³"))


MERCURY = "r 13595.1 kg/m³; b 1.818e-4 1/°C; t 20 °C"


@pytest.mark.parametrize(
    ("model", "given", "unit"),
    [
        ("r/(1 + b*t)", MERCURY, "kg/m³"),
        ("r*(1 - b*t)", MERCURY.replace("b 1.818e-4 1/°C", "!b 1.818e-4 1/K"), "kg/m³"),
        ("r - r*b*t", MERCURY, "kg/m³"),
        ("h*9.81 [m/s²]*r/(1 + b*t)", f"{MERCURY}; h 760 mm", "Pa"),
        ("R*(1 + a*t)", "R 100 Ω; a 3.85e-3 1/°C; t 20 °C", "Ω"),
        ("R*(234.5 [°C] + b)/(234.5 [°C] + a)", "R 1 Ω; a 20 °C; b 75 °C", "Ω"),
        ("L*(1 + a*(t - 0 [°C]))", "L 1 m; a 11.5e-6 1/°C; t 20 °C", "m"),
    ],
)
def test_a_formula_that_is_referred_to_zero_degrees_needs_no_warning(model, given, unit):
    assert codes(analyse(model, *listed(given), unit=unit)) == []


@pytest.mark.parametrize(
    ("model", "given", "unit"),
    [
        ("L*(1 + a*t)", "L 1 m; a 11.5e-6 1/°C; t 20.3 °C", "m"),
        ("R*(1 + a*t)", "R 1 Ω; !a 2 ppm/K; t 23.1 °C", "Ω"),
        ("m/r*(1 - a*t)", "m 1 g; r 998 kg/m³; a 2.4e-4 1/K; t 21 °C", "mL"),
    ],
)
def test_an_expansion_that_may_lack_its_reference_is_not_told_to_add_an_offset(model, given, unit):
    (warning,) = analyse(model, *listed(given), unit=unit).warnings
    assert "(t - 20 [°C])" in warning.message
    assert "273" not in warning.message
