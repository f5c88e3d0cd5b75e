"""The example's half of the page. A table is turned on its side there, so that all its columns are in view."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from calculations.calibration import AS_FOUND, CONSTANTS, Address, Cell, with_place
from uncertainty_app.presentation.numbers import figure, with_unit
from uncertainty_app.procedures.designer import example, fields
from uncertainty_app.procedures.designer.checking import Checked
from uncertainty_app.procedures.designer.controls import Control, cell_control, control, controls, in_row
from uncertainty_app.procedures.designer.form import Entry, Form
from uncertainty_app.procedures.designer.sections import title_of

Context = dict[str, Any]


@dataclass
class Figures:
    form: Form
    checked: Checked

    def context(self, section: str) -> Context:
        """The table that is being edited comes first."""
        results, sample = self.checked.results, self.form.example
        constants = [
            self._line(column, [self._cell(CONSTANTS, sample, column, _("Sample %s") % column.name)])
            for column in self.form.procedure.entries("constants")
        ]
        parts = [self._table(table) for table in self.form.procedure.entries("tables")]
        if constants:
            parts.insert(0, {"key": "constants", "title": _("Constants"), "lines": constants})
        outcome = results.outcome if results and not (results.errors or self.checked.paths) else None
        return {
            "parts": sorted(parts, key=lambda part: part["key"] != section),
            "standards": [self._standard(standard) for standard in sample.entries("standards")],
            "uses_standards": any(column["kind"] == "standard" for column in self.form.columns),
            "settings": controls(sample, fields.EXAMPLE, {}),
            "errors": self.checked.errors.get(sample.key, ()),
            "outcome": outcome,
            "obstacle": preview_obstacle(self.checked),
        }

    def _table(self, table: Entry) -> Context:
        rows, defaults = table.entries("samples"), table.entries("rows")
        lines = []
        for column in table.entries("columns"):
            label = _("Sample %s") % column.name
            cells = [self._cell(table.name, row, column, in_row(label, place)) for place, row in enumerate(rows)]
            for cell, row, default in zip(cells, rows, defaults, strict=False):
                if row["is_new"] and column["kind"] == "set" and default[column.key]:
                    cell["control"].placeholder = default[column.key]
            lines.append(self._line(column, cells))
        return {"key": table.key, "title": title_of(table), "rows": [row.key for row in rows], "lines": lines}

    def _line(self, column: Entry, cells: list[Context]) -> Context:
        unit = column["unit"] if column.cell_type in fields.NUMBERS else ""
        return {"key": column.key, "name": column.name, "heading": column["heading.en"], "unit": unit, "cells": cells}

    def _cell(self, table: str, row: Entry, column: Entry, label: str) -> Context:
        drawn: Context = {"id": row.name_of(column.key)}
        if column["kind"] in fields.TYPED_KINDS:
            drawn["control"] = self._control(row, column, label)
        results = self.checked.results
        address = Address(table, AS_FOUND if table == CONSTANTS else row.key, column.name)
        if results is None or address not in results.cells:
            return drawn
        cell = results.cells[address]
        errors = [message.message for message in cell.errors if message.address == address]
        if "control" in drawn:
            drawn["control"].errors = errors
        else:
            drawn["errors"] = errors
        if cell.state in ("ready", "waiting") and (column["kind"] not in ("set", "observed") or _is_worked_out(column)):
            drawn |= _figure(cell, results.printed(address))
        warnings = [message.message for message in cell.warnings if message.address == address]
        return drawn | {"warnings": warnings, "verdict": cell.verdict}

    def _control(self, row: Entry, column: Entry, label: str) -> Control:
        cell = cell_control(row, column, label, {})
        standards = self.form.example.entries("standards")
        if column["kind"] == "standard" and standards:
            cell.placeholder = _("such as %s") % standards[0].name
        elif column.cell_type == "series" and not cell.placeholder:
            cell.placeholder = "…; …; …"
        return cell

    def _standard(self, standard: Entry) -> Context:
        own, errors = example.line_fields(standard), self.checked.errors
        rows = [
            {"key": line.key, "cells": [control(line, name, in_row(own[name], place), errors) for name in own]}
            for place, line in enumerate(standard.entries("lines"))
        ]
        keys = {standard.key, *(row["key"] for row in rows)}
        return {
            "key": standard.key,
            "name": standard.name,
            "has_errors": any(place.partition(".")[0] in keys for place in errors),
            "controls": controls(standard, fields.STANDARD, errors),
            "grid": {"headings": list(own.values()), "rows": rows},
        }


def _is_worked_out(column: Entry) -> bool:
    return column["kind"] == "set" and column["default"].lstrip().startswith("=") and column.cell_type == "number"


def _figure(cell: Cell, printed: list[str]) -> Context:
    if cell.stated:
        stated = f"({_number(cell.stated.estimate)} ± {_number(cell.stated.U)})"
        if not cell.stated.symmetric:
            stated = f"{_number(cell.stated.estimate)} [{_number(cell.stated.low)}, {_number(cell.stated.high)}]"
            return {"figure": with_unit(stated, cell.unit), "note": _("The coverage interval is not symmetric.")}
        return {
            "figure": with_unit(stated, cell.unit),
            "note": f"k\u00a0=\u00a0{cell.stated.k}" if cell.stated.k else "",
        }
    if cell.state == "waiting":
        estimate = "" if cell.value is None else with_unit(_number(f"{cell.value:.6g}"), cell.unit)
        return {"figure": estimate, "note": _("U needs Monte Carlo, which the preview runs.")}
    if cell.value is None and not cell.series:
        return {"figure": cell.text}
    return {"figure": with_unit("; ".join(_number(one) for one in printed), cell.unit)}


def _number(text: str) -> str:
    return figure(text, grouped=False)


def preview_obstacle(checked: Checked) -> str:
    """Why there can be no preview of the certificate yet, or nothing."""
    results = checked.results
    if checked.paths or results is None:
        return _("Mend the procedure's errors to see its certificate.")
    if not results.procedure.tables:
        return _("Add a table, and its sample readings can be typed here.")
    for message in [*results.errors, *results.missing]:
        return _("The example is not complete. %(reason)s") % {"reason": with_place(results, message)}
    return ""
