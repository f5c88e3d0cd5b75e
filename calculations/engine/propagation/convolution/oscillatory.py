"""Integrals of a smooth amplitude times exp(iωt) over panels, for any ω at the same cost (Filon's idea)."""

import math

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]

_ORDER = 32
NODES = legendre.leggauss(_ORDER)[0]
SMOOTH_PHASE = 8.0  # the radians that an amplitude may turn through in half a panel, for these nodes to resolve it
_FAST_PHASE = 20.0  # up to here Gauss's rule is exact to rounding; beyond it, integration by parts is stable
_PAIRS_AT_ONCE = 8192

_TO_LEGENDRE = np.linalg.inv(legendre.legvander(NODES, _ORDER - 1)).T
_WEIGHTS = 2 * _TO_LEGENDRE[:, 0]
# The m-th derivative of the k-th Legendre polynomial at +1 and at -1.
_AT_END = np.array([[math.comb(k, m) * math.perm(k + m, m) / 2**m for m in range(_ORDER)] for k in range(_ORDER)])
_AT_START = _AT_END * (-1.0) ** np.add.outer(np.arange(_ORDER), np.arange(_ORDER))


class WaveIntegrals:
    """Σ over rows of ∫ amplitude(t)·exp(i(frequency + x)t) dt from start to end.

    `amplitudes[row, integrand]` holds an amplitude's values at the row's nodes. `error` estimates how far the first
    integrand's result may be off, from the size of the last Legendre coefficients.
    """

    def __init__(self, start: Floats, end: Floats, frequency: Floats, amplitudes: Complexes) -> None:
        self.start, self.end, self._frequency = start, end, frequency
        self._half = (end - start) / 2
        scaled = amplitudes * self._half[:, None, None]
        self._weighted = scaled * _WEIGHTS
        coefficients = scaled @ _TO_LEGENDRE
        self._derivatives_at_start = coefficients @ _AT_START
        self._derivatives_at_end = coefficients @ _AT_END
        self.error = float(np.abs(coefficients[:, 0, -2:]).sum())

    def at(self, x: Floats) -> Complexes:
        """One row for each x, one column for each integrand."""
        result = np.empty((len(x), self._weighted.shape[1]), dtype=complex)
        step = max(1, _PAIRS_AT_ONCE // len(self.start))
        for first in range(0, len(x), step):
            result[first : first + step] = self._sum_rows(x[first : first + step, None] + self._frequency)
        return result

    def _sum_rows(self, omega: Floats) -> Complexes:
        fast = np.abs(omega) * self._half > _FAST_PHASE
        terms = np.empty((*omega.shape, self._weighted.shape[1]), dtype=complex)
        for chosen, rule in ((~fast, self._by_gauss), (fast, self._by_parts)):
            rows = np.nonzero(chosen)[1]
            if rows.size:
                terms[chosen] = rule(rows, omega[chosen][:, None])
        total: Complexes = terms.sum(axis=1)
        return total

    def _by_gauss(self, rows: NDArray[np.intp], omega: Floats) -> Complexes:
        t = self.start[rows, None] + self._half[rows, None] * (1 + NODES)
        return _dot(self._weighted[rows], np.exp(1j * (omega * t)))

    def _by_parts(self, rows: NDArray[np.intp], omega: Floats) -> Complexes:
        """Exact for the interpolating polynomial, whose derivatives run out."""
        ratio = 1j / (omega * self._half[rows, None])
        powers = np.cumprod(np.broadcast_to(ratio, (len(rows), _ORDER)), axis=1, dtype=np.complex128)
        at_start = _dot(self._derivatives_at_start[rows], powers) * np.exp(1j * (omega * self.start[rows, None]))
        at_end = _dot(self._derivatives_at_end[rows], powers) * np.exp(1j * (omega * self.end[rows, None]))
        difference: Complexes = at_start - at_end
        return difference


def _dot(values: Complexes, weights: Complexes) -> Complexes:
    product: Complexes = np.einsum("rin,rn->ri", values, weights)
    return product
