"""The cells of the grid that can be typed once for many calibrations: standards, constants and ambient conditions."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from calculations.calibration import CONSTANTS, Address, Column
from uncertainty_app.calibrations.cells import cells_of
from uncertainty_app.calibrations.evaluators import StoredRow
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.calibrations.points import RowEdit
from uncertainty_app.calibrations.tables import BenchTable, SetUp, tables_in
from uncertainty_app.calibrations.worksheet import Worksheet
from uncertainty_app.procedures.instrument_models import StartingCells
from uncertainty_app.procedures.models import ProcedureRevision


@dataclass
class SharedCell:
    """A constant, or a table's column of standards, with the texts that the items have in it now."""

    procedure: ProcedureRevision | None
    table: BenchTable
    column: Column
    texts: set[str] = field(default_factory=set)
    is_missing: bool = False  # some item has nothing in it

    @property
    def key(self) -> str:
        return _key(self.procedure, self.table, self.column)

    @property
    def label(self) -> str:
        heading = self.table.heading(self.column)
        if self.table.name == CONSTANTS:
            return heading
        return _("Standard for “%(table)s”: %(column)s") % {"table": self.table.title, "column": heading}

    @property
    def is_asked_at_start(self) -> bool:
        is_needed = not (self.table.schema.optional or self.column.optional or self.column.default)
        return self.is_missing and (is_needed or self.column.type == "tolerance")


@dataclass(frozen=True)
class SharedTexts:
    """What the user typed, by the keys of the shared cells, and which of the items' own texts it may replace."""

    texts: Mapping[str, str] = field(default_factory=dict)
    replaces_set_up: bool = False
    replaces_observations: bool = False


def cells_of_new_drafts(starts: Sequence[StartingCells]) -> list[SharedCell]:
    found: dict[str, SharedCell] = {}
    for start in starts:
        for name, table in tables_in(start.revision.as_procedure()).items():
            rows = [row.cells for row in start.typed.tables[name]] if name else [start.typed.constants]
            _note(found, start.revision, table, [table.by_cell(row) for row in rows])
    return [cell for cell in found.values() if cell.is_asked_at_start]


def cells_of_drafts(drafts: Sequence[Calibration]) -> list[SharedCell]:
    found: dict[str, SharedCell] = {}
    for draft in drafts:
        points = list(draft.points.defer("stated", "evidence"))
        for name, table in SetUp.of(draft).tables.items():
            rows = [cells_of(point) for point in points if point.table_name == name]
            _note(found, draft.procedure_revision, table, rows)
    return list(found.values())


def edits_for(draft: Calibration, shared: SharedTexts) -> tuple[list[RowEdit], list[str]]:
    """The grid's own kind of edit, and a sentence for each cell that keeps another text than the one typed."""
    sheet, edits, kept = Worksheet(draft), [], []
    for row in sheet.rows.values():
        table, cells = sheet.tables[row.table], {}
        for column in _shared_columns(table):
            typed = shared.texts.get(_key(draft.procedure_revision, table, column))
            name = table.cell_name(column.name)
            old = row.cells.get(name, "")
            if not typed or (old and not shared.replaces_set_up):
                continue
            if row.table != CONSTANTS and not old and _needs_no_standard(sheet, row, column):
                continue
            if reason := _reason_to_keep(column, old, typed, shared):
                kept.append(reason % {"column": table.heading(column), "text": old})
            else:
                cells[name] = _with_pieces_of(old, typed) if column.kind == "standard" else typed
        if cells:
            seen = {name: row.cells.get(name, "") for name in cells}
            edits.append(RowEdit(key=row.key, table=row.table, stage=row.stage, cells=cells, seen=seen))
    return edits, list(dict.fromkeys(kept))


def _key(procedure: ProcedureRevision | None, table: BenchTable, column: Column) -> str:
    return f"cell-{procedure.pk if procedure else 0}-{table.name}-{column.name}"


def _shared_columns(table: BenchTable) -> Iterator[Column]:
    """What is observed on the item itself is never shared."""
    for column in table.columns:
        is_of_the_room = column.kind == "observed" and column.role == "condition"
        is_constant = table.name == CONSTANTS and column.type != "series"
        if column.kind == "standard" or (is_constant and (column.kind == "set" or is_of_the_room)):
            yield column


def _note(
    found: dict[str, SharedCell], procedure: ProcedureRevision | None, table: BenchTable, rows: list[dict[str, str]]
) -> None:
    if not rows:
        return
    for column in _shared_columns(table):
        cell = found.setdefault(_key(procedure, table, column), SharedCell(procedure, table, column))
        texts = {row.get(table.cell_name(column.name), "") for row in rows} - {""}
        if column.kind == "standard":
            texts = {text.partition("@")[0].strip() for text in texts}
        cell.texts |= texts
        cell.is_missing |= not texts


def _needs_no_standard(sheet: Worksheet, row: StoredRow, column: Column) -> bool:
    """As in a blank row, at a balance's zero load, or in a row that does without what others have."""
    neighbours = [one for one in sheet.rows.values() if one.table == row.table]
    if column.optional and any(one.typed.cells.get(column.name) for one in neighbours):
        return True
    cell = sheet.figures.cells.get(Address(row.table, row.key, column.name))
    return not row.cells or (cell is not None and cell.state == "ready")


def _reason_to_keep(column: Column, old: str, typed: str, shared: SharedTexts) -> str:
    if column.kind == "observed" and old not in ("", typed) and not shared.replaces_observations:
        return _("“%(column)s” keeps its reading, %(text)s.")
    if column.kind == "standard" and old.count("@") > 1:
        return _("“%(column)s” keeps “%(text)s”, which names several standards. Change it in the grid.")
    return ""


def _with_pieces_of(old: str, standard: str) -> str:
    """With another set of blocks, "GB-1 @ 50 mm + 20 mm" becomes "GB-2 @ 50 mm + 20 mm"."""
    name, at, pieces = old.partition("@")
    if name.strip() == standard:
        return old
    return f"{standard} @{pieces}" if at else standard
