"""Adaptive stopping (JCGM 101 7.9): batches are added until every figure is stable to two digits of u."""

import math

from calculations.engine import limits
from calculations.engine.errors import NotApplicable
from calculations.engine.propagation.sampling.order import OrderStatistics
from calculations.engine.propagation.sampling.runner import Progress, Runner
from calculations.engine.propagation.sampling.sample import CHUNK, Moments, Sample, Tally
from calculations.engine.propagation.sampling.tails import Tails, dominates
from calculations.engine.units.rounding import half_unit, round_uncertainty

# The guide allows a stop after two batches, but two can agree by chance.
_FEWEST_BATCHES = 10


def run_until_stable(runner: Runner, p: float, interval: str, tails: Tails, progress: Progress) -> tuple[Sample, bool]:
    """The trials, and whether they became stable within the limit."""
    size = max(math.ceil(round(100 / min(p, 1 - p), 3)), limits.FEWEST_TRIALS)
    if size > CHUNK:
        raise NotApplicable(
            "Adaptive stopping needs too large batches at this coverage probability. Give a number of trials.",
            "monte_carlo.trials",
        )
    scale = runner.sampler.scale
    tally = Tally(scale)
    figures = [Moments()] * 4
    lowest, highest = math.inf, -math.inf
    done = 0.0
    for number in range(limits.TRIALS // size):
        trials, moments = runner.batch(number, size, lambda _: progress(done))  # noqa: B023 (called at once)
        tally.add(trials, moments)
        batch = Sample(OrderStatistics(trials), moments, scale)
        ends = batch.interval(p, interval)
        latest = ends.low, ends.high, moments.mean * scale, moments.deviation * scale
        figures = [figure + Moments(1, value) for figure, value in zip(figures, latest, strict=True)]
        lowest, highest = min(lowest, batch.extremes[0]), max(highest, batch.extremes[1])
        batches = number + 1
        if batches >= _FEWEST_BATCHES:
            has_variance = tails.order(dominates((lowest, highest), tally.moments)) > 2
            # With no variance there is no u, and a quarter of the interval stands in for it.
            u = tally.moments.deviation * scale if has_variance else (figures[1].mean - figures[0].mean) / 4
            unrest = 2 * max(figure.deviation for figure in figures[: 4 if has_variance else 2]) / math.sqrt(batches)
            if not math.isfinite(u + unrest):
                break
            delta = half_unit(round_uncertainty(u))
            if unrest <= delta:
                return tally.sample(), True
            done = max(done, min(delta / unrest, 1) ** 2, batches * size / limits.TRIALS)
    return tally.sample(), False
