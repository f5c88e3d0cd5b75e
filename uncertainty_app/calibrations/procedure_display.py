"""A procedure's constants and tables as the pages and downloads show them."""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from calculations.calibration import (
    AS_FOUND,
    CONSTANTS,
    Address,
    Cell,
    Column,
    Limits,
    Results,
    Stage,
    Verdict,
    digits,
    worst_verdict,
)
from uncertainty_app.calibrations.display import limits_text, tables_of, uncertainty_text
from uncertainty_app.calibrations.models import CONSTANTS_KEY, Calibration, Point
from uncertainty_app.calibrations.results import figures_of, results_of
from uncertainty_app.calibrations.tables import BenchTable, row_numbers, tables_in
from uncertainty_app.presentation.limits import (
    RAISED,
    RAISED_BY_METHOD,
    limits_of_figure,
    place_of_result,
    sensible_limits,
)
from uncertainty_app.presentation.numbers import NOTHING, true_minus
from uncertainty_app.presentation.verdicts import verdict_label

_LIMIT_DIGITS = 6
_READINGS_A_LINE = 3


@dataclass(frozen=True)
class ShownCell:
    """`U` and `k` are a result's. An interval that is not symmetric stands in place of U."""

    address: Address
    heading: str = ""
    text: str = ""
    unit: str = ""
    is_number: bool = False
    note: str = ""  # the standard's pieces
    U: str = ""
    k: str = ""
    raised: str = ""  # its mark
    out_of_scope: bool = False
    limits: str = ""
    tolerance: str = ""  # as it was typed in this row, if that says more than the limits
    verdict: Verdict | None = None
    error: str = ""

    @property
    def lines(self) -> list[str]:
        """A series, a few readings to a line."""
        readings = self.text.split("; ")
        starts = range(0, len(readings), _READINGS_A_LINE)
        return ["; ".join(readings[start : start + _READINGS_A_LINE]) for start in starts]

    @property
    def key(self) -> str:
        return self.address.row if self.address.table else CONSTANTS_KEY


@dataclass(frozen=True)
class ShownColumn:
    heading: str
    unit: str  # empty where the rows have different ones
    is_number: bool
    is_series: bool
    is_result: bool
    has_limits: bool


@dataclass(frozen=True)
class ShownTable:
    """One stage of a table. The constants are a table with one row."""

    title: str
    stage: str
    is_constants: bool
    columns: list[ShownColumn]
    rows: list[list[tuple[ShownColumn, ShownCell]]]

    @property
    def rows_with_verdicts(self) -> list[tuple[list[tuple[ShownColumn, ShownCell]], str]]:
        """Each with its worst."""
        return [(row, worst_verdict(cell.verdict for _column, cell in row) or "") for row in self.rows]

    @property
    def has_verdicts(self) -> bool:
        return any(cell.verdict for row in self.rows for _column, cell in row)

    @property
    def judges_several(self) -> bool:
        """Then a row's verdict does not say which of its figures failed."""
        return any(sum(bool(cell.verdict) for _column, cell in row) > 1 for row in self.rows)

    @property
    def raised_marks(self) -> set[str]:
        return {cell.raised for row in self.rows for _column, cell in row}

    @property
    def has_out_of_scope(self) -> bool:
        return any(cell.out_of_scope for row in self.rows for _column, cell in row)


def shown_cell(figures: Results, address: Address) -> ShownCell:
    planned, cell = figures.plan.named(address.table, address.column), figures.cells[address]
    column, tolerance = planned.column, None
    if planned.tolerance and not planned.tolerance.is_constant:
        tolerance = figures.cells[address._replace(column=planned.tolerance.name)]
    stated, k = cell.stated, ""
    if stated:
        k = stated.k if stated.symmetric and stated.k else NOTHING
    is_number = column.type in ("number", "series")
    printed = list(filter(None, figures.printed(address)))
    text, limits = "; ".join(printed), _limits(cell, printed if is_number else [])
    return ShownCell(
        address,
        heading=str(column.heading) or column.name,
        text=true_minus(text) if is_number else _in_words(column, text),
        unit=cell.unit if is_number else "",
        is_number=is_number,
        note=cell.text if cell.standard else "",
        U=uncertainty_text(stated),
        k=k,
        raised=_raised_mark(cell),
        out_of_scope=bool(stated and column.cmc and cell.cmc is None),
        limits=limits,
        tolerance=_unless_repeated(tolerance.text, limits) if tolerance else "",
        verdict=cell.verdict,
        error=next((error.message for error in cell.errors if error.address == address), ""),
    )


def shown_results(calibration: Calibration) -> dict[str, Any]:
    """The context of calibrations/results.html."""
    if calibration.procedure_revision_id:
        return {"procedure_tables": shown_tables(figures_of(calibration, evidence=False))}
    return {"tables": tables_of(results_of(calibration, evidence=False))}


def shown_tables(figures: Results) -> list[ShownTable]:
    """In working order, each as found and then as left."""
    return [
        shown
        for table in tables_in(figures.procedure).values()
        for stage in figures.stages
        if (shown := _shown_table(figures, table, stage)).columns
    ]


def _shown_table(figures: Results, table: BenchTable, stage: Stage) -> ShownTable:
    """It leaves out a column with nothing to show, and as left the constants that have not changed."""
    columns, cells = [], []
    for column in table.columns:
        shown = [shown_cell(figures, Address(table.name, key, column.name)) for key in figures.rows(table.name, stage)]
        is_repeated = table.name == CONSTANTS and stage != AS_FOUND and _is_as_found(figures, column)
        is_unused = column.optional and not any(cell.text or cell.error for cell in shown)
        # A row's tolerance stands under the limits that it gives.
        is_with_limits = table.name and column.type == "tolerance" and not any(cell.error for cell in shown)
        if not shown or is_repeated or is_unused or is_with_limits:
            continue
        units = {cell.unit for cell in shown if cell.text}
        columns.append(
            ShownColumn(
                heading=table.heading(column),
                unit=units.pop() if len(units) == 1 else "",
                is_number=column.type == "number",
                is_series=column.type == "series",
                is_result=column.kind == "result",
                has_limits=any(cell.limits or cell.tolerance for cell in shown),
            )
        )
        cells.append(shown)
    rows = [list(zip(columns, row, strict=True)) for row in zip(*cells, strict=True)]
    label = str(Point.Stage(stage).label) if table.name or len(figures.stages) > 1 else ""
    return ShownTable(table.title, label, table.name == CONSTANTS, columns, rows)


def _is_as_found(figures: Results, constant: Column) -> bool:
    found, left = (shown_cell(figures, Address(CONSTANTS, stage, constant.name)) for stage in figures.stages)
    return constant.is_typed or (found == replace(left, address=found.address) and not left.verdict)


def spreadsheet(figures: Results) -> tuple[list[str], list[list[Any]]]:
    """A header, and a line for each cell and each reading, since every table has columns of its own."""
    header = [_("Table"), _("Stage"), _("Row"), _("Name"), _("Heading"), _("Reading"), _("Value"), _("Unit")]
    header += ["U", "k", _("Interval from"), _("Interval to"), _("Raised to the CMC"), _("Standard")]
    header += [_("Lower tolerance limit"), _("Upper tolerance limit"), _("Verdict"), _("Problem")]
    tables = tables_in(figures.procedure)
    numbers = row_numbers(figures)
    lines = []
    for address, cell in figures.in_order():
        if cell.state == "empty":
            continue
        shown, stage = shown_cell(figures, address), figures.layout.rows[address.table, address.row].stage
        place = [tables[address.table].title, str(Point.Stage(stage).label), numbers[address.table, address.row]]
        limits = [cell.limits.lower, cell.limits.upper] if cell.limits else [None, None]
        verdict = verdict_label(cell.verdict)
        obstacle = " ".join(dict.fromkeys(message.message for message in (*cell.errors, *cell.missing)))
        for reading, text in enumerate(figures.printed(address), start=1):
            value = Decimal(text) if text and shown.is_number else text
            figure = [address.column, shown.heading, reading if cell.series else None, value, shown.unit]
            lines.append([*place, *figure, *_uncertainty(cell), shown.note, *limits, verdict, obstacle])
    return header, lines


def _uncertainty(cell: Cell) -> list[Any]:
    stated = cell.stated
    if stated is None:
        return [None] * 5
    U, k = (stated.U, stated.k) if stated.symmetric else (None, None)
    numbers = [Decimal(text) if text else None for text in (U, k, stated.low, stated.high)]
    return [*numbers, _("yes") if stated.raised_to_cmc else _("no")]


def _in_words(column: Column, text: str) -> str:
    if column.type == "check":
        return {"yes": _("Yes"), "no": _("No")}.get(text, "")
    return next((str(choice.heading) for choice in column.choices if choice.name == text and choice.heading), text)


def _unless_repeated(typed: str, limits: str) -> str:
    return "" if limits.lstrip("±≤ ") == typed else typed


def _raised_mark(cell: Cell) -> str:
    if not (cell.stated and cell.stated.raised_to_cmc):
        return ""
    return RAISED_BY_METHOD if (cell.least_U or 0) > (cell.cmc or 0) else RAISED


def _limits(cell: Cell, printed: list[str]) -> str:
    """With the digits that the certificate gives them, once there is a figure to judge."""
    if cell.limits is None:
        return ""
    if cell.stated:
        return limits_text(sensible_limits(Limits.of(cell.limits), place_of_result(cell.stated)))
    if printed and cell.verdict:
        return limits_text(limits_of_figure(Limits.of(cell.limits), printed, cell.verdict == "pass"))
    ends = cell.limits.lower, cell.limits.upper
    return limits_text(Limits(*(None if end is None else digits(Decimal(f"{end:.{_LIMIT_DIGITS}g}")) for end in ends)))
