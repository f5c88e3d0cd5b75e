"""The public Budget: a budget's data, checked whole and kept with the measurements that the check made."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

from calculations.engine.budget.budget import BudgetData, read_fields
from calculations.engine.expressions.symbols import symbol_key
from calculations.engine.methods import METHODS
from calculations.engine.propagation.measurement import Measurement
from calculations.engine.propagation.resolved import ResolvedBudget, resolve
from calculations.engine.units.numbers import precise

T = TypeVar("T")


@dataclass(frozen=True)
class Budget(BudgetData):
    """Make one with `from_dict`, which raises BudgetError for any error in the budget."""

    @classmethod
    @precise
    def from_dict(cls, data: Mapping[str, Any]) -> "Budget":
        budget = cls(**read_fields(data, METHODS))
        budget.resolved  # noqa: B018 (resolving checks the amounts, the model and the units)
        return budget

    @classmethod
    def of(cls, budget: "Budget | Mapping[str, Any]") -> "Budget":
        return budget if isinstance(budget, Budget) else cls.from_dict(budget)

    @cached_property
    def resolved(self) -> ResolvedBudget:
        return resolve(self)

    @property
    def measurements(self) -> tuple[Measurement, ...]:
        """One for each stated result."""
        return self.resolved.measurements

    @property
    def measurement(self) -> Measurement:
        return self.measurements[0]

    def for_result(self, symbol: str) -> "Budget":
        """The same budget with this stated result first, at no cost. Raises KeyError for any other symbol."""
        place = {each.output.key: index for index, each in enumerate(self.measurements)}[symbol_key(symbol)]
        if not place:
            return self
        budget = replace(self, results=_first(self.results, place), unit=self.results[place].unit)
        vars(budget)["resolved"] = replace(self.resolved, measurements=_first(self.measurements, place))
        return budget


def _first(entries: tuple[T, ...], place: int) -> tuple[T, ...]:
    return (entries[place], *entries[:place], *entries[place + 1 :])
