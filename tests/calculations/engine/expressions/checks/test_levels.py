import pytest

from tests.calculations.engine.builders import analyse, codes, error_of, normal
from tests.calculations.engine.listed_inputs import listed


@pytest.mark.parametrize(
    ("model", "given", "unit", "estimate"),
    [
        ("a - b", "a 10 dBm; b 20 dB", "dBm", -10),
        ("a - b", "a -10 dBm; b -12 dBm", "dB", 2),
        ("a - b", "a -70 dBm; b -10 dBm", "dBc", -60),
        ("a - 10 [dBm]", "a 11 dBm", "dB", 1),
        ("(a + b)/2", "a -10 dBV; b -12 dBV", "dBV", -11),
        ("a + b", "a -10 dBm; b 0.1 dBm", "dBm", -9.9),
        ("a + 30 [dB]", "a 10 dBW", "dBm", 40),
        ("a - 120 [dB]", "a 60 dBuV", "dBV", -60),
        ("a + 107 [dB]", "a -10 dBm", "dBµV", 97),
        ("a + b", "a 60 dBµV; b 12 dB", "dBµV/m", 72),
        ("1 [mW]*10^(a/10)", "a 20 dBm", "W", 0.1),
        ("10*log10(P/1 [mW]) - d", "P 1 W; d 3 dB", "dBm", 27),
        ("10*log10(10^(a/10) + 9*10^(b/10))", "a 5 dBm; b 5 dBm", "dBm", 15),
        ("a - b", "a 94.2 dB(A); b 94 dB", "dB", 0.2),
        ("(a - b)*1 [dB/dBm]", "a 3 dBm; b 2 dBm", "dB", 1),
        ("(a/1 [dBW] + 30)*1 [dBm]", "a 3 dBW", "dBm", 33),
    ],
)
def test_levels_and_ratios_combine(model, given, unit, estimate):
    result = analyse(model, *listed(given), unit=unit)
    assert (result.estimate, codes(result)) == (pytest.approx(estimate), [])


@pytest.mark.parametrize(
    ("model", "given", "unit"),
    [
        ("a + b", "a -10 dBm; b -12 dBm", "dBm"),
        ("a - b", "a -10 dBm; b -12 dBm", "dBm"),
        ("2*a", "a 10 dBm", "dBm"),
        ("a/b", "a -10 dBm; b -12 dBm", ""),
        ("b - a", "a 10 dBm; b 3 dB", "dBm"),
        ("a", "a 10 dBm", "dB"),
        ("a", "a 10 dB", "dBm"),
    ],
)
def test_what_has_no_meaning_is_warned_of(model, given, unit):
    assert codes(analyse(model, *listed(given), unit=unit)) == ["levels"]


@pytest.mark.parametrize(
    ("model", "given", "unit", "words"),
    [
        ("a", "a 10 dBW", "dBm", "L + 30 [dB]"),
        ("a - 30 [dB]", "a 10 dBW", "dBm", "L + 30 [dB]"),
        ("a - 30 [dBW]", "a 11 dBm", "dB", "L + 30 [dB]"),
        ("a - b", "a 10 dBm; !b 30 dBW", "dB", "L + 30 [dB]"),
        ("a - b", "a 10 dBV; b 3 dBm", "dB", "no offset"),
        ("a", "a 10 dBm", "mW", "10^(L/10)"),
    ],
)
def test_a_reference_never_changes_in_silence(model, given, unit, words):
    assert words in error_of(model, *listed(given), unit=unit).message


@pytest.mark.parametrize("value", ["10 dBW", "10 dB", "= (a + a)/2"])
def test_a_level_is_given_on_its_own_reference(value):
    assert error_of("x", normal("x", value, 1, "dBm"), unit="dBm", parameters={"a": "1 dBW"}).field == "inputs.0.value"


@pytest.mark.parametrize(("width", "warnings"), [("0.1 dB", []), ("= 2*0.05 [dB]", []), ("1 %", ["levels"])])
def test_the_uncertainty_of_a_level_is_in_decibels(width, warnings):
    result = analyse("x", normal("x", -10, width, "dBm"), unit="dBm")
    assert (result.u, codes(result)) == (0.1, warnings)


@pytest.mark.parametrize(("width", "warnings"), [("0.086 dB", []), ("2 %", ["levels"])])
def test_a_percentage_of_a_ratio_in_decibels_is_questioned(width, warnings):
    assert codes(analyse("x", normal("x", 30, width, "dB"), unit="dB")) == warnings
