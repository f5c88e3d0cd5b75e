"""Characteristic functions of the bounded shapes, which oscillate for ever and decay slowly.

Each gives its `values`; an `envelope` that bounds their size and never rises; and, where reach·t is large, the same
function as `waves`: Σ amplitude(t)·exp(i·frequency·t) with smooth amplitudes.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from scipy.special import hankel1e, j0, sici

from calculations.engine.budget.shapes import Shape
from calculations.engine.propagation.convolution.oscillatory import Complexes, Floats

Waves = list[tuple[float, Complexes]]

SLOW_PHASE = 2.0  # a wave that has turned through less than this at a panel's start is left in the amplitude
_LIMIT_NODES, _LIMIT_WEIGHTS = legendre.leggauss(16)


@dataclass(frozen=True, slots=True)
class Rectangle:
    reach: float

    @property
    def u(self) -> float:
        return self.reach / math.sqrt(3)

    def values(self, t: Floats) -> Floats:
        return _sinc(self.reach * t)

    def envelope(self, t: Floats) -> Floats:
        return _sinc_envelope(self.reach * t)

    def waves(self, t: Floats, start: float) -> Waves:
        return _with_conjugate(self.reach, np.asarray(-0.5j / (self.reach * t)))


@dataclass(frozen=True, slots=True)
class Arcsine:
    reach: float

    @property
    def u(self) -> float:
        return self.reach / math.sqrt(2)

    def values(self, t: Floats) -> Floats:
        result: Floats = j0(self.reach * t)
        return result

    def envelope(self, t: Floats) -> Floats:
        y = self.reach * t
        return np.maximum(np.exp(-y * y / 4), np.sqrt(2 / math.pi / np.maximum(y, 3.9)))

    def waves(self, t: Floats, start: float) -> Waves:
        y = self.reach * t
        # Hankel's expansion takes over where it is exact to rounding, long before the library gives up.
        far = np.sqrt(2 / (math.pi * y)) * np.exp(-0.25j * math.pi) * (1 - 0.125j / y - 9 / (128 * y * y))
        return _with_conjugate(self.reach, np.where(y < 1e5, hankel1e(0, np.minimum(y, 1e5)), far) / 2)


@dataclass(frozen=True, slots=True)
class CurvilinearTrapezoid:
    """A rectangle whose half-width is itself spread evenly over half_width ± tolerance (JCGM 101 6.4.3)."""

    half_width: float
    tolerance: float

    @property
    def reach(self) -> float:
        return self.half_width + self.tolerance

    @property
    def u(self) -> float:
        return math.hypot(self.half_width / math.sqrt(3), self.tolerance / 3)

    @property
    def _top(self) -> float:
        return self.half_width - self.tolerance

    def values(self, t: Floats) -> Floats:
        spread = self.tolerance * t
        close = spread < SLOW_PHASE  # the two sine integrals would cancel: average the rectangles instead
        result: Floats = (sici(self.reach * t)[0] - sici(self._top * t)[0]) / (2 * np.maximum(spread, SLOW_PHASE))
        result[close] = _sinc(t[close, None] * (self.half_width + self.tolerance * _LIMIT_NODES)) @ _LIMIT_WEIGHTS / 2
        return result

    def envelope(self, t: Floats) -> Floats:
        quarters = [_sinc_envelope((self._top + step * self.tolerance / 2) * t) for step in range(4)]
        return np.minimum(np.mean(quarters, axis=0), 1 / np.maximum(self.tolerance * t, 1))

    def form(self, start: float) -> tuple[bool, bool]:
        """Whether, from `start` on, the two limits act as one, and whether the inner one is still slow."""
        return self.tolerance * start < SLOW_PHASE, self._top * start < SLOW_PHASE

    def waves(self, t: Floats, start: float) -> Waves:
        limits_act_as_one, top_is_slow = self.form(start)
        if limits_act_as_one:
            offsets = self.tolerance * _LIMIT_NODES
            mean = np.exp(1j * t[..., None] * offsets) @ (_LIMIT_WEIGHTS / 2 / (self.half_width + offsets))
            return _with_conjugate(self.half_width, -0.5j * mean / t)
        spread = 2 * self.tolerance * t
        outer = _with_conjugate(self.reach, _sine_integral_amplitude(self.reach * t) / spread)
        if top_is_slow:
            return [*outer, (0.0, (math.pi / 2 - sici(self._top * t)[0]) / spread + 0j)]
        return outer + _with_conjugate(self._top, -_sine_integral_amplitude(self._top * t) / spread)


Bounded = Rectangle | Arcsine | CurvilinearTrapezoid


def bounded_parts(shape: Shape, unit: float) -> list[Bounded]:
    """The shape as a convolution of elementary ones, measured in `unit`."""
    a = Shape(shape.kind, shape.u / unit, beta=shape.beta, tolerance_ratio=shape.tolerance_ratio).half_width
    match shape.kind:
        case "arcsine":
            return [Arcsine(a)]
        case "triangular":
            return [Rectangle(a / 2)] * 2
        case "trapezoidal":
            return [Rectangle(a * (1 + shape.beta) / 2), Rectangle(a * (1 - shape.beta) / 2)]
        case "curvilinear_trapezoidal":
            return [CurvilinearTrapezoid(a, a * shape.tolerance_ratio)]
    return [Rectangle(a)]


def _sinc(y: Floats) -> Floats:
    y = np.maximum(y, 1e-30)
    return np.sin(y) / y


def _sinc_envelope(y: Floats) -> Floats:
    return np.maximum(np.exp(-y * y / 6), 1 / np.maximum(y, 4.6))


def _with_conjugate(frequency: float, amplitude: Complexes) -> Waves:
    return [(frequency, amplitude), (-frequency, amplitude.conj())]


def _sine_integral_amplitude(y: Floats) -> Complexes:
    """A(y) in Si(y) = π/2 + 2·Re(A(y)·exp(iy))."""
    sine, cosine = sici(y)
    amplitude: Complexes = (sine - math.pi / 2 - 1j * cosine) * np.exp(-1j * y) / 2
    return amplitude
