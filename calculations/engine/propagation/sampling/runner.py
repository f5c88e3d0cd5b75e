"""Running trials in blocks, on several threads, with the same result as on one."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np

from calculations.engine.errors import NotApplicable
from calculations.engine.propagation.sampling.domain import DomainFailures
from calculations.engine.propagation.sampling.draws import Source, Trials
from calculations.engine.propagation.sampling.products import correlations, sums_of
from calculations.engine.propagation.sampling.sample import CHUNK, Doubles, Interval, Moments, Sample, Tally
from calculations.engine.propagation.sampling.samplers import BLOCK, Sampler

Progress = Callable[[float], None]

_MOST_HELD = 1 << 24  # trials of all the results together, in one chunk

# glibc gives freed memory back once it passes twice the largest block freed so far, and every run would then fault its
# pages in anew, for a tenth of its time. This block is never touched, and is freed at once.
np.empty(24 << 20, np.uint8)


class SampledResult:
    """What a run has gathered of one result."""

    def __init__(self, scale: float, p: float, chunk: int) -> None:
        self.tally = Tally(scale, chunk)
        self.failures = DomainFailures(p)
        self.error: NotApplicable | None = None  # the other results go on without it

    def add(self, trials: Trials, blocks: Iterable[tuple[Moments, Counter[str]]]) -> None:
        moments, failures = Moments(), Counter[str]()
        for of_block, lost in blocks:
            if of_block.count:
                moments += of_block
            failures += lost
        self.failures.add(failures, len(trials))
        if not moments.count:  # a last batch of a few trials, all of them lost
            self.failures.refuse()
        if failures:
            # A trial with no value takes the outermost place of its tail, and leaves the mean and variance alone.
            valid = trials[np.isfinite(trials)]
            np.clip(trials, valid.min(), valid.max(), out=trials)
            moments = Moments(len(trials), moments.mean, moments.squares * len(trials) / moments.count)
        self.tally.add(trials, moments)

    def sample(self) -> Sample:
        """Raises NotApplicable if too many trials had no value."""
        if self.error:
            raise self.error
        self.failures.require_few()
        return self.tally.sample()


class Runner:
    def __init__(self, sampler: Sampler, seed: int, pool: ThreadPoolExecutor | None, p: float) -> None:
        self._sampler, self._seed, self._pool = sampler, seed, pool
        count = len(sampler.scales)
        self.chunk = min(CHUNK, 1 << (_MOST_HELD // count).bit_length() - 1)
        self.results = [SampledResult(scale, p, self.chunk) for scale in sampler.scales]
        self._sums = np.zeros((4, count, count))

    @property
    def have_all_failed(self) -> bool:
        return all(result.error for result in self.results)

    @property
    def correlations(self) -> Doubles:
        return correlations(self._sums)

    def batch(self, number: int, size: int, progress: Progress) -> None:
        """Each block has its own stream, keyed by the seed and its place alone."""
        sampler = self._sampler
        trials = np.empty((len(self.results), size), sampler.dtype)
        starts = range(0, size, sampler.block)

        def fill(start: int) -> tuple[list[tuple[Moments, Counter[str]]], Doubles | float]:
            rows = trials[:, start : start + sampler.block]
            with np.errstate(all="ignore"):
                losses = sampler.fill(Source((number, start, self._seed), rows.shape[1]), rows)
                summaries = [(_moments(row, lost), lost) for row, lost in zip(rows, losses, strict=True)]
                return summaries, sums_of(rows, any_lost=any(losses)) if len(rows) > 1 else 0.0

        blocks = []
        outcomes = self._pool.map(fill, starts) if self._pool and len(starts) > 1 else map(fill, starts)
        for summaries, sums in outcomes:
            blocks.append(summaries)
            with np.errstate(all="ignore"):
                self._sums += sums
            progress(len(blocks) / len(starts))
        for result, row, *own in zip(self.results, trials, *blocks, strict=True):
            if not result.error:
                try:
                    result.add(row, own)
                except NotApplicable as error:
                    result.error = error

    def run(self, trials: int, progress: Progress) -> None:
        for number, start in enumerate(range(0, trials, self.chunk)):
            size = min(self.chunk, trials - start)
            self.batch(number, size, part_of(progress, start / trials, (start + size) / trials))
            if self.have_all_failed:
                break


def _moments(trials: Trials, lost: Counter[str]) -> Moments:
    valid = trials[np.isfinite(trials)] if lost else trials
    return Moments.of(valid) if len(valid) else Moments()


def symmetric_interval(
    sampler: Sampler, seed: int, trials: int, p: float, threads: int | None, progress: Progress
) -> Interval:
    """Of a sampler with one result."""
    with running(sampler, seed, threads, p, is_long=False) as runner:
        runner.run(trials, progress)
    return runner.results[0].sample().interval(p, "symmetric")


def part_of(progress: Progress, start: float, end: float) -> Progress:
    return lambda share: progress(min(start + share * (end - start), end))


@contextmanager
def running(sampler: Sampler, seed: int, threads: int | None, p: float, *, is_long: bool) -> Iterator[Runner]:
    if threads is None:
        # More threads, or any on a short run or on small blocks, would only queue for the interpreter.
        threads = min(os.cpu_count() or 1, 4) if is_long and sampler.block >= BLOCK // 2 else 1
    pool = ThreadPoolExecutor(threads, "plateau-trials") if threads > 1 else None
    try:
        yield Runner(sampler, seed, pool, p)
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)
