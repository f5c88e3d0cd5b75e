"""Propagation of the distributions through the full model (JCGM 101)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from calculations.engine import limits
from calculations.engine.errors import BudgetWarning, NotApplicable
from calculations.engine.methods.base import MethodContext, Outcome, finite_or_none
from calculations.engine.propagation.correlation import Group
from calculations.engine.propagation.measurement import Measurement
from calculations.engine.propagation.sampling import charts
from calculations.engine.propagation.sampling.adaptive import Stability, run_until_stable
from calculations.engine.propagation.sampling.joint import JointDraws
from calculations.engine.propagation.sampling.runner import Runner, SampledResult, running, symmetric_interval
from calculations.engine.propagation.sampling.sample import CHUNK, Doubles, Interval, Sample
from calculations.engine.propagation.sampling.samplers import BLOCK, Sampler, linearised_sampler, sampler_for
from calculations.engine.propagation.sampling.tails import Tails, dominates
from calculations.engine.units.rounding import half_unit, percent

_FEWEST_OUTSIDE = 10
_MOST_CURVATURE = 0.05  # of U


def require_enough_trials(trials: int, p: float, field: str) -> None:
    needed = math.ceil(round(_FEWEST_OUTSIDE / min(p, 1 - p), 2))
    if trials < needed:
        raise NotApplicable(
            f"{trials} trials are too few for a coverage probability of {percent(p)}: it takes at least {needed}.",
            field,
        )


def monte_carlo(context: MethodContext) -> Outcome:
    [outcome] = together([context])
    if isinstance(outcome, NotApplicable):
        raise outcome
    return outcome


def together(contexts: Sequence[MethodContext]) -> list[Outcome | NotApplicable]:
    """Several results from one set of trials. One that cannot be served does not stop the others."""
    measurements = [context.measurement for context in contexts]
    try:
        sampler = sampler_for(measurements, _groups(contexts))
    except NotApplicable as refusal:
        return _without_undrawable(contexts, refusal)
    try:
        runner, stable = _run(sampler, contexts)
    except NotApplicable as refusal:
        return [refusal] * len(contexts)
    outcomes: list[Outcome | NotApplicable] = []
    for context, result, is_stable in zip(contexts, runner.results, stable, strict=True):
        try:
            outcomes.append(_outcome(context, result, is_stable))
        except NotApplicable as refusal:
            outcomes.append(refusal)
    if len(contexts) > 1:
        _add_correlations(outcomes, [measurement.symbol for measurement in measurements], runner.correlations)
    return outcomes


def _groups(contexts: Sequence[MethodContext]) -> list[Group]:
    """Of the inputs that move any of these results."""
    if len(contexts) == 1:
        return contexts[0].measurement.groups
    varying = {quantity.key for context in contexts for quantity in context.measurement.varying}
    groups = []
    for group in contexts[0].groups:
        kept = [index for index, member in enumerate(group.members) if member.key in varying]
        if len(kept) > 1:
            members = tuple(group.members[index] for index in kept)
            groups.append(replace(group, members=members, matrix=group.matrix[np.ix_(kept, kept)]))
    return groups


def _without_undrawable(contexts: Sequence[MethodContext], refusal: NotApplicable) -> list[Outcome | NotApplicable]:
    """The results that have no input in a group whose correlations cannot be drawn are still served."""
    refusals: dict[int, NotApplicable] = {}
    for group in _groups(contexts):
        try:
            JointDraws(group)
        except NotApplicable as own:
            keys = {member.key for member in group.members}
            touched = [
                i for i, context in enumerate(contexts) if any(q.key in keys for q in context.measurement.varying)
            ]
            refusals |= dict.fromkeys(touched, own)
    others = [context for index, context in enumerate(contexts) if index not in refusals]
    if len(others) in (0, len(contexts)):
        return [refusals.get(index, refusal) for index in range(len(contexts))]
    others[0] = replace(contexts[0], measurement=others[0].measurement)
    served = iter(together(others))
    return [refusals.get(index) or next(served) for index in range(len(contexts))]


def _run(sampler: Sampler, contexts: Sequence[MethodContext]) -> tuple[Runner, list[bool]]:
    """Also tells whether each result became stable."""
    first, trials = contexts[0], contexts[0].monte_carlo.trials
    is_long = isinstance(trials, int) and trials > CHUNK
    with running(sampler, first.monte_carlo.seed, first.threads, first.p, is_long=is_long) as runner:
        if isinstance(trials, int):
            require_enough_trials(trials, first.p, "monte_carlo.trials")
            runner.run(trials, first.progress)
            return runner, [True] * len(contexts)
        stabilities = [Stability(first.p, _interval_kind(context), Tails(context.measurement)) for context in contexts]
        run_until_stable(runner, first.p, stabilities, first.progress)
        return runner, [stability.is_stable for stability in stabilities]


def _interval_kind(context: MethodContext) -> str:
    """Where the two intervals are known to be one, searching for the shortest would only add noise."""
    if context.measurement.has_one_central_peak and not context.measurement.copula_groups:
        return "symmetric"
    return context.monte_carlo.interval


def _add_correlations(outcomes: Sequence[Outcome | NotApplicable], symbols: Sequence[str], matrix: Doubles) -> None:
    """A result with no variance has no correlation."""
    has_u = [isinstance(outcome, Outcome) and outcome.details["u"] is not None for outcome in outcomes]
    for one, outcome in enumerate(outcomes):
        if isinstance(outcome, Outcome):
            outcome.details["correlations"] = {
                symbol: finite_or_none(float(matrix[one, other])) if has_u[one] and has_u[other] else None
                for other, symbol in enumerate(symbols)
                if other != one
            }


def _outcome(context: MethodContext, result: SampledResult, stable: bool) -> Outcome:
    measurement, settings = context.measurement, context.monte_carlo
    tails = Tails(measurement)
    sample = result.sample()
    interval = sample.interval(context.p, _interval_kind(context), charts.PROBABILITIES)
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
