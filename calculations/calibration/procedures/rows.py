"""One cell's view of the calibration while it is worked out."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from decimal import DecimalException

from calculations.calibration.nominal_check import Nominal
from calculations.calibration.procedures.cells import Address, Cell
from calculations.calibration.procedures.formulas import FormulaScope, Interpreter
from calculations.calibration.procedures.naming import called, outside_range
from calculations.calibration.procedures.plan import Plan, PlannedColumn
from calculations.calibration.procedures.schema import Lookup
from calculations.calibration.procedures.values import Blocked, Number, Series, Value
from calculations.engine import BudgetError, Call, Node


class RowView(ABC):
    """The evaluator shows a real row through this, and the check of a procedure shows one of sample values."""

    interpreter: type[Interpreter] = Interpreter

    def __init__(self, plan: Plan, planned: PlannedColumn, address: Address) -> None:
        self.plan, self.planned, self.address = plan, planned, address
        self.column = planned.column
        self.own_cell: Cell | None = None  # once it is known, for its conditions

    @abstractmethod
    def cell(self, planned: PlannedColumn) -> tuple[Address, Cell]:
        """Of this row, or a constant."""

    @abstractmethod
    def whole(self, planned: PlannedColumn) -> list[tuple[Address, Cell]]: ...

    @abstractmethod
    def end_cell(self, which: str, planned: PlannedColumn) -> tuple[Address, Cell] | None: ...

    @abstractmethod
    def previous(self) -> "RowView": ...

    def once(self, call: Call, work: Callable[[FormulaScope], Value]) -> Value:
        return work(self)

    def earlier_results(self, node: Node) -> dict[Hashable, Number]:
        return {}

    @property
    def lookups(self) -> Mapping[str, Lookup]:
        return self.plan.lookups

    def formula(self, part: str) -> Value:
        interpreter, tree = self.interpreter(self), self.planned.formulas[part]
        return interpreter.value_in(tree, self.unit()) if part in ("formula", "default") else interpreter.value(tree)

    def value(self, name: str) -> Value:
        planned = self.plan.named(self.address.table, name)
        if "." in name:
            return self.series(planned)
        if planned is self.planned and self.own_cell:
            return value_in(planned, self.address, self.own_cell)
        return value_in(planned, *self.cell(planned))

    def end(self, which: str, column: str) -> Value:
        planned = self.plan.named(self.address.table, column)
        found = self.end_cell(which, planned)
        if found is None:
            raise _nothing_in(planned)
        return value_in(planned, *found)

    def ready(self, planned: PlannedColumn) -> Cell:
        """Raises Blocked unless that cell has its value."""
        address, cell = self.cell(planned)
        require_value(planned, address, cell)
        return cell

    def nominal(self) -> Nominal | None:
        """As it was typed. None in a table that has none, or where an optional one is empty."""
        nominal = self.planned.nominal
        if nominal is None or nominal is self.planned or self.cell(nominal)[1].state == "empty":
            return None
        cell = self.ready(nominal)
        return cell.typed or (None if cell.value is None else Nominal(cell.value, cell.unit))

    def unit(self) -> str:
        """While the cell that sets the unit is wrong or missing, a number with no unit cannot be read."""
        source = self.planned.unit_source
        if source is None or self.cell(source)[1].state == "empty":
            return self.planned.unit
        cell = self.ready(source)
        return cell.typed.unit if cell.typed else cell.unit

    @contextmanager
    def blaming(self, address: Address | None = None, opening: str = "") -> Iterator[None]:
        """Turns an error into a Blocked at a cell, which is this one unless another is given."""
        try:
            yield
        except ValueError as error:
            raise self._blocked_by(error, address or self.address, opening) from None
        except DecimalException:
            overflow = BudgetError("", "The numbers here are too far apart in size. Check them.", code="overflow")
            raise Blocked.by_error(overflow, self.address) from None

    def _blocked_by(self, error: ValueError, address: Address, opening: str) -> Blocked:
        if not isinstance(error, BudgetError):
            return Blocked.by_error(error, address, opening)
        source = self.plan.find(self.address.table, error.values.get("argument", ""))
        if source and source.column.is_typed:
            return Blocked.by_error(outside_range(error, source.column), self.cell(source)[0])
        return Blocked.by_error(error, address, opening)

    def series(self, planned: PlannedColumn) -> Series:
        numbers: dict[tuple[int, ...], Number] = {}
        causes = []
        for index, (address, cell) in enumerate(self.whole(planned)):
            if cell.state == "empty":
                continue
            try:
                value = value_in(planned, address, cell)
            except Blocked as blocked:
                causes.append(blocked)
                continue
            if isinstance(value, Series):
                numbers |= {(index, *place): number for place, number in value.numbers.items()}
            elif isinstance(value, Number):
                numbers[index,] = value
            else:
                raise BudgetError("", f"The column {planned.name} does not hold numbers.", code="wrong_type")
        if causes:
            raise _in_brief(Blocked.together(causes), planned)
        if not numbers:
            raise _nothing_in(planned)
        return Series(numbers)


def require_value(planned: PlannedColumn, address: Address, cell: Cell) -> None:
    if cell.state == "empty":
        missing = cell.missing or Blocked.by_missing(f"{called(planned.column)} is missing.", address).missing
        raise Blocked("empty", missing=missing)
    if cell.state != "ready" and not (cell.state == "waiting" and cell.value is not None):
        raise Blocked(cell.state, cell.errors, cell.missing)


def value_in(planned: PlannedColumn, address: Address, cell: Cell) -> Value:
    require_value(planned, address, cell)
    column = planned.column
    if column.type == "series":
        numbers: dict[tuple[int, ...], Number] = {}
        for place, value in enumerate(cell.series):
            if value is not None:
                number = Number.of(value, cell.unit, is_size=column.difference)
                numbers[place,] = replace(number, address=address, reading=place)
        return Series(numbers, called(column))
    if cell.value is None:
        return cell.text == "yes" if column.type == "check" else cell.text
    if column.any_unit:
        raise BudgetError("", f"{column.name} may be of any kind, so a formula cannot use it.", code="not_allowed")
    number = Number.of(cell.value, cell.unit, is_size=column.difference)
    return Number(number.value, number.unit, number.dimension, cell, address)


def _in_brief(blocked: Blocked, planned: PlannedColumn) -> Blocked:
    """It names the column and not each cell, so that it stays the same while the column is being filled."""
    if blocked.state != "incomplete":
        return Blocked(blocked.state, blocked.errors[:1])
    message = f"The column {called(planned.column)} of {called(planned.table)} is not complete."
    return Blocked.by_missing(message, Address(planned.table.name, "", planned.name))


def _nothing_in(planned: PlannedColumn) -> Blocked:
    message = f"The column {called(planned.column)} of {called(planned.table)} is empty."
    is_optional = planned.table.optional or planned.column.optional
    address = Address(planned.table.name, "", planned.name)
    return Blocked.by_missing(message, address, "empty" if is_optional else "incomplete")
