"""A procedure made ready to evaluate: its names found, its formulas read, and its columns put in order."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter

from calculations.calibration.data_sheets import NAMED_SIZES
from calculations.calibration.procedures.schema import CONSTANTS, Column, Procedure, Table
from calculations.engine import (
    BudgetError,
    Call,
    Node,
    Quoted,
    Symbol,
    is_formula,
    operands,
    parse_table_formula,
    quoted,
    suggestion,
    symbol_key,
)

_WORD = re.compile(r"[^\W\d][\w′']*")
_UNIT = re.compile(r"\[[^\]]*\]")


@dataclass(eq=False)
class PlannedColumn:
    table: Table
    column: Column
    path: str  # in the document, such as "tables.0.columns.3"
    formulas: dict[str, Node] = field(default_factory=dict)  # by field, such as "formula" or "fill.dl.half_width"
    needs: "list[PlannedColumn]" = field(default_factory=list)
    unit: str = ""
    nominal: "PlannedColumn | None" = None
    unit_source: "PlannedColumn | None" = None
    tolerance: "PlannedColumn | None" = None
    limit_sizes: "list[PlannedColumn]" = field(default_factory=list)  # the numbers that its limits may use
    ignores_drift: bool = False

    @property
    def name(self) -> str:
        return self.column.name

    @property
    def is_constant(self) -> bool:
        return self.table.name == CONSTANTS

    def error(self, part: str, error: BudgetError) -> BudgetError:
        """The error in one field of this column, with opening words that name it."""
        opening = f"Constant {self.name}: " if self.is_constant else f"Table {self.table.name}, column {self.name}: "
        placed = error.at(f"{self.path}.{part}".rstrip("."), opening, table=self.table.name, column=self.name)
        placed.reason = error.message
        return placed


class Plan:
    """What is wrong with the names and formulas is in `errors`. Only a plan with none can be evaluated."""

    def __init__(self, procedure: Procedure) -> None:
        self.procedure = procedure
        self.errors: list[BudgetError] = []
        self.lookups = {symbol_key(lookup.name): lookup for lookup in procedure.lookups}
        self.tables = {CONSTANTS: Table(name=CONSTANTS, nominal="", columns=procedure.constants)}
        self.tables |= {table.name: table for table in procedure.tables}
        self.columns = [
            PlannedColumn(self.tables[CONSTANTS], column, f"constants.{place}")
            for place, column in enumerate(procedure.constants)
        ]
        for index, table in enumerate(procedure.tables):
            for place, column in enumerate(table.columns):
                self.columns.append(PlannedColumn(table, column, f"tables.{index}.columns.{place}"))
        self.columns_of = {name: [one for one in self.columns if one.table.name == name] for name in self.tables}
        self._named = {(symbol_key(one.table.name), symbol_key(one.name)): one for one in self.columns}
        self.same_in_every_row: set[int] = set()  # the identities of such calls
        for planned in self.columns:
            self._link(planned)
        self._mark_ignored_drifts()
        self.order = self._ordered()

    def find(self, table: str, name: str) -> PlannedColumn | None:
        """What a name means in a formula of that table."""
        other, dot, column = symbol_key(name).rpartition(".")
        if dot:
            return self._named.get((other, column))
        return self._named.get((symbol_key(table), column)) or self._named.get((CONSTANTS, column))

    def named(self, table: str, name: str) -> PlannedColumn:
        """Raises BudgetError."""
        if found := self.find(table, name):
            return found
        whole = [f"{one.table.name}.{one.name}" for one in self.columns if not one.is_constant]
        own = [one.name for one in self.columns if one.table.name in (table, CONSTANTS)]
        elsewhere = [one for one in whole if one.endswith(f".{name}")]
        advice = f" The whole column is {elsewhere[0]}." if elsewhere else suggestion(name, own + whole)
        message = f"{quoted(name)} is not a column or a constant.{advice}"
        raise BudgetError("", message, code="unknown_symbol", symbol=name)

    def fill_of(self, planned: PlannedColumn) -> dict[str, str]:
        column = planned.column
        other = self.find(planned.table.name, column.filled_as) if column.filled_as else None
        return other.column.fill if other else column.fill

    def _link(self, planned: PlannedColumn) -> None:
        column, table = planned.column, planned.table.name
        planned.nominal = self._named.get((symbol_key(table), symbol_key(planned.table.nominal)))
        planned.unit = self._unit(planned)
        for part, text in self._formulas(planned):
            try:
                tree = parse_table_formula(text)
                planned.needs += self._needs(planned, tree)
                planned.formulas[part] = tree
            except BudgetError as error:
                self.errors.append(planned.error(part, error))
        if column.unit_from and not column.keeps_typed_unit:
            planned.unit_source = self.find(table, column.unit_from)
        if column.limit:
            self._link_limit(planned)
        is_placed = column.kind == "result" or column.limit or (column.kind == "standard" and not column.at)
        linked = [planned.unit_source, planned.tolerance, *planned.limit_sizes, planned.nominal if is_placed else None]
        planned.needs += [one for one in linked if one]

    def _unit(self, planned: PlannedColumn) -> str:
        column = planned.column
        if column.unit:
            return column.unit
        if column.kind == "standard" and planned.nominal:
            return planned.nominal.column.unit
        budget = self.procedure.budgets.get(column.budget)
        return str(stated_result_of(budget, column.result).get("unit") or "") if budget else ""

    def _formulas(self, planned: PlannedColumn) -> Iterator[tuple[str, str]]:
        column = planned.column
        for part in ("formula", "at", "frequency", "least_U", "near", "within"):
            if text := getattr(column, part):
                yield part, text
        if is_formula(column.function):
            yield "function", column.function
        # A tolerance may itself be a formula, which is worked out where it is applied.
        if is_formula(column.default) and (column.type != "tolerance" or self._is_copy(planned)):
            yield "default", column.default
        for target, text in self.fill_of(planned).items():
            yield f"fill.{target}", text
        for place, condition in enumerate(column.conditions):
            yield f"conditions.{place}.formula", condition.formula

    def _is_copy(self, planned: PlannedColumn) -> bool:
        source = self.find(planned.table.name, planned.column.default.removeprefix("=").strip())
        return source is not None and source.column.type == "tolerance"

    def _needs(self, planned: PlannedColumn, node: Node) -> list[PlannedColumn]:
        if isinstance(node, Quoted):
            return []
        if isinstance(node, Symbol):
            return [self.named(planned.table.name, node.name)]
        parts = operands(node)
        if isinstance(node, Call) and node.function == "lookup":
            if not isinstance(parts[0], Symbol) or symbol_key(parts[0].name) not in self.lookups:
                raise BudgetError("", "lookup takes the name of a look-up table first.", code="unknown_symbol")
            parts = parts[1:]
        if isinstance(node, Call) and node.function == "previous" and planned.is_constant:
            raise BudgetError("", "A constant has no previous row.", code="not_allowed")
        needs = [need for part in parts for need in self._needs(planned, part)]
        if isinstance(node, Call) and not planned.is_constant and not self._uses_row(planned, node):
            self.same_in_every_row.add(id(node))
        return needs

    def _uses_row(self, planned: PlannedColumn, node: Node) -> bool:
        if isinstance(node, Symbol):
            found = None if "." in node.name else self.find(planned.table.name, node.name)
            return found is not None and not found.is_constant
        if isinstance(node, Call) and node.function == "previous":
            return True
        return any(self._uses_row(planned, part) for part in operands(node))

    def _link_limit(self, planned: PlannedColumn) -> None:
        table, text = planned.table.name, planned.column.limit
        tolerance = None if "." in text else self.find(table, text)
        if tolerance and tolerance.column.type == "tolerance":
            planned.tolerance = tolerance
            text = tolerance.column.default
        words = set(_WORD.findall(_UNIT.sub("", text.partition("=")[2])))
        for other in self.columns:
            if other.table.name not in (table, CONSTANTS) or other.column.type != "number" or other is planned:
                continue
            may_be_typed = planned.tolerance and other.column.kind == "set"
            if other is not planned.nominal and (
                may_be_typed or other.name in words or other.name.lower() in NAMED_SIZES
            ):
                planned.limit_sizes.append(other)

    def _mark_ignored_drifts(self) -> None:
        def drifts(table: str, node: Node, is_inside: bool) -> Iterator[PlannedColumn | None]:
            if isinstance(node, Symbol) and is_inside:
                yield self.find(table, node.name)
            for part in operands(node):
                yield from drifts(table, part, is_inside or (isinstance(node, Call) and node.function == "drift"))

        used = {
            standard
            for planned in self.columns
            for tree in planned.formulas.values()
            for standard in drifts(planned.table.name, tree, False)
        }
        for planned in self.columns:
            planned.ignores_drift = planned not in used

    def _ordered(self) -> list[PlannedColumn]:
        """Each after all that it needs. Its conditions may also look at the cell itself."""
        needs = {
            planned: [one for one in planned.needs if not self._only_checks(planned, one)] for planned in self.columns
        }
        try:
            return list(TopologicalSorter(needs).static_order())
        except CycleError as cycle:
            circle: list[PlannedColumn] = cycle.args[1][::-1]
            names = [one.name if one.is_constant else f"{one.table.name}.{one.name}" for one in circle]
            message = f"The formulas go in a circle: {' needs '.join(names)}."
            self.errors.append(circle[0].error("", BudgetError("", message, code="circle", symbols=names)))
            return []

    def _only_checks(self, planned: PlannedColumn, need: PlannedColumn) -> bool:
        def names_itself(node: Node, in_other_row: bool) -> Iterator[bool]:
            if type(node) is Symbol and self.find(planned.table.name, node.name) is planned:
                yield in_other_row or "." in node.name
            is_previous = isinstance(node, Call) and node.function == "previous"
            for part in operands(node):
                yield from names_itself(part, in_other_row or is_previous)

        if need is not planned or planned in (planned.unit_source, planned.tolerance):
            return False
        for part, tree in planned.formulas.items():
            uses = list(names_itself(tree, False))
            if any(uses) or (uses and not part.startswith("conditions.")):
                return False
        return True


def stated_result_of(budget: dict[str, object], symbol: str) -> dict[str, object]:
    """The entry of `results` with that symbol, or the first; for a budget with one equation, just its unit."""
    results = budget.get("results")
    if not isinstance(results, list) or not results:
        return {"unit": budget.get("unit", "")}
    entries = [entry for entry in results if isinstance(entry, dict)] or [{}]
    entries[0] = entries[0] | {"unit": entries[0].get("unit") or budget.get("unit", "")}
    named = [entry for entry in entries if symbol_key(str(entry.get("symbol", ""))) == symbol_key(symbol)]
    return (named or entries)[0]
