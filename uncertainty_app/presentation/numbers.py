"""Numbers as a page shows them. A result's own statement is rounded by the engine, not here."""

import re
from decimal import ROUND_HALF_UP, Context, Decimal

from calculations.engine import NO_UNIT

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_WIDE = Context(prec=1000)
NOTHING = "–"


def true_minus(text: str) -> str:
    return text.replace("-", "−")


def significant(value: float | None, digits: int = 3, *, trim: bool = False) -> str:
    """`trim` drops trailing zeros, for a number that is likely to be exact."""
    if value is None:
        return NOTHING
    if not value:
        return "0"
    rounded = Decimal(f"{value:.{digits - 1}e}")
    return decimal_text(rounded.normalize() if trim else rounded)


def decimal_text(number: Decimal) -> str:
    """Positional, unless that would need a long run of zeros."""
    exponent = number.adjusted()
    if not number or (exponent >= -4 and int(number.as_tuple().exponent) < 6):
        return true_minus(f"{number:zf}")
    return true_minus(f"{number.scaleb(-exponent, _WIDE):f}") + "\u00a0×\u00a010" + str(exponent).translate(_RAISED)


def beside(estimate: Decimal, uncertainty: float, digits: int = 3) -> str:
    """An estimate, cut at the last of its uncertainty's `digits`. No zeros are added to a shorter one."""
    place = Decimal(repr(uncertainty)).adjusted() + 1 - digits if uncertainty else estimate.adjusted() - 14
    if int(estimate.as_tuple().exponent) < min(place, 0):
        estimate = estimate.quantize(Decimal(1).scaleb(min(place, 0)), ROUND_HALF_UP, _WIDE)
    return decimal_text(estimate)


def degrees_of_freedom(dof: float | None) -> str:
    if dof is None:
        return "∞"
    return significant(dof, 3, trim=True) if dof < 10 or dof >= 1e6 else f"{dof:.1f}".removesuffix(".0")


def percentage(fraction: float | None, decimals: int = 1, *, signed: bool = False) -> str:
    if fraction is None:
        return NOTHING
    sign = "+" if signed and round(100 * fraction, decimals) else ""
    return true_minus(f"{100 * fraction:{sign}z.{decimals}f}\u00a0%")


def with_unit(number: str, unit: str) -> str:
    if unit.startswith("1/") and unit[2:].removeprefix("°").isalpha():
        unit = f"{unit[2:]}⁻¹"  # "0 1/K" reads as two numbers
    return number if unit in NO_UNIT or number == NOTHING else f"{number}\u00a0{unit}"


def over_unit(quantity: str, unit: str) -> str:
    """The heading of an axis or a column: "U / µm"."""
    return quantity if unit in NO_UNIT else f"{quantity} / {_bracketed(unit)}"


def unit_ratio(top: str, bottom: str) -> str:
    """The unit of a sensitivity."""
    top, bottom = ("" if unit in NO_UNIT else unit for unit in (top, bottom))
    if top == bottom:
        return ""
    if per := re.fullmatch(r"1/(°?[^\W\d_]+)|(°?[^\W\d_]+)(?:⁻¹|\^-1)", bottom):
        return "·".join(filter(None, [_bracketed(top) if "/" in top else top, per[1] or per[2]]))
    return f"{_bracketed(top) if '/' in top else top or '1'}/{_bracketed(bottom)}" if bottom else top


def _bracketed(unit: str) -> str:
    return f"({unit})" if set(unit) & set("/·*. ") else unit
