"""The functions of a formula at the estimates: values and derivatives, in decimal. Callers set the precise context."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cache
from typing import Any

from calculations.engine.units.numbers import NOISE, PRECISE, tidied

ZERO, ONE = Decimal(0), Decimal(1)

Derivatives = tuple[tuple[Decimal, ...], tuple[Decimal, ...], tuple[Decimal, ...]]
"""Of first, second and third order. For two arguments a and b: (a, b), (aa, ab, bb), (aaa, aab, abb, bbb)."""


class Undefined(Exception):
    """The text says what has no value."""


@cache
def _mpmath() -> Any:
    import mpmath  # only budgets with trigonometry pay for the import

    context = mpmath.MPContext()
    context.dps = PRECISE.prec + 5
    return context


def _transcendental(name: str, *arguments: Decimal) -> Decimal:
    context = _mpmath()
    return +Decimal(str(getattr(context, name)(*(context.mpf(str(x)) for x in arguments))))


def _circular(name: str, x: Decimal) -> Decimal:
    if abs(x) > 10**30:
        raise Undefined("an angle that is far too large")
    value = _transcendental(name, x)
    return value if abs(value) > NOISE * abs(x) else ZERO  # cos(90°) is zero


def signed_sum(signs: Sequence[int], terms: Sequence[Decimal]) -> Decimal:
    value = sum((sign * term for sign, term in zip(signs, terms, strict=True)), ZERO)
    return ZERO if abs(value) < NOISE * max(map(abs, terms)) else tidied(value)


def value_of(name: str, arguments: list[Decimal]) -> Decimal:
    x, y = arguments[0], arguments[-1]
    match name:
        case "*":
            return tidied(x * y)
        case "/" if not y:
            raise Undefined("a division by zero")
        case "/":
            return tidied(x / y)
        case "^":
            return _power(x, y)
        case "sqrt" if x < 0:
            raise Undefined("sqrt of a negative number")
        case "ln" | "log10" if x <= 0:
            raise Undefined(f"{name} of a number that is not above zero")
        case "sqrt" | "ln" | "log10" | "exp":
            return tidied(getattr(x, name)())
        case "abs":
            return abs(x)
        case "min":
            return min(arguments)
        case "max":
            return max(arguments)
        case "sin" | "cos":
            return tidied(_circular(name, x))
        case "tan" if not _circular("cos", x):
            raise Undefined("tan of a right angle")
        case "tan":
            return tidied(_circular("sin", x) / _circular("cos", x))
        case "asin" | "acos" if abs(x) > 1:
            raise Undefined(f"{name} of a number outside -1 to 1")
        case "atan2" if not x and not y:
            raise Undefined("atan2 of two zeros")
        case "sinh" | "cosh" if abs(x) > 1000:
            raise Undefined(f"{name} of a number that is far too large")
    return _transcendental(name, *arguments)


def _power(base: Decimal, exponent: Decimal) -> Decimal:
    if not base and exponent <= 0:
        raise Undefined("zero to a power that is not above zero")
    if base < 0 and exponent != exponent.to_integral_value():
        raise Undefined("a negative number to a fractional power")
    return tidied(base**exponent)


def derivatives_of(name: str, arguments: list[Decimal], v: Decimal) -> Derivatives | None:
    """The derivatives of a function whose value is v; None at a kink or where the slope is infinite."""
    x, y = arguments[0], arguments[-1]
    match name:
        case "*":
            return (y, x), (ZERO, ONE, ZERO), ()
        case "/":
            return (1 / y, -v / y), (ZERO, -1 / y**2, 2 * v / y**2), (ZERO, ZERO, 2 / y**3, -6 * v / y**3)
        case "^":
            return _power_derivatives(x, y, v)
        case "atan2":
            return _angle_derivatives(x, y)
        case "min" | "max":
            return (tuple(Decimal(a == v) for a in arguments), (), ()) if arguments.count(v) == 1 else None
    three = _single_derivatives(name, x, v)
    return three and ((three[0],), (three[1],), (three[2],))


def _single_derivatives(name: str, x: Decimal, v: Decimal) -> tuple[Decimal, Decimal, Decimal] | None:
    match name:
        case "abs" if x:
            return ONE.copy_sign(x), ZERO, ZERO
        case "sqrt" if x:
            return v / (2 * x), -v / (4 * x**2), 3 * v / (8 * x**3)
        case "exp":
            return v, v, v
        case "ln" | "log10":
            slope = 1 / x if name == "ln" else 1 / (x * Decimal(10).ln())
            return slope, -slope / x, 2 * slope / x**2
        case "sin" | "cos":
            slope = _circular("cos", x) if name == "sin" else -_circular("sin", x)
            return slope, -v, -slope
        case "sinh" | "cosh":
            slope = _transcendental("cosh" if name == "sinh" else "sinh", x)
            return slope, v, slope
        case "tan":
            slope = 1 + v**2
            return slope, 2 * v * slope, slope * (2 + 6 * v**2)
        case "tanh":
            slope = 1 - v**2
            return slope, -2 * v * slope, slope * (6 * v**2 - 2)
        case "asin" | "acos" if abs(x) < 1:
            slope = (1 if name == "asin" else -1) / (1 - x**2).sqrt()
            return slope, x * slope**3, (1 + 2 * x**2) * slope**5
        case "atan":
            slope = 1 / (1 + x**2)
            return slope, -2 * x * slope**2, (6 * x**2 - 2) * slope**3
    return None


def _power_derivatives(x: Decimal, n: Decimal, v: Decimal) -> Derivatives | None:
    if not x:
        if n != n.to_integral_value() and n < 3:
            return None
        return (Decimal(n == 1), ZERO), (2 * Decimal(n == 2), ZERO, ZERO), (6 * Decimal(n == 3), ZERO, ZERO, ZERO)
    # A negative base has a whole, exact exponent: nothing varies along it. Twenty digits keep the logarithm cheap.
    log = x.ln(_SHORT) if x > 0 else ZERO
    return (
        (n * v / x, v * log),
        (n * (n - 1) * v / x**2, v / x * (1 + n * log), v * log**2),
        (
            n * (n - 1) * (n - 2) * v / x**3,
            v / x**2 * (2 * n - 1 + n * (n - 1) * log),
            v / x * log * (2 + n * log),
            v * log**3,
        ),
    )


_SHORT = PRECISE.copy()
_SHORT.prec = 20


def _angle_derivatives(y: Decimal, x: Decimal) -> Derivatives:
    """An angle is followed across the cut at ±π, so it has its derivatives there too."""
    square = x**2 + y**2
    second = 2 * x * y / square**2
    along_y, along_x = 2 * x * (3 * y**2 - x**2) / square**3, 2 * y * (3 * x**2 - y**2) / square**3
    return (
        (x / square, -y / square),
        (-second, (y**2 - x**2) / square**2, second),
        (along_y, along_x, -along_y, -along_x),
    )
