"""The evaluators of the calibrations that were looked at last, so that a retyped cell costs only what depends on it.

They are only a cache. Each use compares them with the database, so another process may have written meanwhile.
"""

import secrets
import threading
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

from calculations.calibration import CONSTANTS, Evaluator, Laboratory, Results, Stage, TypedCalibration, TypedRow
from calculations.engine import ENGINE_VERSION
from uncertainty_app.calibrations.cells import UNREADABLE, cells_of
from uncertainty_app.calibrations.models import CONSTANTS_KEY, Calibration, Point
from uncertainty_app.calibrations.tables import BenchTable, SetUp
from uncertainty_app.common.characters import first_invisible

_KEPT_CALIBRATIONS = 16
_MOST_FETCHED_BY_KEY = 100


@dataclass(frozen=True)
class StoredRow:
    """A stored row, by the names of its cells and as the evaluator takes it."""

    key: str
    table: str
    stage: Stage
    cells: dict[str, str]
    typed: TypedRow
    stamp: str

    @classmethod
    def of(cls, point: Point, table: BenchTable) -> "StoredRow":
        cells = cells_of(point)
        typed = table.by_column(cells)
        for column in table.columns:
            if column.type == "text" and first_invisible(typed.get(column.name, "")):
                typed[column.name] += UNREADABLE  # the evaluator then reports the cell
        stage: Stage = "as_left" if point.stage == Point.Stage.AS_LEFT else "as_found"
        return cls(point.key, table.name, stage, cells, TypedRow(point.key, typed, stage), point.stamp)


@dataclass(frozen=True)
class Changes:
    """What a browser that holds an earlier token lacks. `order` is None while the rows stand as they did."""

    token: str
    is_whole: bool
    keys: list[str]
    order: list[str] | None


@dataclass(frozen=True)
class Evaluated:
    """The rows and their figures at one moment. Evaluations are counted, to tell what changed after which."""

    rows: dict[str, StoredRow]
    figures: Results
    evaluator_id: str
    count: int
    changed_at: dict[str, int]
    ordered_at: int

    def changes_since(self, token: str) -> Changes:
        evaluator_id, _dash, count = token.partition("-")
        is_known = evaluator_id == self.evaluator_id and count.isdecimal() and len(count) < 19
        since = int(count) if is_known else 0
        keys = [key for key in self.rows if self.changed_at[key] > since]
        order = list(self.rows) if self.ordered_at > since else None
        return Changes(f"{self.evaluator_id}-{self.count}", not is_known, keys, order)


class _KeptEvaluator:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self._evaluator: Evaluator | None = None
        self._last: Evaluated | None = None

    def evaluate(self, calibration: Calibration, set_up: SetUp, laboratory: Laboratory) -> Evaluated:
        last, self._last = self._last, None  # if this fails half way, the next starts afresh
        if last is None or self._evaluator is None or last.figures.procedure != set_up.procedure:
            last, self._evaluator = None, Evaluator(set_up.procedure)
        earlier = last.rows if last else {}
        rows = _stored_rows(calibration, set_up.tables, earlier)
        figures = self._evaluator.evaluate(typed_calibration(calibration, rows), laboratory)

        count = last.count + 1 if last else 1
        changed = {CONSTANTS_KEY if address.table == CONSTANTS else address.row for address in figures.changed}
        changed |= {key for key, row in rows.items() if earlier.get(key) is not row}
        changed_at = (last.changed_at if last else {}) | dict.fromkeys(changed, count)
        ordered_at = last.ordered_at if last and list(earlier) == list(rows) else count
        evaluator_id = last.evaluator_id if last else secrets.token_hex(8)
        self._last = Evaluated(rows, figures, evaluator_id, count, changed_at, ordered_at)
        return self._last


@lru_cache(maxsize=_KEPT_CALIBRATIONS)
def _kept(pk: int, created_at: datetime, engine_version: str) -> _KeptEvaluator:
    return _KeptEvaluator()


def evaluated(calibration: Calibration, set_up: SetUp, laboratory: Laboratory) -> Evaluated:
    kept = _kept(calibration.pk, calibration.created_at, ENGINE_VERSION)
    with kept.lock:
        return kept.evaluate(calibration, set_up, laboratory)


def typed_calibration(calibration: Calibration, rows: dict[str, StoredRow]) -> TypedCalibration:
    tables: dict[str, list[TypedRow]] = {}
    for row in rows.values():
        tables.setdefault(row.table, []).append(row.typed)
    constants = tables.pop(CONSTANTS, None)
    return TypedCalibration(
        constants[0].cells if constants else {}, tables, calibration.decision_rule, calibration.guard
    )


def _stored_rows(
    calibration: Calibration, tables: dict[str, BenchTable], earlier: dict[str, StoredRow]
) -> dict[str, StoredRow]:
    """By table, then as found before as left. Only those are read whole whose stamp is not the one last seen."""
    stamps = dict(calibration.points.values_list("key", "stamp"))
    found = {key: earlier[key] for key, stamp in stamps.items() if key in earlier and earlier[key].stamp == stamp}
    stale = stamps.keys() - found.keys()
    points = calibration.points.defer("stated", "evidence")
    for point in points if len(stale) > _MOST_FETCHED_BY_KEY else points.filter(key__in=stale):
        # Another editor may have added a budget since the tables were read.
        if point.key in stale and point.table_name in tables:
            found[point.key] = StoredRow.of(point, tables[point.table_name])
    places = {name: place for place, name in enumerate(tables)}
    rows = sorted((found[key] for key in stamps if key in found), key=lambda row: (places[row.table], row.stage))
    return {row.key: row for row in rows}
