"""One block of trials of one or more results, as deviations from their estimates."""

import threading
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Protocol

import numpy as np

from calculations.engine.budget.shapes import Shape
from calculations.engine.propagation.correlation import Group
from calculations.engine.propagation.measurement import Measurement
from calculations.engine.propagation.sampling.draws import Source, Trials
from calculations.engine.propagation.sampling.joint import JointDraws
from calculations.engine.propagation.sampling.model import DeviationModel
from calculations.engine.propagation.sampling.precision import single_precision_suffices

BLOCK = 1 << 16  # a few arrays of this many trials stay in the processor's cache
_MOST_VALUES = 1 << 23  # that a block may hold at once, however many inputs there are
# Single precision could round a draw onto a pole, or past an input's limit and out of the model's domain.
_INSIDE = 1 - 4e-7


class Sampler(Protocol):
    block: int
    scales: list[float]  # for each result, what one unit of its trials is in its own unit
    dtype: type[np.float32 | np.float64]

    def fill(self, source: Source, out: Trials) -> list[Counter[str]]:
        """Fills a row for each result, and gives how many of its trials each operation lost.

        Such a trial is −∞ or +∞, for the tail where it counts.
        """
        ...


def _block_for(arrays: int) -> int:
    return min(BLOCK, 1 << (_MOST_VALUES // max(arrays, 1)).bit_length() - 1)


class SumSampler:
    """A weighted sum, in units of `scale`. A shape's sign is immaterial: all are symmetric."""

    def __init__(
        self, shapes: Sequence[Shape], scale: float, joint: Sequence[tuple[JointDraws, Sequence[float]]] = ()
    ) -> None:
        self.scales = [scale]
        self._shapes = [shape.scaled(1 / scale) for shape in shapes]
        self._joint = [(draws, [weight / scale for weight in weights]) for draws, weights in joint]
        self.block = _block_for(max((3 * len(weights) for _, weights in joint), default=1))
        wide = bool(joint) or any(shape.dof < 1 for shape in shapes)
        self.dtype: type[np.float32 | np.float64] = np.float64 if wide else np.float32

    def fill(self, source: Source, out: Trials) -> list[Counter[str]]:
        total = out[0]
        total[:] = 0
        for draws, weights in self._joint:  # first, as their terms may cancel
            for weight, row in zip(weights, draws.draw(source), strict=True):
                total += weight * row
        for shape in self._shapes:
            total += source.draw(shape)
        return [Counter()]


class ModelSampler:
    """The full model, in SI units. Inputs are drawn in the order of their symbols, not of the budget."""

    def __init__(self, measurements: Sequence[Measurement], groups: Sequence[Group]) -> None:
        self._measurements = measurements
        self.scales = [1 / float(measurement.unit.factor) for measurement in measurements]
        self._model = DeviationModel(measurements)
        varying = {q.key: q for measurement in measurements for q in measurement.varying}
        grouped = {member.key for group in groups for member in group.members}
        self.block = _block_for(len(varying) + 2 * len(grouped) + self._model.most_pending)
        self._spreads = {key: _INSIDE * quantity.u_in_si for key, quantity in varying.items()}
        self._joint = [(group, JointDraws(group)) for group in groups]
        self._alone = {key: varying[key].shape() for key in sorted(varying.keys() - grouped)}
        self._thread = threading.local()
        # Where the linearised model is flat, its curvature tells the side.
        self._tails_if_flat = [np.inf if not m.u and m.second_order[1] > 0 else -np.inf for m in measurements]
        is_plain = len(measurements) == 1 and not groups
        is_single = is_plain and single_precision_suffices(self._model, self._alone, self._spreads)
        self.dtype: type[np.float32 | np.float64] = np.float32 if is_single else np.float64

    def fill(self, source: Source, out: Trials) -> list[Counter[str]]:
        inputs: dict[str, Trials] = {}
        for group, draws in self._joint:
            for member, row in zip(group.members, draws.draw(source), strict=True):
                inputs[member.key] = self._spreads[member.key] * row
        for place, (key, shape) in enumerate(self._alone.items()):
            drawn = source.draw(shape)
            row = drawn if drawn.dtype == self.dtype else self._row(place)[: source.size]
            inputs[key] = np.multiply(drawn, self._spreads[key], out=row, dtype=self.dtype)
        self._model.run(inputs, out)
        return [self._move_lost_to_tails(inputs, result, row) for result, row in enumerate(out)]

    def _row(self, place: int) -> Trials:
        if not hasattr(self._thread, "rows"):  # fresh memory for every block would cost more than the draws
            self._thread.rows = np.empty((len(self._alone), self.block))
        return np.asarray(self._thread.rows[place])

    def _move_lost_to_tails(self, inputs: Mapping[str, Trials], result: int, trials: Trials) -> Counter[str]:
        is_valid = np.isfinite(trials)
        if is_valid.all():
            return Counter()
        measurement = self._measurements[result]
        lost = {key: row[~is_valid] for key, row in inputs.items()}
        leaves, slopes = measurement.graph.leaves, measurement.slopes.of_result
        linearised = sum(float(slopes[leaves[key]]) * row for key, row in lost.items() if key in leaves)
        tail_if_flat = self._tails_if_flat[result]
        trials[~is_valid] = np.where(linearised == 0, tail_if_flat, np.copysign(np.inf, linearised))
        return self._model.failures(lost, result)


def sampler_for(measurements: Sequence[Measurement], groups: Sequence[Group]) -> Sampler:
    if len(measurements) == 1 and measurements[0].linear:
        return linearised_sampler(measurements[0])
    return ModelSampler(measurements, groups)


def linearised_sampler(measurement: Measurement) -> Sampler:
    grouped = {member.symbol for group in measurement.groups for member in group.members}
    joint = [
        (JointDraws(group), [measurement.contributions[member.key] for member in group.members])
        for group in measurement.groups
    ]
    alone = [shape for symbol, shape in measurement.shapes.items() if symbol not in grouped]
    return SumSampler(alone, measurement.u, joint)
