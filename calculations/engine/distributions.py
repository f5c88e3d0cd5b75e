"""The convolutions that the coverage-factor papers study.

Each is centred on zero, in units of the combined standard uncertainty u. A Student term enters u with its scale,
as in a budget, so `coverage_factor` is the k of U = k·u.
"""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from calculations.engine.budget.shapes import Shape
from calculations.engine.propagation.convolution import Convolution
from calculations.engine.propagation.factors import k_pn

__all__ = ["PN", "RectangleStudent", "StudentStudent"]


class _Pair:
    def __init__(self, ratio: float, first: Shape, second: Shape) -> None:
        if not ratio >= 0:
            raise ValueError(f"The ratio of the two uncertainties must be zero or more, not {ratio}.")
        first_share = 1.0 if math.isinf(ratio) else ratio / math.hypot(1, ratio)
        self._sum = Convolution([first.scaled(first_share), second.scaled(1 / math.hypot(1, ratio))])

    def pdf(self, x: ArrayLike) -> NDArray[np.float64]:
        return self._sum.pdf(x)

    def cdf(self, x: ArrayLike) -> NDArray[np.float64]:
        return self._sum.cdf(x)

    def coverage_factor(self, p: float) -> float:
        return self._sum.half_width(p)[0]


class PN(_Pair):
    """A rectangle plus a normal; r is the rectangle's standard deviation over the normal's."""

    def __init__(self, r: float) -> None:
        super().__init__(r, Shape("rectangular", 1), Shape("normal", 1))
        self.r = r

    def coverage_factor(self, p: float) -> float:
        return k_pn(self.r, p)


class RectangleStudent(_Pair):
    """A rectangle plus Student's t; r is the rectangle's standard deviation over the scale of t."""

    def __init__(self, r: float, dof: float) -> None:
        super().__init__(r, Shape("rectangular", 1), Shape("student", 1, dof))


class StudentStudent(_Pair):
    """The sum of two Student terms; `ratio` is the scale of the first over that of the second."""

    def __init__(self, ratio: float, dof_a: float, dof_b: float) -> None:
        super().__init__(ratio, Shape("student", 1, dof_a), Shape("student", 1, dof_b))
