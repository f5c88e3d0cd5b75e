"""What the grid's script is told: its columns once, and after each save the rows that changed."""

from dataclasses import asdict
from typing import Any

from django.utils.translation import gettext as _

from calculations.calibration import CONSTANTS, Column
from uncertainty_app.calibrations.grid_rows import GridRow
from uncertainty_app.calibrations.models import CELL_LENGTH
from uncertainty_app.calibrations.offers import offer_for
from uncertainty_app.calibrations.points import MOST_POINTS
from uncertainty_app.calibrations.sampling import progress_of
from uncertainty_app.calibrations.tables import MOST_READINGS, BenchTable, BudgetTable
from uncertainty_app.calibrations.worksheet import Worksheet
from uncertainty_app.presentation.limits import RAISED, RAISED_BY_METHOD
from uncertainty_app.presentation.verdicts import Verdicts

_MOST_EXAMPLE_READINGS = 10  # a budget's example may have hundreds
_MOST_PRESCRIBED_READINGS = 50


def set_up(sheet: Worksheet) -> dict[str, Any]:
    constants = sheet.tables[CONSTANTS].columns if CONSTANTS in sheet.tables else ()
    return {
        "tables": {name: _layout(table) for name, table in sheet.tables.items()},
        "offers": {one.name: offer for one in constants if (offer := offer_for(sheet.calibration, one))},
        "limits": {"cell": CELL_LENGTH, "readings": MOST_READINGS, "points": MOST_POINTS},
        "words": _words(),
        "verdicts": dict(Verdicts.choices),
    }


def state(sheet: Worksheet, since: str = "") -> dict[str, Any]:
    """`since` is the token of the last state that the page got. With none, it is told everything."""
    changes, progress = sheet.changes_since(since), progress_of(sheet)
    return {
        "token": changes.token,
        "version": sheet.calibration.version,
        "set_up": f"{sheet.calibration.procedure_revision_id} {list(sheet.tables)}",
        "rows": [GridRow(sheet, sheet.rows[key]).to_dict() for key in changes.keys],
        "order": changes.order,
        "outcome": sheet.figures.outcome,
        "progress": progress and asdict(progress),
    }


def fixed_inputs(table: BenchTable) -> list[str]:
    """The symbols of those that a ticked budget gives to every point."""
    if not isinstance(table, BudgetTable):
        return []
    asked = table.group("readings") | table.group("standards")
    return [entry["symbol"] for entry in table.document["inputs"] if entry["symbol"] not in asked]


def _layout(table: BenchTable) -> dict[str, Any]:
    if isinstance(table, BudgetTable):
        groups = _budget_groups(table)
    else:
        groups = [_group(table, column) for column in table.columns]
    schema = table.schema
    return {"groups": groups, "nominal": schema.nominal, "order": schema.order, "is_open_ended": not schema.rows}


def _group(table: BenchTable, column: Column) -> dict[str, Any]:
    """A group with a `count` has a numbered cell for each reading."""
    choices = [(choice.name, str(choice.heading) or choice.name) for choice in column.choices]
    if column.type == "check":
        choices = [("yes", _("Yes")), ("no", _("No"))]
    is_judged = bool(column.limit) or column.type == "check"
    group = {
        "name": table.group_name(column),
        "kind": column.kind,
        "type": column.type,
        "title": table.heading(column),
        "symbol": "",
        "unit": "" if column.kind == "standard" else column.unit,
        "help": str(column.help),
        "default": "" if column.default.startswith("=") else column.default,
        "choices": [] if column.type == "text" else choices,
        "usual": [choice.name for choice in column.choices] if column.type == "text" else [],
        "typed": column.is_typed,
        "optional": column.optional,
        "needed": not (column.optional or column.default),
        "descending": column.descending,
        "judged": is_judged,
        "working": column.working and not column.is_typed and not is_judged,
    }
    if column.type == "series" and column.is_typed:
        group["count"] = min(column.count or column.fewest, _MOST_PRESCRIBED_READINGS)
    return group


def _budget_groups(table: BudgetTable) -> list[dict[str, Any]]:
    """They are headed by the budget's symbols, and stand in the order in which a point is typed."""

    def plain(name: str, **fields: Any) -> dict[str, Any]:
        return _group(table, table.by_name[name]) | fields

    def of_input(symbol: str, column: Column, title: str) -> dict[str, Any]:
        return plain(column.name, title=title, symbol=symbol, help=str(column.heading))

    groups = [plain("nominal", title=_("Nominal"))]
    groups += [of_input(symbol, column, "") for symbol, column in table.group("parameters").items()]
    for symbol, column in table.group("readings").items():
        if column.count:
            groups.append(
                of_input(symbol, column, _("Readings")) | {"count": min(column.count, _MOST_EXAMPLE_READINGS)}
            )
        else:
            groups.append(of_input(symbol, column, _("Value")))
    groups += [of_input(symbol, column, _("Standard")) for symbol, column in table.group("standards").items()]
    return [*groups, plain("tolerance", unit=table.unit), plain("label"), plain("result", unit=table.unit)]


def _words() -> dict[str, str]:
    return {
        "row": _("Row {row}"),
        "cell": _("{column}, row {row}"),
        "value": _("value"),
        "verdict": _("verdict"),
        RAISED: _("Raised to the CMC"),
        RAISED_BY_METHOD: _("Raised to the least U that the procedure allows"),
        "unitOfTheRow": _("in the row’s unit"),
        "inUnit": _("{title}, in {unit}"),
        "optional": _("optional"),
        "asLeft": _("as left"),
        "uncertainty": _(", U = {U}, k = {k}"),
        "checkKeys": _("Press Y for yes, or N for no."),
        "choiceKeys": _("Type the first letters, or press Space for the list."),
        "finished": _("That was the last reading."),
        "outcome": _("So far"),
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
        "alongTheRow": _("Take them as the readings of one row"),
        "taken": _("Readings taken: {count}."),
        "chooseReading": _("First click the cell in which the readings begin."),
        "notCopied": _("An observation is never copied. Type each one as you read it."),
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
