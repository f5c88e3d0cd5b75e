from decimal import Decimal
from itertools import product

import pytest

from calculations.engine.units.conversion import convert
from calculations.engine.units.notation import choose_notation
from tests.calculations.engine.builders import analyse, normal, sample


def written(value, U, unit):
    notation = choose_notation([value], [U], unit)
    return f"({notation.number(value, U)} ± {notation.number(U, U)}){notation.suffix}"


@pytest.mark.parametrize(
    ("value", "U", "unit"),
    [
        ("0.8", "1.2", "µm"),
        ("10000.025", "0.059", "g"),
        ("0.00012", "0.00030", "g"),
        ("56800", "1200", "Pa"),
        ("1.000000012", "0.000000020", "V"),
        ("10000000.0000", "0.0012", "Hz"),
    ],
)
def test_an_ordinary_result_stays_as_it_is(value, U, unit):
    assert written(value, U, unit) == f"({value} ± {U}) {unit}"


@pytest.mark.parametrize(
    ("value", "U", "unit", "text"),
    [
        ("0.00000000010002", "0.00000000000020", "F", "(100.02 ± 0.20) pF"),
        ("-0.0000120", "0.0000030", "kg", "(-12.0 ± 3.0) mg"),
        ("0.000000", "0.000085", "V", "(0 ± 85) µV"),
        ("0.000250", "0.000012", "hPa", "(25.0 ± 1.2) mPa"),
        ("0.0000250", "0.0000012", "mg/L", "(25.0 ± 1.2) ng/L"),
        ("1000000000", "10000000", "Ω", "(1.000 ± 0.010) GΩ"),
        ("2500000", "1200", "N·m", "(2.5000 ± 0.0012) MN·m"),
        ("0", "120000000", "Hz", "(0 ± 120) MHz"),
        ("2500000", "1200", "kg", "(2.5000 ± 0.0012) × 10⁶ kg"),
        ("0.0000250", "0.0000012", "m²", "(25.0 ± 1.2) × 10⁻⁶ m²"),
        ("0.0000250", "0.0000012", "m^2", "(25.0 ± 1.2) × 10⁻⁶ m^2"),
        ("0.0000115", "0.0000010", "1/K", "(11.5 ± 1.0) × 10⁻⁶/K"),
        ("0.0000250", "0.0000012", "", "(25.0 ± 1.2) × 10⁻⁶"),
        ("0.0000000000250", "0.0000000000012", "H", "(25.0 ± 1.2) × 10⁻¹² H"),
    ],
)
def test_a_run_of_zeros_becomes_a_prefix_or_a_power(value, U, unit, text):
    assert written(value, U, unit) == text


@pytest.mark.parametrize("unit", ["°C", "%", "dB", "°", "%RH", "pH", "min", "mmHg", "ppm", "counts"])
def test_these_units_take_no_prefix(unit):
    assert written("0.0000250", "0.0000012", unit) == f"(25.0 ± 1.2) × 10⁻⁶ {unit}"


def test_a_prefix_never_changes_the_quantity():
    units = ["m", "mm", "um", "cm", "kg", "mol", "mmol/L", "T", "mT", "Pa", "hPa", "mbar", "kWh", "m/s²", "mV/V", "dL"]
    for unit, power in product(units, range(-24, 25)):
        value, U = Decimal("1.234").scaleb(power), Decimal("0.056").scaleb(power)
        notation = choose_notation([value], [U], unit)
        shown = Decimal(notation.number(value, U)).scaleb(notation.shift if notation.power else 0)
        assert convert(shown, notation.unit, unit) == value


def test_a_table_is_written_for_its_largest_value_and_no_digit_is_lost():
    notation = choose_notation(["1000120", "99870000"], ["150", "20000"], "Ω")
    figures = [notation.number("1000120", "150"), notation.number("99870000", "20000"), notation.number("1000000")]
    assert (notation.label, figures) == ("MΩ", ["1.00012", "99.870", "1"])
    assert notation.number("1000000.5", "150") == "1.0000005"


def test_only_the_text_of_a_result_takes_the_prefix():
    reported = analyse("C = a", normal("a", 4.7, 0.01, "nF"), unit="F", method="fixed_k").reported
    assert reported.text == "C = (4.700 ± 0.020) nF"
    assert (reported.estimate, reported.U) == ("0.000000004700", "0.000000000020")


def test_an_interval_takes_the_power_too():
    reported = sample("1e-9*exp(x)", normal("x", 0, 0.5)).reported  # exp(±0.98) = 0.375 and 2.66
    assert reported.text == "y = 1.0 × 10⁻⁹, 95 % coverage interval [0.4, 2.7] × 10⁻⁹"
