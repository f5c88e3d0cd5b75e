"""Ambient conditions as numbers with units: a value, or the range within which they stayed."""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Protocol

from django.utils.translation import gettext as _

from calculations.calibration import convert_nominal, digits
from calculations.engine import split_amount
from uncertainty_app.presentation.numbers import true_minus, with_unit

# By quantity: the unit of a bare number, and the least and the most that it can be on a bench.
QUANTITIES = {"temperature": ("°C", -90, 100), "humidity": ("%", 0, 100), "pressure": ("hPa", 300, 1200)}
_RANGE = re.compile(r"\s*(?:\bto\b|…|\.{2,3}|–)\s*|(?<=[\w%])\s*-\s*")
_PLUS_MINUS = re.compile(r"\(?([^()]+?)\s*(?:±|\+/?-)\s*([^()]+)\)?(.*)")
_RELATIVE_HUMIDITY = re.compile(r"%\s*r\.?h\.?", re.IGNORECASE)


@dataclass(frozen=True)
class AmbientCondition:
    """`low` and `high` are equal for one value."""

    quantity: str
    low: str
    high: str
    unit: str

    def __str__(self) -> str:
        ends = self.low if self.low == self.high else _("%(low)s to %(high)s") % vars(self)
        return with_unit(true_minus(ends), self.unit)


class TypedConditions(Protocol):
    """A calibration, whose model checks its fields with this module."""

    @property
    def temperature(self) -> str: ...
    @property
    def humidity(self) -> str: ...
    @property
    def pressure(self) -> str: ...


def conditions_of(calibration: TypedConditions) -> list[AmbientCondition]:
    typed = {quantity: getattr(calibration, quantity) for quantity in QUANTITIES}
    return [read_condition(quantity, text) for quantity, text in typed.items() if text]


def read_condition(quantity: str, text: str) -> AmbientCondition:
    """From "20.1", "19.8 to 20.4 °C" or "(20.0 ± 0.5) °C". Raises ValueError."""
    usual, least, most = QUANTITIES[quantity]
    low, high, unit = _ends(_RELATIVE_HUMIDITY.sub("%", text.strip()))
    unit = unit or usual
    if low > high:
        raise ValueError(_("Give the lower end first."))
    if not all(least <= convert_nominal(end, unit, usual) <= most for end in (low, high)):
        names = {"least": least, "most": most, "unit": usual}
        raise ValueError(_("This is not between %(least)s and %(most)s %(unit)s. Check its unit.") % names)
    return AmbientCondition(quantity, digits(low), digits(high), unit)


def _ends(text: str) -> tuple[Decimal, Decimal, str]:
    around = _PLUS_MINUS.fullmatch(text)
    parts = [around[1], around[2] + around[3]] if around else _RANGE.split(text, maxsplit=1)
    (first, first_unit), (second, unit) = split_amount(parts[0]), split_amount(parts[-1])
    if around and (first_unit, unit) == ("°C", "K"):
        unit = first_unit  # a difference is the same in both
    if first_unit and unit and first_unit != unit:
        raise ValueError(_("Give both numbers in one unit."))
    if around:
        return first - second, first + second, unit or first_unit
    return first, second, unit or first_unit
