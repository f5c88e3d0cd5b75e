"""Generalised least squares (ISO/TS 28037). Callers set the precise context.

The normal equations are solved in decimal with 100 digits, so a badly conditioned fit loses none that matter.
"""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from calculations.engine.budget.fits.basis import Basis, Powers
from calculations.engine.budget.fits.points import Decimals, Points, decimals
from calculations.engine.budget.fits.schema import at_point
from calculations.engine.errors import BudgetError

# Monte Carlo works in double precision and loses the square root of this, which leaves it five digits of u.
_LEAST_PIVOT = Decimal("1e-22")
_SETTLED = Decimal("1e-13")  # of a coefficient's standard uncertainty
_MOST_ITERATIONS = 100


@dataclass(frozen=True)
class Solution:
    estimates: Decimals
    covariance: Decimals
    chi_squared: Decimal
    variances: Decimals  # of each point alone, in y
    common_shift: Decimals  # of each point, by the estimates of the common errors


def solve(points: Points, basis: Basis, design: Decimals, slopes: Decimals | None) -> Solution:
    """`design` has the basis at each point. `slopes` carry u_x into y; without them the curve's own slopes do."""
    y = points.y.values
    if points.covariance_y is not None:
        return _with_covariance(design, y, points.covariance_y)
    if not points.has_uncertainties:
        return _weighted(design, y, y * 0 + 1, [])
    if slopes is not None:
        return _with_slopes(points, design, y, slopes)
    if not points.x.is_uncertain:
        return _with_slopes(points, design, y, y * 0)
    return _iterated(points, basis, design)


def _iterated(points: Points, basis: Basis, design: Decimals) -> Solution:
    """A line is fitted by Gauss–Newton (clause 7), and any other curve with its slopes at the stated x."""
    z, y = points.x.values - points.origin, points.y.values
    is_line = isinstance(basis, Powers) and basis.count == 2
    basis_slopes = decimals([basis.slopes(place) for place in z])
    solution = _weighted(design, y, y * 0 + 1, [])
    for _ in range(_MOST_ITERATIONS):
        before, slopes = solution, basis_slopes @ solution.estimates
        if is_line:
            residuals = y - design @ before.estimates - before.common_shift
            moves = points.x.u**2 * slopes * residuals / _variances(points, slopes)
            moved = decimals([basis.values(place) for place in z + moves])
            solution = _with_slopes(points, moved, y + slopes * moves, slopes)
        else:
            solution = _with_slopes(points, design, y, slopes)
        if all((solution.estimates - before.estimates) ** 2 <= _SETTLED**2 * solution.covariance.diagonal()):
            return solution
    message = "The fit does not settle, as the uncertainties of x are too large beside the spread of the points."
    raise BudgetError("u_x", message, code="undefined")


def _variances(points: Points, slopes: Decimals) -> Decimals:
    variances: Decimals = points.y.u**2 + (slopes * points.x.u) ** 2
    for index, variance in enumerate(variances):
        if not variance:
            message = "The point has no uncertainty, so its weight is infinite. Give every point one, or none of them."
            raise at_point(BudgetError("", message, code="zero_uncertainty"), "u_y", index)
    return variances


def _with_slopes(points: Points, design: Decimals, y: Decimals, slopes: Decimals) -> Solution:
    common = [*points.y.common, *(slopes * shift for shift in points.x.common)]
    return _weighted(design, y, _variances(points, slopes), common)


def _weighted(design: Decimals, y: Decimals, variances: Decimals, common: list[Decimals]) -> Solution:
    """Each common error is one more unknown, known to be 0 ± 1. That equals adding it to the points' covariance."""
    columns = np.column_stack([*common, design, y])
    normal = (columns.T / variances) @ columns
    count = len(common)
    for index in range(count):
        normal[index, index] += 1
        _eliminate(normal, index)
    _eliminate_coefficients(normal, count)
    shift = columns[:, :count] @ normal[:count, -1] if count else y * 0
    return Solution(normal[count:-1, -1], -normal[count:-1, count:-1], normal[-1, -1], variances, shift)


def _with_covariance(design: Decimals, y: Decimals, covariance: Decimals) -> Solution:
    columns = np.column_stack([design, y])
    count = len(y)
    bordered = np.block([[covariance, columns], [columns.T, columns.T @ columns * 0]])
    for index in range(count):
        if bordered[index, index] <= abs(covariance[index, index]) * _LEAST_PIVOT:
            message = "No points can have these covariances: the matrix is not positive definite."
            raise at_point(BudgetError("", message, code="out_of_range"), "covariance_y", index)
        _eliminate(bordered, index)
    normal = -bordered[count:, count:]
    _eliminate_coefficients(normal, 0)
    return Solution(normal[:-1, -1], -normal[:-1, :-1], normal[-1, -1], covariance.diagonal(), y * 0)


def _eliminate_coefficients(normal: Decimals, first: int) -> None:
    """A basis function that is zero at every point is passed over, and its coefficient stays exactly zero."""
    diagonal = normal.diagonal().copy()
    for index in range(first, len(normal) - 1):
        if not diagonal[index]:
            continue
        if normal[index, index] <= diagonal[index] * _LEAST_PIVOT:
            message = (
                f"The points cannot tell coefficient {index - first + 1} from those before it. Put the origin near "
                "the middle of the points, or fit fewer coefficients."
            )
            raise BudgetError("coefficients", message, code="singular")
        _eliminate(normal, index)


def _eliminate(matrix: Decimals, index: int) -> None:
    """Goodnight's sweep, in place. The swept block becomes minus its inverse, and the columns beside it solutions."""
    pivot = matrix[index, index]
    row = matrix[index] / pivot
    matrix -= np.outer(matrix[index], row)
    matrix[index, :] = matrix[:, index] = row
    matrix[index, index] = -1 / pivot
