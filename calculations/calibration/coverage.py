"""A result's interval at about 95 %, where the CMC, the guard band and the TUR are defined (ILAC-P14, ILAC-G8)."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_DOWN, ROUND_FLOOR, Decimal
from typing import Any

import numpy as np

from calculations.calibration.cmc import RoundedResult, outwards, raised_to_cmc, unrounded_U
from calculations.engine import (
    METHODS,
    Budget,
    Evaluation,
    NotApplicable,
    half_unit,
    method_context,
    precise,
    round_uncertainty,
    without_noise,
)

_LEAST_USUAL, _MOST_USUAL = 0.945, 0.96  # "about 95 %"
_LEAST_USUAL_K, _USUAL_K = 1.96, 2.0
_NEGLIGIBLE_SHIFT = Decimal("0.05")  # of an interval's middle, as a share of U
_MOST_COVERAGE = Decimal("0.9999")


def real_coverage(probability: float) -> Decimal:
    """What a fixed k covers, to a tenth of a per cent or finer. It is never a certainty, which no measurement gives."""
    rounded = Decimal(f"{probability:.3f}")
    if rounded < 1:
        return rounded.normalize()
    return min(without_noise(probability).quantize(_MOST_COVERAGE, ROUND_DOWN), _MOST_COVERAGE)


@precise
def stated_and_at_95(
    budget: Budget | Mapping[str, Any], evaluation: Evaluation, cmc: Decimal | None
) -> tuple[RoundedResult, RoundedResult | None]:
    """The result as it is stated, and the same at 95 % unless it already is. Both are raised to the CMC alike."""
    offsets = _offsets_at_95(budget, evaluation)
    if offsets is None:
        return raised_to_cmc(evaluation, cmc), None
    below, above = map(without_noise, offsets)
    calculated = (above - below) / 2
    U = round_uncertainty(calculated, evaluation.rounding)
    widening = Decimal(1)
    if cmc is None:
        stated = raised_to_cmc(evaluation, None)
    else:
        stated = raised_to_cmc(evaluation, cmc * without_noise(unrounded_U(evaluation)) / calculated)
        U = max(U, round_uncertainty(cmc, "up")) if min(U, calculated) < without_noise(cmc) else U
        widening = max(cmc / calculated, widening)

    if abs(above + below) / 2 <= max(_NEGLIGIBLE_SHIFT * calculated, without_noise(half_unit(U))):
        return stated, RoundedResult(stated.estimate, U, stated.estimate - U, stated.estimate + U)
    exact = Decimal(evaluation.estimate_text)
    low = outwards(exact + min(below, below * widening), U, ROUND_FLOOR)
    high = outwards(exact + max(above, above * widening), U, ROUND_CEILING)
    return stated, RoundedResult(stated.estimate, U, low, high)


def _offsets_at_95(budget: Budget | Mapping[str, Any], evaluation: Evaluation) -> tuple[float, float] | None:
    """The ends as distances from the estimate, by the method that was reported. None if the result is at 95 %."""
    if evaluation.reported is None:
        return None
    method = evaluation.reported.method
    result = evaluation.methods[method]
    if method == "fixed_k":
        assert result.k is not None
        if _stands_for_95(result.k, result.details["coverage"]):
            return None
        U = unrounded_U(evaluation) * _USUAL_K / result.k
        return -U, U
    if _LEAST_USUAL <= evaluation.coverage_probability <= _MOST_USUAL:
        return None
    if method == "monte_carlo":
        function = result.details["distribution_function"]
        below, above = np.interp([0.025, 0.975], function["probabilities"], function["offsets"])
        return float(below), float(above)
    U = _analytical_U_at_95(Budget.of(budget), method)
    return -U, U


def _stands_for_95(k: float, coverage: float | None) -> bool:
    """True for k = 2, and for any other factor unless k = 2 would bring its real coverage nearer to 95 %."""
    if _LEAST_USUAL_K <= k <= _USUAL_K:
        return True
    if coverage is None:
        return False
    if k > _USUAL_K:
        return coverage <= _MOST_USUAL
    return coverage >= _LEAST_USUAL


def _analytical_U_at_95(budget: Budget, method: str) -> float:
    context = method_context(replace(budget, coverage_probability=0.95))
    if budget.method == "auto" and method != "gum":
        method = "convolution"  # auto reports an approximation only where it prints the same
    if METHODS[method].samples:
        method = "pn"  # the limit of its sampled form
    try:
        return METHODS[method].run(context).U
    except NotApplicable:
        return METHODS["gum"].run(context).U
