"""Saving a draft's points: all at once for a script, or cell by cell for the grid. Typed text is kept as it is."""

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain, count
from typing import Annotated, Any

from django.db import transaction
from django.db.models import F, Max
from django.utils.translation import gettext as _
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from calculations.calibration import AS_FOUND, AS_LEFT, CONSTANTS, Stage
from calculations.engine import quoted, text_of
from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.calibrations.cells import cells_of, storable, write
from uncertainty_app.calibrations.locking import count_change, locked
from uncertainty_app.calibrations.models import CONSTANTS_KEY, Calibration, CellChange, Point, new_key
from uncertainty_app.calibrations.sampling import changing_draft
from uncertainty_app.calibrations.tables import BenchTable, SetUp, TypedCells
from uncertainty_app.common.errors import Refused

MOST_POINTS = 1000

Typed = Annotated[str, BeforeValidator(lambda value: "" if value is None else text_of(value))]
Key = Annotated[str, Field(pattern=r"^[A-Za-z0-9]{1,32}$")]


class TypedPoint(BaseModel):
    """A whole point. Numbers may be text, which keeps their digits."""

    model_config = ConfigDict(extra="forbid")

    revision: Annotated[int | None, BeforeValidator(lambda value: getattr(value, "pk", value))] = None
    stage: Stage = "as_found"
    nominal: Typed = ""
    parameters: dict[str, Typed] = {}
    readings: dict[str, list[Typed]] = {}
    standards: dict[str, Typed] = {}
    tolerance: Typed = ""
    label: Typed = ""

    def cells(self) -> dict[str, str]:
        return cells_of(Point(**self.model_dump(exclude={"revision"})))


class RowEdit(BaseModel):
    """A row as the grid shows it. `seen` has, for each cell that was retyped, the stored text that it replaces."""

    key: Key
    table: str = ""
    stage: Stage
    before: Key | None = None
    cells: dict[str, str]
    seen: dict[str, str]


class Edits(BaseModel):
    """`known` has, for a removed row, the states of its cells that the page knows of."""

    rows: list[RowEdit] = Field([], max_length=MOST_POINTS)
    removed: list[Key] = Field([], max_length=MOST_POINTS)
    known: dict[Key, list[dict[str, str]]] = Field({}, max_length=MOST_POINTS)
    partial: list[Key] = Field([], max_length=MOST_POINTS + 1)  # the rows of which only retyped cells were sent
    run_again: bool = False
    since: str = ""


@dataclass(frozen=True)
class Clash:
    """A cell that was not saved, because someone else had changed it first. With no cell: a row not removed."""

    key: str
    cell: str
    who: str


@dataclass(frozen=True)
class _WholeRow:
    table: BenchTable
    stage: Stage
    cells: Mapping[str, str]
    name: str  # for a refusal


def save_points(user: User, calibration: Calibration, rows: Sequence[TypedPoint | Mapping[str, Any]]) -> Calibration:
    """Make `rows` all the draft's points, and start the Monte Carlo runs that they need.

    A row is a `TypedPoint`; `revision` may be left out when the calibration uses one budget. Text that cannot be
    evaluated is saved, and `results_of` says what is wrong with it. A row of the wrong shape refuses the whole call.
    """
    with changing_draft(user, calibration) as stored:
        _check_count(len(rows))
        if stored.procedure_revision_id:
            raise Refused(_("This calibration follows a procedure, so it takes constants and tables, not points."))
        tables, wanted = SetUp.of(stored).tables, []
        for position, typed in enumerate(rows):
            row, name = _validated(typed, position), _("Point %(number)s") % {"number": position + 1}
            with _naming(name):
                wanted.append(_WholeRow(_table_of_budget(tables, row.revision), row.stage, row.cells(), name))
        if _replace(user, stored, list(stored.points.defer("stated", "evidence")), wanted):
            count_change(user, stored)
    return calibration


def save_tables(
    user: User,
    calibration: Calibration,
    *,
    constants: TypedCells | None = None,
    tables: Mapping[str, Sequence[TypedCells]] | None = None,
    as_left: Mapping[str, Sequence[TypedCells]] | None = None,
) -> Calibration:
    """As in a calibration file. Each table that is given gets exactly these rows, and all that is not given stays."""
    with changing_draft(user, calibration) as stored:
        if stored.procedure_revision_id is None:
            raise Refused(_("This calibration uses ticked budgets, so it takes points, not tables."))
        known = SetUp.of(stored).tables
        changed = _set_constants(user, stored, known[CONSTANTS], constants or {})
        for stage, given in ((AS_FOUND, tables), (AS_LEFT, as_left)):
            for name, rows in (given or {}).items():
                table = table_called(known, name)
                names = (_("%(table)s, row %(number)s") % {"table": table.title, "number": n} for n in count(1))
                wanted = [_WholeRow(table, stage, table.by_cell(row), next(names)) for row in rows]
                _check_count(len(wanted))
                changed |= _replace(user, stored, list(stored.points.filter(table=name, stage=stage)), wanted)
        _check_count(_count_of(stored))
        if changed:
            count_change(user, stored)
    return calibration


def _set_constants(user: User, calibration: Calibration, table: BenchTable, given: TypedCells) -> bool:
    point = calibration.points.get(key=CONSTANTS_KEY)
    return write(user, point, table, table.by_cell(table.by_column(cells_of(point)) | dict(given)))


def _replace(user: User, calibration: Calibration, stored: list[Point], wanted: list[_WholeRow]) -> bool:
    """A row takes the place of the one that stood there, so that the history shows old and new side by side."""
    unused: dict[tuple[str, str], deque[Point]] = defaultdict(deque)
    for point in stored:
        unused[point.table_name, point.stage].append(point)
    changed = False
    for position, row in enumerate(wanted):
        if earlier := unused[row.table.name, row.stage]:
            point = earlier.popleft()
        else:
            point = Point(calibration=calibration, stage=row.stage, key=new_key(), position=position)
        if point.position != position:
            Point.objects.filter(pk=point.pk).update(position=position)
            changed = True
        with _naming(row.name):
            changed |= write(user, point, row.table, row.cells)
    for point in chain(*unused.values()):
        point.delete_as(user)
        changed = True
    return changed


def apply_edits(user: User, calibration: Calibration, edits: Edits) -> list[Clash]:
    """Two people may work in one grid: each cell is saved unless the other has changed that very cell."""
    require(user, Role.TECHNICIAN)
    clashes, changed = [], False
    with transaction.atomic():
        stored = locked(calibration, Calibration.State.DRAFT)
        tables = SetUp.of(stored).tables
        for point in stored.points.filter(key__in=edits.removed).exclude(key=CONSTANTS_KEY):
            if point.key in edits.known and _has_other_text(point, edits.known[point.key]):
                clashes.append(Clash(point.key, "", _last_editor(point)))
            else:
                point.delete_as(user)
                changed = True
        points = {point.key: point for point in stored.points.filter(key__in=[row.key for row in edits.rows])}
        # A row that someone else has removed must not come back as a part of itself. The page sends it again whole.
        rows = [row for row in edits.rows if row.key in points or row.key not in edits.partial]
        if added := {row.key for row in rows} - points.keys():
            _check_count(_count_of(stored) + len(added))
        for row in rows:
            if row.key in points:
                point = points[row.key]
                cells, refused = _merged(cells_of(point), row)
                clashes += [Clash(row.key, name, _last_editor(point)) for name in refused]
                changed |= write(user, point, tables[point.table_name], cells)
            else:
                table = table_called(tables, row.table)
                position = _make_room(stored, row.before)
                points[row.key] = Point(calibration=stored, stage=row.stage, key=row.key, position=position)
                changed |= write(user, points[row.key], table, row.cells)
        if changed:
            count_change(user, stored)
    calibration.refresh_from_db()
    return clashes


def _last_editor(point: Point) -> str:
    entry = point.history.latest()
    changes = CellChange.objects.filter(calibration=point.calibration_id, key=point.key)
    change = changes.filter(changed_at__gte=entry.history_date).order_by("pk").last()
    return change.user_name if change else str(entry.history_user_name)


def _has_other_text(point: Point, known: list[dict[str, str]]) -> bool:
    texts = {(name, storable(text)) for cells in known for name, text in cells.items()}
    return not texts.issuperset(cells_of(point).items())


def _merged(cells: dict[str, str], row: RowEdit) -> tuple[dict[str, str], list[str]]:
    refused = []
    for name, seen in row.seen.items():
        typed = storable(row.cells.get(name, ""))
        if cells.get(name, "") in (seen, typed):
            cells[name] = typed
        else:
            refused.append(name)
    return cells, refused


def _make_room(calibration: Calibration, before: str | None) -> int:
    position = calibration.points.filter(key=before).values_list("position", flat=True).first() if before else None
    if position is None:
        return int(calibration.points.aggregate(last=Max("position", default=-1))["last"]) + 1
    calibration.points.filter(position__gte=position).update(position=F("position") + 1)
    return position


def _count_of(calibration: Calibration) -> int:
    return calibration.points.exclude(key=CONSTANTS_KEY).count()


def _check_count(rows: int) -> None:
    if rows > MOST_POINTS:
        raise Refused(_("A calibration may have at most %(most)s points.") % {"most": MOST_POINTS})


def table_called(tables: Mapping[str, BenchTable], name: str) -> BenchTable:
    """One that has rows, which the constants do not."""
    if name == CONSTANTS or name not in tables:
        names = {"name": quoted(name), "tables": ", ".join(filter(None, tables))}
        raise Refused(_("This calibration has no table called %(name)s. It has %(tables)s.") % names)
    return tables[name]


def _table_of_budget(tables: Mapping[str, BenchTable], revision: int | None) -> BenchTable:
    ticked = {table.revision.pk: table for table in tables.values() if table.revision}
    if revision is None and len(ticked) == 1:
        return next(iter(ticked.values()))
    if revision not in ticked:
        used = ", ".join(f"{pk} ({table.title})" for pk, table in ticked.items())
        raise Refused(_("Each point must name a budget revision of this calibration: %(used)s.") % {"used": used})
    return ticked[revision]


@contextmanager
def _naming(row: str) -> Iterator[None]:
    try:
        yield
    except Refused as refused:
        raise Refused(f"{row}: {refused}") from None


def _validated(row: TypedPoint | Mapping[str, Any], position: int) -> TypedPoint:
    try:
        return TypedPoint.model_validate(row)
    except ValidationError as error:
        first = error.errors()[0]
        names = {"number": position + 1, "field": ".".join(map(str, first["loc"])), "cause": first["msg"]}
        raise Refused(_("Point %(number)s, %(field)s: %(cause)s") % names) from None
