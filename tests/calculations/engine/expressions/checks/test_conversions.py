import pytest

from tests.calculations.engine.builders import analyse, codes, normal
from tests.calculations.engine.listed_inputs import listed


def warnings(model, units, unit):
    inputs = [normal(symbol, 68, 0.001, own.strip("-")) for symbol, own in zip("abc", units.split(), strict=False)]
    return codes(analyse(model, *inputs, unit=unit))


@pytest.mark.parametrize(
    ("model", "units", "unit"),
    [
        ("1000*a/b", "mg mL", "mg/L"),
        ("1000*a/(b*c)", "g g/mol mL", "mol/L"),
        ("(a - b)*1e3", "mm mm", "µm"),
        ("a + b/1000", "mm µm", "mm"),
        ("a*(1 + b*10^-6)", "Ω ppm", "Ω"),
        ("a*(1 + b/100)", "V %", "V"),
        ("pi*(a/1000)^2/4", "mm", "m²"),
        ("a/60", "rpm", "Hz"),
        ("25.4*a", "in", "mm"),
        ("(a - 32 [°F])*5/9", "°F", "°C"),
    ],
)
def test_a_conversion_that_the_units_make_already_is_warned_of(model, units, unit):
    assert warnings(model, units, unit) == ["plain_number"]


@pytest.mark.parametrize(
    ("model", "units", "unit"),
    [
        ("a/b", "mg mL", "mg/L"),
        ("1000*a", "V", "V"),
        ("1000*a", "V", "kV"),
        ("a/1000", "V", "mV"),
        ("a - 10*b", "V V", "mV"),
        ("a + 1e-6*b", "mm mm", "µm"),
        ("10*log10(a/b)", "mW W", "dB"),
        ("(a + b + c)/5", "mm mm mm", "µm"),
    ],
)
def test_a_gain_or_a_ratio_is_no_conversion(model, units, unit):
    assert warnings(model, units, unit) == []


@pytest.mark.parametrize(
    ("model", "given", "unit"),
    [
        ("L + L*a*d/1000", "L 500 mm; a 11.5 µm/(m·K); d 1 K", "mm"),
        ("L*(1 + a*d/1e6)", "L 100 mm; a 11.5 ppm/K; d 1 K", "mm"),
        ("L + L*11.5 [µm/(m·K)]*d/1000", "L 500 mm; d 1 K", "mm"),
        ("360*t/T", "t 125 µs; T 1 ms", "°"),
        ("atan(a/b)*180/pi", "a 1 m; b 2 m", "°"),
        ("57.3*a/b", "a 1 mm; b 2 m", "°"),
        ("sin(x/1000)", "x 1 mrad", ""),
        ("3.6*d/t", "d 100 m; t 10 s", "km/h"),
        ("V/(t/60)", "V 1 L; t 10 s", "L/min"),
        ("pi*n/30", "n 60 rpm", "rad/s"),
        ("1.356*x", "x 1 ft-lb", "N-m"),
        ("x - 25.4*b", "x 25 mm; b 1 in", "µm"),
        ("sqrt(a^2 + (b/1000)^2)", "a 1 mm; b 1 µm", "mm"),
        ("h/100*e", "h 50 %; e 2339 Pa", "Pa"),
        ("1000*(1 - a/b)/(w - a)", "a 1.2 kg/m³; b 8000 kg/m³; w 998 kg/m³", "µL/mg"),
        ("(0.34848*p/1 [hPa] - 0.009*h*exp(0.061*t/1 [°C]))/(273.15 + t/1 [°C])", "p 1 bar; h 50 %; t 20 °C", ""),
    ],
)
def test_a_conversion_is_found_wherever_it_stands(model, given, unit):
    assert codes(analyse(model, *listed(given), unit=unit)) == ["plain_number"]


@pytest.mark.parametrize(
    ("model", "given", "unit"),
    [
        ("x*1000 [mm/m]", "x 1 m", "mm"),
        ("1000*c*a/b", "c 1 mg/L; a 10 mL; b 100 mL", "mg/L"),
        ("L*a*1e-6*d", "L 100 mm; a 11.5 1/K; d 1 K", "µm"),
        ("2*pi*f*L", "f 1 kHz; L 1 mH", "Ω"),
        ("pi*d^2/4", "d 1 in", "mm²"),
        ("d/sqrt(12)", "d 1 in", "ft"),
        ("sin(x*pi/180)", "x 30", ""),
        ("(0.1*m*1.2/8000 + e/4)/sqrt(3)", "m 200 g; e 0.3 mg", "mg"),
    ],
)
def test_a_formula_s_own_numbers_are_no_conversion(model, given, unit):
    assert codes(analyse(model, *listed(given), unit=unit)) == []


@pytest.mark.parametrize(
    ("formula", "warned"),
    [
        ("= L*alpha*dt/1000", True),
        ("= 0.001 [mm] + step/1000", True),
        ("= L*alpha*dt", False),
        ("= 0.001 [mm] + 1e-6*L", False),
        ("= 1 / 1000 * abs(step) + 2 * abs(0.001 [mm])", False),
    ],
)
def test_a_conversion_is_found_in_the_formula_of_an_amount_or_a_parameter(formula, warned):
    parameters = {"L": "500 mm", "alpha": "11.5 µm/(m·K)", "dt": "1 K", "step": "2 µm"}
    in_width = analyse("x", normal("x", 1, formula, "mm"), unit="mm", parameters=parameters)
    in_parameter = analyse("x", normal("x", 1, "= p", "mm"), unit="mm", parameters=parameters | {"p": formula})
    found = [(warning.code, warning.field) for warning in (*in_width.warnings, *in_parameter.warnings)]
    assert found == [("plain_number", "inputs.0.standard_uncertainty"), ("plain_number", "parameters.p")] * warned


@pytest.mark.parametrize(
    ("model", "given", "unit", "advice"),
    [
        ("pi*(d/2000)^2", "d 10 mm", "m²", "d/2"),
        ("pi*d^2/4e6", "d 10 mm", "m²", "d/2"),
        ("F/(pi*(d/2000)^2)", "d 10 mm; F 1 N", "bar", "d/2"),
        ("(a + b)/2000", "a 10 mm; b 10 mm", "m", "d/2"),
        ("pi*(d/1000)^2/4", "d 10 mm", "mm²", "remove it"),
        ("360*t/T", "t 125 µs; T 1 ms", "°", "360 [°] or 2*pi in its place"),
        ("pi*n/30", "n 60 rpm", "rad/s", "2*pi in its place"),
    ],
)
def test_what_is_folded_into_a_conversion_is_kept(model, given, unit, advice):
    (warning,) = analyse(model, *listed(given), unit=unit).warnings
    assert advice in warning.message
    assert ("remove" in warning.message) == ("remove" in advice)
