"""From an evaluation to its stated result: raised to the CMC, rounded, and judged against a tolerance."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, cast

from calculations.calibration.cmc import RoundedResult
from calculations.calibration.conformity import Interval, decide, uncertainty_ratio
from calculations.calibration.coverage import real_coverage, stated_and_at_95
from calculations.calibration.stated_result import Conformity, Distribution, Limits, StatedResult, digits
from calculations.calibration.tolerances import printable
from calculations.engine import Budget, Evaluation, precise, probability_within


def state_result(
    budget: Budget | Mapping[str, Any],
    evaluation: Evaluation,
    cmc: Decimal | None,
    tolerance: Interval | None,
    rule: str,
    guard_factor: Decimal,
) -> StatedResult:
    """The same arguments always give the same result, so a certificate can be recomputed from what it froze."""
    rounded, at_95 = stated_and_at_95(budget, evaluation, cmc)
    reported = evaluation.reported
    assert reported is not None  # the other case has been refused
    u, u_from = evaluation.stated_u

    dof = None
    if reported.distribution == "student":
        dof = _degrees_of_freedom(evaluation.methods[reported.method].details.get("dof", evaluation.dof))

    low_95 = high_95 = None
    if at_95 and at_95.estimate - at_95.low != at_95.high - at_95.estimate:
        low_95, high_95 = digits(at_95.low), digits(at_95.high)

    conformity = None
    if tolerance is not None:
        tolerance = printable(tolerance, rounded.U)
        decision = decide(at_95 or rounded, tolerance, rule, guard_factor)
        ratio = uncertainty_ratio(at_95 or rounded, tolerance)
        conformity = Conformity(
            verdict=decision.verdict,
            tolerance=Limits.of(tolerance),
            acceptance=None if decision.acceptance is None else Limits.of(decision.acceptance),
            tur=None if ratio is None else digits(ratio),
            probability=_conformance(budget, evaluation, rounded, tolerance),
        )

    return StatedResult(
        estimate=digits(rounded.estimate),
        U=digits(rounded.U),
        k=reported.k or None,
        low=digits(rounded.low),
        high=digits(rounded.high),
        symmetric=reported.symmetric,
        u=digits(Decimal(f"{u:.2e}")),
        u_from=u_from,
        coverage_probability=_coverage(evaluation, reported.method),
        method=reported.method,
        distribution=cast(Distribution, reported.distribution),
        dof=dof,
        U_calculated=reported.U,
        raised_to_cmc=rounded.raised,
        U_95=digits(at_95.U) if at_95 else None,
        low_95=low_95,
        high_95=high_95,
        conformity=conformity,
    )


def _coverage(evaluation: Evaluation, method: str) -> str | None:
    """A fixed factor covers what it covers, whatever probability the budget names."""
    if method != "fixed_k":
        return digits(Decimal(repr(evaluation.coverage_probability)))
    coverage = evaluation.methods[method].details["coverage"]
    return None if coverage is None else digits(real_coverage(coverage))


def _degrees_of_freedom(dof: float | None) -> str | None:
    """Those that k was found at: JCGM 100 rounds them down, and the other methods do not."""
    return None if dof is None else digits(Decimal(f"{dof:.2f}").normalize())


@precise
def _conformance(
    budget: Budget | Mapping[str, Any], evaluation: Evaluation, stated: RoundedResult, tolerance: Interval
) -> float | None:
    """A result raised to the CMC may not claim the confidence of its smaller U: its distribution widens with it."""
    estimate = Decimal(evaluation.estimate_text)
    low, high = (
        None if limit is None else estimate + (limit - estimate) / stated.widening
        for limit in (tolerance.lower, tolerance.upper)
    )
    probability = probability_within(budget, evaluation, low, high)
    return None if probability is None else round(probability, 6)
