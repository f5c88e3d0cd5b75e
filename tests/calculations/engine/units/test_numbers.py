from decimal import Decimal

import pytest

from calculations.engine.units.numbers import parse_number, split_amount


@pytest.mark.parametrize(
    ("typed", "digits"),
    [
        ("0,05", "0.05"),
        ("1,000", "1.000"),
        ("10 000,005", "10000.005"),
        ("10\u202f000.005", "10000.005"),
        ("1,234,567.5", "1234567.5"),
        ("1.234,5", "1234.5"),
        ("1'000.5", "1000.5"),
        ("0.000 012 3", "0.0000123"),
        ("−3", "-3"),
        (" +.5 ", "0.5"),
        ("1,5E−3", "0.0015"),
        ("11.5×10⁻⁶", "0.0000115"),
        ("2 · 10^3", "2E+3"),
        ("20.0010", "20.0010"),
        ("10000000.000000010000001", "10000000.000000010000001"),
    ],
)
def test_a_number_keeps_its_typed_digits(typed, digits):
    assert str(parse_number(typed)) == digits


@pytest.mark.parametrize(
    "typed",
    ["", "nan", "inf", "1 2", "1,2,3", "1.2.3", "0,123.4", "1_000", "--1", "1-2", "0x10", "٣", "1e101", "1 mm", "1/2"],
)
def test_what_is_not_one_number_is_refused(typed):
    with pytest.raises(ValueError, match="number"):
        parse_number(typed)


@pytest.mark.parametrize(("typed", "cause"), [("1e" + "9" * 500, "out of range"), ("1." + "3" * 70, "digits")])
def test_a_number_beyond_the_limits_is_refused(typed, cause):
    with pytest.raises(ValueError, match=cause):
        parse_number(typed)


@pytest.mark.parametrize(
    ("typed", "number", "unit"),
    [("0,1µm", "0.1", "µm"), ("5 eV", "5", "eV"), ("2e-6 1/K", "2e-6", "1/K"), ("11.5 10^-6/K", "11.5", "10^-6/K")],
)
def test_an_amount_splits_into_number_and_unit(typed, number, unit):
    assert split_amount(typed) == (Decimal(number), unit)
