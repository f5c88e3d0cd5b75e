"""A result as it is stated: never with less uncertainty than the laboratory's capability (ILAC-P14)."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from calculations.engine import Evaluation, precise, round_to, round_uncertainty, without_noise


@dataclass(frozen=True)
class RoundedResult:
    """The printed figures. For an interval that is not symmetric, U is half its length and is not printed."""

    estimate: Decimal
    U: Decimal
    low: Decimal
    high: Decimal
    raised: bool = False
    widening: Decimal = Decimal(1)  # CMC over the calculated U where that is more than 1, before rounding


@precise
def raised_to_cmc(evaluation: Evaluation, cmc: Decimal | None) -> RoundedResult:
    reported = evaluation.reported
    if reported is None:
        raise ValueError("This evaluation awaits its Monte Carlo run.")
    stated = RoundedResult(
        Decimal(reported.estimate), Decimal(reported.U), Decimal(reported.low), Decimal(reported.high)
    )
    method = evaluation.methods[reported.method]
    calculated = without_noise(unrounded_U(evaluation))
    if cmc is None or min(calculated, stated.U, (stated.high - stated.low) / 2) >= without_noise(cmc):
        return stated

    U = max(round_uncertainty(cmc, "up"), stated.U)
    exact = Decimal(evaluation.estimate_text)
    estimate = round_to(exact, U)  # from the unrounded value: rounding twice can move the last digit
    widening = max(cmc / calculated, Decimal(1))
    if reported.symmetric:
        return RoundedResult(estimate, U, estimate - U, estimate + U, True, widening)
    # The interval keeps its shape, and an end never moves inwards, even where the estimate lies outside it.
    assert method.low_offset is not None
    assert method.high_offset is not None
    below, above = without_noise(method.low_offset), without_noise(method.high_offset)
    low = outwards(exact + min(below, below * widening), U, ROUND_FLOOR)
    high = outwards(exact + max(above, above * widening), U, ROUND_CEILING)
    return RoundedResult(estimate, U, low, high, True, widening)


def outwards(end: Decimal, U: Decimal, mode: str) -> Decimal:
    return round_to(end.quantize(Decimal(1).scaleb(U.adjusted() - 1), mode), U)


def unrounded_U(evaluation: Evaluation) -> float:
    assert evaluation.reported is not None
    U = evaluation.methods[evaluation.reported.method].U
    assert U is not None  # the reported method applies
    return U
