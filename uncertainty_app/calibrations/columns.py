"""What a budget revision asks of each point, which gives the grid its columns."""

from dataclasses import dataclass
from typing import Any

from calculations.calibration import Nominal
from calculations.engine import is_formula, split_amount, text_of
from uncertainty_app.budgets.models import Revision

NOMINAL = "nominal"


@dataclass(frozen=True)
class Column:
    """A parameter or an input that each point supplies."""

    symbol: str
    unit: str
    description: str = ""
    index: int = -1  # among the budget's inputs
    usual: int = 1  # the number of readings that the budget has
    fewest: int = 1
    single: bool = False  # one value, whose uncertainty the budget gives


class BudgetColumns:
    def __init__(self, revision: Revision) -> None:
        self.revision = revision
        self.document: dict[str, Any] = revision.document()
        self.title: str = self.document.get("title") or revision.budget.title
        first_result, *_others = self.document.get("results") or [self.document]
        self.unit: str = first_result.get("unit", "")
        # A parameter that is a formula of the others follows from them.
        typed = {name: text_of(amount) for name, amount in self.document.get("parameters", {}).items()}
        units = {name: split_amount(text)[1] for name, text in typed.items() if not is_formula(text)}
        self.takes_nominal = NOMINAL in typed
        self.example_nominal = Nominal(*split_amount(typed[NOMINAL])) if NOMINAL in units else None
        self.parameters = [Column(name, unit) for name, unit in units.items() if name != NOMINAL]
        self.readings: list[Column] = []
        self.standards: list[Column] = []
        self.fixed: list[str] = []
        for index, entry in enumerate(self.document["inputs"]):
            self._place(index, entry)
        supplied = [column.unit for column in self.standards + self.readings]
        self.nominal_unit = units.get(NOMINAL, supplied[0] if supplied else self.unit)

    def _place(self, index: int, entry: dict[str, Any]) -> None:
        readings = entry.get("readings")
        source = entry.get("source") or ("point" if readings else "budget")
        common = entry["symbol"], entry.get("unit", ""), entry.get("description", ""), index
        if source == "standard":
            self.standards.append(Column(*common))
        elif source == "budget":
            self.fixed.append(entry["symbol"])
        elif readings:
            self.readings.append(Column(*common, usual=len(readings), fewest=1 if "pooled_sd" in entry else 2))
        else:
            self.readings.append(Column(*common, single=True))
