"""Exact derivatives of an expression graph, by automatic differentiation. Callers set the precise context."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal, DecimalException
from itertools import product

import numpy as np
from numpy.typing import NDArray

from calculations.engine.expressions.functions.definition import Derivatives, by_arguments
from calculations.engine.expressions.functions.table import derivatives_of
from calculations.engine.expressions.graph import Graph, GraphStep
from calculations.engine.units.numbers import NOISE

Vector = NDArray[np.float64]


@dataclass(frozen=True)
class Slopes:
    local: list[Derivatives]  # of each step by its arguments
    of_result: list[Decimal]  # of the result by each step
    kink: str  # the function that has no derivative at the estimates, if the result depends on one


def differentiate(graph: Graph, known: dict[int, Derivatives | None] | None = None) -> Slopes:
    """One sweep back from the result gives every sensitivity.

    The parts of one graph share `known`, each step's own derivatives by its origin, so that they are found once.
    """
    steps, origins = graph.steps, graph.origins or range(len(graph.steps))
    known = {} if known is None else known
    local: list[Derivatives] = [((), (), ())] * len(steps)
    of_result = [Decimal(0)] * len(steps)
    of_result[-1] = Decimal(1)
    moving, kink = set(graph.moving_steps()), ""
    for index in reversed(range(len(steps))):
        step = steps[index]
        if not step.arguments:
            continue
        values = [steps[argument].value for argument in step.arguments]
        if origins[index] not in known:
            known[origins[index]] = _local(step, values)
        found = known[origins[index]]
        if found is None:
            # Between two one-sided slopes, take their mean; an infinite slope has nothing to offer.
            ties = values.count(step.value) if step.operation in ("min", "max") else 0
            found = tuple(Decimal(value == step.value) / ties if ties else Decimal(0) for value in values), (), ()
            if index in moving and not _is_smoothed(graph, index):
                kink = step.operation
        local[index] = found
        for argument, slope in zip(step.arguments, found[0], strict=True):
            term = of_result[index] * slope
            total = of_result[argument] + term
            of_result[argument] = total if abs(total) > NOISE * abs(term) else Decimal(0)
    return Slopes(local, of_result, kink)


def _is_smoothed(graph: Graph, index: int) -> bool:
    """Whether a corner at zero is only ever cubed or raised higher, as in min(t, 0)^3, and so bends nothing."""
    if graph.steps[index].value or graph.steps[index].operation not in ("min", "max", "abs"):
        return False
    users = [step for step in graph.steps if index in step.arguments]
    return bool(users) and all(step.operation == "^" and graph.steps[step.arguments[1]].value >= 3 for step in users)


def _local(step: GraphStep, values: list[Decimal]) -> Derivatives | None:
    if step.operation == "+":
        return tuple(map(Decimal, step.signs)), (), ()
    try:
        return derivatives_of(step.operation, values, step.value)
    except DecimalException:
        return None


@dataclass
class _Jet:
    """A step's gradient and Laplacian in independent standardised inputs, and how both change along one direction."""

    gradient: Vector
    laplacian: float
    gradient_along: Vector
    laplacian_along: float


def second_order_terms(graph: Graph, slopes: Slopes, spreads: Mapping[int, Vector]) -> tuple[float, float]:
    """What the note to JCGM 100 5.1.2 adds to u², and the shift of the mean, in SI units. Either may be NaN.

    `spreads` gives each uncertain leaf as a combination of independent standardised variables. In these the note's
    Σᵢⱼ (½ fᵢⱼ² + fᵢ fᵢⱼⱼ) is half the Hessian's squared norm plus the derivative of the Laplacian along the gradient,
    so no third-order tensor is ever formed. For correlated inputs this is the same expansion for a joint normal.
    """
    with np.errstate(all="ignore"):
        direction = sum(float(slopes.of_result[leaf]) * spread for leaf, spread in spreads.items())
        zero = np.zeros_like(direction)
        jets = {leaf: _Jet(spread, 0.0, zero, 0.0) for leaf, spread in spreads.items()}
        left: list[Vector] = []
        right: list[Vector] = []
        for index, step in enumerate(graph.steps):
            if not step.degree or not step.arguments:
                continue
            first, second, third = ([float(value) for value in order] for order in slopes.local[index])
            parts = {place: jets[argument] for place, argument in enumerate(step.arguments) if argument in jets}
            jet = jets[index] = _Jet(zero, 0.0, zero, 0.0)
            for place, part in parts.items():
                jet.gradient = jet.gradient + first[place] * part.gradient
                if part.gradient_along is not zero:
                    jet.gradient_along = jet.gradient_along + first[place] * part.gradient_along
                    jet.laplacian += first[place] * part.laplacian
                    jet.laplacian_along += first[place] * part.laplacian_along
            if not second:
                continue
            along = {place: float(part.gradient @ direction) for place, part in parts.items()}
            bends, twists = by_arguments(second, len(first), 2), by_arguments(third, len(first), 3)
            for (i, a), (j, b) in product(parts.items(), repeat=2):
                bend = bends[min(i, j), max(i, j)]
                twist = sum(twists.get(tuple(sorted((i, j, k))), 0.0) * rate for k, rate in along.items())
                if bend or twist:
                    overlap = float(a.gradient @ b.gradient)
                    jet.laplacian += bend * overlap
                    jet.gradient_along = jet.gradient_along + bend * along[j] * a.gradient
                    jet.laplacian_along += twist * overlap
                    jet.laplacian_along += bend * (along[j] * a.laplacian + 2 * float(a.gradient_along @ b.gradient))
                    left.append(float(slopes.of_result[index]) * bend * a.gradient)
                    right.append(b.gradient)
        result = jets[len(graph.steps) - 1]
        squared_hessian = float(np.square(np.array(left).T @ np.array(right)).sum()) if left else 0.0
        added = squared_hessian / 2 + float(result.laplacian_along)
    return (added, float(result.laplacian) / 2) if math.isfinite(added) else (math.nan, math.nan)
