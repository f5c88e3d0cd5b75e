"""What is kept of the trials for charts and conformity. Offsets are distances from the estimate."""

import numpy as np

from calculations.engine.propagation.sampling.sample import Doubles, Interval, Sample

_BINS = 100
_TAIL = np.array([0, 1e-6, 3e-6, 1e-5, 3e-5, 1e-4, 2e-4, 4e-4, 7e-4, 1e-3, 1.5e-3])
PROBABILITIES = np.concatenate([_TAIL, np.arange(1, 500) / 500, 1 - _TAIL[::-1]]).round(6)


def histogram(sample: Sample, interval: Interval) -> dict[str, list[float]]:
    """The edges of equal bins, and the density in each. Heavy tails are cut, so that the body can be seen."""
    width = interval.high - interval.low
    first, quarter, three_quarters, last = sample.quantile([1e-4, 0.25, 0.75, 1 - 1e-4]).tolist()
    low = min(max(first, min(interval.low, quarter) - width / 2), interval.low)
    high = max(min(last, max(interval.high, three_quarters) + width / 2), interval.high)
    edges = np.linspace(low, high, _BINS + 1)
    density = np.diff(sample.share_below(edges)) / ((high - low) / _BINS)
    return {"offsets": edges.tolist(), "density": _short(density, 4)}


def distribution_function(sample: Sample) -> dict[str, list[float]]:
    return {"offsets": _short(sample.quantile(PROBABILITIES), 8), "probabilities": PROBABILITIES.tolist()}


def _short(values: Doubles, digits: int) -> list[float]:
    return [float(f"{value:.{digits}g}") for value in values.tolist()]
