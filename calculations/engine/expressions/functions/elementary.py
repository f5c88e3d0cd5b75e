"""The elementary functions. Their deviations, f(x + d) − f(x), are written so that nothing cancels."""

import math
from collections.abc import Callable
from decimal import Decimal
from functools import partial, reduce
from typing import Any

import numpy as np

from calculations.engine.expressions.functions.definition import (
    Derivatives,
    Estimates,
    Function,
    Parameter,
    Rule,
    Undefined,
)
from calculations.engine.expressions.functions.series import ONE, ZERO, Real, transcendental
from calculations.engine.units.numbers import NOISE, tidied

_Three = tuple[Decimal, Decimal, Decimal]


def _single(
    name: str,
    help: str,
    value: Callable[[Decimal], Decimal],
    three: Callable[[Decimal, Decimal], _Three | None],
    deviations: Callable[[Estimates], Rule],
    *,
    defined: Callable[[Decimal], bool] = lambda _: True,
    **fields: Any,
) -> Function:
    """A function of x. `three` gives its first three derivatives from x and its value v."""

    def checked(x: Decimal) -> Decimal:
        if not defined(x):
            raise Undefined(f"{name} of {fields.get('outside', 'a number that is far too large')}")
        return tidied(value(x))

    def derivatives(v: Decimal, x: Decimal) -> Derivatives | None:
        found = three(x, v)
        return found and ((found[0],), (found[1],), (found[2],))

    return Function(name, (Parameter("x"),), help, checked, derivatives, deviations, **fields)


def _by_floats(rule: Callable[[float, float, float, Real], Real]) -> Callable[[Estimates], Rule]:
    """`rule` takes the argument a, the value v, the slope and the deviations d."""
    return lambda at: partial(rule, at.first, float(at.value), at.slope)


def _circular(name: str, x: Decimal) -> Decimal:
    if abs(x) > 10**30:
        raise Undefined("an angle that is far too large")
    value = transcendental(name, x)
    return value if abs(value) > NOISE * abs(x) else ZERO  # cos(90°) is zero


def _logarithm(name: str, help: str, ln_of_base: Callable[[], Decimal]) -> Function:
    def three(x: Decimal, _: Decimal) -> _Three:
        slope = 1 / (x * ln_of_base())
        return slope, -slope / x, 2 * slope / x**2

    def deviations(at: Estimates) -> Rule:
        a, divisor = at.first, float(ln_of_base())
        return lambda d: np.log1p(d / a) / divisor

    outside = "a number that is not above zero"
    return _single(name, help, getattr(Decimal, name), three, deviations, defined=lambda x: x > 0, outside=outside)


def _wave(name: str, help: str, slope_at: Callable[[Decimal], Decimal]) -> Function:
    def three(x: Decimal, v: Decimal) -> _Three:
        slope = slope_at(x)
        return slope, -v, -slope

    deviations = _by_floats(lambda a, v, slope, d: slope * _sine(d) - 2 * v * _sine(d / 2) ** 2)
    return _single(name, help, partial(_circular, name), three, deviations)


def _sine(d: Any) -> Any:
    """Up to 0.1, five terms of the series hold every digit of a double, at a third of the cost of NumPy's sine."""
    if not -0.1 < np.min(d) <= np.max(d) < 0.1:
        return np.sin(d)
    square = d * d
    total = square / 362880
    for coefficient in (-1 / 5040, 1 / 120, -1 / 6):
        total += coefficient
        total *= square
    total *= d
    return total + d


def _hyperbolic(name: str, help: str, derivative: str) -> Function:
    def three(x: Decimal, v: Decimal) -> _Three:
        slope = transcendental(derivative, x)
        return slope, v, slope

    deviations = _by_floats(lambda a, v, slope, d: 2 * getattr(np, derivative)(a + d / 2) * np.sinh(d / 2))
    return _single(name, help, partial(transcendental, name), three, deviations, defined=lambda x: abs(x) <= 1000)


def _arc(name: str, help: str, sign: int) -> Function:
    def three(x: Decimal, _: Decimal) -> _Three | None:
        if abs(x) == 1:
            return None
        slope = sign / (1 - x**2).sqrt()
        return slope, x * slope**3, (1 + 2 * x**2) * slope**5

    def deviations(at: Estimates) -> Rule:
        a, root = at.first, float((1 - at.arguments[0] ** 2).sqrt())
        return lambda d: sign * _arcsine(a, root, d)

    value, outside = partial(transcendental, name), "a number outside -1 to 1"
    return _single(name, help, value, three, deviations, defined=lambda x: abs(x) <= 1, outside=outside)


def _arcsine(a: float, root: float, d: Real) -> Real:
    shrink = d * (2 * a + d)
    moved = np.sqrt(root * root - shrink)
    drop = shrink / (moved + root) if root else -moved
    return np.arctan2(d * root + a * drop, moved * root + a * (a + d))


def _tan(x: Decimal) -> Decimal:
    cosine = _circular("cos", x)
    if not cosine:
        raise Undefined("tan of a right angle")
    return _circular("sin", x) / cosine


def _abs_deviations(a: float, v: float, _: float, d: Real) -> Real:
    sign = math.copysign(1, a)
    return np.maximum(sign * d, -2 * v - sign * d)


def _extreme(name: str, help: str, choose: Callable[..., Decimal], pick: Rule) -> Function:
    def derivatives(v: Decimal, *arguments: Decimal) -> Derivatives | None:
        if arguments.count(v) > 1:
            return None
        return tuple(Decimal(argument == v) for argument in arguments), (), ()

    def deviations(at: Estimates) -> Rule:
        gaps = [float(argument - at.value) for argument in at.arguments]
        return lambda *changes: reduce(pick, (gap + change for gap, change in zip(gaps, changes, strict=True)))

    parameters = (Parameter("a"), Parameter("b"))
    return Function(name, parameters, help, choose, derivatives, deviations, "common", repeats=True)


def _angle(y: Decimal, x: Decimal) -> Decimal:
    if not x and not y:
        raise Undefined("atan2 of two zeros")
    return transcendental("atan2", y, x)


def _angle_derivatives(_: Decimal, y: Decimal, x: Decimal) -> Derivatives:
    """An angle is followed across the cut at ±π, so it has its derivatives there too."""
    square = x**2 + y**2
    second = 2 * x * y / square**2
    along_y, along_x = 2 * x * (3 * y**2 - x**2) / square**3, 2 * y * (3 * x**2 - y**2) / square**3
    return (
        (x / square, -y / square),
        (-second, (y**2 - x**2) / square**2, second),
        (along_y, along_x, -along_y, -along_x),
    )


def _angle_deviations(at: Estimates) -> Rule:
    """The angle from the estimate's direction. It does not jump where atan2 does: 181° is not −179°."""
    y, x = map(float, at.arguments)
    return lambda dy, dx: np.arctan2(x * dy - y * dx, x * (x + dx) + y * (y + dy))


ENTRIES = (
    _single(
        "sqrt",
        "The square root.",
        Decimal.sqrt,
        lambda x, v: (v / (2 * x), -v / (4 * x**2), 3 * v / (8 * x**3)) if x else None,
        _by_floats(lambda a, v, slope, d: d / (np.sqrt(a + d) + v) if v else np.sqrt(d)),
        defined=lambda x: x >= 0,
        outside="a negative number",
        dimensions="root",
    ),
    _single(
        "exp",
        "The exponential function.",
        Decimal.exp,
        lambda x, v: (v, v, v),
        _by_floats(lambda a, v, slope, d: v * np.expm1(d) if a > -300 else np.exp(a + d) - v),
    ),
    _logarithm("ln", "The natural logarithm.", lambda: ONE),
    _logarithm("log10", "The logarithm to base 10.", lambda: Decimal(10).ln()),
    _single(
        "abs",
        "The size, without its sign.",
        abs,
        lambda x, v: (ONE.copy_sign(x), ZERO, ZERO) if x else None,
        _by_floats(_abs_deviations),
        dimensions="common",
    ),
    _wave("sin", "The sine of an angle.", partial(_circular, "cos")),
    _wave("cos", "The cosine of an angle.", lambda x: -_circular("sin", x)),
    _single(
        "tan",
        "The tangent of an angle.",
        _tan,
        lambda x, v: (1 + v**2, 2 * v * (1 + v**2), (1 + v**2) * (2 + 6 * v**2)),
        _by_floats(lambda a, v, slope, d: slope / (1 / np.tan(d) - v)),
    ),
    _arc("asin", "The angle whose sine is x.", 1),
    _arc("acos", "The angle whose cosine is x.", -1),
    _single(
        "atan",
        "The angle whose tangent is x.",
        partial(transcendental, "atan"),
        lambda x, v: (1 / (1 + x**2), -2 * x / (1 + x**2) ** 2, (6 * x**2 - 2) / (1 + x**2) ** 3),
        _by_floats(lambda a, v, slope, d: np.arctan2(d, 1 + a * (a + d))),
    ),
    Function(
        "atan2",
        (Parameter("y"), Parameter("x")),
        "The angle of the point (x, y).",
        _angle,
        _angle_derivatives,
        _angle_deviations,
        "ratio",
    ),
    _hyperbolic("sinh", "The hyperbolic sine.", "cosh"),
    _hyperbolic("cosh", "The hyperbolic cosine.", "sinh"),
    _single(
        "tanh",
        "The hyperbolic tangent.",
        partial(transcendental, "tanh"),
        lambda x, v: (1 - v**2, -2 * v * (1 - v**2), (1 - v**2) * (6 * v**2 - 2)),
        _by_floats(lambda a, v, slope, d: np.where(np.abs(d) < 1, slope / (1 / np.tanh(d) + v), np.tanh(a + d) - v)),
    ),
    _extreme("min", "The least of the values.", min, np.minimum),
    _extreme("max", "The greatest of the values.", max, np.maximum),
)
