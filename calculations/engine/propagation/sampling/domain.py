"""Trials that leave the model's domain. Student tails reach any boundary, so a few are no error in the budget."""

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import NoReturn

from calculations.engine.errors import BudgetWarning, NotApplicable
from calculations.engine.expressions.functions.table import FUNCTIONS

_SHARE_OF_TAILS = 0.1
_CAUSES = {
    **{name: f"{name} meets {function.outside}" for name, function in FUNCTIONS.items() if function.outside},
    "^": "a power (^) meets a negative base or overflows",
    "/": "a division (/) meets zero or overflows",
}


@dataclass
class DomainFailures:
    """The count of a run's trials that have no value, by the operation that lost them."""

    coverage_probability: float
    trials: int = 0
    counts: Counter[str] = field(default_factory=Counter)

    @property
    def _allowed(self) -> float:
        return _SHARE_OF_TAILS * (1 - self.coverage_probability) * self.trials

    def add(self, counts: Counter[str], trials: int) -> None:
        """Stops the run as soon as the count is beyond what chance could explain."""
        self.counts += counts
        self.trials += trials
        if self.counts.total() > self._allowed + 5 * math.sqrt(self._allowed) + 5:
            self.refuse()

    def require_few(self) -> None:
        if self.counts.total() > self._allowed:
            self.refuse()

    def refuse(self) -> NoReturn:
        raise NotApplicable(
            f"The trials leave the domain of the model: {self._described()}. That is too many to count in the "
            "tails. Give the inputs distributions that stay in range, or rewrite the model. The mean of a few "
            "readings has very long tails: more readings, or a pooled standard deviation, shorten them.",
            "model",
        )

    def warnings(self) -> list[BudgetWarning]:
        if not self.counts:
            return []
        message = (
            f"A few Monte Carlo trials leave the domain of the model: {self._described()}. They are counted in the "
            "tails, outside the coverage interval."
        )
        return [BudgetWarning("outside_domain", message, "model", {"trials": self.counts.total()})]

    def _described(self) -> str:
        return "; ".join(
            f"{_CAUSES.get(operation, f'{operation} overflows')} in {self._share(count)} of the trials"
            for operation, count in self.counts.most_common()
        )

    def _share(self, count: int) -> str:
        percent = 100 * count / self.trials
        return f"{percent:.{max(1, 1 - math.floor(math.log10(percent)))}f} %"
