"""A slip of the keyboard is named, wherever the number is read, and is never put right by a guess."""

from decimal import Decimal

import pytest

from calculations.calibration.tolerances import read_tolerance
from calculations.engine import amount_in, parse_model, parse_number, split_amount

READERS = {
    "number": parse_number,
    "amount": lambda text: amount_in(text, "mm"),
    "amount with its unit": lambda text: amount_in(f"{text} mm", "mm"),
    "data sheet": lambda text: read_tolerance(f"{text} % of reading + 2 µm", "mm", Decimal(20), "mm", {}),
}


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2O.00", "letter O"),
        ("20.0O", "letter O"),
        ("O,5", "letter O"),
        ("1o0", "letter o"),
        ("20.o", "letter o"),
        ("0.l5", "letter l"),
        ("20.0l", "letter l"),
        ("2I", "letter I"),
        ("0.0.3", "more than one decimal mark"),
        ("101. 05", "a space inside"),
        ("20 .5", "a space inside"),
    ],
)
def test_the_slip_is_named(reader, text, cause):
    with pytest.raises(ValueError, match=cause):
        READERS[reader](text)


@pytest.mark.parametrize(("text", "cause"), [("2O.5", "letter O"), ("2.0.5", "more than one decimal mark")])
def test_it_is_named_in_an_equation(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_model(f"y = x*{text}")


@pytest.mark.parametrize("unit", ["l", "l/min", "Ohm", "oz", "lb", "IU", "lm"])
def test_a_unit_that_begins_with_such_a_letter_may_touch_its_number(unit):
    assert split_amount(f"2.5{unit}") == (Decimal("2.5"), unit)


def test_a_unit_of_the_wrong_kind_is_not_called_a_slip():
    with pytest.raises(ValueError, match="Check the units"):
        amount_in("5lm", "m")
