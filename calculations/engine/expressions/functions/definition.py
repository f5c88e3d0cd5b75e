"""What an entry of the table of functions says, and how one is called."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations_with_replacement
from typing import Any, Literal

from calculations.engine.expressions.functions.series import ZERO

Derivatives = tuple[tuple[Decimal, ...], tuple[Decimal, ...], tuple[Decimal, ...]]
"""Of first, second and third order. For two arguments a and b: (a, b), (aa, ab, bb), (aaa, aab, abb, bbb).

Those of an order that are all zero may be left out.
"""

Rule = Callable[..., Any]
"""From the trials' deviations of each argument to those of the value. An exact argument's deviation is 0.0."""

Dimensions = Literal["plain", "root", "common", "ratio", "declared"]
"""plain: numbers or angles give a number. root: the square root of the argument's. common: the arguments share one,
which the value has too. ratio: they share one, and the value has none. declared: each parameter has its unit."""

_COUNTS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


class Undefined(Exception):
    """The text says what has no value."""


@dataclass(frozen=True)
class Parameter:
    """An argument or the value of a function. Its formula and its range are in `unit`."""

    name: str
    unit: str = ""
    range: tuple[float, float] | None = None
    slack: float = 0.0  # by which a rounded figure from a table may pass an end of the range
    is_difference: bool = False  # of temperatures, and so on no scale
    may_be_bare: bool = False  # a plain number is taken to be in `unit`
    is_exact: bool = False

    @property
    def range_text(self) -> str:
        if not self.range:
            return ""
        low, high = (f"{end:.9g}".replace("-", "−") for end in self.range)
        return f"{low} to {high} {self.unit}".strip()


@dataclass(frozen=True)
class Estimates:
    """A call at the estimates, in SI units."""

    arguments: tuple[Decimal, ...]
    value: Decimal
    derivatives: Derivatives
    moving: tuple[bool, ...]  # which arguments are uncertain

    @property
    def first(self) -> float:
        return float(self.arguments[0])

    @property
    def slope(self) -> float:
        return float(self.derivatives[0][0])


@dataclass(frozen=True)
class Function:
    """`value` takes the arguments in SI units and may raise Undefined. `derivatives` takes the value and then the
    arguments, and gives None at a kink or an infinite slope. Callers set the precise context."""

    name: str
    parameters: tuple[Parameter, ...]
    help: str
    value: Callable[..., Decimal]
    derivatives: Callable[..., Derivatives | None]
    deviations: Callable[[Estimates], Rule]
    dimensions: Dimensions = "plain"
    result: Parameter = Parameter("")
    optional: int = 0  # how many of the last parameters may be left out, all together
    repeats: bool = False  # the last parameter
    group: str = "Mathematics"
    source: str = ""
    outside: str = ""  # what a trial without a value has met, if not an overflow

    @property
    def signature(self) -> str:
        names = [parameter.name for parameter in self.parameters]
        required = len(names) - self.optional
        text = ", ".join(names[:required])
        if self.optional:
            text += f"[, {', '.join(names[required:])}]"
        if self.repeats:
            text += ", …"
        return f"{self.name}({text})"

    @property
    def arguments_in_words(self) -> str:
        names = [parameter.name for parameter in self.parameters]
        count = _COUNTS[len(names)]
        if self.repeats:
            return f"{count} or more arguments"
        if self.optional:
            return f"{_COUNTS[len(names) - self.optional]} or {count} arguments: {self.signature}"
        if len(names) == 1:
            return "one argument. Write decimals with a point"
        return f"{count} arguments, {', '.join(names[:-1])} and {names[-1]}"

    def takes(self, count: int) -> bool:
        most = len(self.parameters)
        return count in (most, most - self.optional) or (self.repeats and count > most)


def by_arguments(derivatives: Sequence[Any], count: int, order: int) -> dict[tuple[int, ...], Any]:
    """The derivatives of one order, by the sorted places of the arguments that they are taken along."""
    places = combinations_with_replacement(range(count), order)
    return dict(zip(places, derivatives, strict=False))


def flat(count: int) -> Derivatives:
    return (ZERO,) * count, (), ()
