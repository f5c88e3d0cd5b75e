"""An evaluated calibration as `plateau calibrate --json` gives it."""

from decimal import Decimal
from typing import Any

from calculations.calibration.procedures.cells import Cell, Message
from calculations.calibration.procedures.inputs import AS_FOUND, AS_LEFT, Stage
from calculations.calibration.procedures.results import Results
from calculations.calibration.procedures.schema import CONSTANTS
from calculations.engine import BudgetError, convert


def calibration_json(results: Results) -> dict[str, Any]:
    data = {"outcome": results.outcome, **_stage(results, AS_FOUND)}
    if AS_LEFT in results.stages:
        data["as_left"] = _stage(results, AS_LEFT)
    data["warnings"] = [
        {"code": warning.code, "message": with_place(results, warning), "field": field_of(results, warning)}
        for warning in results.warnings
    ]
    return data


def first_error(results: Results) -> BudgetError | None:
    """The first wrong cell, or else the first missing one."""
    for message in [*results.errors, *results.missing]:
        error = BudgetError(field_of(results, message), with_place(results, message), code=message.code)
        error.values = message.values
        return error
    return None


def field_of(results: Results, message: Message) -> str:
    """Its path in a calibration file, such as "tables.errors.2.I"."""
    table, _key, column = message.address
    stage, place = _place(results, message)
    if table == CONSTANTS:
        parts = ["constants" if column else "tables", column, message.reading]
    else:
        parts = ["as_left" if stage == AS_LEFT else "tables", table, place, column, message.reading]
    return ".".join(str(part) for part in parts if part not in (None, ""))


def with_place(results: Results, message: Message) -> str:
    """Its sentence, after words that say where it is."""
    table, _key, column = message.address
    stage, place = _place(results, message)
    if table == CONSTANTS:
        parts = [f"Constant {column}"] if column else []
    else:
        parts = [f"Table {table}" + (" as left" if stage == AS_LEFT else "")]
        parts += [] if place is None else [f"row {place + 1}", column]
    parts += [] if message.reading is None else [f"reading {message.reading + 1}"]
    return f"{', '.join(parts)}: {message.message}" if parts else message.message


def figure_json(cell: Cell) -> dict[str, Any]:
    """Of a cell that is ready."""
    figure: dict[str, Any] = {"value": cell.text, "unit": cell.unit}
    if cell.series:
        figure["value"] = [_number(value) for value in cell.series]
    elif cell.value is not None:
        figure["value"] = _number(cell.value)
    if cell.standard:
        reference = cell.standard.reference
        figure |= {"standard": cell.standard.name, "pieces": [piece.line for piece in reference.pieces]}
        figure |= {name: _number(convert(getattr(reference, name), reference.unit, cell.unit)) for name in ("u", "U")}
        figure["k"] = _number(reference.k)
    if cell.stated and cell.evaluation:
        method = cell.evaluation.methods[cell.stated.method]
        figure |= {"u": cell.evaluation.u, "dof": cell.evaluation.dof, "U": method.U, "k": method.k}
        figure["reported"] = cell.stated.model_dump(mode="json")
    if cell.limits:
        figure |= {"lower": _number(cell.limits.lower), "upper": _number(cell.limits.upper)}
    if cell.verdict:
        figure["verdict"] = cell.verdict
    return figure


def _stage(results: Results, stage: Stage) -> dict[str, Any]:
    def row(table: str, key: str) -> dict[str, Any]:
        cells = {planned.name: results.cell(table, key, planned.name) for planned in results.plan.columns_of[table]}
        return {name: figure_json(cell) for name, cell in cells.items() if cell.state == "ready"}

    names = [table.name for table in results.procedure.tables if results.rows(table.name, stage)]
    tables = {name: [row(name, key) for key in results.rows(name, stage)] for name in names}
    return {"constants": row(CONSTANTS, stage), "tables": tables}


def _place(results: Results, message: Message) -> tuple[Stage, int | None]:
    table, key, _column = message.address
    row = results.layout.rows.get((table, key))
    return (row.stage, results.rows(table, row.stage).index(key)) if row else (AS_FOUND, None)


def _number(value: Decimal | None) -> float | None:
    return None if value is None else float(value) or 0.0
