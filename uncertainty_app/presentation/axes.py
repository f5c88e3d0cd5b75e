"""The scale of a chart's axis, and round numbers to mark on it."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from uncertainty_app.presentation.numbers import decimal_text

Marks = Sequence[tuple[float, str]] | None


@dataclass(frozen=True)
class Axis:
    """`marks` replaces the round numbers with (position, text) pairs of your own, for dates; () leaves none."""

    label: str
    low: float
    high: float
    log: bool = False
    marks: Marks = None

    @classmethod
    def covering(cls, label: str, values: Iterable[float]) -> "Axis":
        """From the round number below the smallest value to the one above the largest."""
        finite = [value for value in values if math.isfinite(value)] or [0.0]
        low, high = min(finite), max(finite)
        if high - low <= 1e-12 * abs(high):
            margin = abs(high) / 10 or 1
            low, high = low - margin, high + margin
        step = float(_round_step(high - low))
        return cls(label, math.floor(low / step + 1e-9) * step, math.ceil(high / step - 1e-9) * step)

    @classmethod
    def around(cls, label: str, values: Collection[float], *, margin: float = 0.05, marks: Marks = None) -> "Axis":
        """With a share of their span to spare at each end, so that nothing lies on the frame."""
        low, high = min(values), max(values)
        room = margin * (high - low or abs(high) or 1)
        return cls(label, low - room, high + room, marks=marks)

    def share(self, values: ArrayLike) -> NDArray[np.float64]:
        """How far along the axis each value lies, from 0 to 1. A value beyond it stays at its end."""
        within = np.clip(np.asarray(values, dtype=float), self.low, self.high)
        if self.log:
            return np.asarray(np.log(within / self.low) / math.log(self.high / self.low))
        return np.asarray((within - self.low) / (self.high - self.low))

    def ticks(self) -> list[tuple[float, str]]:
        if self.marks is not None:
            return list(self.marks)
        if self.log:
            decades = range(math.floor(math.log10(self.low)), math.ceil(math.log10(self.high)) + 1)
            leads = (1, 2, 5) if len(decades) <= 4 else (1,)
            values = [Decimal(lead).scaleb(decade) for decade in decades[:: len(decades) // 8 + 1] for lead in leads]
            values = [value for value in values if self.low <= float(value) <= self.high]
        else:
            step = _round_step(self.high - self.low)
            first, last = math.ceil(self.low / float(step) - 1e-6), math.floor(self.high / float(step) + 1e-6)
            values = [index * step for index in range(first, last + 1)]
        return [(float(value), decimal_text(value) if value else "0") for value in values]


def _round_step(span: float) -> Decimal:
    """1, 2 or 5 times a power of ten, giving at most eight intervals."""
    exponent = math.floor(math.log10(span / 8))
    steps = (Decimal(lead).scaleb(exponent).normalize() for lead in (1, 2, 5, 10))
    return next(step for step in steps if span / float(step) <= 8.001)
