"""A named fit as a function of the model, forwards and inversely. Both become ordinary steps of the model's graph."""

from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise

from calculations.engine.budget.fits.basis import Powers
from calculations.engine.budget.fits.curve import Curve
from calculations.engine.errors import BudgetError
from calculations.engine.expressions.graph import Graph
from calculations.engine.units.conversion import in_words
from calculations.engine.units.unit_parser import parse_unit

# Each doubles the right digits, starting from the root at the estimates. Two already give three exact derivatives.
_NEWTON_STEPS = 4
_SLOPE_STEP = Decimal("1e-6")  # of the fitted range
_REACH = [Decimal(2) ** power / 32 for power in range(10)]  # how far outside the range a root is sought, in ranges


@dataclass
class CurveCalls:
    """Raises BudgetError for the field "model"."""

    curve: Curve
    used_at: dict[int, Decimal] = field(default_factory=dict)  # each call's z, by its step in the whole graph

    def forward(self, graph: Graph, argument: int) -> int:
        fit = self.curve.fit
        _check_argument(graph, argument, fit.functions[0], fit.x_unit)
        z = graph.total([argument, graph.number(self.curve.points.origin, fit.x_unit)], [1, -1])
        self._record(graph, z)
        return graph.total([self._value(graph, z)], [1])

    def inverse(self, graph: Graph, argument: int) -> int:
        fit = self.curve.fit
        _check_argument(graph, argument, fit.functions[1], fit.y_unit)
        if isinstance(self.curve.basis, Powers) and len(fit.coefficients) == 2:
            intercept, slope = map(graph.symbol, fit.coefficients)
            z = graph.apply("/", [graph.total([argument, intercept], [1, -1]), slope])
        else:
            z = self._by_newton(graph, argument)
        self._record(graph, z)
        # The checks of temperature scales pass over an origin of zero, so x is counted from the furthest point.
        far, unit = max(self.curve.points.x.values, key=abs), parse_unit(fit.x_unit)
        origin = graph.constant((self.curve.points.origin - far) * unit.factor, unit.dimension)
        return graph.total([graph.number(far, fit.x_unit), origin, z], [1, 1, 1])

    def _record(self, graph: Graph, z: int) -> None:
        self.used_at[z] = graph.steps[z].value / parse_unit(self.curve.fit.x_unit).factor

    def _value(self, graph: Graph, z: int) -> int:
        return self.curve.basis.add_to(graph, [graph.symbol(name) for name in self.curve.fit.coefficients], z)

    def _by_newton(self, graph: Graph, y: int) -> int:
        """Newton's steps are written out, so that derivatives and trials pass through them as through any formula."""
        x_unit, y_unit = parse_unit(self.curve.fit.x_unit), parse_unit(self.curve.fit.y_unit)
        root = _root(self.curve, graph.steps[y].value / y_unit.factor)
        z = graph.constant(root * x_unit.factor, x_unit.dimension)
        step = graph.constant(self.curve.span * _SLOPE_STEP * x_unit.factor, x_unit.dimension)
        for _ in range(_NEWTON_STEPS):
            here = self._value(graph, z)
            further = self._value(graph, graph.total([z, step], [1, 1]))
            slope = _of_one_sign(graph, graph.apply("/", [graph.total([further, here], [1, -1]), step]))
            correction = graph.apply("/", [graph.total([y, here], [1, -1]), slope])
            z = graph.total([z, correction], [1, 1])
        return z


def _of_one_sign(graph: Graph, slope: int) -> int:
    """The same value, by way of a square root. A trial that passes the curve's turning point then has no value."""
    estimate = graph.constant(graph.steps[slope].value, graph.steps[slope].dimension)
    root = graph.apply("sqrt", [graph.apply("/", [slope, estimate])])
    return graph.apply("*", [graph.apply("*", [root, root]), estimate])


def _root(curve: Curve, y: Decimal) -> Decimal:
    """The one z at which the curve is y: within the fitted range, or else on the branch that leaves it."""
    misses = list(zip(curve.grid, curve.grid_design @ curve.estimates - y, strict=True))
    brackets = [(low, high) for (low, below), (high, above) in pairwise(misses) if (below < 0) != (above < 0)]
    brackets = brackets or _brackets_outside(curve, y)
    if len(brackets) != 1:
        amount = f"{float(y):g} {curve.fit.y_unit}".strip()
        cause = "has that value at more than one x" if brackets else "does not reach that value"
        message = f"{curve.fit.functions[1]} has no value at {amount}: the curve {cause}. Check the value and the fit."
        raise BudgetError("model", message, code="undefined", operation=curve.fit.functions[1], fit=curve.label)
    start, end = brackets[0]

    def miss(share: float) -> float:
        return float(curve.value_at(start + (end - start) * Decimal(share)) - y)

    from scipy.optimize import brentq  # it would add a third to the start of every command

    return Decimal(start + (end - start) * Decimal(brentq(miss, 0, 1)))


def _brackets_outside(curve: Curve, y: Decimal) -> list[tuple[Decimal, Decimal]]:
    brackets = []
    for end, direction in ((min(curve.z), -1), (max(curve.z), 1)):
        near, near_miss = end, curve.value_at(end) - y
        for reach in _REACH:
            far = end + direction * reach * curve.span
            try:
                far_miss = curve.value_at(far) - y
            except BudgetError:  # a basis function ends here
                break
            if near_miss * far_miss <= 0 and near_miss != far_miss:
                brackets.append((near, far))
                break
            if abs(far_miss) >= abs(near_miss):
                break
            near, near_miss = far, far_miss
    return brackets


def _check_argument(graph: Graph, argument: int, function: str, unit_text: str) -> None:
    step, unit = graph.steps[argument], parse_unit(unit_text)
    if step.dimension != unit.dimension:
        message = (
            f"{function} needs a value that is {in_words(unit_text)}, but {step.symbol or 'its argument'} is "
            f"{step.unit_in_words}. Check the units of the fit, and which way it is used."
        )
        raise BudgetError("model", message, code="dimension_mismatch", unit=step.unit_text, expected_unit=unit_text)
    temperatures = [leaf for leaf in graph.leaves_under(argument) if parse_unit(leaf.unit).scale]
    scales = {parse_unit(leaf.unit).scale for leaf in temperatures}
    has_written_offset = len(temperatures) > 1 and any(not leaf.symbol for leaf in temperatures)
    if unit.scale and scales and unit.scale not in scales and not has_written_offset:
        message = (
            f"{function} needs a temperature in {unit_text}, but its argument is in {min(scales)}, and no offset is "
            f"added. Give it in {unit_text}, or write the offset, as in T - 273.15 [K]."
        )
        raise BudgetError("model", message, code="mixed_references", unit=min(scales), expected_unit=unit_text)
