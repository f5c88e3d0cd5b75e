"""Sums, products, quotients and powers at the estimates, in decimal. Callers set the precise context."""

from collections.abc import Sequence
from decimal import Decimal

from calculations.engine.expressions.functions.definition import Derivatives, Undefined
from calculations.engine.expressions.functions.series import ONE, ZERO
from calculations.engine.units.numbers import NOISE, PRECISE, tidied

_SHORT = PRECISE.copy()
_SHORT.prec = 20


def signed_sum(signs: Sequence[int], terms: Sequence[Decimal]) -> Decimal:
    value = sum((sign * term for sign, term in zip(signs, terms, strict=True)), ZERO)
    return ZERO if abs(value) < NOISE * max(map(abs, terms)) else tidied(value)


def value_of(operator: str, x: Decimal, y: Decimal) -> Decimal:
    if operator == "^":
        return _power(x, y)
    if operator == "*":
        return tidied(x * y)
    if not y:
        raise Undefined("a division by zero")
    return tidied(x / y)


def _power(base: Decimal, exponent: Decimal) -> Decimal:
    if not base and exponent <= 0:
        raise Undefined("zero to a power that is not above zero")
    if base < 0 and exponent != exponent.to_integral_value():
        raise Undefined("a negative number to a fractional power")
    return tidied(base**exponent)


def derivatives_of(operator: str, v: Decimal, x: Decimal, y: Decimal) -> Derivatives | None:
    if operator == "^":
        return _power_derivatives(x, y, v)
    if operator == "*":
        return (y, x), (ZERO, ONE, ZERO), ()
    return (1 / y, -v / y), (ZERO, -1 / y**2, 2 * v / y**2), (ZERO, ZERO, 2 / y**3, -6 * v / y**3)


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
