"""The one way to write a number and its unit: on a page, in a PDF and in the terminal.

It follows the SI Brochure (5.4.3 and 5.4.4), with the decimal mark of the active language. A result's own statement
is rounded by the engine, not here.
"""

import re
from dataclasses import replace
from decimal import ROUND_HALF_UP, Context, Decimal

from calculations.engine import NO_UNIT, Notation, Reported, choose_notation

SPACE = "\N{NO-BREAK SPACE}"
NOTHING = "–"

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_RECIPROCAL = re.compile(r"1/(?P<base>°?[^\W\d_²³⁴-⁹]+|\([^()]+\))\^?(?P<power>[2-9²³⁴-⁹]?)")
_SCALED = re.compile(r"(?:(?:10\^|1[eE])(?P<plain>-?[0-9]+)|10(?P<raised>⁻?[⁰¹²³⁴-⁹]+))(?P<rest>[ ·*/].*|)")
# As they are typed on a keyboard that lacks the symbol.
_SYMBOLS = (
    (re.compile(r"\b([µumkMGT]?)[Oo]hms?\b"), r"\1Ω"),
    (re.compile(r"\bdeg ?([CF])\b"), r"°\1"),
    (re.compile(r"\bu(?=[mgsLlVAΩFHW]\b)"), "µ"),
)
_WIDE = Context(prec=1000)


def decimal_mark() -> str:
    from django.utils.formats import get_format  # late: the terminal writes its units without Django

    return str(get_format("DECIMAL_SEPARATOR", use_l10n=True))


def true_minus(text: str) -> str:
    return text.replace("-", "−")


def figure(text: str, *, grouped: bool | None = None) -> str:
    """`-12345.67890` as `−12 345,678 90`. Pages pass `grouped=False`, so that a number can be copied from them."""
    if grouped is None:
        grouped = needs_grouping(text)
    if grouped:
        text = re.sub(r"(?<![.\d])\d+", lambda whole: _in_threes(whole[0][::-1])[::-1], text)
        text = re.sub(r"(?<=\.)\d+", lambda fraction: _in_threes(fraction[0]), text)
    return true_minus(text).replace(".", decimal_mark())


def needs_grouping(text: str) -> bool:
    """Up to four digits on either side of the decimal mark stand ungrouped."""
    return re.search(r"\d{5}", text) is not None


def to_digits(value: float, digits: int) -> str:
    """Rounded to significant digits, as plain decimal text for `figure` or for a program to read."""
    return f"{Decimal(f'{value:.{digits - 1}e}'):f}" if value else "0"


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
        return figure(f"{number:zf}", grouped=False)
    mantissa = figure(f"{number.scaleb(-exponent, _WIDE):f}", grouped=False)
    return f"{mantissa}{SPACE}×{SPACE}10{str(exponent).translate(_RAISED)}"


def beside(estimate: Decimal, uncertainty: float, digits: int = 3) -> str:
    """An estimate, cut at the last of its uncertainty's `digits`. No zeros are added to a shorter one."""
    place = Decimal(repr(uncertainty)).adjusted() + 1 - digits if uncertainty else estimate.adjusted() - 14
    if int(estimate.as_tuple().exponent) < min(place, 0):
        estimate = estimate.quantize(Decimal(1).scaleb(min(place, 0)), ROUND_HALF_UP, _WIDE)
    return decimal_text(estimate)


def degrees_of_freedom(dof: float | None) -> str:
    if dof is None:
        return "∞"
    if 10 <= dof < 1e6:
        return figure(f"{dof:.1f}".removesuffix(".0"), grouped=False)
    return significant(dof, 3, trim=True)


def correlation_digits(r: float | None) -> str:
    """Three decimals, and more where those would round it to ±1 (JCGM 100 7.2.6). Plain text, as from `to_digits`."""
    if r is None:
        return NOTHING
    decimals = 3
    while abs(round(r, decimals)) == 1 and abs(round(r, 9)) != 1:
        decimals += 1
    return f"{r:z.{decimals}f}"


def percentage(fraction: float | None, decimals: int = 1, *, signed: bool = False) -> str:
    if fraction is None:
        return NOTHING
    sign = "+" if signed and round(100 * fraction, decimals) else ""
    return with_unit(figure(f"{100 * fraction:{sign}z.{decimals}f}", grouped=False), "%")


def unit_text(unit: str | Notation) -> str:
    """A unit on its own, as in the heading of a column. A Notation adds its prefix or its power of ten."""
    return _written(unit).label


def with_unit(number: str, unit: str | Notation) -> str:
    """5 mm, 5° or 5 K⁻¹, never broken across lines."""
    if number == NOTHING:
        return number
    return number + _written(unit).suffix.replace(" ", SPACE)


def in_notation(notation: Notation, value: str, U: str | None = None) -> str:
    """A stated value with its unit, and with the prefix or the power of ten that its table has."""
    return with_unit(figure(notation.number(value, U)), notation)


def statement_line(reported: Reported, unit: str) -> str:
    """The engine's line for a result in `unit`, with that unit written as it is everywhere else."""
    ends = [] if reported.symmetric else [reported.low, reported.high]
    notation = choose_notation([reported.estimate, *ends], [reported.U], unit)
    return reported.text.replace(notation.suffix, _written(notation).suffix)


def over_unit(quantity: str, unit: str | Notation) -> str:
    """The heading of an axis or a column: "U / µm"."""
    text = unit_text(unit)
    return f"{quantity} / {_bracketed(text)}" if text else quantity


def unit_ratio(top: str, bottom: str) -> str:
    """The unit of a sensitivity."""
    top, bottom = ("" if unit in NO_UNIT else unit for unit in (top, bottom))
    if top == bottom:
        return ""
    if not bottom:
        return top
    if "/" in top:
        top = _bracketed(top)
    if per := re.fullmatch(r"1/(°?[^\W\d_]+)|(°?[^\W\d_]+)(?:⁻¹|\^-1)", bottom):
        return "·".join(filter(None, [top, per[1] or per[2]]))
    return f"{top or '1'}/{_bracketed(bottom)}"


def _written(unit: str | Notation) -> Notation:
    """1/K becomes K⁻¹, and 10^-3 takes a ×, because "5 1/K" and "5 10^-3" read as two numbers. kohm becomes kΩ."""
    notation = Notation(unit) if isinstance(unit, str) else unit
    for typed, symbol in _SYMBOLS:
        notation = replace(notation, unit=typed.sub(symbol, notation.unit))
    if not notation.power and (scaled := _SCALED.fullmatch(notation.unit)):
        power = "10" + (scaled["plain"] or scaled["raised"]).translate(_RAISED)
        rest = scaled["rest"].lstrip(" ·*")
        notation = replace(notation, unit=f"1{rest}" if rest.startswith("/") else rest, power=power)
    if reciprocal := _RECIPROCAL.fullmatch(notation.unit):
        power = f"-{reciprocal['power'] or 1}".translate(_RAISED)
        return replace(notation, unit=reciprocal["base"] + power)
    return notation


def _bracketed(unit: str) -> str:
    return f"({unit})" if set(unit) & set("/·*. ") else unit


def _in_threes(digits: str) -> str:
    return SPACE.join(re.findall(".{1,3}", digits))
