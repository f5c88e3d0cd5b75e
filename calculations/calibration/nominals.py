"""Nominal values, compared by what they mean and not by how they were typed."""

from collections.abc import Hashable
from decimal import Context, Decimal
from functools import lru_cache

from calculations.engine import NO_UNIT, BudgetError, convert, parse_unit, precise, split_amount

# Each scale's reading at the ice point.
_ICE_POINT = {"°C": Decimal(0), "K": Decimal("273.15"), "°F": Decimal(32)}
_PLACE_DIGITS = Context(prec=25)


@lru_cache(maxsize=4096)
def with_default_unit(text: str, unit: str) -> str:
    """A bare number with the unit after it. Any other text is returned as it is."""
    try:
        return text if split_amount(text)[1] or unit in NO_UNIT else f"{text} {unit}"
    except ValueError:
        return text


@precise
def convert_nominal(value: Decimal, from_unit: str, to_unit: str) -> Decimal:
    """A nominal value is a place on a scale, not a size: 20 °C is 293.15 K. Raises BudgetError."""
    if _is_level_and_ratio(from_unit, to_unit):
        message = f"{from_unit} does not convert to {to_unit}: one is a level and the other is a ratio."
        raise BudgetError("unit", message, code="mixed_references", unit=from_unit, target=to_unit)
    source, target = parse_unit(from_unit).scale, parse_unit(to_unit).scale
    if source and target and source != target:
        return convert(value - _ICE_POINT[source], from_unit, to_unit) + _ICE_POINT[target]
    return convert(value, from_unit, to_unit)


@precise
def place_of(value: Decimal, unit: str) -> Hashable:
    """Equal for nominal values that mean the same, as 20 mm and 2 cm or 20 °C and 68 °F do."""
    parsed = parse_unit(unit)
    size = convert_nominal(value, unit, "K") if parsed.scale else value * parsed.factor
    return _PLACE_DIGITS.plus(size), parsed.dimension, parsed.level, parsed.qualifier


def require_one_scale(typed_unit: str, unit: str) -> None:
    """For an amount that may be a temperature or a difference of two: converting it would be a guess."""
    if len({parse_unit(typed_unit).scale, parse_unit(unit).scale} - {""}) == 2:
        message = f"Give this in {unit}: no offset is added between temperature scales."
        raise BudgetError("unit", message, code="mixed_references", unit=unit)
    if _is_level_and_ratio(typed_unit, unit):
        message = f"Give this in {unit}: a level and a ratio are not the same."
        raise BudgetError("unit", message, code="mixed_references", unit=unit)


def _is_level_and_ratio(one: str, other: str) -> bool:
    """Like dBm and dB, which have one size and so convert as widths."""
    first, second = parse_unit(one), parse_unit(other)
    return first.dimension == second.dimension and bool(first.level) != bool(second.level)


@lru_cache(maxsize=65536)  # each save of a grid compares every point with every certified value
def same_nominal(first: str, second: str) -> bool:
    """Whether they are equal, as "20 mm", "20,000 mm" and "0.02 m" are. Names such as "200 g*" must match."""
    if first.split() == second.split():
        return True
    try:
        (number, unit), (other, other_unit) = split_amount(first), split_amount(second)
        return number == other if unit == other_unit else convert_nominal(number, unit, other_unit) == other
    except ValueError:
        return False
