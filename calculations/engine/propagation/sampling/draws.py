"""Draws from each shape (JCGM 101 6.4).

They are made in single precision, where NumPy's logarithm and cosine are several times faster. A draw is a deviation
from the estimate, so its rounding (1e-7 of itself) is far below the standard error of even 10⁸ trials.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from calculations.engine.budget.shapes import Shape

Trials = NDArray[np.floating[Any]]
_WORD = 2.0**-32
# Without AVX-512, expm1 is several times slower than exp. Up to here, exp less 1 moves a typical draw by under 1e-5.
_FEW_DOF = 100


class Source:
    """The random numbers of one block of trials. The same key gives the same numbers, on whichever thread."""

    def __init__(self, key: Sequence[int], size: int) -> None:
        self.size = size
        self._bits = np.random.SFC64(key)
        self.generator = np.random.Generator(self._bits)

    def draw(self, shape: Shape) -> Trials:
        match shape.kind:
            case "normal":
                return self._normal(shape.u)
            case "student":
                return self._student(shape.u, shape.dof)
            case "rectangular":
                return self._even(shape.half_width, self.size)
            case "arcsine":
                return _cosines(self._even(math.pi, self.size), shape.half_width)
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

    def _coarse(self, half_width: float, count: int) -> Trials:
        """The midpoints of 65536 equal cells, at half the cost. Only beside a fine draw, which fills the cells."""
        trials = self._words((count + 1) // 2).view(np.int16)[:count].astype(np.float32)
        trials += 0.5
        trials *= half_width / 32768
        return trials

    def _log_of_uniform(self, count: int) -> Trials:
        """Small values keep all 32 bits, so the tails reach a probability of 1e-10."""
        trials = self._words(count).view(np.uint32)[:count].astype(np.float32)
        trials += 0.5
        trials *= _WORD
        return np.log(trials, out=trials)

    def _normal(self, u: float) -> Trials:
        """Box and Muller: each radius and angle give two independent draws."""
        half = (self.size + 1) // 2
        radii = self._log_of_uniform(half)
        radii *= -2
        np.sqrt(radii, out=radii)
        radii *= u
        angles = self._coarse(math.pi, half)
        trials = np.empty((2, half), np.float32)
        np.cos(angles, out=trials[0])
        np.sin(angles, out=trials[1])
        trials *= radii
        return trials.reshape(-1)[: self.size]

    def _student(self, scale: float, dof: float) -> Trials:
        """Bailey's radial formula: t = √(ν(U^(−2/ν) − 1))·cos θ. The sine would not be independent of it."""
        if dof > 1e9:
            return self._normal(scale)
        radii = self._log_of_uniform(self.size)
        if dof < 1:
            radii = radii.astype(np.float64)  # these tails pass the range of single precision
        radii *= -2 / dof
        if dof <= _FEW_DOF:
            np.exp(radii, out=radii)
            radii -= 1
        else:
            np.expm1(radii, out=radii)
        np.sqrt(radii, out=radii)
        radii *= _cosines(self._coarse(math.pi, self.size), scale * math.sqrt(dof))
        return radii


def _cosines(angles: Trials, amplitude: float) -> Trials:
    np.cos(angles, out=angles)
    angles *= amplitude
    return angles
