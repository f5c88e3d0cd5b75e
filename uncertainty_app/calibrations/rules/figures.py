"""All the figures of one point, as text with exactly the digits to print."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from calculations.engine import Budget, Evaluation
from calculations.engine.curves import probability_within
from calculations.engine.numbers import plain_text, precise
from uncertainty_app.calibrations.rules.conformity import Interval, Verdict, decide, uncertainty_ratio
from uncertainty_app.calibrations.rules.floor import Stated, floored
from uncertainty_app.calibrations.rules.tolerances import printable


@dataclass(frozen=True)
class Limits:
    """In the result's unit. None is an open end."""

    lower: str | None = None
    upper: str | None = None

    @classmethod
    def of(cls, interval: Interval) -> "Limits":
        return cls(*(None if end is None else digits(end) for end in (interval.lower, interval.upper)))

    @property
    def interval(self) -> Interval:
        return Interval(*(None if end is None else Decimal(end) for end in (self.lower, self.upper)))


@dataclass(frozen=True, kw_only=True)
class Figures:
    symbol: str = ""
    unit: str = ""
    estimate: str = ""
    U: str = ""
    k: str = ""  # of the calculated U, also where U was raised
    low: str = ""
    high: str = ""
    symmetric: bool = True
    u: str = ""
    coverage_probability: str = ""
    method: str = ""
    distribution: str = ""
    dof: str | None = None  # only where k is Student's

    U_calculated: str = ""
    cmc: str | None = None
    raised_to_cmc: bool = False
    in_scope: bool = False

    tolerance: Limits | None = None
    acceptance: Limits | None = None  # None beside a tolerance: the guard bands overlap
    verdict: Verdict | None = None
    tur: str | None = None
    conformance_probability: float | None = None


def digits(number: Decimal) -> str:
    return f"{number if number else number.copy_abs():f}"


def figures_of(
    budget: Budget | Mapping[str, Any],
    evaluation: Evaluation,
    cmc: Decimal | None,
    tolerance: Interval | None,
    rule: str,
    guard_factor: Decimal,
) -> Figures:
    """The same arguments always give the same figures, so a certificate can be recomputed from what it froze."""
    stated = floored(evaluation, cmc)
    reported = evaluation.reported
    assert reported is not None  # `floored` has refused the other case
    figures = Figures(
        symbol=evaluation.symbol,
        unit=evaluation.unit,
        estimate=digits(stated.estimate),
        U=digits(stated.U),
        k=reported.k,
        low=digits(stated.low),
        high=digits(stated.high),
        symmetric=reported.symmetric,
        u=digits(Decimal(f"{evaluation.u:.3e}")),
        coverage_probability=digits(Decimal(repr(evaluation.coverage_probability))),
        method=reported.method,
        distribution=reported.distribution,
        dof=_degrees_of_freedom(evaluation) if reported.distribution == "student" else None,
        U_calculated=reported.U,
        cmc=None if cmc is None else plain_text(cmc),
        raised_to_cmc=stated.raised,
        in_scope=cmc is not None,
    )
    if tolerance is None:
        return figures
    tolerance = printable(tolerance, stated.U)
    decision = decide(stated, tolerance, rule, guard_factor)
    ratio = uncertainty_ratio(stated, tolerance)
    return replace(
        figures,
        tolerance=Limits.of(tolerance),
        acceptance=None if decision.acceptance is None else Limits.of(decision.acceptance),
        verdict=decision.verdict,
        tur=None if ratio is None else digits(ratio),
        conformance_probability=_conformance(budget, evaluation, stated, tolerance),
    )


def _degrees_of_freedom(evaluation: Evaluation) -> str | None:
    if evaluation.dof is None:
        return None
    return str(math.floor(evaluation.dof + 1e-9)) if evaluation.dof >= 1 else f"{evaluation.dof:.2g}"


@precise
def _conformance(
    budget: Budget | Mapping[str, Any], evaluation: Evaluation, stated: Stated, tolerance: Interval
) -> float | None:
    """A result raised to the CMC may not claim the confidence of its smaller U: its distribution widens with it."""
    estimate = Decimal(evaluation.estimate_text)
    low, high = (
        None if limit is None else estimate + (limit - estimate) / stated.widening
        for limit in (tolerance.lower, tolerance.upper)
    )
    probability = probability_within(budget, evaluation, low, high)
    return None if probability is None else round(probability, 6)
