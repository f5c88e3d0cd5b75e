"""Saving a draft's points: all at once for a script, or cell by cell for the grid. Typed text is kept as it is."""

import secrets
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext as _
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from calculations.engine import text_of
from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.calibrations.cells import cells_of, fill, storable
from uncertainty_app.calibrations.columns import BudgetColumns
from uncertainty_app.calibrations.locking import count_change, locked
from uncertainty_app.calibrations.models import Calibration, Point
from uncertainty_app.calibrations.results import Worksheet
from uncertainty_app.calibrations.sampling import cancel_runs_of, start_runs
from uncertainty_app.common.errors import Refused

MOST_POINTS = 1000

Typed = Annotated[str, BeforeValidator(lambda value: "" if value is None else text_of(value))]
Key = Annotated[str, Field(pattern=r"^[A-Za-z0-9]{1,32}$")]
Stage = Literal["as_found", "as_left"]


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
    revision: int
    stage: Stage
    before: Key | None = None
    cells: dict[str, str]
    seen: dict[str, str]


class Edits(BaseModel):
    """`known` has, for a removed row, the states of its cells that the page knows of."""

    rows: list[RowEdit] = Field([], max_length=MOST_POINTS)
    removed: list[Key] = Field([], max_length=MOST_POINTS)
    known: dict[Key, list[dict[str, str]]] = Field({}, max_length=MOST_POINTS)
    run_again: bool = False


@dataclass(frozen=True)
class Clash:
    """A cell that was not saved, because someone else had changed it first. With no cell: a row not removed."""

    key: str
    cell: str
    who: str


def save_points(user: User, calibration: Calibration, rows: Sequence[TypedPoint | Mapping[str, Any]]) -> Calibration:
    """Make `rows` all the draft's points, and start the Monte Carlo runs that they need.

    A row is a `TypedPoint`; `revision` may be left out when the calibration uses one budget. Text that cannot be
    evaluated is saved, and `results_of` says what is wrong with it. A row of the wrong shape refuses the whole call.
    """
    require(user, Role.TECHNICIAN)
    _check_count(len(rows))
    with transaction.atomic():
        stored = locked(calibration, Calibration.State.DRAFT)
        sheet = Worksheet(stored)
        unused = list(sheet.points)
        changed = False
        for position, typed in enumerate(rows):
            row = _validated(typed, position)
            with _naming_point(position):
                columns = _columns_of(sheet, row.revision)
            # A row takes the place of the one that stood there, so that the history shows old and new side by side.
            table = columns.revision.pk, row.stage
            if point := next((old for old in unused if (old.revision_id, old.stage) == table), None):
                unused.remove(point)
            point = point or Point(calibration=stored, revision=columns.revision, stage=row.stage, key=new_key())
            with _naming_point(position):
                changed |= _write(user, point, columns, row.cells(), position)
        _remove(user, unused)
        if changed or unused:
            count_change(user, stored)
    calibration.refresh_from_db()
    start_runs(user, calibration)
    return calibration


def apply_edits(user: User, calibration: Calibration, edits: Edits) -> list[Clash]:
    """Two people may work in one grid: each cell is saved unless the other has changed that very cell."""
    require(user, Role.TECHNICIAN)
    clashes = []
    with transaction.atomic():
        stored = locked(calibration, Calibration.State.DRAFT)
        sheet = Worksheet(stored)
        points = {point.key: point for point in sheet.points}
        removed = []
        for key in edits.removed:
            if key not in points:
                continue
            if key in edits.known and _has_other_text(points[key], edits.known[key]):
                clashes.append(Clash(key, "", points[key].history.latest().history_user_name))
            else:
                removed.append(points.pop(key))
        _remove(user, removed)
        changed = bool(removed)
        _check_count(len(points.keys() | {row.key for row in edits.rows}))
        for row in edits.rows:
            if point := points.get(row.key):
                cells, refused = _merged(cells_of(point), row)
                clashes += [Clash(row.key, name, point.history.latest().history_user_name) for name in refused]
                changed |= _write(user, point, sheet.columns_by_revision[point.revision_id], cells, point.position)
            else:
                columns = _columns_of(sheet, row.revision)
                point = Point(calibration=stored, revision=columns.revision, stage=row.stage, key=row.key)
                changed |= _write(user, point, columns, row.cells, _make_room(stored, points, row.before))
                points[row.key] = point
        if changed:
            count_change(user, stored)
    calibration.refresh_from_db()
    return clashes


def new_key() -> str:
    return secrets.token_hex(8)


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


def _write(user: User, point: Point, columns: BudgetColumns, cells: Mapping[str, str], position: int) -> bool:
    before = None if point.pk is None else cells_of(point)
    has_moved = point.position != position
    fill(point, columns, cells)
    point.position = position
    if cells_of(point) != before:
        return point.save_as(user)
    if has_moved:
        Point.objects.filter(pk=point.pk).update(position=position)
    return has_moved


def _make_room(calibration: Calibration, points: Mapping[str, Point], before: str | None) -> int:
    if before is None or before not in points:
        return max((point.position for point in points.values()), default=-1) + 1
    position = points[before].position
    calibration.points.filter(position__gte=position).update(position=F("position") + 1)
    for point in points.values():
        point.position += point.position >= position
    return position


def _remove(user: User, points: list[Point]) -> None:
    cancel_runs_of(points)
    for point in points:
        point.delete_as(user)


def _check_count(count: int) -> None:
    if count > MOST_POINTS:
        raise Refused(_("A calibration may have at most %(most)s points.") % {"most": MOST_POINTS})


def _columns_of(sheet: Worksheet, revision: int | None) -> BudgetColumns:
    if revision is None and len(sheet.columns_by_revision) == 1:
        return next(iter(sheet.columns_by_revision.values()))
    if revision not in sheet.columns_by_revision:
        used = ", ".join(f"{pk} ({columns.title})" for pk, columns in sheet.columns_by_revision.items())
        raise Refused(_("Each point must name a budget revision of this calibration: %(used)s.") % {"used": used})
    return sheet.columns_by_revision[revision]


@contextmanager
def _naming_point(position: int) -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        raise Refused(_("Point %(number)s: %(cause)s") % {"number": position + 1, "cause": refusal}) from None


def _validated(row: TypedPoint | Mapping[str, Any], position: int) -> TypedPoint:
    try:
        return TypedPoint.model_validate(row)
    except ValidationError as error:
        first = error.errors()[0]
        names = {"number": position + 1, "field": ".".join(map(str, first["loc"])), "cause": first["msg"]}
        raise Refused(_("Point %(number)s, %(field)s: %(cause)s") % names) from None
