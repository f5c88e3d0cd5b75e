"""Exact order statistics of many trials, without sorting them all.

The trials are counted into narrow cells, which tells the cell of every rank. Only the cells that are asked about are
then picked out and sorted: a few trials in a hundred.
"""

import numpy as np
from numpy.typing import NDArray

from calculations.engine.propagation.sampling.draws import Trials

Ranks = NDArray[np.intp]

_CELLS = 1 << 16
_PIECE = 1 << 16  # trials that stay in the processor's cache from one step to the next
_SPARSE = 1e-4  # of the trials
_FEW = 1 << 16  # up to here a sort is as quick
_PILOT, _OUTER = 2048, 8  # the cells span the first trials, less the outermost few


class OrderStatistics:
    """Gives what the sorted trials would. A rank in a new cell costs a pass over the trials, so ask together."""

    def __init__(self, trials: Trials) -> None:
        self._trials = trials
        ends: Trials = np.zeros(2, trials.dtype)
        if len(trials) > _FEW:
            ends = np.sort(trials[:_PILOT])[[_OUTER, -_OUTER]]
        self._low, high = ends
        with np.errstate(all="ignore"):
            self._per_unit = np.divide(_CELLS, high - self._low, dtype=trials.dtype)
        if 0 < self._per_unit < np.inf and not np.isnan(trials.min()):
            self._cells = np.empty(len(trials), np.uint16)
            self._counts = np.zeros(_CELLS, np.intp)
            for start in range(0, len(trials), _PIECE):
                cells = self._cells[start : start + _PIECE] = self._cell_of(trials[start : start + _PIECE])
                np.add.at(self._counts, cells.astype(np.intp), 1)  # quicker than its own conversion
            self._ends = np.cumsum(self._counts)
            self._is_sorted = np.zeros(_CELLS, bool)
            self._sorted = trials[:0]
            self._skipped = self._ends  # up to each cell, the trials that are not in `_sorted`
        else:
            self._sorted = np.sort(trials)

    def at(self, ranks: Ranks) -> Trials:
        if self._is_whole:
            return self._sorted[ranks]
        cells = np.searchsorted(self._ends, ranks, "right")
        self._sort(cells)
        return np.asarray(self._sorted[ranks - self._skipped[cells]])

    def count_below(self, values: Trials) -> Ranks:
        """For charts: within a sparse cell it interpolates, which spares a pass over the trials."""
        values = values.astype(self._trials.dtype)
        if self._is_whole:
            return np.searchsorted(self._sorted, values)
        cells = self._cell_of(values)
        is_outer = (cells == 0) | (cells == _CELLS - 1)
        self._sort(cells[is_outer | (self._counts[cells] > len(self._trials) * _SPARSE)])
        exact = np.searchsorted(self._sorted, values) + self._skipped[cells]
        share_above = cells + 1.0 - self._place_of(values)
        about = self._ends[cells] - np.rint(self._counts[cells] * share_above).astype(np.intp)
        return np.where(self._is_sorted[cells], exact, about)

    @property
    def _is_whole(self) -> bool:
        return len(self._sorted) == len(self._trials)

    def _cell_of(self, values: Trials) -> NDArray[np.uint16]:
        return self._place_of(values).astype(np.uint16)

    def _place_of(self, values: Trials) -> Trials:
        """Rounding never puts a larger value in a lower cell. The two outer cells take all that lies beyond."""
        with np.errstate(all="ignore"):
            place = values - self._low
            place *= self._per_unit
            return np.asarray(np.clip(place, 0, _CELLS - 1, out=place))

    def _sort(self, cells: NDArray[np.intp] | NDArray[np.uint16]) -> None:
        if self._is_sorted[cells].all():
            return
        wanted = np.zeros(_CELLS, bool)
        wanted[cells] = True
        wanted &= ~self._is_sorted
        picked = [
            self._trials[start : start + _PIECE].compress(wanted.take(self._cells[start : start + _PIECE], mode="clip"))
            for start in range(0, len(self._trials), _PIECE)
        ]
        # A stable sort merges two sorted runs in one pass.
        self._sorted = np.sort(np.concatenate([self._sorted, np.sort(np.concatenate(picked))]), kind="stable")
        self._is_sorted |= wanted
        self._skipped = np.cumsum(self._counts * ~self._is_sorted)
