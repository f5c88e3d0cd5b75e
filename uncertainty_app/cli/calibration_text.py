"""An evaluated calibration as text for a terminal."""

import textwrap

from calculations.calibration import AS_FOUND, CONSTANTS, Address, Cell, Column, Results, Stage, Table, with_place
from uncertainty_app.cli.evaluation_text import _aligned as aligned
from uncertainty_app.cli.evaluation_text import printable

_WIDTH = 110


def calibration_text(results: Results, name: str) -> str:
    lines = [line for line in (name, str(results.procedure.title)) if line]
    for stage in results.stages:
        if len(results.stages) > 1:
            lines += ["", stage.replace("_", " ").upper()]
        lines += _constants(results, stage)
        for table in results.procedure.tables:
            lines += _table(results, table, stage)
    for warning in results.warnings:
        text = f"Warning ({warning.code}): {with_place(results, warning)}"
        lines += ["", *textwrap.wrap(text, _WIDTH, subsequent_indent="  ")]
    lines += ["", f"Outcome: {_verdict(results.outcome or 'nothing has a limit')}"]
    return "\n".join(printable(line) for line in lines)


def _constants(results: Results, stage: Stage) -> list[str]:
    rows = []
    for column in results.procedure.constants:
        address = Address(CONSTANTS, stage, column.name)
        cell = results.cells[address]
        if cell.state == "ready" and (stage == AS_FOUND or not column.is_typed) and _is_shown(column):
            rows.append([str(column.heading or column.name), _figure(results, address), cell.unit, _judged(cell)])
    return ["", *aligned([["constant", "value", "unit", ""], *rows], "<><<")] if rows else []


def _table(results: Results, table: Table, stage: Stage) -> list[str]:
    keys = results.rows(table.name, stage)
    columns = []
    for column in table.columns:
        addresses = [Address(table.name, key, column.name) for key in keys]
        cells = [results.cells[address] for address in addresses]
        units = {cell.unit for cell in cells if cell.state == "ready"}
        if not units or not (_is_shown(column) or any(cell.verdict for cell in cells)):
            continue
        figures = [_figure(results, address) for address in addresses]
        if len(units) == 1:
            columns.append([f"{column.name} / {min(units)}".removesuffix(" / "), *figures])
        else:
            columns.append([column.name, *(f"{text} {cell.unit}" for text, cell in zip(figures, cells, strict=True))])
        if any(cell.limits for cell in cells):
            columns.append([f"limits of {column.name}", *map(_judged, cells)])
    if not columns:
        return []
    rows = [list(row) for row in zip(*columns, strict=True)]
    return ["", str(table.title or table.name), *aligned(rows, ">" * len(columns))]


def _is_shown(column: Column) -> bool:
    """The working figures and the raw readings are in the JSON."""
    is_setting = column.kind == "set" and column.type != "tolerance"
    return column.printed or is_setting or column.kind == "result" or bool(column.limit)


def _figure(results: Results, address: Address) -> str:
    stated = results.cells[address].stated
    if stated is None:
        return " ".join(filter(None, results.printed(address)))
    if not stated.symmetric:
        return f"{stated.estimate} [{stated.low}, {stated.high}]"
    return f"{stated.estimate} ± {stated.U}" + (f" (k = {stated.k})" if stated.k else "")


def _judged(cell: Cell) -> str:
    if cell.limits is None or cell.verdict is None:
        return ""
    lower, upper = (None if end is None else f"{float(end):.12g}" for end in (cell.limits.lower, cell.limits.upper))
    if lower is None:
        limits = f"≤ {upper}"
    elif upper is None:
        limits = f"≥ {lower}"
    else:
        limits = f"±{upper}" if lower == f"-{upper}" else f"{lower} to {upper}"
    return f"{limits}: {_verdict(cell.verdict)}"


def _verdict(verdict: str) -> str:
    return verdict.replace("_", " ")
