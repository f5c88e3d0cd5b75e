"""A nonlinear model run on deviations: every step yields f(x + d) − f(x), written so that nothing cancels.

The values at the estimates are exact, so a spread of 1e-15 on a value of 1e7 keeps all its digits.
"""

import math
from collections.abc import Callable
from decimal import Decimal
from functools import reduce

import numpy as np

from calculations.engine.expressions.graph import GraphStep
from calculations.engine.propagation.sampling.draws import Trials

Change = Trials | float  # an exact argument does not move
Rule = Callable[..., Trials]


def rule_for(step: GraphStep, arguments: list[GraphStep], slopes: tuple[Decimal, ...]) -> Rule:
    first, last = arguments[0], arguments[-1]
    a, b, v = float(first.value), float(last.value), float(step.value)
    match step.operation:
        case "*" if not first.degree:
            return lambda _, db: a * db
        case "*" if not last.degree:
            return lambda da, _: b * da
        case "*":
            return lambda da, db: _product(a, b, da, db)
        case "/":
            return lambda da, db: (da - v * db) / (b + db)
        case "^" if last.degree:
            return lambda da, db: _grown(v, b * np.log1p(da / a) + db * np.log(a + da))
        case "^" if b == 2:
            return lambda d, _: d * (2 * a + d)
        case "^":
            return lambda d, _: _power(a, b, v, d)
        case "min" | "max":
            gaps = [float(argument.value - step.value) for argument in arguments]
            pick = np.minimum if step.operation == "min" else np.maximum
            return lambda *changes: reduce(pick, (gap + change for gap, change in zip(gaps, changes, strict=True)))
        case "atan2":
            return lambda dy, dx: _turned(a, b, dy, dx)
        case "asin" | "acos":
            root = float((1 - first.value**2).sqrt())
            return lambda d: (1 if step.operation == "asin" else -1) * _arcsine(a, root, d)
    return _single(step.operation, a, v, float(slopes[0]))


def _single(function: str, a: float, v: float, slope: float) -> Rule:
    sign = math.copysign(1, a)
    rules: dict[str, Rule] = {
        "sqrt": lambda d: d / (np.sqrt(a + d) + v) if v else np.sqrt(d),
        "exp": lambda d: _grown(v, d) if a > -300 else np.exp(a + d) - v,
        "ln": lambda d: np.log1p(d / a),
        "log10": lambda d: np.log1p(d / a) / math.log(10),
        "abs": lambda d: np.maximum(sign * d, -2 * v - sign * d),
        "sin": lambda d: slope * np.sin(d) - 2 * v * np.sin(d / 2) ** 2,
        "cos": lambda d: slope * np.sin(d) - 2 * v * np.sin(d / 2) ** 2,
        "tan": lambda d: slope / (1 / np.tan(d) - v),
        "atan": lambda d: np.arctan2(d, 1 + a * (a + d)),
        "sinh": lambda d: 2 * np.cosh(a + d / 2) * np.sinh(d / 2),
        "cosh": lambda d: 2 * np.sinh(a + d / 2) * np.sinh(d / 2),
        "tanh": lambda d: np.where(np.abs(d) < 1, slope / (1 / np.tanh(d) + v), np.tanh(a + d) - v),
    }
    return rules[function]


def _product(a: float, b: float, da: Trials, db: Trials) -> Trials:
    change = db + b
    change *= da
    if a:
        change += a * db
    return change


def _grown(v: float, logarithm: Trials) -> Trials:
    return v * np.expm1(logarithm)


def _power(a: float, n: float, v: float, d: Trials) -> Trials:
    if not v:
        return (a + d) ** n
    ratio = d / a
    change = _grown(v, n * np.log1p(ratio))
    far = np.abs(ratio) > 0.5  # where the base may have changed its sign
    change[far] = (a + d[far]) ** n - v
    return change


def _arcsine(a: float, root: float, d: Trials) -> Trials:
    shrink = d * (2 * a + d)
    moved = np.sqrt(root * root - shrink)
    drop = shrink / (moved + root) if root else -moved
    return np.arctan2(d * root + a * drop, moved * root + a * (a + d))


def _turned(y: float, x: float, dy: Change, dx: Change) -> Trials:
    """The angle from the estimate's direction. It does not jump where atan2 does: 181° is not −179°."""
    turn: Trials = np.arctan2(x * dy - y * dx, x * (x + dx) + y * (y + dy))
    return turn
