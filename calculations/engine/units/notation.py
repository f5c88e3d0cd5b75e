"""A prefix or a power of ten for results that would otherwise be printed with a long run of zeros."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from calculations.engine.units.rounding import WIDE
from calculations.engine.units.unit import NO_UNIT
from calculations.engine.units.unit_parser import parse_unit

Printed = Decimal | str

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_PREFIXES = {-15: "f", -12: "p", -9: "n", -6: "µ", -3: "m", 0: "", 3: "k", 6: "M", 9: "G", 12: "T"}
_TYPED_PREFIXES = {prefix: power for power, prefix in _PREFIXES.items()} | {"u": -6, "μ": -6, "c": -2, "d": -1, "h": 2}
# The largest prefix that each unit is given in practice: nobody writes Mg, ks or kK.
_LARGEST_PREFIX = {
    **dict.fromkeys(("s", "K", "L", "l", "mol", "rad", "bar", "F", "H", "S", "T", "C", "Wb", "Sv"), 0),
    **dict.fromkeys(("m", "g", "A", "Gy", "lx"), 3),
    **dict.fromkeys(("Hz", "N", "Pa", "J", "W", "Wh", "VA", "eV", "V", "Ω", "\u2126", "Bq"), 12),
}
# A prefix goes on the first unit of a product or a quotient, unless that unit is raised to a power.
_FIRST_UNIT = re.compile(
    f"(?P<prefix>[{''.join(_TYPED_PREFIXES)}]??)(?P<stem>{'|'.join(_LARGEST_PREFIX)})(?P<rest>(?:[/·⋅].+)?)"
)


@dataclass(frozen=True)
class Notation:
    """Numbers are divided by 10^shift. Either `unit` has taken that in as a prefix, or `power` spells it out."""

    unit: str
    shift: int = 0
    power: str = ""  # such as "10⁻⁹"

    @property
    def label(self) -> str:
        """For the heading of a column: "nV", "10⁻⁹ °C" or "10⁻⁹"."""
        unit = "" if self.unit in NO_UNIT else self.unit
        if self.power and unit.startswith("1/"):
            return self.power + unit.removeprefix("1")
        return f"{self.power} {unit}".strip()

    @property
    def suffix(self) -> str:
        """What follows a number, with its space: " nV", " × 10⁻⁹ °C" or "°"."""
        if self.power:
            return f" × {self.label}"
        if self.label in ("", "°", "′", "″"):
            return self.label
        return f" {self.label}"

    def number(self, value: Printed, U: Printed | None = None) -> str:
        """A printed decimal in this notation. Its value is never rounded.

        The last zeros of 5680000 may only fill places. They are dropped as far as the second digit of the printed
        `U`, or all of them when there is no U.
        """
        shifted = Decimal(value).scaleb(-self.shift, WIDE)
        if self.shift > 0 and "." not in f"{Decimal(value):f}":
            shifted = shifted.normalize(WIDE)
            if U is not None:
                place = min(Decimal(U).adjusted() - 1 - self.shift, int(shifted.as_tuple().exponent))
                shifted = shifted.quantize(Decimal(1).scaleb(place), context=WIDE)
        return f"{shifted:zf}"


def choose_notation(values: Iterable[Printed], uncertainties: Iterable[Printed], unit: str) -> Notation:
    """One notation for printed values and their printed U, all in `unit`: a single result, or a table's columns."""
    sizes = [Decimal(U) for U in uncertainties]
    if not sizes:
        return Notation(unit)
    largest = max(Decimal(figure).copy_abs() for figure in (*values, *sizes))
    is_small = 0 < largest < Decimal("0.001") and min(sizes) < Decimal("0.0001")
    # Where every digit is significant, as in 10000000.0012 Hz, a prefix would save none.
    is_large = largest >= 1_000_000 and min(sizes) >= 100
    if not (is_small or is_large):
        return Notation(unit)
    if prefixed := with_prefix(unit, largest.adjusted()):
        return prefixed
    shift = 3 * (largest.adjusted() // 3)
    return Notation(unit, shift, "10" + str(shift).translate(_RAISED))


def with_prefix(unit: str, magnitude: int) -> Notation | None:
    """The prefix for a number of about 10^magnitude in `unit`, if that unit takes one."""
    parts = _FIRST_UNIT.fullmatch(unit.strip())
    if not parts:
        return None
    typed = _TYPED_PREFIXES[parts["prefix"]]
    wanted = 3 * ((typed + magnitude) // 3)
    if wanted not in _PREFIXES or wanted > _LARGEST_PREFIX[parts["stem"]]:
        return None
    prefixed = _PREFIXES[wanted] + parts["stem"] + parts["rest"]
    if parse_unit(prefixed).dimension != parse_unit(unit).dimension:  # pH is not a picohenry
        return None
    return Notation(prefixed, wanted - typed)
