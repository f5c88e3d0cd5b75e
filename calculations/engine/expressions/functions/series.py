"""The arithmetic of physical formulas. One formula runs on arrays of trials and on exact Taylor series alike."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cache
from typing import Any

import numpy as np

from calculations.engine.units.numbers import NOISE, PRECISE

ZERO, ONE = Decimal(0), Decimal(1)
_MOST_STEPS = 12
_SETTLED = Decimal("1e-50")  # the next step would be about its square

Real = Any
"""A Series, an array or a float. The arguments of one call are either all Series or none."""


class Series:
    """A Taylor series in several variables, cut off after `order`. Callers set the precise context.

    `terms` has each coefficient by the sorted numbers of its variables: (0, 0, 1) is that of x₀²x₁.
    """

    def __init__(self, terms: dict[tuple[int, ...], Decimal], order: int) -> None:
        self.terms = terms
        self.order = order

    @classmethod
    def variable(cls, value: Decimal, number: int, order: int) -> "Series":
        return cls({(): value, (number,): ONE} if order else {(): value}, order)

    @property
    def value(self) -> Decimal:
        return self.terms[()]

    def derivative(self, variables: tuple[int, ...]) -> Decimal:
        return self.terms.get(variables, ZERO) * math.prod(map(math.factorial, Counter(variables).values()))

    def composed(self, coefficients: Sequence[Decimal]) -> "Series":
        """A function of it, from that function's Taylor coefficients at its value."""
        result: Series = polynomial(self - self.value, coefficients[: self.order + 1])
        return self._like(result)

    def _like(self, other: Real) -> "Series":
        if isinstance(other, Series):
            return other
        return Series({(): Decimal(str(other))}, self.order)  # a constant has the digits that it was written with

    def __add__(self, other: Real) -> "Series":
        terms = dict(self.terms)
        for variables, coefficient in self._like(other).terms.items():
            terms[variables] = terms.get(variables, ZERO) + coefficient
        return Series(terms, self.order)

    def __mul__(self, other: Real) -> "Series":
        terms: dict[tuple[int, ...], Decimal] = {}
        for right, factor in self._like(other).terms.items():
            for left, coefficient in self.terms.items():
                if len(left) + len(right) <= self.order:
                    variables = tuple(sorted(left + right))
                    terms[variables] = terms.get(variables, ZERO) + coefficient * factor
        return Series(terms, self.order)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Series":
        return self * -1

    def __sub__(self, other: Real) -> "Series":
        return self + -self._like(other)

    def __rsub__(self, other: Real) -> "Series":
        return -self + self._like(other)

    def __truediv__(self, other: Real) -> "Series":
        return self * self._like(other) ** -1

    def __rtruediv__(self, other: Real) -> "Series":
        return self._like(other) / self

    def __pow__(self, exponent: float) -> "Series":
        if isinstance(exponent, int) and exponent > 0:
            return math.prod([self] * (exponent - 1), start=self)
        power = Decimal(str(exponent))
        coefficients = [self.value.sqrt() if exponent == 0.5 else self.value**power]
        for n in range(self.order):
            coefficients.append(coefficients[-1] * (power - n) / (n + 1) / self.value)
        return self.composed(coefficients)


def polynomial(x: Real, coefficients: Sequence[Real]) -> Real:
    """The lowest power comes first."""
    total = coefficients[-1]
    for coefficient in reversed(coefficients[:-1]):
        total = x * total + coefficient
    return total


def exp(x: Real) -> Real:
    if not isinstance(x, Series):
        return np.exp(x)
    value = x.value.exp()
    return x.composed([value, value, value / 2, value / 6])


def ln(x: Real) -> Real:
    if not isinstance(x, Series):
        return np.log(x)
    inverse = 1 / x.value
    return x.composed([x.value.ln(), inverse, -(inverse**2) / 2, inverse**3 / 3])


def sin(x: Real) -> Real:
    if not isinstance(x, Series):
        return np.sin(x)
    sine, cosine = (transcendental(name, x.value) for name in ("sin", "cos"))
    return x.composed([sine, cosine, -sine / 2, -cosine / 6])


def below_zero(x: Real) -> Real:
    """1 below zero and 0 from there on."""
    return int(x.value < 0) if isinstance(x, Series) else x < 0


def rough(x: Real) -> Real:
    """Without derivatives and in floating point."""
    return np.float64(x.value) if isinstance(x, Series) else x


def solve(formula: Callable[..., Real], target: Real, start: Real, *constants: Real) -> Real:
    """The x near `start` at which formula(x, *constants) is `target`, by Newton's method."""
    if isinstance(target, Series):
        return _solve_exactly(formula, target, Decimal(float(start)), [target._like(each) for each in constants])
    x = start
    for _ in range(_MOST_STEPS):
        value = formula(x, *constants)
        step = (value - target) * 1e-4 / (formula(x + 1e-4, *constants) - value)
        x = x - step
        if not np.any(np.abs(step) > 1e-8):
            break
    return x


def _solve_exactly(formula: Callable[..., Real], target: Series, x: Decimal, constants: list[Series]) -> Series:
    fixed = [Series({(): constant.value}, 1) for constant in constants]
    for _ in range(_MOST_STEPS):
        tangent = formula(Series.variable(x, 0, 1), *fixed)
        slope = tangent.derivative((0,))
        step = (tangent.value - target.value) / slope
        x -= step
        if abs(step) < _SETTLED:
            break
    else:
        raise ArithmeticError("Newton's method does not settle")
    root = Series({(): x if abs(x) > NOISE else ZERO}, target.order)
    for _ in range(target.order):  # each step makes one more order right
        excess = formula(root, *constants) - target
        root -= (excess - excess.value) / slope
    return root


@cache
def _mpmath() -> Any:
    import mpmath  # only budgets with trigonometry pay for the import

    context = mpmath.MPContext()
    context.dps = PRECISE.prec + 5
    return context


def transcendental(name: str, *arguments: Decimal) -> Decimal:
    context = _mpmath()
    return +Decimal(str(getattr(context, name)(*(context.mpf(str(x)) for x in arguments))))
