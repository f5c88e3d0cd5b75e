"""One step of a formula's graph."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Protocol

from calculations.engine.units.conversion import describe, in_words
from calculations.engine.units.unit import Dimension

EXACT, LINEAR, NONLINEAR = range(3)


@dataclass
class GraphStep:
    operation: str  # "symbol", "number", "+", "*", "/", "^" or a function
    value: Decimal
    dimension: Dimension = ()
    unit: str = ""  # the typed unit, for as long as the value is plainly in it
    arguments: tuple[int, ...] = ()
    signs: tuple[int, ...] = ()  # of a sum's terms
    symbol: str = ""  # its key
    degree: int = EXACT  # how it depends on the uncertain inputs
    logarithmic: bool = False  # a multiple of a logarithm, which may stand beside decibels
    is_on_scale: bool = False  # a sum that shifts a temperature on its way into a function or out of one

    @property
    def unit_text(self) -> str:
        return self.unit or describe(self.dimension)

    @property
    def unit_in_words(self) -> str:
        return in_words(self.unit_text)


class Steps(Protocol):
    """A graph that is being built, as the functions see it."""

    what: str
    steps: list[GraphStep]

    def number(self, value: Decimal, unit_text: str) -> int: ...

    def total(self, indices: list[int], signs: list[int]) -> int: ...

    def apply(self, operation: str, indices: list[int]) -> int: ...
