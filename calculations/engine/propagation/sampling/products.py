"""The correlations between several results, from sums over their trials."""

import numpy as np

from calculations.engine.propagation.sampling.draws import Trials
from calculations.engine.propagation.sampling.sample import Doubles


def sums_of(rows: Trials, *, any_lost: bool) -> Doubles:
    """The count, Σx, Σx² and Σxy for each pair of rows, over the trials in which both have a value.

    Trials are deviations from the estimate, so these plain sums do not cancel.
    """
    if any_lost:
        has_value = np.isfinite(rows)
        x, ones = np.where(has_value, rows, 0), has_value.astype(float)
        return np.stack([ones @ ones.T, x @ ones.T, (x * x) @ ones.T, x @ x.T])
    products = rows @ rows.T
    return np.stack(
        np.broadcast_arrays(rows.shape[1], rows.sum(axis=1)[:, None], products.diagonal()[:, None], products)
    )


def correlations(sums: Doubles) -> Doubles:
    """NaN where a result has no spread, or too much to calculate with."""
    count, totals, squares, products = sums
    with np.errstate(all="ignore"):
        spreads = np.sqrt(squares - totals * totals / count)
        spreads[np.isinf(spreads)] = np.nan
        return np.asarray(np.clip((products - totals * totals.T / count) / (spreads * spreads.T), -1, 1))
