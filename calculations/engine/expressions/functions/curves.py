"""Reference functions of one variable that are published in pieces, and their inverses."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, partial

import numpy as np

from calculations.engine.expressions.functions.series import Real, Series, rough, solve
from calculations.engine.units.numbers import precise

Formula = Callable[[Real], Real]


@dataclass(frozen=True)
class Curve:
    """Each piece holds up to and including its end.

    Beyond its range the curve goes on along its tangents. Trials may get there, where a polynomial would run wild.
    """

    ends: Sequence[float]  # one more than the pieces
    pieces: Sequence[Formula]

    def __call__(self, x: Real) -> Real:
        low, high = (partial(_along, *tangent) for tangent in self._tangents)
        return _in_pieces(x, [Decimal(str(end)) for end in self.ends], [low, *self.pieces, high])

    def inverse(self, y: Real) -> Real:
        """For a curve that rises throughout."""
        low, high = (partial(_along, value, x, 1 / slope) for x, value, slope in self._tangents)
        pieces = [partial(self._solved, number) for number in range(len(self.pieces))]
        return _in_pieces(y, self.values_at_ends, [low, *pieces, high])

    @cached_property
    @precise
    def values_at_ends(self) -> list[Decimal]:
        pieces = [self.pieces[0], *self.pieces]
        return [_tangent(piece, end)[1] for piece, end in zip(pieces, self.ends, strict=True)]

    @cached_property
    @precise
    def _tangents(self) -> list[tuple[Decimal, Decimal, Decimal]]:
        return [_tangent(self.pieces[side], self.ends[side]) for side in (0, -1)]

    @cached_property
    def _tables(self) -> list[tuple[Real, Real]]:
        grids = (np.linspace(low, high, 257) for low, high in zip(self.ends, self.ends[1:], strict=False))
        return [(piece(grid), grid) for piece, grid in zip(self.pieces, grids, strict=True)]

    def _solved(self, number: int, y: Real) -> Real:
        return solve(self.pieces[number], y, np.interp(rough(y), *self._tables[number]))


def _tangent(piece: Formula, end: float) -> tuple[Decimal, Decimal, Decimal]:
    x = Decimal(str(end))
    series = piece(Series.variable(x, 0, 1))
    return x, series.value, series.derivative((0,))


def _along(start: Decimal, value: Decimal, slope: Decimal, x: Real) -> Real:
    if isinstance(x, Series):
        return (x - start) * slope + value
    return (x - float(start)) * float(slope) + float(value)


def _in_pieces(x: Real, ends: Sequence[Decimal], pieces: Sequence[Formula]) -> Real:
    if isinstance(x, Series):
        number = int(x.value >= ends[0]) + sum(x.value > end for end in ends[1:])
        return pieces[number](x)
    x = np.atleast_1d(x)
    numbers = np.searchsorted([float(end) for end in ends], x)
    values = np.empty(x.shape)
    for number, piece in enumerate(pieces):
        within = numbers == number
        if within.any():
            values[within] = piece(x[within])
    return values
