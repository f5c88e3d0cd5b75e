"""The characteristic function of a sum, laid out on panels as waves with smooth amplitudes."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from calculations.engine.budget.shapes import BOUNDED_KINDS, Shape
from calculations.engine.propagation.convolution.bounded import SLOW_PHASE, CurvilinearTrapezoid, bounded_parts
from calculations.engine.propagation.convolution.oscillatory import NODES, SMOOTH_PHASE, Complexes, Floats
from calculations.engine.propagation.convolution.tails import Tail

NEGLIGIBLE = 1e-15  # the size of φ at which the integrals stop
_GROWTH = 3.0  # of each band over the one before: keeps the singularity at t = 0 far enough from every panel
_PROBES = _GROWTH ** np.arange(0, 72, 0.25)  # a lone arcsine, the slowest to decay, is negligible by the last
_BULK = 8.5  # standard deviations beyond which a sum of bounded terms has no probability to speak of


class Panels(NamedTuple):
    """One row for each wave on each panel. The first row is the only one that starts at zero."""

    start: Floats
    end: Floats
    frequency: Floats
    nodes: Floats
    amplitude: Complexes


class Spectrum:
    """The terms of a sum in units of its combined u, and the product of their characteristic functions."""

    def __init__(self, shapes: Sequence[Shape], u: float) -> None:
        parts = (part for shape in shapes if shape.kind in BOUNDED_KINDS for part in bounded_parts(shape, u))
        self.bounded = sorted((part for part in parts if part.reach), key=lambda part: -part.reach)
        self.bounded_reach = math.fsum(part.reach for part in self.bounded)
        unbounded = [
            Tail(shape.u / u, shape.dof if shape.kind == "student" else math.inf)
            for shape in shapes
            if shape.kind not in BOUNDED_KINDS
        ]
        normal = Tail(math.hypot(*(tail.scale for tail in unbounded if math.isinf(tail.dof))), math.inf)
        students = [tail for tail in unbounded if math.isfinite(tail.dof)]
        self.tails = [tail for tail in (normal, *students) if tail.scale]
        self.size = len(self.bounded) + len(self.tails)

    def panels(self) -> Panels:
        """Cut t into bands that grow geometrically, and each band into as few panels as resolve φ there.

        A wide bounded term makes φ oscillate many times within a band. Either the band is cut finer, or that term is
        split into its waves, which multiplies the rows; each band takes whichever gives fewer rows.
        """
        first = min([1.0, *(tail.smooth_until(NEGLIGIBLE) for tail in self.tails)])
        last = self._extent()
        count = math.ceil(math.log(last / first, _GROWTH))
        edges = [first * _GROWTH**band for band in range(count)] + [last]
        bandwidths = self._bandwidths()
        # Panels whose terms split in the same way are computed together.
        groups: defaultdict[tuple[int, Hashable], list[tuple[float, float]]] = defaultdict(list)
        groups[0, ()].append((0.0, first))
        for start, end in pairwise(edges):
            split, pieces = self._cheapest_layout(start, end, bandwidths)
            forms = tuple(part.form(start) for part in self.bounded[:split] if isinstance(part, CurvilinearTrapezoid))
            cuts = [start + (end - start) * piece / pieces for piece in range(pieces)] + [end]
            groups[split, forms].extend(pairwise(cuts))
        rows = [row for (split, _), spans in groups.items() for row in self._waves(split, np.array(spans))]
        return Panels(*(np.concatenate(column) for column in zip(*rows, strict=True)))

    def _extent(self) -> float:
        """Where φ has become negligible for good."""
        for probes in np.split(_PROBES, [24]):  # most sums end within the first few
            envelope = np.ones_like(probes)
            for tail in self.tails:
                envelope *= tail.values(probes)
            for part in self.bounded:
                envelope *= part.envelope(probes)
            if envelope[-1] < NEGLIGIBLE:
                break
        return float(probes[np.argmax(envelope < NEGLIGIBLE)])

    def _bandwidths(self) -> list[float]:
        """Item n is the highest frequency left in the amplitude once the n widest terms are split."""
        narrowest_first = self.bounded[::-1]
        reaches = accumulate((part.reach for part in narrowest_first), initial=0.0)
        deviations = accumulate((part.u for part in narrowest_first), math.hypot, initial=0.0)
        return [min(reach, _BULK * u) for reach, u in zip(reaches, deviations, strict=True)][::-1]

    def _cheapest_layout(self, start: float, end: float, bandwidths: list[float]) -> tuple[int, int]:
        """How many of the widest terms to split in this band, and into how many panels to cut it."""
        half = (end - start) / 2
        fewest_rows = max(1, math.ceil(bandwidths[0] * half / SMOOTH_PHASE))
        best = (0, fewest_rows)
        waves, left_in_amplitude = 1, 0.0
        for split, part in enumerate(self.bounded, start=1):
            curvilinear = isinstance(part, CurvilinearTrapezoid)
            waves *= 4 if curvilinear else 2
            if part.reach * start < SMOOTH_PHASE or waves >= fewest_rows:
                break
            left_in_amplitude += SLOW_PHASE * curvilinear
            pieces = max(1, math.ceil((bandwidths[split] * half + left_in_amplitude) / SMOOTH_PHASE))
            if waves * pieces < fewest_rows:
                best, fewest_rows = (split, pieces), waves * pieces
        return best

    def _waves(self, split: int, spans: Floats) -> Iterator[Panels]:
        start, end = spans.T
        t = start[:, None] + (end - start)[:, None] / 2 * (1 + NODES)
        smooth = np.ones_like(t)
        for tail in self.tails:
            smooth *= tail.values(t)
        for part in self.bounded[split:]:
            if part.reach * end[-1] < 1e-9:  # its φ is 1 to rounding, and so is that of every narrower term
                break
            smooth *= part.values(t)
        waves: dict[float, Complexes] = {0.0: smooth.astype(complex)}
        for part in self.bounded[:split]:
            product: dict[float, Complexes] = {}
            for shift, factor in part.waves(t, start[0]):
                for frequency, amplitude in waves.items():
                    product[frequency + shift] = product.get(frequency + shift, 0) + amplitude * factor
            waves = product
        for frequency, amplitude in waves.items():
            yield Panels(start, end, np.full_like(start, frequency), t, amplitude)
