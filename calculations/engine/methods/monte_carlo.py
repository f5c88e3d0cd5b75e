"""Propagation of the distributions through the full model (JCGM 101)."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from calculations.engine.errors import NotApplicable
from calculations.engine.methods.base import MethodContext, Outcome, finite_or_none
from calculations.engine.methods.sampled_outcome import interval_kind, outcome_of
from calculations.engine.propagation.correlation import Group
from calculations.engine.propagation.sampling.adaptive import Stability, run_until_stable
from calculations.engine.propagation.sampling.joint import JointDraws
from calculations.engine.propagation.sampling.runner import Runner, running
from calculations.engine.propagation.sampling.sample import CHUNK, Doubles
from calculations.engine.propagation.sampling.samplers import Sampler, sampler_for
from calculations.engine.propagation.sampling.tails import Tails
from calculations.engine.units.rounding import percent

_FEWEST_OUTSIDE = 10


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
    except NotApplicable as error:
        return _without_undrawable(contexts, error)
    try:
        runner, stable = _run(sampler, contexts)
    except NotApplicable as error:
        return [error] * len(contexts)
    outcomes: list[Outcome | NotApplicable] = []
    for context, result, is_stable in zip(contexts, runner.results, stable, strict=True):
        try:
            outcomes.append(outcome_of(context, result, is_stable))
        except NotApplicable as error:
            outcomes.append(error)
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


def _without_undrawable(contexts: Sequence[MethodContext], error: NotApplicable) -> list[Outcome | NotApplicable]:
    """The results that have no input in a group whose correlations cannot be drawn are still served."""
    errors: dict[int, NotApplicable] = {}
    for group in _groups(contexts):
        try:
            JointDraws(group)
        except NotApplicable as own:
            keys = {member.key for member in group.members}
            touched = [
                i for i, context in enumerate(contexts) if any(q.key in keys for q in context.measurement.varying)
            ]
            errors |= dict.fromkeys(touched, own)
    others = [context for index, context in enumerate(contexts) if index not in errors]
    if len(others) in (0, len(contexts)):
        return [errors.get(index, error) for index in range(len(contexts))]
    others[0] = replace(contexts[0], measurement=others[0].measurement)
    served = iter(together(others))
    return [errors.get(index) or next(served) for index in range(len(contexts))]


def _run(sampler: Sampler, contexts: Sequence[MethodContext]) -> tuple[Runner, list[bool]]:
    """Also tells whether each result became stable."""
    first, trials = contexts[0], contexts[0].monte_carlo.trials
    is_long = isinstance(trials, int) and trials > CHUNK
    with running(sampler, first.monte_carlo.seed, first.threads, first.p, is_long=is_long) as runner:
        if isinstance(trials, int):
            require_enough_trials(trials, first.p, "monte_carlo.trials")
            runner.run(trials, first.progress)
            return runner, [True] * len(contexts)
        stabilities = [Stability(first.p, interval_kind(context), Tails(context.measurement)) for context in contexts]
        run_until_stable(runner, first.p, stabilities, first.progress)
        return runner, [stability.is_stable for stability in stabilities]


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
