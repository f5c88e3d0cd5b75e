"""A row's typed text by the names of its cells, and the history of what is retyped."""

from collections.abc import Mapping

from django.utils.translation import gettext as _

from calculations.calibration import with_default_unit
from calculations.engine import quoted
from uncertainty_app.accounts.models import User
from uncertainty_app.calibrations.models import CELL_LENGTH, CellChange, Point
from uncertainty_app.calibrations.tables import BenchTable
from uncertainty_app.common.errors import Refused
from uncertainty_app.common.forms import CONTROL_CHARACTERS

UNREADABLE = "\N{REPLACEMENT CHARACTER}"
_PLAIN_CELLS = ("nominal", "tolerance", "label")


def cells_of(point: Point) -> dict[str, str]:
    if point.cells:
        return dict(point.cells)
    cells = {name: getattr(point, name) for name in _PLAIN_CELLS}
    cells |= {f"parameters.{name}": text for name, text in point.parameters.items()}
    cells |= {f"standards.{symbol}": text for symbol, text in point.standards.items()}
    for symbol, readings in point.readings.items():
        cells |= {f"readings.{symbol}.{place}": text for place, text in enumerate(readings)}
    return {name: text for name, text in cells.items() if text}


def storable(text: str) -> str:
    """What no database or certificate can hold is replaced by a visible mark, which the cell then reports."""
    if len(text) > CELL_LENGTH:
        raise Refused(
            _("%(text)s is longer than a cell’s %(most)s characters.") % {"text": quoted(text), "most": CELL_LENGTH}
        )
    return CONTROL_CHARACTERS.sub(UNREADABLE, " ".join(text.split()))


def fill(point: Point, table: BenchTable, cells: Mapping[str, str]) -> None:
    """Make it a row of this table, with these as all of its cells. Refuses a cell that the table does not have."""
    texts = {name: text for name, typed in cells.items() if (text := storable(typed))}
    for name in texts:
        table.require(name)
    point.revision = table.revision
    if table.revision is None:
        point.table, point.cells = table.name, texts
        point.nominal = texts.get(table.schema.nominal, "")  # it names the row in the history
        return
    for name in _PLAIN_CELLS:
        setattr(point, name, texts.pop(name, ""))
    point.parameters, point.readings, point.standards = {}, {}, {}
    for name, text in texts.items():
        group, symbol, *place = name.split(".")
        if place:
            readings = point.readings.setdefault(symbol, [])
            readings += [""] * (int(place[0]) + 1 - len(readings))
            readings[int(place[0])] = text
        else:
            getattr(point, group)[symbol] = text


def write(user: User, point: Point, table: BenchTable, cells: Mapping[str, str]) -> bool:
    """Store the row, and tell whether it changed. The history gets a new row whole, and otherwise only what changed."""
    before, revision_before = cells_of(point), point.revision_id
    fill(point, table, cells)
    if point.pk is None:
        return point.save_as(user)
    after = cells_of(point)
    changes = [
        [_label(table, name), before.get(name, ""), after.get(name, "")]
        for name in after | before
        if before.get(name) != after.get(name)
    ]
    if not changes and point.revision_id == revision_before:
        return False
    Point.objects.filter(pk=point.pk).update(**{name: getattr(point, name) for name in Point.TYPED_FIELDS})
    if changes:
        CellChange.objects.create(
            calibration_id=point.calibration_id,
            key=point.key,
            subject=_subject(point, table),
            changes=changes,
            user=user,
            user_name=str(user),
        )
    return True


def _subject(point: Point, table: BenchTable) -> str:
    if point.is_constants:
        return table.title
    name = _("Point %(nominal)s") % {"nominal": point.nominal} if point.nominal else _("Row")
    notes = [] if table.revision else [table.title]
    if point.stage == Point.Stage.AS_LEFT:
        notes.append(Point.Stage.AS_LEFT.label.lower())
    return f"{name} ({', '.join(notes)})" if notes else name


def _label(table: BenchTable, cell: str) -> str:
    found = table.find(cell)
    if found is None:
        return cell
    column, place = found
    if place is None:
        return table.heading(column)
    return _("%(heading)s, reading %(number)s") % {"heading": table.heading(column), "number": place + 1}


def carried_over(cells: Mapping[str, str], old: BenchTable, new: BenchTable) -> dict[str, str]:
    """The cells that another revision has too. A bare number keeps the unit that it was typed in."""
    kept = {}
    for name, text in cells.items():
        before, now = old.find(name), new.find(name)
        if before is None or now is None:
            continue
        was, column = before[0], now[0]
        if column.kind == "observed" and was.kind != "observed":
            continue  # a value that was set must not become an observation
        if column.type == "tolerance" and old.units_judged_by(was) != new.units_judged_by(column):
            continue  # its bare numbers were in the old unit
        is_amount = column.kind != "standard" and column.type in ("number", "series")
        has_other_unit = is_amount and was.unit != column.unit and not was.unit_from
        kept[name] = with_default_unit(text, was.unit) if has_other_unit else text
    return kept
