"""The characteristic function of an unbounded term: Student's t, or the normal as its limit."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import polynomial
from scipy.special import k0, k1, kv

from calculations.engine.propagation.convolution.oscillatory import Floats

_ASYMPTOTIC_DOF = 40  # from here on Debye's expansion is exact to rounding, and K itself soon overflows
_DEBYE_TERMS = 13


@dataclass(frozen=True, slots=True)
class Tail:
    scale: float
    dof: float

    def values(self, t: Floats) -> Floats:
        """2(z/2)^v K_v(z)/Γ(v), with v = dof/2 and z = √dof·scale·t. It falls steadily from 1."""
        if math.isinf(self.dof):
            return np.exp(-((self.scale * t) ** 2) / 2)
        if self.dof >= _ASYMPTOTIC_DOF:
            return _debye(self.dof / 2, self.scale * t)
        # Outside these bounds the result is 1 or 0 to rounding, and its factors would overflow.
        z = np.clip(math.sqrt(self.dof) * self.scale * t, 1e-18 ** (1 / min(self.dof, 1.9)), 300)
        v = self.dof / 2
        if self.dof == round(self.dof):
            return _whole_dof(v, z)
        general: Floats = 2 / math.gamma(v) * (z / 2) ** v * kv(v, z)
        return general

    def smooth_until(self, tolerance: float) -> float:
        """φ has a term in t^dof, which no polynomial follows. One panel from 0 to here keeps its effect small."""
        return math.inf if self.dof >= _ASYMPTOTIC_DOF else 30 * math.pow(tolerance, 1 / self.dof) / self.scale


def _whole_dof(v: float, z: Floats) -> Floats:
    """Climb from the lowest orders by the recurrence of K, whose terms are all positive. Far faster than kv."""
    if v % 1:
        order, value = 0.5, np.exp(-z)
        rise = z * value
    else:
        order, value = 1.0, z * k1(z)
        rise = z * z * k0(z) / 2
    quarter_square = z * z / 4
    while order < v:
        value, rise = value + rise, value * quarter_square / (order * (order + 1))
        order += 1
    return value


def _debye(v: float, scaled_t: Floats) -> Floats:
    """The uniform expansion of K for large order (DLMF 10.41.4), divided by its own limit at zero."""
    y_squared = 2 * scaled_t**2 / v
    root = np.sqrt(1 + y_squared)
    excess = y_squared / (1 + root)
    series = (-1 / v) ** np.arange(_DEBYE_TERMS) @ _debye_polynomials()
    correction = polynomial.polyval(1 / root, series) / series.sum()
    result: Floats = np.exp(v * (np.log1p(excess / 2) - excess)) / np.sqrt(root) * correction
    return result


@cache
def _debye_polynomials() -> Floats:
    """Row k holds the coefficients of U_k (DLMF 10.41.9)."""
    table = np.zeros((_DEBYE_TERMS, 3 * _DEBYE_TERMS))
    table[0, 0] = 1
    power = np.arange(3 * _DEBYE_TERMS - 3)
    for k in range(1, _DEBYE_TERMS):
        before = table[k - 1, :-3]
        table[k, 1:-2] += before * (power / 2 + 1 / (8 * (power + 1)))
        table[k, 3:] -= before * (power / 2 + 5 / (8 * (power + 3)))
    return table
