import pytest

from tests.calculations.engine.builders import analyse, codes, normal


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
