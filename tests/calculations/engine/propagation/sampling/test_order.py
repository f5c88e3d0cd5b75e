import numpy as np
import pytest

from calculations.engine.propagation.sampling.order import OrderStatistics

COUNT = 70_001
SHAPES = {
    "normal": lambda random: random.normal(size=COUNT),
    "Cauchy": lambda random: random.standard_cauchy(COUNT),
    "half on one value": lambda random: np.maximum(random.normal(size=COUNT), 0),
    "a few values": lambda random: random.integers(0, 4, COUNT),
    "nearly all on one value": lambda random: np.maximum(random.normal(size=COUNT), 3.5),
    "already in order": lambda random: np.sort(random.normal(size=COUNT)),
    "tiny": lambda random: random.normal(size=COUNT) * 1e-37,
    "infinite": lambda random: np.append(random.normal(size=COUNT - 2), [np.inf, -np.inf]),
    "not a number": lambda random: np.append(random.normal(size=COUNT - 1), np.nan),
}


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_answers_are_those_of_a_full_sort(shape, dtype):
    random = np.random.default_rng(5)
    trials = SHAPES[shape](random).astype(dtype)
    ordered, statistics = np.sort(trials), OrderStatistics(trials)
    for ranks in (np.array([COUNT - 1, 0]), random.integers(0, COUNT, 300), np.arange(0, COUNT, 50)):
        np.testing.assert_array_equal(statistics.at(ranks), ordered[ranks])
        values = np.append(trials[ranks[:50]], random.normal(size=50)).astype(dtype)
        counts = statistics.count_below(values)
        np.testing.assert_allclose(counts, np.searchsorted(ordered, values), rtol=0, atol=COUNT * 1e-4)
