"""Whether a result has a mean and a variance for its trials to estimate."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from calculations.engine.propagation.measurement import Measurement
from calculations.engine.propagation.sampling.sample import Moments

_BOUNDED = ("sin", "cos", "tanh", "atan", "atan2", "asin", "acos")
_SLOW = 1e-9  # a logarithm grows more slowly than any power


def dominates(extremes: Iterable[float], moments: Moments) -> bool:
    """Whether one of these trials holds a tenth of the variance."""
    extreme = max(abs(trial - moments.mean) for trial in extremes)
    return extreme * extreme > moments.squares / 10 or not math.isfinite(moments.squares)


@dataclass
class Tails:
    measurement: Measurement

    def order(self, dominated: bool) -> float:
        """Moments exist below this order, as Student's do below ν.

        Strictly, no quotient of normal inputs has a variance, nor has the cube of six readings' mean. The model's own
        tails count only when the trials show them, since the figure is otherwise stable and is the one in use.
        """
        of_inputs = min(quantity.shape().dof for quantity in self.measurement.varying)
        return min(of_inputs, self._of_model) if dominated else of_inputs

    @cached_property
    def _of_model(self) -> float:
        """From the power of each unbounded input that the result grows as, and from the poles that they can reach."""
        graph = self.measurement.graph
        shapes = {quantity.key: quantity.shape() for quantity in self.measurement.varying}
        dofs = {key: shape.dof for key, shape in shapes.items() if shape.half_width == math.inf}
        # The members of a multivariate t share one random scale, so they are large together.
        joint = [group.members for group in self.measurement.groups if group.is_one_term and group.dof < math.inf]
        source = {member.key: members[0].key for members in joint for member in members}
        dofs["a pole"] = 1  # the reciprocal of what can pass through zero has Cauchy's tails
        growth: dict[int, dict[str, float]] = {}
        for index in graph.moving_steps():
            step = graph.steps[index]
            parts = [growth.get(argument, {}) for argument in step.arguments]
            match step.operation:
                case "symbol":
                    powers = {source.get(step.symbol, step.symbol): 1.0} if step.symbol in dofs else {}
                case "*":
                    powers = _product(*parts)
                case "/":
                    powers = _product(parts[0], _raised(parts[1], -1))
                case "^" if not parts[1]:
                    powers = _raised(parts[0], float(graph.steps[step.arguments[1]].value))
                case "^" | "exp" | "sinh" | "cosh":
                    powers = _raised(parts[-1], 1 / _SLOW)
                case "sqrt" | "ln" | "log10" | "tan":
                    powers = _raised(parts[0], {"sqrt": 0.5, "tan": -1}.get(step.operation, _SLOW))
                case name if name in _BOUNDED:
                    powers = {}
                case _:
                    powers = {key: max(p.get(key, 0) for p in parts) for key in set().union(*parts)}
            growth[index] = powers
        result = growth[len(graph.steps) - 1]
        return min((dofs[key] / power for key, power in result.items() if power), default=math.inf)


def _product(one: dict[str, float], other: dict[str, float]) -> dict[str, float]:
    return {key: one.get(key, 0) + other.get(key, 0) for key in one | other}


def _raised(base: dict[str, float], exponent: float) -> dict[str, float]:
    if exponent < 0:
        return {"a pole": -exponent} if base else {}
    return {key: power * exponent for key, power in base.items()}
