"""One row as the grid shows it: its text, its figures, and the messages that stand at its cells."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from calculations.calibration import AS_FOUND, AS_LEFT, CONSTANTS, Address, Cell, Column, Message, worst_verdict
from calculations.engine import split_amount
from uncertainty_app.calibrations.display import ResultRow
from uncertainty_app.calibrations.evaluators import StoredRow
from uncertainty_app.calibrations.procedure_display import ShownCell, shown_cell
from uncertainty_app.calibrations.tables import BudgetTable
from uncertainty_app.calibrations.worksheet import Worksheet
from uncertainty_app.common.characters import invisible_character_error
from uncertainty_app.presentation.numbers import with_unit
from uncertainty_app.presentation.verdicts import verdict_label

_MOST_NEEDS = 3


class GridRow:
    def __init__(self, sheet: Worksheet, row: StoredRow) -> None:
        self.sheet, self.row, self.figures = sheet, row, sheet.figures
        self.table = sheet.tables[row.table]
        self.key = AS_FOUND if row.table == CONSTANTS else row.key
        addresses = (self._address(column) for column in self.table.columns)
        # A row that is blank, or left out with its optional table, has none.
        self.cells = {one.column: self.figures.cells[one] for one in addresses if one in self.figures.cells}
        self.columns = [column for column in self.table.columns if column.name in self.cells]
        self.results = [column for column in self.columns if column.kind == "result"]

    def to_dict(self) -> dict[str, Any]:
        is_constants = self.row.table == CONSTANTS
        figures = self._units() if self.row.cells or self.cells else {}
        for column in self.columns:
            if figure := self._figure(column):
                figures.setdefault(self.table.group_name(column), {}).update(figure)
        return {
            "key": self.row.key,
            "table": self.row.table,
            "stage": self.row.stage,
            "cells": self.row.cells,
            "figures": figures,
            "messages": self._messages(),
            "verdict": worst_verdict(cell.verdict for cell in self.cells.values()) or "",
            "summary": "" if is_constants else self._summary(),
            "facts": [] if is_constants else list(self._facts()),
        }

    def _address(self, column: Column) -> Address:
        return Address(self.table.name, self.key, column.name)

    def _figure(self, column: Column) -> dict[str, Any]:
        cell = self.cells[column.name]
        figure: dict[str, Any] = {"verdict": cell.verdict}
        if column.is_typed:
            if column.default.startswith("=") and not self.row.typed.cells.get(column.name):
                figure["text"] = shown_cell(self.figures, self._address(column)).text
        elif cell.state == "ready":
            figure |= _written(self._shown[column.name])
        elif self.row.table == CONSTANTS or column in self.results[:1]:
            figure["obstacle"] = self._obstacle(column)
        as_left = Address(CONSTANTS, AS_LEFT, column.name)
        if self.row.table == CONSTANTS and not column.is_typed and self.figures.cells.get(as_left, cell) != cell:
            shown = shown_cell(self.figures, as_left)
            figure["as_left"] = shown.text and _written(shown) | {"unit": shown.unit, "verdict": shown.verdict}
        return {name: value for name, value in figure.items() if value}

    @cached_property
    def _shown(self) -> dict[str, ShownCell]:
        worked_out = [one for one in self.columns if not one.is_typed and self.cells[one.name].state == "ready"]
        return {column.name: shown_cell(self.figures, self._address(column)) for column in worked_out}

    def _units(self) -> dict[str, dict[str, Any]]:
        """Also in a row that is still left out, since its first reading is typed in one of them."""
        numeric = [one for one in self.table.columns if one.type in ("number", "series") and one.kind != "standard"]
        units = {self.table.group_name(column): self._unit(self._address(column)) for column in numeric}
        return {name: {"unit": unit} for name, unit in units.items() if unit}

    def _unit(self, address: Address) -> str:
        """That of a number typed with none, which is wanted most while the cell is still empty."""
        planned = self.figures.plan.named(address.table, address.column)
        cell, source = self.figures.cells.get(address), planned.unit_source
        if cell and cell.state == "ready" and cell.unit and not planned.column.any_unit:
            return cell.unit
        if source is None or source is planned:
            typed = self._typed_unit(address) if planned.column.unit_from else ""
            return typed or planned.unit
        other = Address(source.table.name, AS_FOUND if source.is_constant else address.row, source.name)
        if other in self.figures.cells and self.figures.cells[other].state == "empty":
            return planned.unit
        return self._typed_unit(other) or self._unit(other)

    def _typed_unit(self, address: Address) -> str:
        if cell := self.figures.cells.get(address):
            return cell.typed.unit if cell.typed else ""
        text = self.row.typed.cells.get(address.column) if address.table == self.table.name else None
        try:
            return split_amount(text)[1] if isinstance(text, str) else ""
        except ValueError:
            return ""

    def _messages(self) -> list[dict[str, Any]]:
        """A cell repeats the messages of those that it depends on. Each is shown once, where it can be mended."""
        found = {}
        for column in self.columns:
            cell = self.cells[column.name]
            # Nobody would look for what is missing in a cell that is filled, such as a weight's missing class.
            hidden = [one for one in cell.missing if cell.state == "incomplete" and self._is_filled(one.address)]
            for message in (*cell.errors, *hidden, *cell.warnings):
                is_warning = message in cell.warnings
                if (message.address.table, message.address.row) == (self.table.name, self.key):
                    name = self._cell_name(message)
                elif self._is_shown_elsewhere(message):
                    continue
                else:
                    name = self.table.cell_name(column.name) if column.is_typed else column.name
                text = message.message
                if message.code == "few_readings" and not isinstance(self.table, BudgetTable):
                    text = _("There are only %(typed)s of the usual %(usual)s readings.") % message.values
                elif not is_warning:
                    text = invisible_character_error(self.row.cells.get(name, "")) or text
                found[name, text] = {"cell": name, "text": text, "is_warning": is_warning}
        return list(found.values())

    def _cell_name(self, message: Message) -> str:
        column = self.table.by_name.get(message.address.column)
        if column is None or not column.is_typed:
            return message.address.column
        return self.table.cell_name(column.name, message.reading)

    def _is_filled(self, address: Address) -> bool:
        return address in self.figures.cells and self.figures.cells[address].state == "ready"

    def _is_shown_elsewhere(self, message: Message) -> bool:
        """By the row of its cell, which may have it from any figure that the cell goes into."""
        table, key, _column = message.address
        addresses = (Address(table, key, column.name) for column in self.sheet.tables[table].columns)
        cells = (self.figures.cells.get(address, Cell("empty")) for address in addresses)
        return any(message in there.errors or message in there.warnings for there in cells)

    def _obstacle(self, column: Column) -> str:
        cell = self.cells[column.name]
        if cell.state == "empty":
            return ""
        if cell.errors:
            return _("Correct the marked cell.")
        if column.kind == "result" and (cell.state == "waiting" or isinstance(self.table, BudgetTable)):
            return self.sheet.result_at(self._address(column)).obstacle
        needs = list(dict.fromkeys(map(self._needed, cell.missing)))
        more = "; …" if len(needs) > _MOST_NEEDS else ""
        return _("Needs: %(what)s") % {"what": "; ".join(needs[:_MOST_NEEDS]) + more} if needs else ""

    def _needed(self, message: Message) -> str:
        table = self.sheet.tables[message.address.table]
        column = table.by_name.get(message.address.column)
        if column is None or message.code != "missing" or self._is_filled(message.address):
            return message.message
        return table.heading(column) if table.name in (self.table.name, CONSTANTS) else table.title

    def _summary(self) -> str:
        """The figures that matter most, which may be scrolled out of sight, or else what they still need."""
        chief = [one for one in self.columns if one.limit and not one.is_typed] or self.results
        said = (self._statement(column) if column.name in self._shown else self._obstacle(column) for column in chief)
        return " · ".join(dict.fromkeys(filter(None, said)))

    def _statement(self, column: Column) -> str:
        shown = self._shown[column.name]
        text = with_unit(shown.text, shown.unit)
        if shown.U:
            text = self._results[column.name].statement
        return ", ".join(filter(None, [f"{shown.heading} {text}", verdict_label(shown.verdict).lower()]))

    @cached_property
    def _results(self) -> dict[str, ResultRow]:
        return {column.name: ResultRow(self.sheet.result_at(self._address(column))) for column in self.results}

    def _facts(self) -> Iterator[tuple[str, str]]:
        """All that lies behind the row's first judged result, and the limits of its other figures."""
        chief = next((column for column in self.results if column.limit), None) or next(iter(self.results), None)
        if chief and len(self.results) > 1 and chief.name in self._shown:
            yield self.table.heading(chief), self._results[chief.name].statement
        if chief:
            yield from self._results[chief.name].facts()
        for name, shown in self._shown.items():
            if shown.limits and not (chief and name == chief.name):
                yield _("Limits of “%(heading)s”") % {"heading": shown.heading}, with_unit(shown.limits, shown.unit)


def _written(shown: ShownCell) -> dict[str, Any]:
    return {"text": shown.text, "U": shown.U, "k": shown.k, "raised": shown.raised}
