"""What is doubtful about a point. A warning blocks nothing, and the reviewer sees it before issuing."""

from collections.abc import Iterable
from dataclasses import dataclass

from calculations.engine.errors import BudgetWarning

# These concern a point's own figures, even where the budget's example had them too.
_ALWAYS_REPEATED = {"zero_spread", "method_disagrees", "temperature_scale", "few_trials", "heavy_tails", "precision"}


@dataclass(frozen=True)
class PointWarning:
    code: str
    message: str
    cell: str = ""  # such as "tolerance" or "readings.l.0"; "" is the row as a whole


def not_yet_reviewed(at_point: Iterable[BudgetWarning], of_example: Iterable[BudgetWarning]) -> list[BudgetWarning]:
    """The engine's warnings at a point, less those that were seen when its budget was approved."""
    reviewed = {(warning.code, warning.field) for warning in of_example if warning.code not in _ALWAYS_REPEATED}
    return [warning for warning in at_point if (warning.code, warning.field) not in reviewed]
