"""The warning that a model uses a curve outside the range of its points."""

from collections.abc import Iterator
from decimal import Decimal

from calculations.engine.budget.fits.basis import Powers
from calculations.engine.budget.fits.calls import CurveCalls
from calculations.engine.budget.fits.curve import Curve
from calculations.engine.errors import BudgetWarning
from calculations.engine.expressions.derivatives import differentiate
from calculations.engine.expressions.graph import Graph
from calculations.engine.units.unit_parser import parse_unit

_MARGIN = Decimal("0.01")  # of the range: a reading at the last point falls on either side of it
_SAME = Decimal("1e-30")


def outside_range(calls: CurveCalls, graph: Graph) -> Iterator[BudgetWarning]:
    curve = calls.curve
    is_constant = isinstance(curve.basis, Powers) and curve.basis.count == 1
    if is_constant or not curve.span:
        return
    low, high = min(curve.z), max(curve.z)
    called_at = [z for step, z in calls.used_at.items() if step in graph.origins]
    for z in dict.fromkeys(called_at) or _written_out(curve, graph):
        if low - _MARGIN * curve.span <= z <= high + _MARGIN * curve.span:
            continue
        x, least, most = (float(place + curve.points.origin) for place in (z, low, high))
        unit = f" {curve.fit.x_unit}".rstrip()
        message = (
            f"Fit {curve.label} is used at {x:.9g}{unit}, outside its points, which go from {least:.9g} to "
            f"{most:.9g}{unit}. The uncertainty holds only if the curve keeps its form there."
        )
        values = {"fit": curve.label, "x": x, "least": least, "most": most}
        yield BudgetWarning("outside_fitted_range", message, "model", values)


def _written_out(curve: Curve, graph: Graph) -> list[Decimal]:
    """Where a model uses a polynomial that it writes out.

    Forwards or inversely, the sensitivities to the coefficients are then as 1 : z : z², and some step has the value z.
    """
    keys = [quantity.key for quantity in curve.quantities]
    if not isinstance(curve.basis, Powers) or not set(keys) <= set(graph.leaves):
        return []
    slopes = differentiate(graph)
    sensitivities = [slopes.of_result[graph.leaves[key]] for key in keys]
    if not sensitivities[0]:
        return []
    z = sensitivities[1] / sensitivities[0]
    if not all(_are_same(sensitivities[power], sensitivities[0] * z**power) for power in range(2, len(keys))):
        return []
    unit = parse_unit(curve.fit.x_unit)
    for index, step in enumerate(graph.steps):
        is_z = step.dimension == unit.dimension and _are_same(step.value, z)
        # A ratio of the coefficients alone, such as −a/b, is a property of the curve and no use of it.
        if is_z and any(leaf.symbol not in keys for leaf in graph.leaves_under(index)):
            return [z / unit.factor]
    return []


def _are_same(one: Decimal, other: Decimal) -> bool:
    return abs(one - other) <= _SAME * abs(other)
