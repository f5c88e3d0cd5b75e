"""The digits of limits, and the marks of a U that was raised to one. Pages and certificates write them alike."""

from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal

from calculations.calibration import Limits, StatedResult, digits
from calculations.engine import precise

RAISED, RAISED_BY_METHOD = "†", "◊"
_LIMIT_DIGITS = 3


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
            return digits(to_place(limit, min(place, last_place(limit.normalize()))))
        return digits(to_place(limit, finest, mode))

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


def to_place(number: Decimal, place: int, mode: str = ROUND_HALF_UP) -> Decimal:
    return number.quantize(Decimal(1).scaleb(place), mode)
