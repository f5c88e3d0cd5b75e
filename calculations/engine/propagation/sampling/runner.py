"""Running trials in blocks, on several threads, with the same result as on one."""

import os
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from calculations.engine.propagation.sampling.domain import DomainFailures
from calculations.engine.propagation.sampling.draws import Source, Trials
from calculations.engine.propagation.sampling.sample import CHUNK, Moments, Sample, Tally
from calculations.engine.propagation.sampling.samplers import BLOCK, Sampler

Progress = Callable[[float], None]


@dataclass(frozen=True)
class Runner:
    sampler: Sampler
    seed: int
    pool: ThreadPoolExecutor | None
    failures: DomainFailures

    def batch(self, number: int, size: int, progress: Progress) -> tuple[Trials, Moments]:
        """Each block has its own stream, keyed by the seed and its place alone."""
        trials = np.empty(size, self.sampler.dtype)
        starts = range(0, size, self.sampler.block)

        def fill(start: int) -> tuple[Moments, Counter[str]]:
            block = trials[start : start + self.sampler.block]
            with np.errstate(all="ignore"):
                lost = self.sampler.fill(Source((number, start, self.seed), len(block)), block)
                valid = block[np.isfinite(block)] if lost else block
                return (Moments.of(valid) if len(valid) else Moments()), lost

        moments, failures = Moments(), Counter[str]()
        outcomes = self.pool.map(fill, starts) if self.pool and len(starts) > 1 else map(fill, starts)
        for done, (of_block, lost) in enumerate(outcomes, 1):
            if of_block.count:
                moments += of_block
            failures += lost
            progress(done / len(starts))
        self.failures.add(failures, size)
        if not moments.count:  # a last batch of a few trials, all of them lost
            self.failures.refuse()
        if failures:
            # A trial with no value takes the outermost place of its tail, and leaves the mean and variance alone.
            valid = trials[np.isfinite(trials)]
            np.clip(trials, valid.min(), valid.max(), out=trials)
            moments = Moments(size, moments.mean, moments.squares * size / moments.count)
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
def running(sampler: Sampler, seed: int, threads: int | None, p: float, *, is_long: bool) -> Iterator[Runner]:
    if threads is None:
        # More threads, or any on a short run or on small blocks, would only queue for the interpreter.
        threads = min(os.cpu_count() or 1, 4) if is_long and sampler.block >= BLOCK // 2 else 1
    pool = ThreadPoolExecutor(threads, "plateau-trials") if threads > 1 else None
    try:
        yield Runner(sampler, seed, pool, DomainFailures(p))
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)
