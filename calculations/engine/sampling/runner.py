"""Running trials in blocks, on several threads, with the same result as on one."""

import math
import os
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from calculations.engine.errors import BudgetError
from calculations.engine.sampling.draws import Source, Trials
from calculations.engine.sampling.sample import CHUNK, Moments, Sample, Tally
from calculations.engine.sampling.samplers import BLOCK, OutsideDomain, Sampler

Progress = Callable[[float], None]

_FAULTS = {
    "sqrt": "sqrt meets a negative number",
    "ln": "ln meets a number that is not above zero",
    "log10": "log10 meets a number that is not above zero",
    "asin": "asin meets a number outside -1 to 1",
    "acos": "acos meets a number outside -1 to 1",
    "^": "a power (^) meets a negative base or overflows",
    "/": "a division (/) meets zero or overflows",
}


@dataclass(frozen=True)
class Runner:
    sampler: Sampler
    seed: int
    pool: ThreadPoolExecutor | None

    def batch(self, number: int, size: int, progress: Progress) -> tuple[Trials, Moments]:
        """Sorted trials. Each block has its own stream, keyed by the seed and its place alone."""
        trials = np.empty(size, self.sampler.dtype)
        starts = range(0, size, self.sampler.block)

        def fill(start: int) -> Moments | Counter[str]:
            block = trials[start : start + self.sampler.block]
            with np.errstate(all="ignore"):
                try:
                    self.sampler.fill(Source((number, start, self.seed), len(block)), block)
                except OutsideDomain as outside:
                    return outside.counts
                return Moments.of(block)

        moments, failures = Moments(), Counter[str]()
        outcomes = self.pool.map(fill, starts) if self.pool and len(starts) > 1 else map(fill, starts)
        for done, outcome in enumerate(outcomes, 1):
            if isinstance(outcome, Moments):
                moments += outcome
            else:
                failures += outcome
            progress(done / len(starts))
        if failures:
            raise _domain_error(failures, size)
        trials.sort()
        return trials, moments

    def run(self, trials: int, progress: Progress) -> Sample:
        tally = Tally(self.sampler.scale)
        for number, start in enumerate(range(0, trials, CHUNK)):
            size = min(CHUNK, trials - start)
            tally.add(*self.batch(number, size, part_of(progress, start / trials, (start + size) / trials)))
        return tally.sample()


def part_of(progress: Progress, start: float, end: float) -> Progress:
    return lambda share: progress(min(start + share * (end - start), end))


@contextmanager
def running(sampler: Sampler, seed: int, threads: int | None, *, is_long: bool) -> Iterator[Runner]:
    if threads is None:
        # More threads, or any on a short run or on small blocks, would only queue for the interpreter.
        threads = min(os.cpu_count() or 1, 4) if is_long and sampler.block >= BLOCK // 2 else 1
    pool = ThreadPoolExecutor(threads, "plateau-trials") if threads > 1 else None
    try:
        yield Runner(sampler, seed, pool)
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)


def _domain_error(failures: Counter[str], trials: int) -> BudgetError:
    def share(count: int) -> str:
        percent = 100 * count / trials
        return f"{percent:.{max(1, 1 - math.floor(math.log10(percent)))}f} %"

    faults = "; ".join(
        f"{_FAULTS.get(operation, f'{operation} overflows')} in {share(count)} of the trials"
        for operation, count in failures.most_common()
    )
    return BudgetError(
        "model",
        f"Monte Carlo leaves the domain of the model: {faults}. No trial is dropped. "
        "Give the inputs distributions that stay in range, or rewrite the model. The mean of a few readings has very "
        "long tails: more readings, or a pooled standard deviation, shorten them.",
    )
