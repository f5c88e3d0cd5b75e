"""What the designer's buttons do to the form, and the empty lines that it keeps ready for typing."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Literal

from pydantic import BaseModel

from calculations.engine import symbol_key
from uncertainty_app.procedures.designer import documents, example, fields
from uncertainty_app.procedures.designer.budgets import Budgets
from uncertainty_app.procedures.designer.form import YES, Entry, Form
from uncertainty_app.procedures.designer.renaming import rename

# Where Enter goes down, the next row must be there before the server has answered.
_EMPTY_ROWS = {"rows": 2, "lines": 2, "samples": 1}
_STEPS = {"up": -1, "down": 1}


class Action(BaseModel):
    """`on` is an entry's key, or for "add" and "paste" the name of a list or of a field."""

    do: Literal["add", "remove", "up", "down", "paste", "rename", "new_budget"]
    on: str
    what: str = ""  # the kind of column to add, or the name before a renaming
    lines: list[list[str]] = []


def apply(form: Form, action: Action) -> Entry | None:
    """Gives the entry that was added, if one was."""
    key, _dot, name = action.on.partition(".")
    entry = Entry(form, key)
    if action.do == "add":
        return _add(entry, name, action.what)
    if action.do == "rename":
        rename(entry, action.what)
    if action.do == "paste":
        _paste(entry, name, action.lines)
    for keys in form.lists.values():
        if key in keys and action.do == "remove":
            keys.remove(key)
        elif key in keys and action.do in _STEPS:
            place = keys.index(key)
            keys.insert(max(place + _STEPS[action.do], 0), keys.pop(place))
    return None


def _add(owner: Entry, listed: str, what: str) -> Entry:
    names = [entry.name for entry in owner.entries(listed)]
    entry = owner.add(listed)
    if what in fields.KINDS:
        documents.read_column(entry, {"kind": what, "printed": what == "result"})
    elif listed == "tables":
        entry.read(fields.TABLE, {"name": _unused("points", names)})
        documents.read_column(entry.add("columns"), {"name": "nominal", "kind": "set"})
    elif listed == "lookups":
        documents.read_lookup(entry, {"name": _unused("limits", names)})
    elif listed == "standards":
        entry.read(fields.STANDARD, {"name": _unused("REF", names)})
    return entry


def _unused(name: str, names: list[str]) -> str:
    numbered = (f"{name}{number}" for number in range(2, len(names) + 3))
    return next(one for one in (name, *numbered) if one not in names)


def _grids(form: Form) -> Iterable[tuple[Entry, str, list[str]]]:
    """Each list of rows, with its owner and the fields that are typed in a row."""
    for table in form.procedure.entries("tables"):
        yield table, "rows", [column.key for column in documents.set_columns(table)]
        yield table, "samples", [column.key for column in example.typed_columns(table.entries("columns"))]
    for lookup in form.procedure.entries("lookups"):
        yield lookup, "rows", documents.lookup_cells(lookup)
    for standard in form.example.entries("standards"):
        yield standard, "lines", list(example.line_fields(standard))


def _paste(first: Entry, field: str, lines: list[list[str]]) -> None:
    """A block from a spreadsheet goes down and to the right of the cell, into as many new rows as it needs."""
    for owner, listed, cells in _grids(first.form):
        with suppress(ValueError):
            rows = owner.entries(listed)
            rows = rows[[row.key for row in rows].index(first.key) :]
            cells = cells[cells.index(field) :]
            rows += [owner.add(listed) for _line in lines[len(rows) :]]
            for row, line in zip(rows, lines, strict=False):
                for cell, text in zip(cells, line, strict=False):
                    row[cell] = text


def make_ready(form: Form, budgets: Budgets) -> None:
    for owner, listed, cells in _grids(form):
        rows = owner.entries(listed)
        in_use = max((number for number, row in enumerate(rows, 1) if row.has_any(cells)), default=0)
        wanted = in_use + _EMPTY_ROWS[listed]
        if owner["holds"] == "curve":
            wanted = 1
        for _row in range(len(rows), wanted):
            owner.add(listed, is_new=YES)
    for column in form.columns:
        if column["kind"] == "result":
            _list_targets(column, budgets)


def start_samples(form: Form) -> None:
    for table in form.procedure.entries("tables"):
        _start_samples(table)


def _start_samples(table: Entry) -> None:
    """A sample row in which typing has begun takes the rest from the default row in its place, as the page showed."""
    cells = [column.key for column in table.entries("columns")]
    for sample, default in zip(table.entries("samples"), table.entries("rows"), strict=False):
        if sample["is_new"] and sample.has_any(cells):
            sample["is_new"] = ""
            for column in documents.set_columns(table):
                sample[column.key] = sample[column.key] or default[column.key]


def _list_targets(column: Entry, budgets: Budgets) -> None:
    listed = {symbol_key(line["target"]) for line in column.entries("fill")}
    for key, target in budgets.targets(column).items():
        if key not in listed and (target.is_usual or target.name == column["also_fill"]):
            column.add("fill", target=target.name)
    column["also_fill"] = ""
