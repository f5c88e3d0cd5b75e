"""A tolerance as a technician types it: ±0.02, <= 5, -1 to 3, nominal ± 2 mg, 0.1 % + 2 digits, = 1e-4*nominal."""

import re
from collections.abc import Mapping
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from calculations.calibration.conformity import Interval
from calculations.calibration.data_sheets import (
    Place,
    data_sheet_width,
    is_data_sheet_width,
    names_its_base,
    size_of_nominal,
)
from calculations.calibration.nominals import convert_nominal, require_one_scale
from calculations.engine import (
    BudgetError,
    amount_in,
    convert,
    is_formula,
    parse_unit,
    precise,
    split_amount,
    without_noise,
)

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
    """The limits of the result, in its unit. Raises BudgetError with what to change."""
    names = {**parameters, "nominal": f"{nominal:f} {nominal_unit}".strip()}
    place = Place(unit, nominal, nominal_unit, names)

    def amount(part: str) -> Decimal:
        part = part.strip()
        if part == "nominal":
            return convert_nominal(nominal, nominal_unit, unit)
        if part.startswith("="):
            size = size_of_nominal(place) if _converts(nominal_unit, unit) else None
            return amount_in(part, unit, names, size)
        if is_data_sheet_width(part, unit):
            return data_sheet_width(part, place)
        number, typed_unit = split_amount(part)
        if _is_share(part, unit):
            return convert(number, typed_unit, "") * size_of_nominal(place)
        return convert(number, typed_unit, unit) if typed_unit else number

    def limit(part: str) -> Decimal:
        """A place on the result's scale, where a width is only a size."""
        if part.strip() != "nominal" and not is_formula(part) and not is_data_sheet_width(part, unit):
            require_one_scale(split_amount(part.strip())[1], unit)
        return amount(part)

    text = text.strip()
    if match := _AT_MOST.fullmatch(text):
        return Interval(None, limit(match[1]))
    if match := _AT_LEAST.fullmatch(text):
        return Interval(limit(match[1]), None)
    if text.startswith(("<", ">")):
        raise BudgetError("tolerance", "Write <= or >=: a result exactly on a limit is within it.", code="syntax")
    if len(ends := _FROM_TO.split(text)) == 2:
        return _checked(*map(limit, _sharing_a_unit(*ends)))
    if not text.startswith("=") and not _PLUS_MINUS.search(text) and (match := _DEVIATIONS.fullmatch(text)):
        return _checked(*sorted(map(amount, _sharing_a_unit(match[1], match[2]))))
    if text.startswith(("+", "-", "−")) and not _PLUS_MINUS.search(text):
        raise BudgetError("tolerance", "Give both limits, as in -1 to 3, or one limit, as in <= 3.", code="syntax")
    centre, half = _centre_and_width(text, unit)
    middle = Decimal(0)
    if centre.strip():
        # In "20 ± 1 %" the per cent sign is the width's alone.
        has_own_unit = is_data_sheet_width(half, unit) or _is_share(half, unit)
        middle = limit(centre if has_own_unit else _sharing_a_unit(centre, half)[0])
    width = amount(half)
    if width <= 0 and nominal < 0 and is_formula(half):
        raise BudgetError(
            "tolerance",
            "This formula comes to zero or less at a negative nominal value. Write abs(nominal).",
            code="out_of_range",
        )
    if width <= 0:
        raise BudgetError(
            "tolerance",
            "This tolerance comes to zero or less. Give an amount above zero, such as ±0.02.",
            code="out_of_range",
        )
    return Interval(middle - width, middle + width)


def _centre_and_width(text: str, unit: str) -> tuple[str, str]:
    if is_formula(text) or not _PLUS_MINUS.search(text):
        return "", text
    centre, width = _PLUS_MINUS.split(text, maxsplit=1)
    if centre.strip() in ("", "nominal"):
        return centre, width
    # Some data sheets join their terms with ±, as in "0.5 % rdg ± 2 dgt".
    if is_data_sheet_width(centre, unit) or _is_share(centre, unit):
        return "", text
    # Where the result is itself a share, "0.5 % ± 0.1 %" is a centre and a width, but "0.5 % ± 2 digits" is not.
    if _is_relative(centre) and (names_its_base(width, unit) or _has_dimension(width)):
        return "", text
    return centre, width


@precise
def shrinks_below_zero(
    text: str, unit: str, nominal: Decimal, nominal_unit: str, parameters: Mapping[str, str]
) -> bool:
    """Whether a formula gives a narrower tolerance than at the same nominal value without its minus sign."""
    if nominal >= 0 or "=" not in text:
        return False
    try:
        here = read_tolerance(text, unit, nominal, nominal_unit, parameters)
        mirrored = read_tolerance(text, unit, -nominal, nominal_unit, parameters)
    except ValueError:
        return False
    if here.span is None or mirrored.span is None:
        return False
    return without_noise(here.span) < without_noise(mirrored.span)


def _is_share(part: str, unit: str) -> bool:
    """Whether "0.5 %" or "20 ppm" means that share of the nominal value. Not where the result is itself a share."""
    if part.strip().startswith("=") or parse_unit(unit).is_relative:
        return False
    return parse_unit(split_amount(part.strip())[1]).is_relative


def _is_relative(part: str) -> bool:
    return not is_formula(part) and parse_unit(split_amount(part.strip())[1]).is_relative


def _has_dimension(part: str) -> bool:
    try:
        return bool(parse_unit(split_amount(part.strip())[1]).dimension)
    except ValueError:
        return False


def _converts(one: str, other: str) -> bool:
    return parse_unit(one).dimension == parse_unit(other).dimension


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
        raise BudgetError(
            "tolerance", "The lower limit must come first, and lie below the upper one.", code="out_of_range"
        )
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
