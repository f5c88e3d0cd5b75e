"""A costly function of the trials, replaced near the estimate by a short polynomial whose error has been checked."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from calculations.engine.expressions.functions.series import Real

_TOLERANCE = 1e-7  # of the largest deviation within reach, which makes a few millionths of u
_MOST_TERMS = 10
_NODES = np.cos(np.pi * (np.arange(64) + 0.5) / 64)
_CHECKS = np.linspace(-1, 1, 256)
_FEW = 512


@dataclass
class LocalPolynomial:
    """`exact` takes deviations to deviations. It serves the trials out of reach, and all if no polynomial will do."""

    exact: Callable[[Real], Real]
    _fitted: dict[float, list[float]] = field(default_factory=dict)  # by reach

    def __call__(self, changes: Real) -> Real:
        typical = float(np.abs(changes[:_FEW]).mean())
        if len(changes) < _FEW or not 1e-25 < typical < 1e25:
            return self.exact(changes)
        # It depends on these trials alone, so that a seed gives one answer in whatever order threads run.
        reach = 2.0 ** math.ceil(math.log2(6 * typical))
        if reach not in self._fitted:
            self._fitted[reach] = self._fit(reach)
        if not self._fitted[reach]:
            return self.exact(changes)
        values = _without_constant(np.asarray(changes, float), self._fitted[reach])
        if not -reach <= changes.min() <= changes.max() <= reach:
            far = np.abs(changes) > reach
            values[far] = self.exact(changes[far])
        return values

    def _fit(self, reach: float) -> list[float]:
        """The coefficients from the first power on, or none."""
        at_nodes, wanted = self.exact(reach * _NODES), self.exact(reach * _CHECKS)
        if not (np.isfinite(at_nodes).all() and np.isfinite(wanted).all()):
            return []
        for terms in range(1, _MOST_TERMS + 1):
            powers = np.arange(1, terms + 1)
            scaled = np.linalg.lstsq(_NODES[:, None] ** powers, at_nodes, rcond=None)[0]
            coefficients: list[float] = (scaled / reach**powers).tolist()
            error = np.abs(_without_constant(reach * _CHECKS, coefficients) - wanted).max()
            if error <= _TOLERANCE * np.abs(wanted).max():
                return coefficients
        return []


def _without_constant(x: Real, coefficients: list[float]) -> Real:
    """In place, and with no constant term, so that a small deviation keeps its digits."""
    values = x * coefficients[-1]
    for coefficient in reversed(coefficients[:-1]):
        values += coefficient
        values *= x
    return values
