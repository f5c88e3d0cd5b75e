"""What is doubtful about a point. A warning blocks nothing, and the reviewer sees it before issuing."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext as _

from calculations.engine.errors import BudgetWarning
from uncertainty_app.calibrations.rules.figures import Figures

# These concern a point's own figures, even where the budget's example had them too.
_ALWAYS_REPEATED = {
    "zero_spread",
    "method_disagrees",
    "temperature_scale",
    "few_trials",
    "heavy_tails",
    "precision",
    "unchecked",
    "outside_domain",
}


@dataclass(frozen=True)
class PointWarning:
    code: str
    message: str
    cell: str = ""  # such as "tolerance" or "readings.l.0"; "" is the row as a whole


def tolerance_too_small(figures: Figures) -> list[PointWarning]:
    """Half the span between two limits, or the size of a single one, is less than U."""
    if figures.tolerance is None:
        return []
    limits = figures.tolerance.interval
    size = abs(limits.lower or limits.upper or 0) if limits.span is None else limits.span / 2
    U = max(figures.U, figures.U_95 or figures.U, key=Decimal)
    if not 0 < size < Decimal(U):
        return []
    message = _("The tolerance is smaller than the uncertainty, %(U)s. Check its value and its unit.")
    return [PointWarning("tolerance_too_small", message % {"U": f"{U} {figures.unit}".strip()}, "tolerance")]


def not_yet_reviewed(at_point: Iterable[BudgetWarning], of_example: Iterable[BudgetWarning]) -> list[BudgetWarning]:
    """The engine's warnings at a point, less those that were seen when its budget was approved."""
    reviewed = {(warning.code, warning.field) for warning in of_example if warning.code not in _ALWAYS_REPEATED}
    return [warning for warning in at_point if (warning.code, warning.field) not in reviewed]
