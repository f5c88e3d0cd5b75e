"""Sums of distributions whose upper tail is known without a characteristic function.

Each is a closed form, or one quadrature of a closed form, in 30-digit arithmetic. The tests use them too.
"""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import mpmath

from calculations.engine.budget.shapes import Shape

mp = mpmath.mp.clone()
mp.dps = 30
Number = Any  # mpmath has no type annotations


@dataclass(frozen=True)
class SymbolValue:
    shapes: tuple[Shape, ...]
    tail: Callable[[Number], Number]  # the probability above x
    corners: tuple[Number, ...] = (0,)  # where the tail bends sharply: a quadrature is cut there


def normal(u: float) -> SymbolValue:
    return SymbolValue((Shape("normal", u),), lambda x: mp.ncdf(-x / u), (-8 * u, 0, 8 * u))


def student(scale: float, dof: float) -> SymbolValue:
    def tail(x: Number) -> Number:
        z = x / scale
        if dof == 1:
            return mp.atan2(1, z) / mp.pi
        if dof == 2:
            return (1 - z / mp.sqrt(2 + z * z)) / 2
        if dof > 1e4:  # Fisher's expansion; the next term is of order 1/dof³
            series = (z**3 + z) / (4 * dof) + (3 * z**7 - 7 * z**5 - 5 * z**3 - 3 * z) / (96 * dof**2)
            return mp.ncdf(-z) + mp.npdf(z) * series
        beyond = mp.betainc(mp.mpf(dof) / 2, 0.5, 0, dof / (dof + z * z), regularized=True) / 2
        return beyond if z >= 0 else 1 - beyond

    return SymbolValue((Shape("student", scale, dof),), tail, (-1000 * scale, -30 * scale, 0, 30 * scale, 1000 * scale))


def cauchy_sum(scales: list[float]) -> SymbolValue:
    return SymbolValue(tuple(Shape("student", scale, 1) for scale in scales), student(math.fsum(scales), 1).tail)


def rectangles(*half_widths: float, stated_as: Shape | None = None) -> SymbolValue:
    """By inclusion and exclusion over the corners of the box."""
    corners = [
        (math.prod(signs), mp.fdot(signs, half_widths)) for signs in itertools.product((1, -1), repeat=len(half_widths))
    ]
    volume = math.factorial(len(half_widths)) * mp.fprod(2 * a for a in half_widths)

    def tail(x: Number) -> Number:
        with mp.workdps(80):
            return mp.fsum(sign * (at - x) ** len(half_widths) for sign, at in corners if at > x) / volume

    shapes = (stated_as,) if stated_as else tuple(Shape("rectangular", a / math.sqrt(3)) for a in half_widths)
    return SymbolValue(shapes, tail, tuple(at for _, at in corners))


def equal_rectangles(count: int) -> SymbolValue:
    """Irwin and Hall's distribution, with half-widths of 1."""

    def tail(x: Number) -> Number:
        with mp.workdps(30 + count):
            y = (count - x) / 2
            terms = ((-1) ** k * math.comb(count, k) * (y - k) ** count for k in range(int(y) + 1))
            return mp.fsum(terms) / math.factorial(count)

    return SymbolValue((Shape("rectangular", 1 / math.sqrt(3)),) * count, tail)


def arcsine(a: float) -> SymbolValue:
    return SymbolValue(
        (Shape("arcsine", a / math.sqrt(2)),), lambda x: mp.acos(max(-1, min(1, x / a))) / mp.pi, (-a, a)
    )


def curvilinear(a: float, d: float) -> SymbolValue:
    def tail(x: Number) -> Number:
        outer = mp.mpf(a) + d
        inner = max(abs(x), mp.mpf(a) - d)
        beyond = (outer - inner - abs(x) * mp.log(outer / inner)) / (4 * d) if 0 < inner < outer else 0.5 * (not inner)
        return beyond if x >= 0 else 1 - beyond

    shape = Shape("curvilinear_trapezoidal", math.sqrt(a * a / 3 + d * d / 9), tolerance_ratio=d / a)
    return SymbolValue((shape,), tail, (-a - d, d - a, a - d, a + d))


def plus_rectangle(a: float, other: SymbolValue) -> SymbolValue:
    def tail(x: Number) -> Number:
        cuts = sorted({-a, a, *(x - corner for corner in other.corners if abs(x - corner) < a)})
        return mp.quad(lambda y: other.tail(x - y), cuts, maxdegree=5) / (2 * a)

    return SymbolValue(rectangles(a).shapes + other.shapes, tail)


def plus_arcsine(a: float, other: SymbolValue) -> SymbolValue:
    def tail(x: Number) -> Number:
        cuts = sorted({0, +mp.pi, *(mp.acos((x - corner) / a) for corner in other.corners if abs(x - corner) < a)})
        return mp.quad(lambda angle: other.tail(x - a * mp.cos(angle)), cuts, maxdegree=5) / mp.pi

    return SymbolValue(arcsine(a).shapes + other.shapes, tail)


def plus_student(scale: float, dof: float, other: SymbolValue) -> SymbolValue:
    def tail(x: Number) -> Number:
        """With y = scale·√dof·tan(angle), the angle has the density cos^(dof - 1)."""
        stretch = scale * mp.sqrt(dof)
        cuts = sorted({-mp.pi / 2, 0, mp.pi / 2, *(mp.atan((x - corner) / stretch) for corner in other.corners)})
        integral = mp.quad(lambda a: other.tail(x - stretch * mp.tan(a)) * abs(mp.cos(a)) ** (dof - 1), cuts)
        return integral / mp.beta(0.5, mp.mpf(dof) / 2)

    return SymbolValue(student(scale, dof).shapes + other.shapes, tail)


def families() -> dict[str, dict[str, SymbolValue]]:
    triangle, trapezoid = Shape("triangular", 1 / math.sqrt(6)), Shape("trapezoidal", math.sqrt(1.25 / 6), beta=0.5)
    return {
        "one bounded shape": {
            "rectangle": rectangles(1),
            "triangle": rectangles(0.5, 0.5, stated_as=triangle),
            "trapezoid": rectangles(0.75, 0.25, stated_as=trapezoid),
            "arcsine": arcsine(1),
            **{f"curvilinear trapezoid {d}": curvilinear(1, d) for d in (1e-6, 0.1, 0.5, 0.999, 1)},
        },
        "several bounded shapes": {
            "two rectangles": rectangles(1, 0.3),
            "six rectangles": rectangles(1, 0.9, 0.77, 0.5, 0.31, 0.02),
            "two equal arcsines": plus_arcsine(1, arcsine(1)),
            "two arcsines": plus_arcsine(1, arcsine(0.37)),
            "arcsine and rectangle": plus_arcsine(1, rectangles(0.6)),
            "arcsine and curvilinear trapezoid": plus_arcsine(1, curvilinear(2, 0.7)),
        },
        "widths a million times apart": {
            "rectangle and tiny rectangle": rectangles(1, 1e-6),
            "rectangle and tiny normal": plus_rectangle(1, normal(1e-6)),
            "rectangle and tiny Cauchy": plus_rectangle(1, student(1e-6, 1)),
            "arcsine and tiny arcsine": plus_arcsine(1, arcsine(1e-6)),
            "arcsine and tiny normal": plus_arcsine(1, normal(1e-6)),
            "arcsine and tiny Student 2": plus_arcsine(1, student(1e-6, 2)),
            "Cauchy and tiny rectangle": plus_rectangle(1e-6, student(1, 1)),
            "rectangles of four sizes": rectangles(1, 1e-3, 1e-6, 1e-9),
        },
        "heavy tails (ν ≤ 2)": {
            "two Cauchy terms": cauchy_sum([1, 2]),
            "Student 2 and Cauchy": plus_student(1, 2, student(0.2, 1)),
            "two Student 2": plus_student(1, 2, student(3, 2)),
            **{f"rectangle and Student {dof}": plus_rectangle(2, student(1, dof)) for dof in (0.1, 0.5, 1, 1.5, 2)},
        },
        "Student and normal terms": {
            **{
                f"rectangle and Student {dof}": plus_rectangle(2, student(1, dof))
                for dof in (2.5, 3, 4, 9, 16.7, 39.9, 40, 300, 1e7, 1e15)
            },
            "Student 4 and normal": plus_student(1, 4, normal(0.8)),
            "arcsine and normal": plus_arcsine(3, normal(1)),
        },
        "500 terms": {
            "500 rectangles": equal_rectangles(500),
            "500 Cauchy terms": cauchy_sum([1 + index / 100 for index in range(500)]),
        },
    }


def true_error(known: SymbolValue, p: float, U: float, claimed_error: float) -> float:
    """How far U is from the true quantile; infinite if that is further than was claimed."""
    wanted = (1 - mp.mpf(p)) / 2
    below, above = known.tail(mp.mpf(U) - claimed_error), known.tail(mp.mpf(U) + claimed_error)
    if not below >= wanted >= above:
        return math.inf
    return float(abs(2 * (below - wanted) / (below - above) - 1)) * claimed_error
