import re
from decimal import Decimal

import pytest

from calculations.engine import BudgetError, convert
from calculations.engine.units import ambiguities
from tests.calculations.engine.builders import analyse, codes, error_of, normal
from tests.calculations.engine.listed_inputs import listed


@pytest.mark.parametrize("word", [*ambiguities.LABELS, *ambiguities.AMBIGUOUS_SYMBOLS, "Nm3/h", "µV/C"])
def test_a_word_with_two_meanings_serves_with_a_question_whose_answers_work(word):
    result = analyse("a - b", *listed(f"a 20 {word}; b 18 {word}"), unit=word)
    assert (result.estimate, codes(result)) == (2, ["ambiguous_unit"])
    spellings = re.findall(r"write ([^ ,)]+)", result.warnings[0].message)
    assert spellings
    for spelling in spellings:
        assert codes(analyse("a", normal("a", 20, 1, spelling), unit=spelling)) == []


@pytest.mark.parametrize(
    ("model", "given", "unit", "words"),
    [
        ("V", "V 1 gal", "L", "gal_UK"),
        ("V", "V 1 Nm³", "m³", "normal conditions"),
        ("a - b", "a 20 C; b 20 °C", "°C", "write °C"),
        ("a*t", "a 2 µm/K; t 1 F", "µm", "write °F"),
        ("a + b", "a 50 %RH; b 1 %", "%RH", "points of %RH"),
        ("a", "a 1 lb·ft", "N·m", "lbf·ft"),
    ],
)
def test_a_conversion_that_would_guess_is_refused_with_the_question(model, given, unit, words):
    assert words in error_of(model, *listed(given), unit=unit).message


def test_an_amount_that_would_need_a_guess_is_refused_with_the_question():
    assert "gal_US" in error_of("V", normal("V", 1, "0.1 gal", "L"), unit="L").message


@pytest.mark.parametrize(
    ("model", "given", "unit"), [("I*t", "I 1 A; t 1 s", "C"), ("a", "a 1 F", "mF"), ("Q/V", "Q 1 C; V 1 V", "F")]
)
def test_a_charge_or_a_capacitance_raises_no_question(model, given, unit):
    assert codes(analyse(model, *listed(given), unit=unit)) == []


@pytest.mark.parametrize(("width", "u", "warnings"), [("1 %", 0.2, ["plain_number"]), ("1 %rh", 1, [])])
def test_a_percentage_beside_relative_humidity_is_a_share_and_says_so(width, u, warnings):
    result = analyse("h", normal("h", 20, width, "%RH"), unit="%RH")
    assert (result.u, codes(result)) == (u, warnings)


@pytest.mark.parametrize(
    ("typed", "wanted", "advice"),
    [
        *((typed, "Pa", meant) for typed, meant in [("KPa", "kPa"), ("kpa", "kPa"), ("Mpa", "MPa"), ("Bar", "bar")]),
        *(("Kg", "g", "kg"), ("KN", "N", "kN"), ("KV", "V", "kV"), ("KHz", "Hz", "kHz")),
        *(("kg/cm2", "bar", "kgf/cm²"), ("kg·m", "N·m", "kgf"), ("ccm", "mL", "cm³")),
    ],
)
def test_a_unit_that_does_not_convert_is_told_its_likely_spelling(typed, wanted, advice):
    with pytest.raises(BudgetError) as caught:
        convert(Decimal(1), typed, wanted)
    assert advice in caught.value.message
