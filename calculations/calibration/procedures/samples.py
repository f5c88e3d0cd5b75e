"""Checking a procedure's formulas before anything is measured, by working them out on sample values.

Only what would be wrong for any values is reported: types, dimensions and the names of choices.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal, DecimalException
from functools import partial

from calculations.calibration.nominal_check import Nominal
from calculations.calibration.procedures.cell_kinds import cell_of
from calculations.calibration.procedures.cells import Address, Cell
from calculations.calibration.procedures.formulas import Interpreter
from calculations.calibration.procedures.judging import limits_of
from calculations.calibration.procedures.plan import Plan, PlannedColumn
from calculations.calibration.procedures.point_budgets import PointBudget
from calculations.calibration.procedures.result_cells import least_uncertainty
from calculations.calibration.procedures.rows import RowView
from calculations.calibration.procedures.schema import Lookup
from calculations.calibration.procedures.standard_cells import exact_standard, function_and_frequency, used_at
from calculations.calibration.procedures.typed_cells import read_typed
from calculations.calibration.procedures.values import Blocked, Number, Series, Value, as_number, as_truth, kind_of
from calculations.engine import (
    Budget,
    BudgetError,
    Node,
    Quoted,
    Symbol,
    parse_unit,
    quoted,
    repeated_conversions,
)

_CERTAIN = ("dimension_mismatch", "wrong_type", "unknown_choice", "invalid_unit", "not_allowed", "syntax")
_CERTAIN_OF_LIMITS = (*_CERTAIN, "invalid", "invalid_number", "unknown_symbol", "ambiguous_term")


def formula_errors(plan: Plan) -> Iterator[BudgetError]:
    for planned in plan.columns:
        for field, check in _checks(_SampleRow(plan, planned)):
            if error := _certain_error(check, _CERTAIN_OF_LIMITS if field in ("limit", "default") else _CERTAIN):
                yield planned.error(field, error)
                break
    for index, table in enumerate(plan.procedure.tables):
        for place, cells in enumerate(table.rows):
            for name, text in cells.items():
                if error := _default_cell_error(plan, table.name, name, text):
                    opening = f"Table {table.name}, row {place + 1}, {quoted(name)}: "
                    yield error.at(f"tables.{index}.rows.{place}.{name}", opening, table=table.name, column=name)


def _default_cell_error(plan: Plan, table: str, name: str, text: str) -> BudgetError | None:
    planned = next((one for one in plan.columns_of[table] if one.name == name), None)
    if planned is None or planned.column.kind not in ("set", "standard"):
        return BudgetError("", "A default row holds only set columns and standards.", code="not_allowed")
    if not text or planned.column.kind == "standard":
        return None
    return _certain_error(partial(_read, _SampleRow(plan, planned), text), (*_CERTAIN_OF_LIMITS, "mixed_references"))


def _certain_error(check: Callable[[], object], codes: tuple[str, ...]) -> BudgetError | None:
    try:
        with suppress(DecimalException):
            check()
    except BudgetError as error:
        return error if error.code in (*codes, "plain_number") else None
    except Blocked as blocked:
        certain = [message for message in blocked.errors if message.code in codes]
        return BudgetError("", certain[0].message, code=certain[0].code, **certain[0].values) if certain else None
    return None


def _checks(row: "_SampleRow") -> Iterator[tuple[str, Callable[[], object]]]:
    column, unit, formulas = row.column, row.planned.unit, row.planned.formulas
    for field in ("formula", "default"):
        if field in formulas:
            yield field, partial(_calculated, row, field)
    if column.default and "default" not in formulas:
        yield "default", partial(_read, row, column.default)
    if column.kind == "standard":
        yield "at", partial(used_at, row)
        yield "frequency" if column.frequency else "function", partial(function_and_frequency, row)
    if column.kind == "result":
        budget = PointBudget(row, unit)
        for target in sorted(row.plan.fill_of(row.planned), key=lambda target: "." in target):
            yield "filled_as" if column.filled_as else f"fill.{target}", partial(budget.fill_target, target)
        yield "fill", lambda: Budget.from_dict(budget.document())
        yield "least_U", partial(least_uncertainty, row, unit)
    if column.limit:
        yield "limit", partial(limits_of, row, unit)
    for field in ("near", "within"):
        if field in formulas:
            yield field, partial(_amount, row, field)
    for field in formulas:
        if field.startswith("conditions."):
            yield field, partial(_condition, row, field)


def _calculated(row: RowView, field: str) -> None:
    interpreter = row.interpreter(row)
    cell_of(row, interpreter.value_in(row.planned.formulas[field], row.planned.unit))
    if interpreter.graph and (repeated := repeated_conversions(interpreter.graph, parse_unit(row.planned.unit))):
        raise BudgetError("", repeated[0], code="plain_number")


def _read(row: RowView, text: str) -> None:
    read_typed(row.column, row.planned.unit, [text], row.address, is_nominal=row.planned.nominal is row.planned)


def _amount(row: RowView, field: str) -> None:
    as_number(row.formula(field), "It").to(row.planned.unit, is_size=True)


def _condition(row: RowView, field: str) -> None:
    as_truth(row.formula(field), "A condition")


class _EveryCase(Interpreter):
    """Works out the cases that do not hold as well."""

    row: "_SampleRow"

    def cases(self, arguments: tuple[Node, ...]) -> Value:
        for condition in arguments[:-1:2]:
            self.logic("and", (condition,))
        return self.first_given(arguments[1::2] + (arguments[-1:] if len(arguments) % 2 else ()))

    def first_given(self, arguments: tuple[Node, ...]) -> Value:
        values = [value for value in map(self._if_known, arguments) if value is not None]
        if not values:
            raise Blocked("empty")
        values.sort(key=lambda value: isinstance(value, Number) and value.is_bare_zero)
        first, *others = (next(iter(one.numbers.values())) if isinstance(one, Series) else one for one in values)
        for other in others:
            if type(other) is not type(first):
                raise BudgetError("", f"One case is {kind_of(first)}, and another {kind_of(other)}.", code="wrong_type")
            if isinstance(first, Number) and isinstance(other, Number):
                other.to(first.unit_text, is_size=True)
        return values[0]

    def logic(self, function: str, arguments: tuple[Node, ...]) -> bool:
        for value in map(self._if_known, arguments):
            as_truth(
                True if value is None else value, f"A condition of {function}" if len(arguments) > 1 else "A condition"
            )
        return True

    def compare(self, sign: str, arguments: tuple[Node, ...]) -> bool:
        for choice, name in (arguments, arguments[::-1]):
            if isinstance(name, Quoted) and isinstance(choice, Symbol) and not isinstance(choice, Quoted):
                column = self.row.plan.named(self.row.address.table, choice.name).column
                names = [one.name for one in column.choices]
                if names and name.name not in names:
                    message = f"{quoted(name.name)} is not one of the choices of {column.name}: {', '.join(names)}."
                    raise BudgetError("", message, code="unknown_choice", choices=names)
        return super().compare(sign, arguments)

    def look_up(self, lookup: Lookup, arguments: list[Value]) -> Number:
        if len(arguments) == 1 and len(lookup.columns) > 1:
            return super().look_up(lookup, arguments)  # for its error
        return Number.of(Decimal("1.7"), lookup.unit)

    def of_cell(self, function: str, value: Value) -> Value:
        if isinstance(value, Series):
            sizes = {place: self.of_cell(function, number) for place, number in value.numbers.items()}
            return Series({place: as_number(size, "It") for place, size in sizes.items()})
        if isinstance(value, Number) and value.address and function in ("u", "U", "k", "dof"):
            column = self.row.plan.named(value.address.table, value.address.column).column
            if column.kind in ("result", "standard"):
                return Number.of(value.value / 7, "" if function in ("k", "dof") else value.unit_text, is_size=True)
        return super().of_cell(function, value)

    def _if_known(self, node: Node) -> Value | None:
        try:
            return self.value(node)
        except BudgetError as error:
            if error.code in _CERTAIN:
                raise
        except Blocked:
            pass
        return None


class _SampleRow(RowView):
    interpreter = _EveryCase

    def __init__(self, plan: Plan, planned: PlannedColumn, number: int = 1) -> None:
        super().__init__(plan, planned, Address(planned.table.name, "sample", planned.name))
        self._number = number

    def cell(self, planned: PlannedColumn) -> tuple[Address, Cell]:
        column, unit = planned.column, planned.unit
        # All differ, so that no difference is zero, and all are like a room's temperature.
        value = 20 + Decimal(self.plan.columns.index(planned) % 89) / 41 + Decimal(self._number) / 7
        cell = Cell("ready", value, unit, typed=Nominal(value, unit))
        if column.kind == "standard":
            cell = exact_standard(unit, value)
        elif column.type == "series":
            cell = Cell("ready", unit=unit, series=(value, value + Decimal("0.3"), value - Decimal("0.1")))
        elif column.type == "tolerance":
            has_text = column.default and "default" not in planned.formulas
            cell = Cell("ready", text=column.default) if has_text else Cell("empty")
        elif column.type != "number":
            cell = Cell("ready", text=column.choices[0].name if column.choices else "yes")
        return Address(planned.table.name, "sample", planned.name), replace(cell, unit=unit)

    def whole(self, planned: PlannedColumn) -> list[tuple[Address, Cell]]:
        return [_SampleRow(self.plan, self.planned, number).cell(planned) for number in range(1, 9)]

    def end_cell(self, which: str, planned: PlannedColumn) -> tuple[Address, Cell]:
        return self.whole(planned)[1 if which == "first" else -1]

    def previous(self) -> RowView:
        return _SampleRow(self.plan, self.planned, self._number - 1)
