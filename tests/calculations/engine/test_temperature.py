import pytest

from tests.calculations.engine.builders import analyse, codes, normal, refusal


def inputs(text):
    return [normal(symbol, value, 0.001, unit) for symbol, value, unit in map(str.split, text.split(";"))]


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
    result = analyse(model, *inputs(given), unit=unit)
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
    assert "temperature_scale" in codes(analyse(model, *inputs(given), unit=unit))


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
    assert "(t - 32 [°F])" in refusal(model, *inputs(given), unit=unit).message


def test_a_value_typed_on_another_scale_is_never_taken_in_silence():
    assert refusal("t", normal("t", "68 °F", 1, "°C"), unit="°C").field == "inputs.0.value"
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
    assert refusal("x", normal("x", formula, 1, unit), unit=unit, parameters=PARAMETERS).field == "inputs.0.value"


@pytest.mark.parametrize(("formula", "warned"), [("= (t + s)/2", True), ("= t + 273.15 [K]", False)])
def test_a_calculated_parameter_is_checked_like_an_input(formula, warned):
    result = analyse("p/m", normal("p", 1, 0.001, "Pa"), unit="Pa/K", parameters=PARAMETERS | {"m": formula})
    assert ("temperature_scale" in codes(result)) == warned
