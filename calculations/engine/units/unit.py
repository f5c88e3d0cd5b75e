"""A unit: its size in SI units, its dimension, and what its names say about the quantity."""

from collections.abc import Set
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from calculations.engine import limits
from calculations.engine.units import unit_table
from calculations.engine.units.numbers import PRECISE

Dimension = tuple[tuple[str, Fraction], ...]
TEMPERATURE: Dimension = (("K", Fraction(1)),)
DECIBEL: Dimension = (("dB", Fraction(1)),)
# Where each temperature scale has its zero, in kelvins.
SCALE_ZEROS = {"K": Decimal(0), "°C": Decimal("273.15"), "°F": PRECISE.divide(Decimal("2298.35"), 9)}
NO_UNIT = ("", "1", "-")  # the ways to type a plain number's unit


def combine(first: Dimension, second: Dimension, power: Fraction | int = 1) -> Dimension:
    """The dimension of first × second^power."""
    if not second:
        return first
    powers = dict(first)
    for name, exponent in second:
        powers[name] = powers.get(name, Fraction(0)) + exponent * power
    return tuple(sorted(item for item in powers.items() if item[1]))


def as_decimal(ratio: Fraction | int) -> Decimal:
    return Decimal(ratio.numerator) / ratio.denominator


@dataclass(frozen=True)
class Unit:
    factor: Decimal = Decimal(1)  # its size in coherent SI units
    dimension: Dimension = ()
    names: frozenset[str] = frozenset()  # the units it is made of, without prefixes
    powers: Dimension = ()  # of those names
    words: frozenset[str] = frozenset()  # the same units with their prefixes
    # Release 1.0.0 read it as a label. A percentage beside it is a share, and a bare sensitivity holds its conversion.
    was_label: bool = False

    def times(self, other: "Unit", power: Fraction | int = 1) -> "Unit":
        dimension = combine(self.dimension, other.dimension, power)
        factor = self.factor * other.factor ** as_decimal(power)
        if abs(factor.adjusted()) > limits.EXPONENT:
            raise ValueError("it is too large or too small")
        return Unit(
            factor,
            dimension,
            self.names | other.names,
            combine(self.powers, other.powers, power),
            self.words | other.words,
            self.was_label or other.was_label,
        )

    def power_of(self, names: Set[str]) -> float:
        return float(sum(power for name, power in self.powers if name in names))

    @property
    def is_relative(self) -> bool:
        """Like %, ppm or µV/V: a ratio of two things of one kind."""
        if self.dimension or self.is_angle or self.was_label:
            return False
        return self.factor != 1 or bool(self.names)

    @property
    def is_percentage_label(self) -> bool:
        """Like %RH, beside which a plain % may mean points or a share."""
        return len(self.names) == 1 and any(name.startswith("%") for name in self.labels)

    @property
    def level(self) -> str:
        """Its name, if it is a level such as dBm."""
        if self.dimension == DECIBEL and len(self.names) == 1:
            return "".join(self.names & unit_table.LEVELS.keys())
        return ""

    @property
    def qualifier(self) -> str:
        """What the unit says of the quantity, such as "gauge" for psig or "rms" for mVrms."""
        if len(self.names) != 1:
            return ""
        (name,) = self.names
        return unit_table.QUALIFIERS.get(name, "")

    @property
    def is_angle(self) -> bool:
        return not self.dimension and bool(self.names & unit_table.ANGLES)

    @property
    def scale(self) -> str:
        """The temperature scale that it names ("°C", "°F" or "K"), or nothing. A millidegree names none."""
        if self.dimension == TEMPERATURE and len(self.names) == 1:
            (name,) = self.names
            return name if name == "°F" or self.factor == 1 else ""
        return ""

    @property
    def labels(self) -> list[str]:
        return sorted(name for name in self.names if name not in unit_table.NAMED)

    def confuses_turns_with(self, other: "Unit") -> bool:
        angles = self.power_of(unit_table.ANGLES) - other.power_of(unit_table.ANGLES)
        turns = self.power_of(unit_table.TURNS) - other.power_of(unit_table.TURNS)
        return self.dimension == other.dimension and angles * turns < 0
