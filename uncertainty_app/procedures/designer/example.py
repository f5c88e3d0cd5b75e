"""The live example: sample cells and standards, which are stored as a calibration file with no procedure in it."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from calculations.calibration.standards import KINDS
from uncertainty_app.procedures.designer import fields
from uncertainty_app.procedures.designer.documents import Document, read_cells
from uncertainty_app.procedures.designer.form import Entry, Form, as_text

_BETWEEN_BARE_NUMBERS = re.compile(r"(?<=\d)\s+(?=[-−+]?\d)")


def read_example(form: Form, example: Mapping[str, Any]) -> None:
    form.example.read(fields.EXAMPLE, example)
    read_cells(form.example, form.procedure.entries("constants"), example.get("constants", {}))
    for table in form.procedure.entries("tables"):
        _read_rows(table, example)
    for name, certificate in example.get("standards", {}).items():
        holds = next((kind for kind in KINDS if kind in certificate), "values")
        standard = form.example.add("standards", name=name, holds=holds, drift=as_text(certificate.get("drift")))
        lines = certificate.get(holds, ())
        for line in [lines] if isinstance(lines, Mapping) else lines:
            standard.add("lines", **{field: as_text(value) for field, value in line.items()})


def _read_rows(table: Entry, example: Mapping[str, Any]) -> None:
    """A table that a calibration file does not name has its default rows."""
    columns, tables = table.entries("columns"), example.get("tables", {})
    defaults = [typed_cells(row, columns) for row in table.entries("rows")] if tables else []
    for row in tables.get(table.name, defaults):
        read_cells(table.add("samples"), columns, row)


def written_example(form: Form) -> Document:
    example = form.example.written(fields.EXAMPLE)
    example["constants"] = typed_cells(form.example, form.procedure.entries("constants"))
    example["standards"] = {one.name: written_standard(one) for one in form.example.entries("standards")}
    example["tables"] = {}
    for table in form.procedure.entries("tables"):
        rows = [typed_cells(row, table.entries("columns")) for row in table.entries("samples")]
        example["tables"][table.name] = [row for row in rows if row]
    return example


def parts_not_shown(stored: Mapping[str, Any], form: Form, budgets: Collection[str]) -> Document:
    """What an imported example holds and the page does not, as far as the procedure still has a place for it."""
    as_left = {}
    for table in form.procedure.entries("tables"):
        names = {column.name for column in typed_columns(table.entries("columns"))}
        rows = stored.get("as_left", {}).get(table.name, ())
        kept = [{name: cell for name, cell in row.items() if name in names} for row in rows]
        if any(kept):
            as_left[table.name] = [row for row in kept if row]
    capabilities = {name: ranges for name, ranges in stored.get("capabilities", {}).items() if name in budgets}
    parts = {"as_left": as_left, "capabilities": capabilities, "guard_factor": stored.get("guard_factor")}
    return {name: part for name, part in parts.items() if part}


def typed_columns(columns: list[Entry]) -> list[Entry]:
    return [column for column in columns if column["kind"] in fields.TYPED_KINDS]


def typed_cells(row: Entry, columns: list[Entry]) -> dict[str, Any]:
    cells: dict[str, Any] = {}
    for column in typed_columns(columns):
        text = row[column.key].strip()
        if text.strip("; "):
            cells[column.name] = _series(text) if column.cell_type == "series" else text
    return cells


def _series(text: str) -> list[str]:
    """Where there is no semicolon, spaces part the readings."""
    readings = text.split(";") if ";" in text else _BETWEEN_BARE_NUMBERS.split(text)
    return [reading.strip() for reading in readings]


def line_fields(standard: Entry) -> fields.Options:
    return fields.STANDARD_LINES.get(standard["holds"], {})


def filled_lines(standard: Entry) -> list[Entry]:
    return [line for line in standard.entries("lines") if line.has_any(line_fields(standard))]


def written_standard(standard: Entry) -> Document:
    own = line_fields(standard)
    lines: list[Document] = [
        {field: line[field].strip() for field in own if line[field].strip()} for line in filled_lines(standard)
    ]
    certificate: Document = {standard["holds"]: lines}
    if standard["holds"] == "curve":
        curve = lines[0] if lines else {}
        if "coefficients" in curve:
            curve["coefficients"] = _series(curve["coefficients"])
        certificate["curve"] = curve
    if drift := standard["drift"].strip():
        certificate["drift"] = drift
    return certificate
