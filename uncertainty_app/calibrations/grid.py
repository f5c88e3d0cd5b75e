"""What the grid's script is told: its columns once, and the stored rows with their results after each save."""

from dataclasses import asdict
from typing import Any

from django.utils.translation import gettext as _

from uncertainty_app.calibrations.cells import MOST_READINGS
from uncertainty_app.calibrations.display import ResultRow
from uncertainty_app.calibrations.evaluators import Row
from uncertainty_app.calibrations.models import CELL_LENGTH
from uncertainty_app.calibrations.point_result import PointResult
from uncertainty_app.calibrations.points import MOST_POINTS
from uncertainty_app.calibrations.results import Worksheet
from uncertainty_app.calibrations.sampling import progress_of
from uncertainty_app.calibrations.tables import BudgetTable

_WIDEST_START = 10


def set_up(sheet: Worksheet) -> dict[str, Any]:
    return {
        "columns": {pk: _column_groups(columns) for pk, columns in _ticked(sheet).items()},
        "units": {pk: columns.unit for pk, columns in _ticked(sheet).items()},
        "limits": {"cell": CELL_LENGTH, "readings": MOST_READINGS, "points": MOST_POINTS},
        "words": _words(),
    }


def state(sheet: Worksheet) -> dict[str, Any]:
    progress = progress_of(sheet)
    return {
        "version": sheet.calibration.version,
        "revisions": list(_ticked(sheet)),
        "rows": [_row(row, sheet.results.get(key)) for key, row in sheet.rows.items()],
        "progress": progress and asdict(progress),
    }


def _ticked(sheet: Worksheet) -> dict[int, BudgetTable]:
    return {table.revision.pk: table for table in sheet.tables.values() if isinstance(table, BudgetTable)}


def _column_groups(table: BudgetTable) -> list[dict[str, Any]]:
    """A group with a `count` has a numbered column for each reading."""
    groups: list[dict[str, Any]] = [
        {"kind": "nominal", "name": "nominal", "title": _("Nominal"), "unit": table.nominal_unit}
    ]
    for kind, title in (("parameters", ""), ("readings", _("Readings")), ("standards", _("Standard"))):
        for symbol, column in table.group(kind).items():
            unit = "" if kind == "standards" else column.unit
            group: dict[str, Any] = {
                "kind": kind,
                "name": f"{kind}.{symbol}",
                "title": title,
                "symbol": symbol,
                "unit": unit,
            }
            if column.count:
                group["count"] = min(column.count, _WIDEST_START)
            elif kind == "readings":
                group |= {"name": f"readings.{symbol}.0", "title": _("Value")}
            groups.append(group | {"description": str(column.heading)})
    return [
        *groups,
        {"kind": "tolerance", "name": "tolerance", "title": _("Tolerance"), "unit": table.unit},
        {"kind": "label", "name": "label", "title": _("Label"), "unit": ""},
    ]


def _row(stored: Row, result: PointResult | None) -> dict[str, Any]:
    revision = int(stored.table.removeprefix("budget"))
    row: dict[str, Any] = {"key": stored.key, "revision": revision, "stage": stored.stage, "cells": stored.cells}
    if result is None:
        return row
    shown = ResultRow(result)
    row["result"] = {
        "status": result.status,
        "obstacle": result.obstacle,
        "errors": result.errors,
        "estimate": shown.estimate,
        "U": shown.uncertainty,
        "k": shown.k,
        "raised_to_cmc": shown.raised_to_cmc,
        "verdict": result.verdict,
        "verdict_text": shown.verdict,
        "facts": shown.facts(),
        "warnings": [asdict(warning) for warning in result.warnings],
    }
    return row


def _words() -> dict[str, str]:
    return {
        "row": _("Row {row}"),
        "cell": _("{column}, row {row}"),
        "result": _("Result"),
        "verdict": _("Verdict"),
        "raised": _("Raised to the CMC"),
        "invalid": _("Correct the marked cell."),
        "saved": _("All saved"),
        "saving": _("Saving…"),
        "unsaved": _("Not saved yet: kept in this browser"),
        "unkept": _("Not saved yet: keep this page open"),
        "restored": _("What you had typed here and was not yet saved has been put back."),
        "leftover": _("This unsaved text no longer has a place in the grid: {text}"),
        "clash": _("{who} has meanwhile changed this cell to “{theirs}”."),
        "clashes": _("Someone else changed a cell: choose which text stays"),
        "keepMine": _("Keep mine"),
        "takeTheirs": _("Take theirs"),
        "pasted": _("Pasted {rows} × {columns} cells, from “{first}” to “{last}”."),
        "heading": _("The first line looked like headings and was left out."),
        "tooWide": _("Nothing was pasted: the block has {columns} columns, and there is room for {room}."),
        "tooMuch": _("Nothing was pasted: the block has too many rows, or a cell with too much text."),
        "asReadings": _("Take the extra numbers as readings"),
        "removed": _("Row {row} was removed."),
        "filled": _("The empty cells below were filled."),
        "chooseCell": _("First click a cell of this table."),
        "notEmpty": _("Only an empty last column of readings can be removed."),
        "undoButton": _("Undo"),
        "undo": _("Undone. Ctrl+Y redoes it."),
        "redo": _("Redone."),
        "theirsStays": _("Someone else has since changed some of this. Their changes stay."),
        "notRemoved": _("A row was not removed, because someone else has just changed it."),
        "runs": _("Monte Carlo: {finished} of {total} points finished."),
    }
