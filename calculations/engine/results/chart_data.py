"""A result's distribution as curves for charts, and as probabilities for conformity."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from calculations.engine.budget.shapes import Shape
from calculations.engine.errors import NotApplicable
from calculations.engine.methods.pn import split
from calculations.engine.propagation.convolution import Convolution
from calculations.engine.results.checked_budget import Budget
from calculations.engine.results.evaluation import Evaluation
from calculations.engine.units.numbers import precise


@dataclass(frozen=True)
class Curve:
    """Density and distribution function of y, in the result's unit. `centred` takes distances from the estimate."""

    estimate: float
    centred: Convolution

    def pdf(self, y: ArrayLike) -> NDArray[np.float64]:
        return self.centred.pdf(np.asarray(y, dtype=float) - self.estimate)

    def cdf(self, y: ArrayLike) -> NDArray[np.float64]:
        return self.centred.cdf(np.asarray(y, dtype=float) - self.estimate)


def exact_curve(budget: Budget | Mapping[str, Any]) -> Curve | None:
    """The convolution, where it is exact: for a linear model of independent terms."""
    measurement = Budget.of(budget).measurement
    if not measurement.linear or measurement.copula_groups or not measurement.u:
        return None
    return Curve(float(measurement.estimate), measurement.convolution)


def pn_curve(budget: Budget | Mapping[str, Any]) -> Curve | None:
    """The P*N distribution whose coverage interval is that of the pn method."""
    checked = Budget.of(budget)
    try:
        parts = split(checked.measurement, checked.coverage_probability)
    except NotApplicable:
        return None
    normal = parts.root / math.hypot(1, parts.r)
    rectangle = normal * parts.r if normal else parts.root
    shapes = [Shape("rectangular", rectangle), Shape("normal", normal)]
    return Curve(float(checked.measurement.estimate), Convolution(shapes))


@precise
def probability_within(
    budget: Budget | Mapping[str, Any],
    evaluation: Evaluation,
    low: Decimal | float | None,
    high: Decimal | float | None,
) -> float | None:
    """That the measurand lies between two limits; None is an open end.

    Gives None when that takes Monte Carlo trials and the evaluation has none.
    """
    estimate = Decimal(evaluation.estimate_text)
    below = -math.inf if low is None else float(Decimal(str(low)) - estimate)
    above = math.inf if high is None else float(Decimal(str(high)) - estimate)
    if evaluation.reference == "convolution":
        ends = Budget.of(budget).measurement.convolution.cdf([below, above])
        return max(float(ends[1] - ends[0]), 0.0)
    sampled = evaluation.methods.get("monte_carlo")
    return sampled_probability(sampled.distribution_function, below, above) if sampled and sampled.applies else None


def sampled_probability(function: Mapping[str, Sequence[float]], below: float, above: float) -> float:
    """Between two distances from the estimate, both included."""
    ends = np.interp([math.nextafter(below, -math.inf), above], function["offsets"], function["probabilities"])
    return max(float(ends[1] - ends[0]), 0.0)
