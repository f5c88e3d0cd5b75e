"""Any number of trials in bounded memory: moments, quantiles and coverage intervals (JCGM 101 7.5 to 7.7)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from calculations.engine.propagation.sampling.draws import Trials
from calculations.engine.propagation.sampling.order import OrderStatistics

Doubles = NDArray[np.float64]

CHUNK = 1 << 21  # trials that are held at once
_MARKS = 1 << 17
_TAIL = 1 << 14


@dataclass(frozen=True)
class Moments:
    count: int = 0
    mean: float = 0.0
    squares: float = 0.0  # about the mean

    @classmethod
    def of(cls, trials: Trials) -> "Moments":
        mean = float(trials.sum()) / len(trials)
        spread = trials - mean
        spread *= spread
        return cls(len(trials), mean, float(spread.sum()))

    def __add__(self, other: "Moments") -> "Moments":
        count, gap = self.count + other.count, other.mean - self.mean
        between = gap * gap * (self.count * other.count / count)
        return Moments(count, self.mean + gap * (other.count / count), self.squares + other.squares + between)

    @property
    def deviation(self) -> float:
        return math.sqrt(self.squares / (self.count - 1))


@dataclass(frozen=True)
class Interval:
    low: float
    high: float
    low_error: float  # standard errors
    high_error: float
    half_width_error: float
    middle_error: float


@dataclass(frozen=True)
class Marks:
    """Some of the trials in order, with their ranks among all."""

    values: Doubles
    ranks: Doubles


@dataclass(frozen=True)
class Sample:
    """What is known of the trials' order. What it returns is multiplied by `scale`."""

    order: OrderStatistics | Marks
    moments: Moments
    scale: float

    @property
    def extremes(self) -> list[float]:
        """The least and the greatest trial, without the scale."""
        if isinstance(self.order, Marks):
            return list(self.order.values[[0, -1]].tolist())
        return list(self.order.at(np.array([0, self.moments.count - 1])).tolist())

    def quantile(self, probability: ArrayLike) -> Doubles:
        count = self.moments.count
        rank = np.clip(np.asarray(probability, dtype=float) * count - 0.5, 0, count - 1)
        if isinstance(self.order, Marks):
            return np.asarray(np.interp(rank, self.order.ranks, self.order.values) * self.scale)
        below = np.minimum(rank.astype(np.intp), count - 2)
        low, high = self.order.at(np.stack([below, below + 1])).astype(float)
        return np.asarray((low + (rank - below) * (high - low)) * self.scale)

    def share_below(self, x: Doubles) -> Doubles:
        if isinstance(self.order, Marks):
            return np.interp(x / self.scale, self.order.values, self.order.ranks) / self.moments.count
        return self.order.count_below(x / self.scale) / self.moments.count

    def interval(self, p: float, kind: str, also: ArrayLike = ()) -> Interval:
        """The quantiles at the probabilities `also` are found in the same pass, and cost nothing afterwards."""
        if kind == "symmetric":
            start = (1 - p) / 2
            self.quantile(np.concatenate([also, [start, start + p], self._stretch(start), self._stretch(start + p)]))
            return self._between(start, p, 0.0)
        starts = np.linspace(0, 1 - p, 10_001)
        lows, highs, _ = np.split(self.quantile(np.concatenate([starts, starts + p, also])), [10_001, 20_002])
        widths = highs - lows
        best = int(np.argmin(widths))
        start = float(starts[best])
        # The widths are a parabola plus a random walk, so the place of their least wanders as the cube root of the
        # noise: by 0.128 of the reach within which they rise less than eight times the walk (Chernoff 1964).
        distance = np.abs(starts - start)
        walk = math.hypot(*self._slopes(start, start + p)) / math.sqrt(self.moments.count)
        level = starts[widths - widths[best] <= 8 * walk * np.sqrt(distance)]
        at_an_end = min(start, 1 - p - start) * self.moments.count < 10
        wander = 0.0 if at_an_end and np.ptp(level) < (1 - p) / 10 else float(np.ptp(level)) / 2 * 0.128
        if np.ptp(level) > 0.9 * (1 - p):  # a flat top: any place is as good as another
            wander = 0.35 * (1 - p)
        return self._between(start, p, wander)

    def _stretch(self, probability: float) -> tuple[float, float]:
        """The probabilities about this one that hold enough trials to tell a slope."""
        count = self.moments.count
        reach = max(min(probability, 1 - probability) * count, 10) ** 0.7 / count
        return max(probability - reach, 0), min(probability + reach, 1)

    def _slopes(self, *probabilities: float) -> list[float]:
        """Of the quantile function."""
        stretches = np.array([self._stretch(probability) for probability in probabilities])
        return list((np.ptp(self.quantile(stretches), axis=1) / np.ptp(stretches, axis=1)).tolist())

    def _between(self, start: float, p: float, wander: float) -> Interval:
        """An order statistic at q has the variance q(1 − q)/M times the squared slope of the quantile function."""
        count, end = self.moments.count, min(start + p, 1)
        low, high = self.quantile([start, end]).tolist()
        slopes = self._slopes(start, end)
        below, above = max(start, 1 / count), max(1 - end, 1 / count)
        errors = [slope * math.sqrt(q * (1 - q) / count) for slope, q in zip(slopes, (below, above), strict=True)]
        r = min(math.sqrt(below * above / ((1 - below) * (1 - above))), 1)
        half_width_error = math.hypot(errors[0] - r * errors[1], math.sqrt(1 - r * r) * errors[1]) / 2
        middle_error = math.hypot(errors[0] + r * errors[1], math.sqrt(1 - r * r) * errors[1]) / 2
        return Interval(
            low,
            high,
            math.hypot(errors[0], wander * slopes[0]),
            math.hypot(errors[1], wander * slopes[1]),
            half_width_error,
            math.hypot(middle_error, wander * sum(slopes) / 2),
        )


class Tally:
    """Keeps up to a chunk of trials whole. Beyond that it counts them against marks, and keeps only the far tails.

    The marks are trials of the first chunk, about 1e-5 of probability apart. Their ranks stay exact, and a quantile
    read between two of them is off by a hundredth of its standard error.
    """

    def __init__(self, scale: float, chunk: int = CHUNK) -> None:
        self.moments = Moments()
        self._scale = scale
        self._chunk = chunk
        self._held: list[Trials] = []
        self._marks: Trials | None = None

    def add(self, trials: Trials, moments: Moments) -> None:
        if sum(map(len, self._held)) >= self._chunk:
            self._count()
        self._held.append(trials)
        self.moments += moments
        self._latest = moments

    def latest(self) -> Sample:
        """The batch that was added last."""
        return Sample(OrderStatistics(self._held[-1]), self._latest, self._scale)

    def sample(self) -> Sample:
        if self._marks is None:
            return Sample(OrderStatistics(self._take_held()), self.moments, self._scale)
        self._count()
        count = self.moments.count
        # A value that many trials share holds from its first rank to its last.
        ranks = np.column_stack([self._below, self._up_to - 1]).ravel()
        inner = (ranks >= _TAIL) & (ranks < count - _TAIL)
        values = np.concatenate([self._lowest, np.repeat(self._marks, 2)[inner], self._highest]).astype(float)
        ranks = np.concatenate([np.arange(_TAIL), ranks[inner], np.arange(count - _TAIL, count)])
        return Sample(Marks(values, ranks.astype(float)), self.moments, self._scale)

    def _take_held(self) -> Trials:
        held, self._held = self._held, []
        return held[0] if len(held) == 1 else np.concatenate(held)

    def _count(self) -> None:
        ordered = np.sort(self._take_held())
        if self._marks is None:
            self._marks = np.unique(ordered[:: max(len(ordered) // _MARKS, 1)])
            self._below, self._up_to = np.zeros((2, len(self._marks)), np.int64)
            self._lowest = self._highest = ordered[:0]
        self._below += np.searchsorted(ordered, self._marks, "left")
        self._up_to += np.searchsorted(ordered, self._marks, "right")
        self._lowest = np.sort(np.concatenate([self._lowest, ordered[:_TAIL]]))[:_TAIL]
        self._highest = np.sort(np.concatenate([self._highest, ordered[-_TAIL:]]))[-_TAIL:]
