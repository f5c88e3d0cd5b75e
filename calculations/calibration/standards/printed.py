"""From the figures as a certificate or a data sheet prints them to values, corrections and ranges.

What cannot be read is returned as it is, and is reported when the line is checked.
"""

import re
from decimal import Decimal

from calculations.calibration.nominals import with_default_unit
from calculations.calibration.standards.amounts import difference_in, difference_unit, number_and_unit, place_in
from calculations.calibration.standards.values import split_mark
from calculations.engine import BudgetError, precise

_NOMINAL_AND_DEVIATION = re.compile(r"(\d[^+−–-]*[^\W\d])\s*([+−–-]\s*\d.*[^\W\d])")
_SPAN = re.compile(r"\s+(?:to|do|bis|[-–—÷])\s+|\s*(?:…|\.\.\.?|÷)\s*|(?<=[\d\w])(?<![eE])[–-](?=\d+[\d.,]*\s*[^\W\d])")
_BOUND = re.compile(r"^\s*(?:up to|do|[<>≤≥±]=?)\s*", re.IGNORECASE)
_BRACKETED_SPAN = re.compile(r"\((.+)\)\s*(\S+)")


def _text(number: Decimal, unit: str) -> str:
    """With every digit that was given, and no negative zero."""
    return f"{number or abs(number):f} {unit}".strip()


@precise
def shifted(place: str, difference: str, sign: int = 1) -> str:
    """The place plus or minus the difference. Raises BudgetError."""
    number, unit = number_and_unit(split_mark(place)[0])
    return _text(number + sign * difference_in(difference, number, unit), unit)


@precise
def difference_of(first: str, second: str) -> str:
    """The first place less the second. Raises BudgetError."""
    number, unit = number_and_unit(second)
    return _text(place_in(first, unit) - number, difference_unit(unit))


def value_from(nominal: str, figure: str, stated_as: str) -> str:
    """The figure is the "value", its "deviation" from the nominal, or the "error" of the nominal."""
    try:
        if stated_as == "deviation":
            return shifted(nominal, figure)
        if stated_as == "error":
            return shifted(nominal, figure, -1)
        if parts := _NOMINAL_AND_DEVIATION.fullmatch(figure):  # as in 100 g − 0.03 mg
            return shifted(parts[1], parts[2])
    except BudgetError:
        pass
    return figure


def correction_from(reading: str, figure: str, stated_as: str) -> str:
    """The figure is the "correction", the "error" of the reading, or the "reference" value."""
    try:
        if stated_as == "error":
            number, unit = number_and_unit(figure)
            return _text(number.copy_negate(), unit)
        if stated_as == "reference":
            return difference_of(figure, reading)
    except BudgetError:
        pass
    return figure


def span_from(text: str) -> tuple[str, str]:
    """The ends of "33 to 330 mV" or "45 Hz … 10 kHz". A single amount is the upper end."""
    common_unit = ""
    if bracketed := _BRACKETED_SPAN.fullmatch(text):
        text, common_unit = bracketed.groups()
    ends = [_BOUND.sub("", end).strip() for end in _SPAN.split(_BOUND.sub("", text), maxsplit=1)]
    end = with_default_unit(ends[-1], common_unit)
    if len(ends) == 1:
        return "", end
    try:
        return with_default_unit(ends[0], number_and_unit(end)[1]), end
    except BudgetError:
        return ends[0], end
