"""When a column, a constant or a table is given another name, the formulas that use it follow."""

import re
from collections.abc import Iterator

from uncertainty_app.procedures.designer.form import Entry

_FORMULAS = ("formula", "at", "frequency", "least_U", "near", "within")
_NAMES = ("unit_from", "rounded_like", "filled_as")
_NAMES_OR_TEXT = ("limit", "default", "function")  # "20 g" is text, and its g is no name
_NAME = re.compile(r"[^\W\d][\w′']*")
# Quoted text, a unit in brackets, a number with its unit and a function are passed over.
_TOKEN = re.compile(
    rf'"[^"]*"|\[[^\]]*\]|\d[\w.]*(?:\s*[^\s()*/+^<>=,;-]+)?|\w+\s*\(|(?P<name>{_NAME.pattern}(?:\.\w+)?)'
)


def rename(entry: Entry, old: str) -> None:
    """Nothing follows while either name is also another's, since it is then not known which one a formula means."""
    form, new = entry.form, entry.name
    if not (_NAME.fullmatch(old) and _NAME.fullmatch(new)):
        return
    constants, tables = form.procedure.entries("constants"), form.procedure.entries("tables")
    home = next((table for table in tables if entry in table.entries("columns")), None)
    if home:
        rivals = home.entries("columns") + constants
    elif entry in tables:
        rivals = tables
    else:
        rivals = form.columns + form.procedure.entries("lookups")
    if any(other.name in (old, new) for other in rivals if other.key != entry.key):
        return
    if home:
        _replace(form.columns, {f"{home.name}.{old}": f"{home.name}.{new}"})
        _replace(home.entries("columns"), {old: new})
        if home["nominal"] == old:
            home["nominal"] = new
    elif entry in tables:
        _replace(form.columns, {f"{old}.{one.name}": f"{new}.{one.name}" for one in entry.entries("columns")})
    elif entry in rivals:
        _replace(form.columns, {old: new})


def _replace(columns: list[Entry], names: dict[str, str]) -> None:
    for entry, field in _formulas(columns):
        entry[field] = _TOKEN.sub(lambda token: names.get(token["name"], token[0]), entry[field])


def _formulas(columns: list[Entry]) -> Iterator[tuple[Entry, str]]:
    for column in columns:
        yield from ((column, field) for field in (*_FORMULAS, *_NAMES))
        yield from ((part, "formula") for part in column.entries("fill") + column.entries("conditions"))
        for field in _NAMES_OR_TEXT:
            if "=" in column[field] or (field == "limit" and _NAME.fullmatch(column[field].strip())):
                yield column, field
