"""A tolerance as a technician types it: ±0.02, 0.5 %, <= 5, -1 to 3, +3/-1, nominal ± 2 mg, = 1e-4*nominal."""

import re
from collections.abc import Mapping
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from django.utils.translation import gettext as _

from calculations.engine.amounts import amount_in
from calculations.engine.numbers import precise, split_amount
from calculations.engine.units import convert, parse_unit
from uncertainty_app.calibrations.rules.conformity import Interval
from uncertainty_app.registry.nominals import convert_nominal, require_one_scale

_PLUS_MINUS = re.compile(r"±|\+/?[-−]")
_AT_MOST = re.compile(r"(?:≤|<=|max\b\.?(?!\s*\())(.*)", re.IGNORECASE)
_AT_LEAST = re.compile(r"(?:≥|>=|min\b\.?(?!\s*\())(.*)", re.IGNORECASE)
_FROM_TO = re.compile(r"\.{2,3}|…|\sto\s")
_DEVIATIONS = re.compile(r"([-−+].*?|0)\s*/\s*([-−+].*|0)")
_MOST_DIGITS = 30


@precise
def read_tolerance(
    text: str, unit: str, nominal: Decimal, nominal_unit: str, parameters: Mapping[str, str]
) -> Interval:
    """The limits of the result, in its unit. Raises ValueError with what to change."""
    names = {**parameters, "nominal": f"{nominal:f} {nominal_unit}".strip()}

    def amount(part: str) -> Decimal:
        part = part.strip()
        if part == "nominal":
            return convert_nominal(nominal, nominal_unit, unit)
        if part.startswith("="):
            size = _size_of_nominal(nominal, nominal_unit, unit) if _converts(nominal_unit, unit) else None
            return amount_in(part, unit, names, size)
        number, typed_unit = split_amount(part)
        if _is_share(part, unit):
            return convert(number, typed_unit, "") * _size_of_nominal(nominal, nominal_unit, unit)
        return convert(number, typed_unit, unit) if typed_unit else number

    def limit(part: str) -> Decimal:
        """A place on the result's scale, where a width is only a size."""
        if part.strip() != "nominal" and not part.strip().startswith("="):
            require_one_scale(split_amount(part.strip())[1], unit)
        return amount(part)

    text = text.strip()
    if match := _AT_MOST.fullmatch(text):
        return Interval(None, limit(match[1]))
    if match := _AT_LEAST.fullmatch(text):
        return Interval(limit(match[1]), None)
    if text.startswith(("<", ">")):
        raise ValueError(_("Write <= or >=: a result exactly on a limit is within it."))
    if len(ends := _FROM_TO.split(text)) == 2:
        return _checked(*map(limit, _sharing_a_unit(*ends)))
    if not text.startswith("=") and not _PLUS_MINUS.search(text) and (match := _DEVIATIONS.fullmatch(text)):
        return _checked(*sorted(map(amount, _sharing_a_unit(match[1], match[2]))))
    if text.startswith(("+", "-", "−")) and not _PLUS_MINUS.match(text):
        raise ValueError(_("Give both limits, as in -1 to 3, or one limit, as in <= 3."))
    centre, half = ["", text] if text.startswith("=") else ["", *_PLUS_MINUS.split(text, maxsplit=1)][-2:]
    middle = Decimal(0)
    if centre.strip():
        # In "20 ± 1 %" the per cent sign is the width's alone.
        middle = limit(centre if _is_share(half, unit) else _sharing_a_unit(centre, half)[0])
    width = amount(half)
    if width <= 0:
        raise ValueError(_("This tolerance comes to zero or less. Give an amount above zero, such as ±0.02."))
    return Interval(middle - width, middle + width)


def _is_share(part: str, unit: str) -> bool:
    """Whether "0.5 %" or "20 ppm" means that share of the nominal value. Not where the result is itself a share."""
    if part.strip().startswith("=") or parse_unit(unit).is_relative:
        return False
    return parse_unit(split_amount(part.strip())[1]).is_relative


def _converts(one: str, other: str) -> bool:
    return parse_unit(one).dimension == parse_unit(other).dimension


def _size_of_nominal(nominal: Decimal, nominal_unit: str, unit: str) -> Decimal:
    if not _converts(nominal_unit, unit):
        raise ValueError(
            _("The result is of another kind than the nominal value. Give the limit in the result’s unit.")
        )
    return abs(convert(nominal, nominal_unit, unit))


def _sharing_a_unit(first: str, second: str) -> tuple[str, str]:
    """In "-1 to 3 mm" and "20 ± 0.1 mm" the unit belongs to both."""
    try:
        first_unit, second_unit = split_amount(first.strip())[1], split_amount(second.strip())[1]
    except ValueError:
        return first, second
    if second_unit and not first_unit:
        return f"{first} {second_unit}", second
    return first, second


def _checked(lower: Decimal, upper: Decimal) -> Interval:
    if lower >= upper:
        raise ValueError(_("The lower limit must come first, and lie below the upper one."))
    return Interval(lower, upper)


@precise
def printable(tolerance: Interval, U: Decimal) -> Interval:
    """A limit without end, such as 1/3, is cut inwards two places below U's last. No printed result lies between."""

    def cut(limit: Decimal | None, mode: str) -> Decimal | None:
        if limit is None or len(limit.as_tuple().digits) <= _MOST_DIGITS:
            return limit
        kept = max(limit.adjusted() - U.adjusted() + 4, 3)
        return Context(prec=kept, rounding=mode).plus(limit)

    return Interval(cut(tolerance.lower, ROUND_CEILING), cut(tolerance.upper, ROUND_FLOOR))
