"""What one result's Monte Carlo trials say: its interval, its k and the warnings about them."""

import math
from collections.abc import Iterator

from calculations.engine import limits
from calculations.engine.errors import BudgetWarning, NotApplicable
from calculations.engine.methods.base import MethodContext, Outcome, finite_or_none
from calculations.engine.propagation.measurement import Measurement
from calculations.engine.propagation.sampling import charts
from calculations.engine.propagation.sampling.runner import SampledResult, symmetric_interval
from calculations.engine.propagation.sampling.sample import CHUNK, Interval, Sample
from calculations.engine.propagation.sampling.samplers import BLOCK, linearised_sampler
from calculations.engine.propagation.sampling.tails import Tails, dominates
from calculations.engine.units.rounding import half_unit

_MOST_CURVATURE = 0.05  # of U


def interval_kind(context: MethodContext) -> str:
    """Where the two intervals are known to be one, searching for the shortest would only add noise."""
    if context.measurement.has_one_central_peak and not context.measurement.copula_groups:
        return "symmetric"
    return context.monte_carlo.interval


def outcome_of(context: MethodContext, result: SampledResult, stable: bool) -> Outcome:
    measurement, settings = context.measurement, context.monte_carlo
    tails = Tails(measurement)
    sample = result.sample()
    interval = sample.interval(context.p, interval_kind(context), charts.PROBABILITIES)
    U = (interval.high - interval.low) / 2
    if not 10.0**-limits.RESULT_EXPONENT < U < 10.0**limits.RESULT_EXPONENT:
        cause = "give one and the same value, so the interval is empty"
        if U > 1:
            cause = "spread too widely to calculate with"
        raise NotApplicable(f"The trials {cause}. Check the model and the uncertainties.", "model")

    dominated = not measurement.linear and dominates(sample.extremes, sample.moments)
    order = tails.order(dominated)
    mean = float(measurement.estimate) + sample.moments.mean * sample.scale
    u = finite_or_none(sample.moments.deviation * sample.scale) if order > 2 else None
    is_curved = not _first_order_describes(context, U, u)
    u_trials = u if is_curved else None
    divisor = u_trials or measurement.u
    details = {
        "mean": finite_or_none(mean) if order > 1 else None,
        "u": u,
        "trials": sample.moments.count,
        "seed": settings.seed,
        "interval": settings.interval,
        "adaptive": settings.trials == "adaptive",
        "se_low": interval.low_error,
        "se_high": interval.high_error,
        "se_U": interval.half_width_error,
        "outside_domain": result.failures.counts.total(),
        "histogram": charts.histogram(sample, interval),
        "distribution_function": charts.distribution_function(sample),
    }
    heavy = is_curved and dominated and tails.order(False) > 2
    return Outcome(
        U,
        finite_or_none(U / divisor) if divisor else None,
        "sampled",
        details,
        (interval.low + interval.high) / 2,
        interval.middle_error,
        (*_warnings(measurement, sample, interval, stable, heavy, u), *result.failures.warnings()),
        "trials" if u_trials else "first_order",
    )


def _first_order_describes(context: MethodContext, U: float, u_trials: float | None) -> bool:
    """If it does, k is U over the u of the budget table, because a customer divides U by k to get u."""
    measurement = context.measurement
    if measurement.linear:
        return True
    if measurement.slopes.kink or not measurement.u:
        return False
    if u_trials and math.isclose(u_trials, measurement.u, rel_tol=0.005):  # either u gives the same k
        return True
    return abs(U / _linearised_U(context) - 1) <= _MOST_CURVATURE


def _linearised_U(context: MethodContext) -> float:
    if not context.measurement.copula_groups:
        return context.measurement.convolution.half_width(context.p)[0]
    trials = min(max(BLOCK, round(1000 / (1 - context.p))), CHUNK)
    sampler = linearised_sampler(context.measurement)
    interval = symmetric_interval(sampler, context.monte_carlo.seed, trials, context.p, 1, lambda _: None)
    return (interval.high - interval.low) / 2


def _warnings(
    measurement: Measurement, sample: Sample, interval: Interval, stable: bool, heavy: bool, u: float | None
) -> Iterator[BudgetWarning]:
    U, trials = (interval.high - interval.low) / 2, sample.moments.count
    if not stable:
        message = f"Adaptive Monte Carlo was not yet stable when it stopped at {trials} trials."
        yield BudgetWarning("few_trials", message, "monte_carlo.trials", {"trials": trials})
    elif 2 * interval.half_width_error > half_unit(U):
        message = (
            f"With {trials} trials the standard error of U is {interval.half_width_error / U:.1%} of it, so its second "
            "digit is not sure. Raise the number of trials."
        ).replace("%", " %")
        yield BudgetWarning("few_trials", message, "monte_carlo.trials", {"trials": trials})
    if measurement.linear:
        return
    if heavy:
        effect = "u and k change with the seed" if u else "the result has no variance, so k is U over the first-order u"
        message = (
            "A few extreme trials dominate the standard deviation, as when a divisor can come near zero. "
            f"The interval holds, but {effect}."
        )
        yield BudgetWarning("heavy_tails", message, "model")
    if _largest_swing(measurement) > 1e12 * U:
        message = (
            "Terms of the model cancel so closely that double precision cannot resolve the spread of the trials. "
            "Rewrite the model without the terms that cancel."
        )
        yield BudgetWarning("precision", message, "model")


def _largest_swing(measurement: Measurement) -> float:
    """The most that one use of one input moves the result. Its rounding remains when another use cancels it."""
    graph, slopes = measurement.graph, measurement.slopes
    spreads = {graph.leaves[q.key]: q.u_in_si for q in measurement.varying}
    swings = [
        abs(float(slopes.of_result[index]) * float(slope)) * spreads[argument]
        for index in graph.moving_steps()
        for argument, slope in zip(graph.steps[index].arguments, slopes.local[index][0], strict=True)
        if argument in spreads
    ]
    return max(swings) / float(measurement.unit.factor)
