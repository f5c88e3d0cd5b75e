"""A nonlinear model run on deviations: every step yields f(x + d) − f(x), written so that nothing cancels.

The values at the estimates are exact, so a spread of 1e-15 on a value of 1e7 keeps all its digits.
"""

from collections.abc import Callable

import numpy as np

from calculations.engine.expressions.functions.definition import Derivatives, Estimates
from calculations.engine.expressions.functions.table import FUNCTIONS
from calculations.engine.expressions.graph import GraphStep
from calculations.engine.propagation.sampling.draws import Trials

Rule = Callable[..., Trials]


def rule_for(step: GraphStep, arguments: list[GraphStep], derivatives: Derivatives) -> Rule:
    if step.operation in FUNCTIONS:
        values = tuple(argument.value for argument in arguments)
        moving = tuple(bool(argument.degree) for argument in arguments)
        return FUNCTIONS[step.operation].deviations(Estimates(values, step.value, derivatives, moving))
    first, last = arguments[0], arguments[-1]
    a, b, v = float(first.value), float(last.value), float(step.value)
    match step.operation:
        case "*" if not first.degree:
            return lambda _, db: a * db
        case "*" if not last.degree:
            return lambda da, _: b * da
        case "*" if not b:  # the shorter way round
            return lambda da, db: _product(b, a, db, da)
        case "*":
            return lambda da, db: _product(a, b, da, db)
        case "/":
            return lambda da, db: (da - v * db) / (b + db)
        case "^" if last.degree:
            return lambda da, db: _grown(v, b * np.log1p(da / a) + db * np.log(a + da))
        case "^" if b == 2:
            return lambda d, _: d * (2 * a + d)
    return lambda d, _: _power(a, b, v, d)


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
