"""The digits of the figures that stand beside an error."""

from decimal import Decimal
from typing import NamedTuple

from calculations.calibration import StatedResult, convert_nominal, digits
from calculations.engine import BudgetError, convert, precise
from uncertainty_app.presentation.limits import last_place, place_of_result, to_place


class Unrounded(NamedTuple):
    value: Decimal
    unit: str
    is_read: bool = False  # one reading or setting, whose digits are its resolution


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
    first, second = to_place(minuend.value, places[0]), to_place(subtrahend.value, places[1])
    excess = first - convert_nominal(second, subtrahend.unit, minuend.unit) - estimate
    if abs(excess) == own_step == Decimal(1).scaleb(places[0]):
        if abs(first - excess - minuend.value) <= abs(first - estimate - other):
            first = to_place(first - excess, places[0])
        else:
            second = to_place(second + convert(excess, minuend.unit, subtrahend.unit), places[1])
    return [_without_padding(first, minuend), _without_padding(second, subtrahend)]


@precise
def rounded_like(figure: Unrounded, unit: str, stated: StatedResult) -> str:
    """No more places than the result in `unit` has, where the two are of one kind."""
    try:
        place = convert(Decimal(1).scaleb(place_of_result(stated)), unit, figure.unit).adjusted()
    except BudgetError:
        return digits(figure.value)
    return digits(to_place(figure.value, max(place, last_place(figure.value))))


def _without_padding(rounded: Decimal, figure: Unrounded) -> str:
    if figure.is_read and rounded == figure.value and last_place(figure.value) > last_place(rounded):
        return digits(figure.value)
    return digits(rounded)
