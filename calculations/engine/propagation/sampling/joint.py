"""Draws of inputs that vary together: a multivariate t or normal where they are one, else a Gaussian copula."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy.special import ndtr, stdtrit, xlogy

from calculations.engine.budget.shapes import Shape
from calculations.engine.errors import NotApplicable
from calculations.engine.propagation.correlation import Group, Matrix, square_root
from calculations.engine.propagation.sampling.draws import Source

_NORMAL = Shape("normal", 1.0)
_REACH, _POINTS = 12.0, 3072
_Z = np.linspace(0, _REACH, _POINTS + 1)
_ORDERS = 60  # odd Hermite polynomials
_ALLOWED_MISS = 1e-4  # of a correlation coefficient


class JointDraws:
    """Each row is one member's draws, in units of its standard uncertainty."""

    def __init__(self, group: Group) -> None:
        self._dof = group.dof if group.is_one_term else math.inf
        self._shapes = [_NORMAL if group.is_one_term else member.shape() for member in group.members]
        self._root = group.root() if group.is_one_term else square_root(_copula_matrix(group, self._shapes))
        self._transforms = [None if shape.kind == "normal" else _from_normal(shape) for shape in self._shapes]

    def draw(self, source: Source) -> Matrix:
        normal = np.array([source.draw(_NORMAL) for _ in self._shapes], dtype=np.float64)
        # For a few rows, the threads of the matrix library cost more than they save.
        rows: Matrix = np.einsum("ij,jk->ik", self._root, normal) if len(normal) <= 12 else self._root @ normal
        if self._dof < math.inf:
            rows *= np.sqrt(self._dof / source.generator.chisquare(self._dof, source.size))
        for index, transform in enumerate(self._transforms):
            if transform:
                rows[index] = transform(rows[index])
        return rows


def _copula_matrix(group: Group, shapes: list[Shape]) -> Matrix:
    """The correlations that normal variables need, so that the shapes made from them have the stated ones.

    With each shape expanded in Hermite polynomials, r = Σ aₖbₖρᵏ (Mehler's formula), which rises with ρ.
    """
    if all(shape.kind == "normal" for shape in shapes):
        return group.matrix
    rows, columns = np.nonzero(np.triu(group.matrix, 1))
    stated = group.matrix[rows, columns]
    series = np.array([_hermite_series(shape) for shape in shapes])
    products = (series[rows] * series[columns]).T
    largest = products.sum(axis=0)
    worst = int(np.argmax(np.abs(stated) - largest))
    if abs(stated[worst]) > largest[worst] + _ALLOWED_MISS:
        one, other = group.members[rows[worst]], group.members[columns[worst]]
        raise NotApplicable(
            f"The distributions of {one.symbol} ({one.distribution}) and {other.symbol} ({other.distribution}) cannot "
            f"have a correlation of {stated[worst]:g}: the most is ±{math.floor(largest[worst] * 1e4) / 1e4:.4f}. "
            "Lower it, or make what they share an input of its own.",
            "correlations",
        )
    low, high = np.zeros_like(stated), np.ones_like(stated)
    for _ in range(54):
        rho = (low + high) / 2
        reached = rho * np.polynomial.polynomial.polyval(rho * rho, products, tensor=False)
        low, high = np.where(reached < np.abs(stated), (rho, high), (low, rho))
    matrix = np.eye(len(shapes))
    matrix[rows, columns] = matrix[columns, rows] = np.where(np.abs(stated) == 1, stated, np.copysign(high, stated))
    if np.linalg.eigvalsh(matrix)[0] < -_ALLOWED_MISS:
        raise NotApplicable(
            f"The correlations of {group.names} cannot be drawn together with their distributions. "
            "Lower them, or make what these inputs share an input of its own.",
            "correlations",
        )
    return matrix


@lru_cache(maxsize=128)
def _hermite_series(shape: Shape) -> Matrix:
    """The normalised coefficients of the odd orders. A shape with no variance has no r to keep, and keeps ρ."""
    series = np.zeros(_ORDERS)
    if shape.kind == "normal" or shape.dof <= 2:
        series[0] = 1
        return series
    weighted = _quantiles(shape) * np.exp(-(_Z**2) / 2)
    before, polynomial = np.ones_like(_Z), _Z
    for order in range(1, 2 * _ORDERS):
        if order % 2:
            series[order // 2] = (weighted * polynomial).sum()
        before, polynomial = polynomial, (_Z * polynomial - math.sqrt(order) * before) / math.sqrt(order + 1)
    return series / math.hypot(*series)


@lru_cache(maxsize=128)
def _quantiles(shape: Shape) -> Matrix:
    """The shape's values at the probabilities that a standard normal has at _Z."""
    outside = 2 * ndtr(-_Z)
    a, beta = shape.half_width, shape.beta
    values: Matrix
    match shape.kind:
        case "student":
            # Far beyond any draw, the heaviest tails would leave the range of a double.
            values = -stdtrit(shape.dof, np.maximum(outside / 2, 10 ** -min(100 * shape.dof, 300)))
        case "arcsine":
            values = a * np.cos(outside * math.pi / 2)
        case "triangular" | "trapezoidal":
            on_slope = outside < (1 - beta) / (1 + beta)
            values = a * np.where(on_slope, 1 - np.sqrt(outside * (1 - beta**2)), (1 - outside) * (1 + beta) / 2)
        case "curvilinear_trapezoidal" if shape.tolerance_ratio > 1e-6:
            d = shape.tolerance_ratio
            x = np.append(np.linspace(1 + d, 1 - d, 4001), 0)
            nearest = np.maximum(x, 1 - d)
            beyond = (1 + d - nearest - xlogy(x, 1 + d) + xlogy(x, nearest)) / (2 * d)
            values = a * np.interp(outside, beyond, x)
        case _:
            values = a * (1 - outside)
    return values


def _from_normal(shape: Shape) -> Callable[[Matrix], Matrix]:
    """By table: Student's quantile function itself takes a second for a million draws."""
    heavy = shape.kind == "student"
    table = np.arcsinh(_quantiles(shape)) if heavy else _quantiles(shape)
    rises = np.append(np.diff(table), 0)

    def transform(normal: Matrix) -> Matrix:
        position = np.minimum(np.abs(normal), _REACH) * (_POINTS / _REACH)
        cell = position.astype(np.intp)
        values = table[cell] + (position - cell) * rises[cell]
        signed: Matrix = np.copysign(np.sinh(values) if heavy else values, normal)
        return signed

    return transform
