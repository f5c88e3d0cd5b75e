"""The public Budget: a budget's data, checked whole and kept with the measurement that the check made."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from calculations.engine.budget.budget import BudgetData, read_fields
from calculations.engine.methods import METHODS
from calculations.engine.propagation.measurement import Measurement, resolve
from calculations.engine.units.numbers import precise


@dataclass(frozen=True)
class Budget(BudgetData):
    """Make one with `from_dict`, which raises BudgetError for any error in the budget."""

    @classmethod
    @precise
    def from_dict(cls, data: Mapping[str, Any]) -> "Budget":
        budget = cls(**read_fields(data, METHODS))
        budget.measurement  # noqa: B018 (resolving checks the amounts, the model and the units)
        return budget

    @classmethod
    def of(cls, budget: "Budget | Mapping[str, Any]") -> "Budget":
        return budget if isinstance(budget, Budget) else cls.from_dict(budget)

    @cached_property
    def measurement(self) -> Measurement:
        return resolve(self)
