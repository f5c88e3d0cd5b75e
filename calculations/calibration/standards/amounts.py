"""The amounts on a standard's certificate: places on a scale, differences, widths and coverage factors."""

from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from functools import lru_cache

from calculations.calibration.data_sheets import Place, data_sheet_width, is_data_sheet_width
from calculations.calibration.nominals import convert_nominal
from calculations.engine import (
    BudgetError,
    amount_in,
    convert,
    is_formula,
    k_normal,
    parse_unit,
    plain_text,
    quoted,
    split_amount,
)

# Data sheets mean these rounded factors.
_USUAL_FACTORS = {Decimal("0.95"): Decimal(2), Decimal("0.9545"): Decimal(2), Decimal("0.99"): Decimal("2.58")}


@contextmanager
def in_field(field: str) -> Iterator[None]:
    """Whatever cannot be read inside is an error of this field."""
    try:
        yield
    except BudgetError as error:
        raise error.at(field) from None
    except ValueError as cause:
        raise BudgetError(field, str(cause), code="invalid_number") from None


@lru_cache(maxsize=8192)
def number_and_unit(text: str) -> tuple[Decimal, str]:
    with in_field(""):
        number, unit = split_amount(text)
        parse_unit(unit)
    return number, unit


def written(number: Decimal, unit: str) -> str:
    return f"{plain_text(number)} {unit}".strip()


def place_in(text: str, unit: str) -> Decimal:
    """A place on the scale of `unit`: 293.15 K is 20 °C."""
    number, own_unit = number_and_unit(text)
    return convert_nominal(number, own_unit, unit)


def difference_unit(unit: str) -> str:
    """The unit, of the same size, in which two places differ."""
    if parse_unit(unit).scale == "°C":
        return "K"
    if parse_unit(unit).level:
        return "dB"
    return unit


def difference_in(text: str, place: Decimal, unit: str) -> Decimal:
    """A signed difference, such as a correction. A share is taken of the place, with its sign."""
    number, own_unit = number_and_unit(text)
    if not number and not own_unit:
        return number
    _require_clear_unit(text, unit)
    if parse_unit(own_unit).is_relative and not parse_unit(unit).is_relative:
        return convert(number, own_unit, "") * place
    return convert(number, own_unit, unit)


@lru_cache(maxsize=8192)
def width_in(field: str, text: str, place: Decimal, unit: str, full_scale: str = "") -> Decimal:
    """An amount, a data sheet's "11 ppm + 2 µV", or a formula of `nominal`, which is the place's magnitude."""
    parameters = {"nominal": written(abs(place), unit)}
    if full_scale:
        parameters["range"] = full_scale
    with in_field(field):
        if is_data_sheet_width(text, unit):
            width = data_sheet_width(text, Place(unit, place, unit, parameters))
        else:
            amount = text.strip().removeprefix("±").removeprefix("+/-")
            if not is_formula(amount):
                _require_clear_unit(amount, unit)
            width = amount_in(amount, unit, parameters, percent_of=place)
    if width < 0:
        raise BudgetError(field, f"{quoted(text)} is below zero. Give it without a sign.", code="negative")
    return width


def _require_clear_unit(text: str, unit: str) -> None:
    number, own_unit = number_and_unit(text)
    if number and not own_unit and parse_unit(unit) != parse_unit(""):
        raise BudgetError("", f"Give {quoted(text)} its unit.", code="invalid_unit", text=text)
    if own_unit == "%" and parse_unit(unit).is_percentage_label:
        message = f"Write {unit}, or “% of reading”: a plain % could mean either."
        raise BudgetError("", message, code="ambiguous_term", text=text)


@in_field("k")
def coverage_factor(text: str) -> Decimal:
    k, unit = number_and_unit(text)
    if unit or not 1 <= k <= 100:
        message = "A coverage factor lies between 1 and 100; most certificates give 2."
        raise BudgetError("", message, code="out_of_range")
    return k


@in_field("confidence")
def factor_of_confidence(text: str) -> Decimal:
    """For "99 %", "99" or "0.99", of a normal distribution."""
    number, unit = number_and_unit(text)
    probability = convert(number, unit, "")
    if not unit and number > 1:
        probability = number / 100
    if not Decimal("0.5") <= probability <= Decimal("0.999999"):
        raise BudgetError("", "A confidence lies between 50 % and 100 %, such as 95 % or 99 %.", code="out_of_range")
    return _USUAL_FACTORS.get(probability) or Decimal(repr(k_normal(float(probability))))
