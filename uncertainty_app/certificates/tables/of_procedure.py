"""From an evaluated calibration to the tables that its procedure prints, and to the evidence of its results."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from calculations.calibration import CONSTANTS, Address, Cell, Column, Results, Table, Words, digits
from calculations.engine import DEFAULT_SEED, NO_UNIT, plain_text
from uncertainty_app.certificates import sentences
from uncertainty_app.certificates.content import (
    Amount,
    Entry,
    Limits,
    Point,
    Section,
    StatedColumn,
    StatedRow,
    StatedTable,
    TableKind,
)
from uncertainty_app.certificates.tables.entries import result_entry
from uncertainty_app.certificates.tables.rounding import Unrounded, reconciled
from uncertainty_app.presentation.limits import limits_of_figure

_PLOTTED_ROLES = ("error", "correction", "value")


@dataclass(frozen=True)
class StatedProcedure:
    """`results` are complete. Its words are in `language`, which must be the active one."""

    results: Results
    language: str
    accredited: bool = False

    def tables(self) -> tuple[StatedTable, ...]:
        """What was set comes first, then the tables in working order, what follows from them, and the advice."""
        groups: dict[TableKind, list[StatedTable]] = {"conditions": [], "details": [], "results": [], "advice": []}
        for table in (*self.results.procedure.tables, self.results.plan.tables[CONSTANTS]):
            for kind, title, columns in self._parts(table):
                if stated := self._table(table, kind, title, columns):
                    groups[kind].append(stated)
        return tuple(table for group in groups.values() for table in group)

    def sections(self) -> tuple[Section, ...]:
        """Every result of a budget, printed or not: one section for each column and unit."""
        points: dict[tuple[str, str, str], list[Point]] = {}
        for address, cell in self.results.in_order():
            if cell.stated:
                points.setdefault((address.table, address.column, _unit(cell.unit)), []).append(self.point(address))
        return tuple(self._section(*key, found) for key, found in points.items())

    def point(self, address: Address) -> Point:
        cell, planned = self.results.cells[address], self.results.plan.named(address.table, address.column)
        assert cell.stated is not None
        assert cell.budget is not None
        assert cell.evaluation is not None
        stage = self.results.layout.rows[address.table, address.row].stage
        nominal = None
        if planned.nominal and (placed := self.results.cell(address.table, address.row, planned.nominal.name)):
            typed = placed.typed or placed
            nominal = None if typed.value is None else Amount(value=digits(typed.value), unit=_unit(typed.unit))
        return Point(
            **dict(cell.stated),
            stage=stage,
            row=self.results.rows(address.table, stage).index(address.row) + 1,
            nominal=nominal,
            cmc=None if cell.cmc is None else plain_text(cell.cmc),
            least_U=None if cell.least_U is None else plain_text(cell.least_U),
            in_scope=cell.cmc is not None or not (self.accredited and planned.column.cmc),
            budget=with_seed(cell.budget),
            evaluation=cell.evaluation.to_dict(),
        )

    def _section(self, table: str, name: str, unit: str, points: list[Point]) -> Section:
        planned = self.results.plan.named(table, name)
        title = ": ".join(
            dict.fromkeys(filter(None, [self._words(planned.table.title), self._heading(planned.column)]))
        )
        symbol = points[0].evaluation["symbol"]
        return Section(title=title, symbol=symbol, unit=unit, table=table, column=name, points=tuple(points))

    def _parts(self, table: Table) -> Iterator[tuple[TableKind, str, list[Column]]]:
        printed = [column for column in table.columns if self._is_printed(table, column)]
        advice = [column for column in printed if column.advice]
        stated = [column for column in printed if not column.advice]
        if table.name == CONSTANTS:
            conditions = [column for column in stated if column.role == "condition" and not column.limit]
            rest = [column for column in stated if column not in conditions]
            checks = [column for column in rest if column.type == "check"]
            details = [column for column in rest if column.is_typed and column not in checks and not column.limit]
            yield "conditions", _("Conditions"), conditions
            yield "details", _("Details of the calibration"), details
            yield "results", _("Checks"), checks
            yield "results", _("Further results"), [column for column in rest if column not in checks + details]
            yield "advice", "", advice
            return
        keys = [column for column in stated if _is_key(table, column)]
        if not advice or len(stated) > len(keys):
            yield "results", self._words(table.title), stated
        if advice:
            yield "advice", self._words(table.title), keys + advice

    def _is_printed(self, table: Table, column: Column) -> bool:
        """Whatever the procedure says, the reader must see why the item did not pass, and must see some result."""
        if column.type == "tolerance":
            return False  # limits stand beside their figure
        if column.printed:
            return True
        if column.kind == "result" or column.name == table.nominal:
            others = (one.column for one in self.results.plan.columns)
            if not any(other.printed for other in others):
                return True
        keys = [key for stage in self.results.stages for key in self.results.rows(table.name, stage)]
        return any(self.results.cell(table.name, key, column.name).verdict not in (None, "pass") for key in keys)

    def _table(self, table: Table, kind: TableKind, title: str, columns: list[Column]) -> StatedTable | None:
        rows = [
            StatedRow(stage=stage, entries=self._entries(table, key, columns))
            for stage in self.results.stages
            for key in self.results.rows(table.name, stage)
        ]
        is_list = table.name == CONSTANTS
        if is_list and len(rows) > 1:
            again = {name: entry for name, entry in rows[1].entries.items() if entry != rows[0].entries.get(name)}
            rows[1:] = [StatedRow(stage=rows[1].stage, entries=again)] if again else []
        columns = [column for column in columns if any(column.name in row.entries for row in rows)]
        if not columns:
            return None
        has_results = any(one.printed and not (one.advice or _is_key(table, one)) for one in table.columns)
        notes = [] if kind == "advice" and has_results else [self._words(table.note)]
        plotted = [one.name for one in columns if one.kind == "result" and one.role in _PLOTTED_ROLES]
        plotted += [one.name for one in columns if one.kind == "result"]
        is_plotted = self.results.procedure.printing.plot and kind == "results" and not is_list and plotted
        return StatedTable(
            name=table.name or ("checks" if columns[0].type == "check" else kind),
            title=title,
            note=" ".join(filter(None, [self._sign(kind, columns), *notes])),
            kind=kind,
            is_list=is_list,
            columns=tuple(self._column(table, column) for column in columns),
            rows=tuple(row for row in rows if row.entries),
            plotted=plotted[0] if is_plotted else "",
        )

    def _sign(self, kind: TableKind, columns: Sequence[Column]) -> str:
        """The procedure's own words, or else the usual meaning of the column's role."""
        roles = [column.role for column in columns if column.role in ("error", "correction")]
        if not roles or kind != "results":
            return ""
        return self._words(self.results.procedure.printing.error_sign) or sentences.sign_of(roles[0])

    def _column(self, table: Table, column: Column) -> StatedColumn:
        is_difference: bool | None = column.difference or column.role in ("error", "correction")
        if column.kind == "result" and not (is_difference or column.role):
            is_difference = None
        return StatedColumn(
            name=column.name,
            heading=self._heading(column),
            role=column.role or ("nominal" if column.name == table.nominal else ""),
            is_key=_is_key(table, column),
            difference=is_difference,
        )

    def _heading(self, column: Column) -> str:
        """Only a figure that the procedure did not mean to print can lack one."""
        return self._words(column.heading) or column.name.replace("_", " ")

    def _entries(self, table: Table, key: str, columns: Sequence[Column]) -> dict[str, Entry]:
        cells = {column.name: self.results.cell(table.name, key, column.name) for column in columns}
        entries = {
            column.name: self._entry(Address(table.name, key, column.name), column)
            for column in columns
            if cells[column.name].state == "ready"
        }
        by_role: dict[str, Column] = {}
        for column in sorted(columns, key=lambda one: one.kind != "result"):
            if column.name in entries and cells[column.name].value is not None:
                by_role.setdefault(column.role, column)
        for role, order in (("error", ("indication", "reference")), ("correction", ("reference", "indication"))):
            if by_role.keys() >= {role, *order} and cells[by_role[role].name].stated:
                entries |= _reconciled([by_role[name] for name in (*order, role)], cells, entries)
                break
        return entries

    def _entry(self, address: Address, column: Column) -> Entry:
        cell = self.results.cells[address]
        if cell.stated:
            return result_entry(self.point(address), _unit(cell.unit))
        if column.type == "check":
            return Entry(text=_("yes") if cell.text == "yes" else _("no"), choice=cell.text, verdict=cell.verdict)
        if column.choices:  # a text may offer its usual words too
            heading = next((one.heading for one in column.choices if one.name == cell.text), Words())
            return Entry(text=self._words(heading) or cell.text, choice=cell.text)
        if cell.value is None and not cell.series:
            return Entry(text=cell.text)
        if cell.typed and not (cell.limits or column.digits or column.rounded_like):
            return Entry(values=(digits(cell.typed.value),), unit=_unit(cell.typed.unit))
        values = tuple(filter(None, self.results.printed(address)))
        limits = limits_of_figure(Limits.of(cell.limits), values, cell.verdict == "pass") if cell.limits else None
        return Entry(values=values, unit=_unit(cell.unit), limits=limits, verdict=cell.verdict)

    def _words(self, words: Words) -> str:
        return words.in_language(self.language)


def with_seed(budget: dict[str, Any]) -> dict[str, Any]:
    return budget | {"monte_carlo": {"seed": DEFAULT_SEED, **budget.get("monte_carlo", {})}}


def _reconciled(columns: Sequence[Column], cells: dict[str, Cell], entries: dict[str, Entry]) -> dict[str, Entry]:
    """`columns` are the minuend, the subtrahend and their difference. A judged figure keeps its digits."""
    figures = []
    for column in columns:
        cell = cells[column.name]
        number = cell.typed or cell
        assert number.value is not None
        figures.append(Unrounded(number.value, number.unit, is_read=cell.typed is not None))
    stated = cells[columns[2].name].stated
    assert stated is not None
    printed = reconciled(figures[0], figures[1], figures[2], stated) or []
    return {
        column.name: Entry(values=(value,), unit=_unit(figure.unit))
        for column, figure, value in zip(columns, figures, printed, strict=False)
        if not (entries[column.name].stated or entries[column.name].verdict)
    }


def _is_key(table: Table, column: Column) -> bool:
    """It says which point a row is."""
    return table.name != CONSTANTS and (column.kind == "set" or column.name == table.nominal) and not column.limit


def _unit(unit: str) -> str:
    return "" if unit in NO_UNIT else unit
