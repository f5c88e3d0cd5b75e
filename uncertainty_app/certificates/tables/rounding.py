"""The digits of limits, and of the figures that stand beside an error."""

from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal
from typing import NamedTuple

from calculations.calibration import Limits, StatedResult, convert_nominal, digits
from calculations.engine import BudgetError, convert, precise

_LIMIT_DIGITS = 3


class Unrounded(NamedTuple):
    value: Decimal
    unit: str
    is_read: bool = False  # one reading or setting, whose digits are its resolution


def last_place(number: Decimal | str) -> int:
    return int(Decimal(number).as_tuple().exponent)


def place_of_result(stated: StatedResult) -> int:
    """The zeros that end a U of 1200 only fill places."""
    if "." in stated.U:
        return last_place(stated.U)
    places = [last_place(Decimal(figure).normalize()) for figure in (stated.estimate, stated.U) if Decimal(figure)]
    return max(min(Decimal(stated.U).adjusted() - 1, *places), 0)


@precise
def sensible_limits(limits: Limits, place: int) -> Limits:
    """Long limits are cut inwards. No figure that ends at `place` lies between a limit and its printed form."""

    span = limits.interval.span

    def cut(text: str | None, mode: str) -> str | None:
        if text is None:
            return None
        limit = Decimal(text)
        size = span / 2 if span else limit
        finest = min(place, size.adjusted() + 1 - _LIMIT_DIGITS)
        if last_place(limit) >= place:
            return digits(limit)
        if last_place(limit.normalize()) >= min(finest, place - 1):
            return digits(_to_place(limit, min(place, last_place(limit.normalize()))))
        return digits(_to_place(limit, finest, mode))

    return Limits(cut(limits.lower, ROUND_CEILING), cut(limits.upper, ROUND_FLOOR))


@precise
def limits_of_figure(limits: Limits, printed: Sequence[str], is_within: bool) -> Limits:
    """With as many digits as it takes for the printed figures to give the verdict of the unrounded ones."""
    place = min(map(last_place, printed))
    size = limits.interval.span or Decimal(limits.upper or limits.lower or 1)
    short = sensible_limits(limits, max(place, size.adjusted() + 1 - _LIMIT_DIGITS))
    for candidate in (short, sensible_limits(limits, place)):
        if all(Decimal(value) in candidate.interval for value in printed) == is_within:
            return candidate
    return limits


@precise
def reconciled(minuend: Unrounded, subtrahend: Unrounded, result: Unrounded, stated: StatedResult) -> list[str] | None:
    """The two figures with the result's last place, and with the stated result as their exact difference.

    Rounded each by itself, three figures may miss by one in the last place. Then the one that is nearest to halfway is
    rounded the other way. None where the result is not their difference.
    """
    step = Decimal(1).scaleb(place_of_result(stated))
    try:
        other = convert_nominal(subtrahend.value, subtrahend.unit, minuend.unit)
        difference, estimate, own_step = (
            convert(amount, result.unit, minuend.unit) for amount in (result.value, Decimal(stated.estimate), step)
        )
        places = own_step.adjusted(), convert(step, result.unit, subtrahend.unit).adjusted()
    except BudgetError:
        return None
    if abs(minuend.value - other - difference) > own_step / 10:
        return None
    first, second = _to_place(minuend.value, places[0]), _to_place(subtrahend.value, places[1])
    excess = first - convert_nominal(second, subtrahend.unit, minuend.unit) - estimate
    if abs(excess) == own_step == Decimal(1).scaleb(places[0]):
        if abs(first - excess - minuend.value) <= abs(first - estimate - other):
            first = _to_place(first - excess, places[0])
        else:
            second = _to_place(second + convert(excess, minuend.unit, subtrahend.unit), places[1])
    return [_without_padding(first, minuend), _without_padding(second, subtrahend)]


@precise
def rounded_like(figure: Unrounded, unit: str, stated: StatedResult) -> str:
    """No more places than the result in `unit` has, where the two are of one kind."""
    try:
        place = convert(Decimal(1).scaleb(place_of_result(stated)), unit, figure.unit).adjusted()
    except BudgetError:
        return digits(figure.value)
    return digits(_to_place(figure.value, max(place, last_place(figure.value))))


def _without_padding(rounded: Decimal, figure: Unrounded) -> str:
    if figure.is_read and rounded == figure.value and last_place(figure.value) > last_place(rounded):
        return digits(figure.value)
    return digits(rounded)


def _to_place(number: Decimal, place: int, mode: str = ROUND_HALF_UP) -> Decimal:
    return number.quantize(Decimal(1).scaleb(place), mode)
