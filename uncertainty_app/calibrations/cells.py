"""A point as the cells of its row: nominal, tolerance, label, parameters.L, readings.l.0 and standards.lw."""

from collections.abc import Mapping

from django.utils.translation import gettext as _

from calculations.calibration import with_default_unit
from calculations.engine import quoted
from uncertainty_app.calibrations.columns import BudgetColumns
from uncertainty_app.calibrations.models import CELL_LENGTH, Point
from uncertainty_app.calibrations.point_budget import UNREADABLE
from uncertainty_app.common.errors import Refused
from uncertainty_app.common.forms import CONTROL_CHARACTERS

PLAIN_CELLS = ("nominal", "tolerance", "label")
MOST_READINGS = 1000


def cells_of(point: Point) -> dict[str, str]:
    cells = {name: getattr(point, name) for name in PLAIN_CELLS}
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


def fill(point: Point, columns: BudgetColumns, cells: Mapping[str, str]) -> None:
    """Make these all of the point's cells. Refuses a cell that its budget does not have."""
    point.nominal = point.tolerance = point.label = ""
    point.parameters, point.readings, point.standards = {}, {}, {}
    named = {"parameters": columns.parameters, "standards": columns.standards}
    room = {column.symbol: 1 if column.single else MOST_READINGS for column in columns.readings}
    for name, typed in cells.items():
        if not (text := storable(typed)):
            continue
        match name.split("."):
            case [plain] if plain in PLAIN_CELLS:
                setattr(point, plain, text)
            case [kind, symbol] if any(column.symbol == symbol for column in named.get(kind, ())):
                getattr(point, kind)[symbol] = text
            case ["readings", symbol, place] if symbol in room and place.isdecimal() and len(place) < 9:
                if int(place) >= room[symbol]:
                    names = {"symbol": symbol, "most": room[symbol]}
                    raise Refused(_("Too many readings of %(symbol)s: a point takes %(most)s.") % names)
                readings = point.readings.setdefault(symbol, [])
                readings += [""] * (int(place) + 1 - len(readings))
                readings[int(place)] = text
            case _:
                raise Refused(_unknown(name, columns))


def _unknown(name: str, columns: BudgetColumns) -> str:
    supplied = {"parameters": columns.parameters, "readings": columns.readings, "standards": columns.standards}
    wanted = [*PLAIN_CELLS, *(f"{kind}.{column.symbol}" for kind, group in supplied.items() for column in group)]
    return _("A point of “%(title)s” has no %(name)s. It takes %(wanted)s.") % {
        "title": columns.title,
        "name": quoted(name),
        "wanted": ", ".join(wanted),
    }


def carried_over(point: Point, old: BudgetColumns, new: BudgetColumns) -> dict[str, str]:
    """The cells that another revision has too. A bare number keeps the unit that it was typed in."""
    kept = {name: getattr(point, name) for name in PLAIN_CELLS}
    kept["nominal"] = _as_meant(point.nominal, old.nominal_unit, new.nominal_unit)
    if point.tolerance and old.unit != new.unit:
        kept["tolerance"] = ""  # its bare numbers were in the old unit
    for kind in ("parameters", "readings", "standards"):
        units = {column.symbol: column.unit for column in getattr(old, kind)}
        for column in getattr(new, kind):
            typed = getattr(point, kind).get(column.symbol)
            if typed and kind == "standards":
                kept[f"standards.{column.symbol}"] = typed
            elif typed and kind == "parameters":
                kept[f"parameters.{column.symbol}"] = _as_meant(typed, units[column.symbol], column.unit)
            elif typed:
                for place, text in enumerate(typed):
                    kept[f"readings.{column.symbol}.{place}"] = _as_meant(text, units[column.symbol], column.unit)
    return kept


def _as_meant(text: str, old_unit: str, new_unit: str) -> str:
    return text if old_unit == new_unit else with_default_unit(text, old_unit)
