"""The exact distribution of a sum of independent contributions.

The characteristic function φ of the sum is the product of theirs, and by Gil-Pelaez

    P(|Y| ≤ x) = (2/π) ∫ sin(xt) φ(t)/t dt,        f(x) = (1/π) ∫ cos(xt) φ(t) dt,        t from 0 to ∞.

`spectrum` writes φ, panel by panel, as waves whose amplitudes are smooth. `oscillatory` integrates those at a cost
that does not depend on their frequency, so heavy tails and sharp edges need no finer grid.
"""

import math
from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import sici

from calculations.engine.budget.shapes import Shape
from calculations.engine.limits import LEAST_DOF
from calculations.engine.propagation.convolution.oscillatory import Floats, WaveIntegrals
from calculations.engine.propagation.convolution.spectrum import NEGLIGIBLE, Spectrum
from calculations.engine.propagation.factors import k_normal, k_student
from calculations.engine.propagation.quantile import check_probability, solve_half_width

_FARTHEST = 1e200


class Convolution:
    """The sum of independent shapes. Raises ValueError for a Student term with fewer than LEAST_DOF degrees."""

    def __init__(self, shapes: Iterable[Shape]) -> None:
        uncertain = [shape for shape in shapes if shape.u > 0]
        if any(shape.kind == "student" and shape.dof < LEAST_DOF for shape in uncertain):
            raise ValueError(f"The convolution needs at least {LEAST_DOF} degrees of freedom in every Student term.")
        self._u = math.hypot(*(shape.u for shape in uncertain))
        self._spectrum = Spectrum(uncertain, self._u)

    def pdf(self, x: ArrayLike) -> Floats:
        _, density = self._at(np.asarray(x, dtype=float))
        return density

    def cdf(self, x: ArrayLike) -> Floats:
        x = np.asarray(x, dtype=float)
        coverage, _ = self._at(x)
        below: Floats = (1 + np.where(x < 0, -coverage, coverage)) / 2
        return below

    def half_width(self, p: float) -> tuple[float, float]:
        """U such that ±U holds the probability p, and an estimate of its absolute error."""
        check_probability(p)
        if not self._u:
            return 0.0, 0.0
        guess, upper = self._guess_and_upper_bound(p)
        # The panels' own error, what lies beyond the last one, and the rounding of each factor of φ.
        noise = self._integrals.error + 2 * NEGLIGIBLE + 2e-15 * (2 + self._spectrum.size)
        x, error = solve_half_width(self._outside, p, guess=guess, upper=upper, noise=noise)
        return x * self._u, error * self._u

    @cached_property
    def _integrals(self) -> WaveIntegrals:
        panels = self._spectrum.panels()
        t = panels.nodes
        # The first panel starts at the pole of φ/t. Its 1/t is taken out here and comes back as a sine integral.
        over_t = panels.amplitude / t
        over_t[0] = (panels.amplitude[0] - 1) / t[0]
        return WaveIntegrals(panels.start, panels.end, panels.frequency, np.stack([over_t, panels.amplitude], axis=1))

    def _invert(self, x: Floats) -> tuple[Floats, Floats]:
        """The probability within ±x and the density at x, for x ≥ 0 in units of u."""
        integrals = self._integrals.at(x)
        pole = sici(x * self._integrals.end[0])[0]
        return (integrals[:, 0].imag + pole) * (2 / math.pi), integrals[:, 1].real / math.pi

    def _outside(self, x: float) -> tuple[float, float]:
        coverage, density = self._invert(np.array([x]))
        return 1 - float(coverage[0]), 2 * float(density[0])

    def _at(self, x: Floats) -> tuple[Floats, Floats]:
        if np.isnan(x).any():
            raise ValueError("A distribution cannot be evaluated at NaN.")
        coverage, density = np.ones(x.size), np.zeros(x.size)
        if self._u:
            reach = _FARTHEST if self._spectrum.tails else self._spectrum.bounded_reach
            distance = np.abs(x).ravel()
            inside = distance < reach * self._u
            coverage[inside], density[inside] = self._invert(distance[inside] / self._u)
            density = np.maximum(density, 0) / self._u
        return np.clip(coverage, 0, 1).reshape(x.shape)[()], density.reshape(x.shape)[()]

    def _guess_and_upper_bound(self, p: float) -> tuple[float, float]:
        tails = self._spectrum.tails
        degrees = {tail.dof for tail in tails}
        # Each unbounded term may spend an equal share of 1 - p (Boole's inequality).
        strict_p = min(1 - (1 - p) / (len(tails) + 1), math.nextafter(1, 0))
        k, strict_k = ({dof: k_student(dof, level) for dof in degrees} for level in (p, strict_p))
        bounded_u = math.hypot(*(part.u for part in self._spectrum.bounded))
        reach = self._spectrum.bounded_reach
        guess = math.hypot(min(k_normal(p) * bounded_u, p * reach), *(tail.scale * k[tail.dof] for tail in tails))
        return guess, reach + sum(tail.scale * strict_k[tail.dof] for tail in tails)
