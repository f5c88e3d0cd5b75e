"""All the figures of one point, as text with exactly the digits to print."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, Literal

from calculations.calibration.cmc import RoundedResult
from calculations.calibration.conformity import Interval, Verdict, decide, uncertainty_ratio
from calculations.calibration.coverage import real_coverage, stated_and_at_95
from calculations.calibration.tolerances import printable
from calculations.engine import Budget, Evaluation, plain_text, precise, probability_within

SourceOfU = Literal["first_order", "second_order", "trials"]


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
    u: str = ""  # the one that k multiplies
    u_from: SourceOfU = "first_order"
    coverage_probability: str | None = None  # of a fixed k, what it really covers, if that is known
    method: str = ""
    distribution: str = ""
    dof: str | None = None  # only where k is Student's

    U_calculated: str = ""
    cmc: str | None = None
    raised_to_cmc: bool = False
    in_scope: bool = False

    # What the CMC, the guard band and the TUR were compared with. None where U is itself at about 95 %.
    U_95: str | None = None
    low_95: str | None = None  # the ends only where that interval is not symmetric
    high_95: str | None = None

    tolerance: Limits | None = None
    acceptance: Limits | None = None  # None beside a tolerance: the guard bands overlap
    verdict: Verdict | None = None
    tur: str | None = None
    conformance_probability: float | None = None


def digits(number: Decimal) -> str:
    return f"{number:zf}"


def coverage_percent(probability: str) -> str:
    return f"{(Decimal(probability) * 100).normalize():f}"


def conformance_percent(probability: float) -> str:
    """To a tenth of a percent, and never a certainty, which no measurement gives."""
    if probability > 0.999:
        return ">99.9"
    return "<0.1" if probability < 0.001 else f"{100 * probability:.1f}"


def figures_of(
    budget: Budget | Mapping[str, Any],
    evaluation: Evaluation,
    cmc: Decimal | None,
    tolerance: Interval | None,
    rule: str,
    guard_factor: Decimal,
) -> Figures:
    """The same arguments always give the same figures, so a certificate can be recomputed from what it froze."""
    stated, at_95 = stated_and_at_95(budget, evaluation, cmc)
    reported = evaluation.reported
    assert reported is not None  # the other case has been refused
    details = evaluation.methods[reported.method].details
    u, u_from = evaluation.stated_u
    figures = Figures(
        symbol=evaluation.symbol,
        unit=evaluation.unit,
        estimate=digits(stated.estimate),
        U=digits(stated.U),
        k=reported.k,
        low=digits(stated.low),
        high=digits(stated.high),
        symmetric=reported.symmetric,
        u=digits(Decimal(f"{u:.2e}")),
        u_from=u_from,
        coverage_probability=_coverage(evaluation, reported.method),
        method=reported.method,
        distribution=reported.distribution,
        dof=_degrees_of_freedom(details.get("dof", evaluation.dof)) if reported.distribution == "student" else None,
        U_calculated=reported.U,
        cmc=None if cmc is None else plain_text(cmc),
        raised_to_cmc=stated.raised,
        in_scope=cmc is not None,
    )
    if at_95:
        figures = replace(figures, U_95=digits(at_95.U))
        if at_95.estimate - at_95.low != at_95.high - at_95.estimate:
            figures = replace(figures, low_95=digits(at_95.low), high_95=digits(at_95.high))
    if tolerance is None:
        return figures
    tolerance = printable(tolerance, stated.U)
    decision = decide(at_95 or stated, tolerance, rule, guard_factor)
    ratio = uncertainty_ratio(at_95 or stated, tolerance)
    return replace(
        figures,
        tolerance=Limits.of(tolerance),
        acceptance=None if decision.acceptance is None else Limits.of(decision.acceptance),
        verdict=decision.verdict,
        tur=None if ratio is None else digits(ratio),
        conformance_probability=_conformance(budget, evaluation, stated, tolerance),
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
