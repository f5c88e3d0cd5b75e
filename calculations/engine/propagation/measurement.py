"""One result resolved to numbers and linearised: all that the methods work from (JCGM 100 5.1, 5.2 and G.4)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

import numpy as np

from calculations.engine import limits
from calculations.engine.budget.model import Model, Output
from calculations.engine.budget.quantities import Quantity
from calculations.engine.budget.shapes import Shape
from calculations.engine.errors import BudgetError, BudgetWarning
from calculations.engine.expressions.derivatives import Slopes, differentiate, second_order_terms
from calculations.engine.expressions.graph import NONLINEAR, Graph
from calculations.engine.propagation.convolution import Convolution
from calculations.engine.propagation.correlation import Group, among
from calculations.engine.units.numbers import tidied
from calculations.engine.units.unit import Unit
from calculations.engine.units.unit_parser import parse_unit


@dataclass
class Measurement:
    """Mappings are by symbol key, and numbers are in the result's unit."""

    output: Output
    unit: Unit
    quantities: list[Quantity]  # in the budget's order
    varying: list[Quantity]  # those that move the result, in the order of their symbols
    groups: list[Group]
    graph: Graph  # the part of the model that leads to it
    slopes: Slopes
    estimate: Decimal
    sensitivities: dict[str, Decimal]
    contributions: dict[str, float]
    warnings: list[BudgetWarning]
    u: float = 0.0
    dof: float = math.inf
    shares: dict[str, float] = field(default_factory=dict)
    group_contributions: list[float] = field(default_factory=list)  # of each group as a whole

    @property
    def symbol(self) -> str:
        return self.output.symbol

    @property
    def linear(self) -> bool:
        return self.graph.result.degree != NONLINEAR

    @property
    def copula_groups(self) -> list[Group]:
        """Those whose sum has no known shape. Without any, the `terms` are exact and independent."""
        return [group for group in self.groups if not group.is_one_term]

    @property
    def has_one_central_peak(self) -> bool:
        """True for any sum of symmetric shapes that each have one. Its shortest interval is the symmetric one."""
        return self.linear and all(shape.kind != "arcsine" for shape in self.shapes.values())

    @cached_property
    def shapes(self) -> dict[str, Shape]:
        """The contributions that are not zero, by the symbol as typed."""
        return {q.symbol: q.shape(size) for q in self.varying if (size := abs(self.contributions[q.key]))}

    @cached_property
    def terms(self) -> dict[str, Shape]:
        """The same with each group as one normal or Student term, under its members' names."""
        grouped = {member.symbol for group in self.groups for member in group.members}
        terms = {symbol: shape for symbol, shape in self.shapes.items() if symbol not in grouped}
        for group, size in zip(self.groups, self.group_contributions, strict=True):
            if size:
                terms[group.names] = Shape("student" if group.dof < math.inf else "normal", size, group.dof)
        return terms

    @cached_property
    def convolution(self) -> Convolution:
        return Convolution(list(self.terms.values()))

    @cached_property
    def second_order(self) -> tuple[float, float]:
        """u with the second-order terms, and the shift of the mean. NaN where the expansion fails."""
        if self.linear:
            return self.u, 0.0
        if self.slopes.kink:
            return math.nan, math.nan
        position = {quantity.key: index for index, quantity in enumerate(self.varying)}
        rows = np.eye(len(position))
        for group in self.groups:
            members = [position[member.key] for member in group.members]
            rows[np.ix_(members, members)] = group.root()
        spreads = {self.graph.leaves[q.key]: row * q.u_in_si for q, row in zip(self.varying, rows, strict=True)}
        added, shift = second_order_terms(self.graph, self.slopes, spreads)
        factor = float(self.unit.factor)
        variance = self.u * self.u + added / factor / factor
        return (math.sqrt(variance) if 0 <= variance < math.inf else math.nan), shift / factor


def linearise(model: Model, output: Output, quantities: list[Quantity], groups: Sequence[Group]) -> Measurement:
    """Callers set the precise context."""
    unit, graph = parse_unit(output.unit), model.graph.towards(output.key)
    by_key = {quantity.key: quantity for quantity in quantities}
    slopes = differentiate(graph, model.derivatives)
    sensitivities, contributions = {}, {}
    for key, quantity in by_key.items():
        slope = slopes.of_result[graph.leaves[key]] if key in graph.leaves else Decimal(0)
        sensitivities[key] = slope * quantity.unit.factor / unit.factor
        contributions[key] = sensitivities[key] * quantity.u
        if max(abs(sensitivities[key]), abs(contributions[key])).adjusted() > limits.RESULT_EXPONENT and slope:
            message = f"The sensitivity to {quantity.symbol} overflows. Check the values and the units."
            raise output.error(BudgetError("model", message, code="overflow", input=quantity.symbol))
        if contributions[key].adjusted() < -limits.RESULT_EXPONENT:
            contributions[key] = Decimal(0)
    if graph.result.degree == NONLINEAR:
        moving = {graph.steps[index].symbol for index in graph.moving_steps()} - {""}
    else:
        moving = {key for key, contribution in contributions.items() if contribution}

    measurement = Measurement(
        output=output,
        unit=unit,
        quantities=quantities,
        varying=[by_key[key] for key in sorted(moving)],
        groups=among(groups, moving),
        graph=graph,
        slopes=slopes,
        estimate=tidied(graph.result.value / unit.factor),
        sensitivities=sensitivities,
        contributions={key: float(contribution) or 0.0 for key, contribution in contributions.items()},
        warnings=[],
    )
    _combine(measurement, contributions)
    return measurement


def correlation_of(one: Measurement, other: Measurement, groups: Sequence[Group]) -> float | None:
    """Of two results, to first order (JCGM 100 F.1.2.3). `groups` are those of the whole budget."""
    if not one.u or not other.u:
        return None
    # In decimals, as the terms of correlated inputs may cancel closely.
    first, second = ({q.key: each.sensitivities[q.key] * q.u for q in each.quantities} for each in (one, other))
    covariance = sum((first[key] * second[key] for key in first), Decimal(0))
    for group in groups:
        keys = [member.key for member in group.members]
        for key, row in zip(keys, group.exact_rows, strict=True):
            pairs = zip(keys, row, strict=True)
            covariance += first[key] * sum(r * second[each] for each, r in pairs if r and each != key)
    return min(max(float(covariance / Decimal(one.u) / Decimal(other.u)), -1.0), 1.0) or 0.0


def _correlated_dof(group: Group) -> BudgetWarning:
    message = f"Welch–Satterthwaite does not hold for the correlated inputs {group.names}. They count as one term with "
    if group.is_one_term:
        message += f"{group.dof:g} degrees of freedom, which is exact if they come from one fit or one set of readings."
    else:
        message += f"their smallest degrees of freedom, {group.dof:g}."
    return BudgetWarning("correlated_dof", message, "correlations", {"dof": group.dof})


def _combine(measurement: Measurement, contributions: dict[str, Decimal]) -> None:
    """Set u, the shares, and ν_eff by Welch–Satterthwaite with each group of dependent inputs as one term."""
    parts = {quantity.key: contributions[quantity.key] ** 2 for quantity in measurement.varying}
    terms = {quantity.key: (parts[quantity.key], quantity.dof) for quantity in measurement.varying}
    for group in measurement.groups:
        keys = [member.key for member in group.members]
        alone = sum(terms.pop(key)[0] for key in keys)
        for key, row in zip(keys, group.exact_rows, strict=True):
            covariance = sum(r * contributions[other] for other, r in zip(keys, row, strict=True) if r)
            parts[key] = contributions[key] * covariance
        together = sum((parts[key] for key in keys), Decimal(0))
        # What is left of a full cancellation is rounding: of doubles for paired readings, of decimals otherwise.
        if together <= alone * Decimal("1e-15" if group.paired else "1e-80"):
            together = Decimal(0)
            parts.update(dict.fromkeys(keys, together))
        terms[keys[0]] = together, group.dof
        measurement.group_contributions.append(float(together.sqrt()))
        if not group.paired and group.fitted is None and group.dof < math.inf:
            measurement.warnings.append(_correlated_dof(group))
    variance = sum((part for part, _ in terms.values()), Decimal(0))
    if variance:
        measurement.u = float(variance.sqrt())
        measurement.shares = {key: float(part / variance) or 0.0 for key, part in parts.items()}
        spread = sum(part**2 / Decimal(repr(dof)) for part, dof in terms.values() if dof < math.inf)
        measurement.dof = float(variance**2 / spread) if spread else math.inf
