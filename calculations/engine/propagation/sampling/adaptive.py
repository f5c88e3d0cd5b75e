"""Adaptive stopping (JCGM 101 7.9): batches are added until every figure is stable to two digits of u."""

import math
from collections.abc import Sequence

from calculations.engine import limits
from calculations.engine.errors import NotApplicable
from calculations.engine.propagation.sampling.runner import Progress, Runner
from calculations.engine.propagation.sampling.sample import Moments, Tally
from calculations.engine.propagation.sampling.tails import Tails, dominates
from calculations.engine.units.rounding import half_unit, round_uncertainty

# The guide allows a stop after two batches, but two can agree by chance.
_FEWEST_BATCHES = 10


class Stability:
    """How one result's figures scatter from batch to batch."""

    def __init__(self, p: float, interval: str, tails: Tails) -> None:
        self._p, self._interval, self._tails = p, interval, tails
        self._figures = [Moments()] * 4
        self._extremes = math.inf, -math.inf
        self.is_stable = False
        self.is_hopeless = False
        self.share_done = 0.0

    def add_latest(self, tally: Tally) -> None:
        batch = tally.latest()
        ends, scale = batch.interval(self._p, self._interval), batch.scale
        latest = ends.low, ends.high, batch.moments.mean * scale, batch.moments.deviation * scale
        figures = self._figures = [old + Moments(1, new) for old, new in zip(self._figures, latest, strict=True)]
        lowest, highest = batch.extremes
        self._extremes = min(self._extremes[0], lowest), max(self._extremes[1], highest)
        batches = figures[0].count
        if batches < _FEWEST_BATCHES:
            return
        has_variance = self._tails.order(dominates(self._extremes, tally.moments)) > 2
        # With no variance there is no u, and a quarter of the interval stands in for it.
        u = tally.moments.deviation * scale if has_variance else (figures[1].mean - figures[0].mean) / 4
        unrest = 2 * max(figure.deviation for figure in figures[: 4 if has_variance else 2]) / math.sqrt(batches)
        if not math.isfinite(u + unrest):
            self.is_stable, self.is_hopeless = False, True
            return
        delta = half_unit(round_uncertainty(u))
        self.is_stable = unrest <= delta
        self.share_done = 1.0 if self.is_stable else (delta / unrest) ** 2


def run_until_stable(runner: Runner, p: float, stabilities: Sequence[Stability], progress: Progress) -> None:
    """Stops when all the results are stable at once, or at the limit."""
    size = max(math.ceil(round(100 / min(p, 1 - p), 3)), limits.FEWEST_TRIALS)
    if size > runner.chunk:
        raise NotApplicable(
            "Adaptive stopping needs too large batches at this coverage probability. Give a number of trials.",
            "monte_carlo.trials",
        )
    done = 0.0
    for number in range(limits.TRIALS // size):
        runner.batch(number, size, lambda _: progress(done))  # noqa: B023 (called at once)
        unstable = []
        for result, stability in zip(runner.results, stabilities, strict=True):
            if not (result.error or stability.is_hopeless):
                stability.add_latest(result.tally)
                if not (stability.is_stable or stability.is_hopeless):
                    unstable.append(stability)
        if not unstable:
            return
        done = max(done, min(stability.share_done for stability in unstable), (number + 1) * size / limits.TRIALS)
