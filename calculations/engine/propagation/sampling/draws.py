"""Draws from each shape (JCGM 101 6.4).

They are made in single precision, where NumPy's logarithm and cosine are several times faster. A draw is a deviation
from the estimate, so its rounding (1e-7 of itself) is far below the standard error of even 10⁸ trials.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from calculations.engine.budget.shapes import Shape

Trials = NDArray[np.floating[Any]]
_WORD = 2.0**-32
# Without AVX-512, expm1 is several times slower than exp. Up to here, exp less 1 moves a typical draw by under 1e-5.
_FEW_DOF = 100
_SQUARE_ROOTS: dict[float, int] = {2: 0, 4: 1, 8: 2, 16: 3}  # that make the power 2/ν


def _midpoints(cells: NDArray[np.int16], half_width: float) -> Trials:
    trials = cells.astype(np.float32)
    trials += 0.5
    trials *= half_width / 32768
    return trials


# A coarse angle has 65536 values. Without AVX-512, looking its cosine up takes half the time of working it out.
_ANGLES = _midpoints(np.arange(1 << 16, dtype=np.uint16).view(np.int16), math.pi)
_COSINES, _SINES = np.cos(_ANGLES), np.sin(_ANGLES)


class Source:
    """The random numbers of one block of trials. The same key gives the same numbers, on whichever thread."""

    def __init__(self, key: Sequence[int], size: int) -> None:
        self.size = size
        self._bits = np.random.SFC64(key)

    @cached_property
    def generator(self) -> np.random.Generator:
        return np.random.Generator(self._bits)

    def draw(self, shape: Shape) -> Trials:
        match shape.kind:
            case "normal":
                return self._normal(shape.u)
            case "student":
                return self._student(shape.u, shape.dof)
            case "rectangular":
                return self._even(shape.half_width, self.size)
            case "arcsine":
                return self._arcsine(shape.half_width)
            case "curvilinear_trapezoidal":
                half_widths = self._coarse(shape.half_width * shape.tolerance_ratio, self.size)
                half_widths += shape.half_width
                half_widths *= self._even(1.0, self.size)
                return half_widths
        trials = self._even(shape.half_width * (1 + shape.beta) / 2, self.size)
        trials += self._coarse(shape.half_width * (1 - shape.beta) / 2, self.size)
        return trials

    def _words(self, count: int) -> NDArray[np.uint64]:
        return self._bits.random_raw((count + 1) // 2)

    def _even(self, half_width: float, count: int) -> Trials:
        trials = self._words(count).view(np.int32)[:count].astype(np.float32)
        trials *= 2 * _WORD * half_width
        return trials

    def _cells(self, count: int) -> NDArray[np.uint16]:
        """One of 65536 equal cells, at half the cost. Only beside a fine draw, which fills the cells."""
        return self._words((count + 1) // 2).view(np.uint16)[:count]

    def _coarse(self, half_width: float, count: int) -> Trials:
        return _midpoints(self._cells(count).view(np.int16), half_width)

    def _uniform(self, count: int) -> Trials:
        """Small values keep all 32 bits, so the tails reach a probability of 1e-10."""
        trials = self._words(count).view(np.uint32)[:count].astype(np.float32)
        trials += 0.5
        trials *= _WORD
        return trials

    def _arcsine(self, half_width: float) -> Trials:
        trials = self._even(math.pi, self.size)
        np.cos(trials, out=trials)
        trials *= half_width
        return trials

    def _normal(self, u: float) -> Trials:
        """Box and Muller: each radius and angle give two independent draws."""
        half = (self.size + 1) // 2
        radii = self._uniform(half)
        np.log(radii, out=radii)
        radii *= -2
        np.sqrt(radii, out=radii)
        radii *= u
        angles = self._cells(half).astype(np.intp)
        trials = np.empty((2, half), np.float32)
        _COSINES.take(angles, out=trials[0], mode="wrap")
        _SINES.take(angles, out=trials[1], mode="wrap")
        trials *= radii
        return trials.reshape(-1)[: self.size]

    def _student(self, scale: float, dof: float) -> Trials:
        """Bailey's radial formula: t = √(ν(U^(−2/ν) − 1))·cos θ. The sine would not be independent of it."""
        if dof > 1e9:
            return self._normal(scale)
        radii = _power_less_one(self._uniform(self.size), dof)
        np.sqrt(radii, out=radii)
        radii *= _COSINES.take(self._cells(self.size), mode="wrap")
        radii *= scale * math.sqrt(dof)
        return radii


def _power_less_one(uniform: Trials, dof: float) -> Trials:
    """U^(−2/ν) − 1, in place."""
    if dof in _SQUARE_ROOTS:  # as for three or five readings: a root costs an eighth of a logarithm and an exponential
        for _ in range(_SQUARE_ROOTS[dof]):
            np.sqrt(uniform, out=uniform)
        np.divide(1, uniform, out=uniform)
        uniform -= 1
        return uniform
    power: Trials = np.log(uniform, out=uniform)
    if dof < 1:
        power = power.astype(np.float64)  # these tails pass the range of single precision
    power *= -2 / dof
    if dof > _FEW_DOF:
        return np.expm1(power, out=power)
    np.exp(power, out=power)
    power -= 1
    return power
