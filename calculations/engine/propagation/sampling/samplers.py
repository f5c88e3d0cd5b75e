"""One block of trials of a result, as deviations from its estimate."""

import threading
from collections import Counter
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from calculations.engine.budget.shapes import Shape
from calculations.engine.propagation.measurement import Measurement
from calculations.engine.propagation.sampling.deviations import DeviationModel
from calculations.engine.propagation.sampling.draws import Source, Trials
from calculations.engine.propagation.sampling.joint import JointDraws

BLOCK = 1 << 16  # a few arrays of this many trials stay in the processor's cache
_MOST_VALUES = 1 << 23  # that a block may hold at once, however many inputs there are
# Single precision could round a draw onto a pole, or past an input's limit and out of the model's domain.
_INSIDE = 1 - 4e-7


class Sampler(Protocol):
    block: int
    scale: float  # what one unit of its trials is in the result's unit
    dtype: type[np.float32 | np.float64]

    def fill(self, source: Source, out: Trials) -> Counter[str]:
        """Gives how many trials each operation lost. Such a trial is −∞ or +∞, for the tail where it counts."""
        ...


def _block_for(arrays: int) -> int:
    return min(BLOCK, 1 << (_MOST_VALUES // max(arrays, 1)).bit_length() - 1)


class SumSampler:
    """A weighted sum, in units of `scale`. A shape's sign is immaterial: all are symmetric."""

    def __init__(
        self, shapes: Sequence[Shape], scale: float, joint: Sequence[tuple[JointDraws, Sequence[float]]] = ()
    ) -> None:
        self.scale = scale
        self._shapes = [shape.scaled(1 / scale) for shape in shapes]
        self._joint = [(draws, [weight / scale for weight in weights]) for draws, weights in joint]
        self.block = _block_for(max((3 * len(weights) for _, weights in joint), default=1))
        wide = bool(joint) or any(shape.dof < 1 for shape in shapes)
        self.dtype: type[np.float32 | np.float64] = np.float64 if wide else np.float32

    def fill(self, source: Source, out: Trials) -> Counter[str]:
        out[:] = 0
        for draws, weights in self._joint:  # first, as their terms may cancel
            for weight, row in zip(weights, draws.draw(source), strict=True):
                out += weight * row
        for shape in self._shapes:
            out += source.draw(shape)
        return Counter()


class ModelSampler:
    """The full model, in SI units."""

    def __init__(self, measurement: Measurement) -> None:
        graph = measurement.graph
        self.scale = 1 / float(measurement.unit.factor)
        self.dtype: type[np.float32 | np.float64] = np.float64
        self._model = DeviationModel(graph, measurement.slopes)
        grouped = sum(len(group.members) for group in measurement.groups)
        self.block = _block_for(len(measurement.varying) + 2 * grouped + self._model.most_pending)
        leaves = {q.key: (graph.leaves[q.key], _INSIDE * q.u_in_si) for q in measurement.varying}
        self._joint = [(JointDraws(group), [leaves.pop(q.key) for q in group.members]) for group in measurement.groups]
        self._alone = [(q.shape(), *leaves[q.key]) for q in measurement.varying if q.key in leaves]
        self._thread = threading.local()
        self._slopes = {leaf: float(measurement.slopes.of_result[leaf]) for leaf in graph.leaves.values()}
        # Where the linearised model is flat, its curvature tells the side.
        self._tail_if_flat = np.inf if not measurement.u and measurement.second_order[1] > 0 else -np.inf

    def fill(self, source: Source, out: Trials) -> Counter[str]:
        leaves: dict[int, Trials] = {}
        for draws, members in self._joint:
            leaves |= {leaf: u * row for (leaf, u), row in zip(members, draws.draw(source), strict=True)}
        if not hasattr(self._thread, "rows"):  # fresh memory for every block would cost more than the draws
            self._thread.rows = np.empty((len(self._alone), self.block))
        for (shape, leaf, u), row in zip(self._alone, self._thread.rows[:, : len(out)], strict=True):
            leaves[leaf] = np.multiply(source.draw(shape), u, out=row, dtype=np.float64)
        out[:] = self._model.run(leaves)
        is_valid = np.isfinite(out)
        if is_valid.all():
            return Counter()
        lost = {leaf: row[~is_valid] for leaf, row in leaves.items()}
        linearised = sum(self._slopes[leaf] * row for leaf, row in lost.items())
        out[~is_valid] = np.where(linearised == 0, self._tail_if_flat, np.copysign(np.inf, linearised))
        return self._model.failures(lost)


def sampler_for(measurement: Measurement) -> Sampler:
    """Inputs are drawn in the order of their symbols, so their order in the budget changes nothing."""
    return linearised_sampler(measurement) if measurement.linear else ModelSampler(measurement)


def linearised_sampler(measurement: Measurement) -> Sampler:
    grouped = {member.symbol for group in measurement.groups for member in group.members}
    joint = [
        (JointDraws(group), [measurement.contributions[member.key] for member in group.members])
        for group in measurement.groups
    ]
    alone = [shape for symbol, shape in measurement.shapes.items() if symbol not in grouped]
    return SumSampler(alone, measurement.u, joint)
