"""The tables of a calibration: those of its procedure, or one for each ticked budget."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from calculations.calibration import CONSTANTS, Column, PlainTable, Procedure, Results, Table, plain_procedure
from calculations.engine import quoted
from uncertainty_app.budgets.models import Revision
from uncertainty_app.calibrations.models import Calibration, budget_table_name
from uncertainty_app.common.errors import Refused

MOST_READINGS = 1000
TypedCells = Mapping[str, str | Sequence[str]]


class BenchTable:
    """A cell of the grid holds one text. So a series has a cell for each reading, such as "masses.0"."""

    revision: Revision | None = None

    def __init__(self, schema: Table, procedure: Procedure) -> None:
        self.schema, self.procedure = schema, procedure
        self.name, self.columns = schema.name, schema.columns
        self.title = str(schema.title) or schema.name or _("Constants")
        self.by_name = {column.name: column for column in self.columns}
        self._typed = {self.group_name(column): column for column in self.columns if column.is_typed}

    def cell_name(self, column: str, reading: int | None = None) -> str:
        is_series = column in self.by_name and self.by_name[column].type == "series"
        return f"{column}.{reading or 0}" if is_series else column

    def heading(self, column: Column) -> str:
        return str(column.heading) or column.name

    def find(self, cell: str) -> tuple[Column, int | None] | None:
        """The column in which this cell is typed, and its place if that is a series."""
        if (column := self._typed.get(cell)) and column.type != "series":
            return column, None
        stem, _dot, place = cell.rpartition(".")
        if (column := self._typed.get(stem)) and column.type == "series" and place.isdecimal() and len(place) < 9:
            return (column, int(place)) if place == str(int(place)) else None
        return None

    def require(self, cell: str) -> None:
        found = self.find(cell)
        stem = cell.rpartition(".")[0]
        single = self._typed.get(stem) or self._typed.get(f"{stem}.0")
        if found and (found[1] or 0) < MOST_READINGS:
            return
        if found or (single and single.kind == "observed"):
            names = {"symbol": stem.rpartition(".")[2], "most": MOST_READINGS if found else 1}
            raise Refused(_("Too many readings of %(symbol)s: a point takes %(most)s.") % names)
        wanted = ", ".join(name.removesuffix(".0") for name in self._typed)
        names = {"title": self.title, "name": quoted(cell), "wanted": wanted}
        raise Refused(_("A point of “%(title)s” has no %(name)s. It takes %(wanted)s.") % names)

    def by_column(self, cells: Mapping[str, str]) -> dict[str, Any]:
        """As the evaluator and a calibration file have them, with a list for a series."""
        typed: dict[str, Any] = {}
        for name, text in cells.items():
            column, place = self.find(name) or (None, None)
            if column and place is None:
                typed[column.name] = text
            elif column and place is not None:
                readings = typed.setdefault(column.name, [])
                readings += [""] * (place + 1 - len(readings))
                readings[place] = text
        return typed

    def by_cell(self, typed: TypedCells) -> dict[str, str]:
        """The reverse. What the table has no place for keeps a name that `require` refuses."""
        cells = {}
        for name, given in typed.items():
            texts = [given] if isinstance(given, str) else given
            cells[self.cell_name(name)] = texts[0] if texts else ""
            cells |= {f"{name}.{place}": text for place, text in enumerate(texts) if place}
        return cells

    def is_observed(self, cell: str) -> bool:
        found = self.find(cell)
        return found is not None and found[0].kind == "observed"

    def units_judged_by(self, tolerance: Column) -> set[str]:
        """Those in which the bare numbers of this tolerance are meant."""
        procedure, columns = self.procedure, list(self.columns)
        if self.name == CONSTANTS:
            columns += [column for table in procedure.tables for column in table.columns]
        judged = [column for column in columns if column.limit == tolerance.name]
        return {column.unit or _result_unit(procedure.budgets.get(column.budget, {})) for column in judged}

    def group_name(self, column: Column) -> str:
        """The name of the column's cell, without the number of a reading."""
        if not column.is_typed:
            return column.name
        name = self.cell_name(column.name)
        return name.removesuffix(".0") if column.type == "series" else name


class BudgetTable(BenchTable):
    """The plain table of a ticked budget. Its cells are named as "nominal", "readings.l.0" and "standards.lw"."""

    revision: Revision

    def __init__(self, revision: Revision) -> None:
        self.revision = revision
        self.document: dict[str, Any] = revision.document()
        self.plain = PlainTable(budget_table_name(revision.pk), self.document, revision.budget.title)
        procedure = plain_procedure([self.plain])
        super().__init__(procedure.tables[0], procedure)
        self.unit = _result_unit(self.document)
        self.nominal_unit = self.by_name["nominal"].unit

    def cell_name(self, column: str, reading: int | None = None) -> str:
        return self.plain.cell_name(column, reading) if column else ""

    def heading(self, column: Column) -> str:
        group, _dot, symbol = self.plain.cell_names[column.name].partition(".")
        words = {"parameters": _("Parameter"), "readings": _("Readings"), "standards": _("Standard")}
        return f"{words[group]}: {symbol}" if symbol else str(column.heading)

    def group(self, name: str) -> dict[str, Column]:
        """The columns of its "parameters", "readings" or "standards", by their symbols in the budget."""
        prefix, cell_names = f"{name}.", self.plain.cell_names.items()
        return {cell.removeprefix(prefix): self.by_name[one] for one, cell in cell_names if cell.startswith(prefix)}


@dataclass(frozen=True)
class SetUp:
    """What a calibration is evaluated by. `budgets` are by their names in the procedure."""

    procedure: Procedure
    tables: dict[str, BenchTable]
    budgets: dict[str, Revision]

    @classmethod
    def of(cls, calibration: Calibration) -> "SetUp":
        if revision := calibration.procedure_revision:
            procedure = revision.as_procedure()
            return cls(procedure, tables_in(procedure), revision.budget_revisions())
        ticked = ticked_tables(calibration)
        procedure = plain_procedure(table.plain for table in ticked.values())
        return cls(procedure, dict(ticked), {name: table.revision for name, table in ticked.items()})


def ticked_tables(calibration: Calibration) -> dict[str, BudgetTable]:
    uses = calibration.budget_uses.select_related("revision__budget")
    return {budget_table_name(use.revision_id): BudgetTable(use.revision) for use in uses}


def tables_in(procedure: Procedure) -> dict[str, BenchTable]:
    """In working order. The constants come first, as a table with one row."""
    constants = Table(name=CONSTANTS, nominal="", columns=procedure.constants)
    return {table.name: BenchTable(table, procedure) for table in (constants, *procedure.tables)}


def symbols_in(tables: Mapping[str, BenchTable]) -> set[str]:
    """All that a message about these tables may name, for a page to typeset."""
    symbols = {column.name for table in tables.values() for column in table.columns}
    for budget in (one for table in tables.values() for one in table.procedure.budgets.values()):
        entries = (entry for part in ("inputs", "intermediates", "results") for entry in budget.get(part) or ())
        symbols |= {*(entry["symbol"] for entry in entries), *budget.get("parameters", ())}
    return symbols


def row_numbers(figures: Results) -> dict[tuple[str, str], int]:
    """By table and key, from 1 in each stage."""
    stages = figures.layout.keys.items()
    return {(table, key): number for (table, _stage), keys in stages for number, key in enumerate(keys, start=1)}


def _result_unit(budget: Mapping[str, Any]) -> str:
    first_result, *_others = budget.get("results") or [budget]
    return str(first_result.get("unit", ""))
