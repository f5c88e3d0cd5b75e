"""A fit as it is typed in the editor, to its entry in a budget file, and back."""

import re
from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from calculations.engine import CALLENDAR_VAN_DUSEN, BudgetError, is_formula, limits, split_amount
from calculations.tables import PointColumn, TableError, read_points
from uncertainty_app.budgets.draft import LISTS, Draft, TypedFields, filled

Entry = dict[str, Any]

# The `degree` is a polynomial's, or one of these.
LINE, PLATINUM, OWN_BASIS = "", "platinum", "basis"
DEGREES = tuple(str(degree) for degree in range(limits.FIT_DEGREE + 1))
_PASSED_ON = (
    *("name", "description", "x_unit", "y_unit", "origin", "slope", "u_y", "u_x", "u_y_common", "u_x_common"),
    *("u_y_common_relative", "u_x_common_relative"),
)
_HEADINGS = {"x": "x", "y": "y", "u_y": "u(y)", "u_x": "u(x)"}


def fit_entries(draft: Draft) -> list[Entry]:
    """Never fails: a fit that cannot be read has no points, and the engine refuses it."""
    entries = []
    for _place, row in filled_fits(draft):
        try:
            entries.append(fit_entry(row))
        except BudgetError:
            entries.append({"name": row["name"], "coefficients": coefficients_of(row), "x": [], "y": []})
    return entries


def filled_fits(draft: Draft) -> list[tuple[int, TypedFields]]:
    """The points keep their surrounding tabs, which stand for empty cells."""
    return [(place, row | {"points": draft.fits[place]["points"]}) for place, row in filled(draft.fits)]


def fit_entry(row: TypedFields) -> Entry:
    """Raises BudgetError for a field of the row."""
    if not row["name"] and not row["coefficients"]:
        raise BudgetError("name", _("Give the fit a name, such as cal."), code="missing")
    if not row["points"].strip():
        raise BudgetError("points", _("Paste the points: a column of x and a column of y."), code="missing")
    try:
        columns = read_points(row["points"])
    except TableError as error:
        raise BudgetError("points", error.message, code=error.code, **error.values) from None
    entry: Entry = {name: row[name] for name in _PASSED_ON if row[name]}
    entry |= _curve_fields(row)
    for axis in ("x", "y"):
        unit = row[f"{axis}_unit"] or columns[axis].unit or _unit_of_cells(columns[axis])
        if unit or row["degree"] == PLATINUM:
            entry[f"{axis}_unit"] = unit or CALLENDAR_VAN_DUSEN[f"{axis}_unit"]
    for role, column in columns.items():
        if role in entry:
            message = _("The points have a column of this uncertainty too. Remove one of the two.")
            raise BudgetError(role, message, code="duplicate")
        entry[role] = _amounts(column, entry.get(f"{role[-1]}_unit", ""))
    if row["covariance_y"]:
        entry["covariance_y"] = [_cells(line) for line in _lines(row["covariance_y"])]
    return entry


def coefficients_of(row: TypedFields) -> list[str]:
    if named := re.findall(r"[^\s,;]+", row["coefficients"]):
        return named
    return [f"{row['name']}_{place}" for place in range(_count(row))]


def _basis(row: TypedFields) -> list[str]:
    if row["degree"] == PLATINUM:
        return list(CALLENDAR_VAN_DUSEN["basis"])
    return _lines(row["basis"]) if row["degree"] == OWN_BASIS else []


def _count(row: TypedFields) -> int:
    if row["degree"] in (PLATINUM, OWN_BASIS):
        return len(_basis(row))
    return int(row["degree"]) + 1 if row["degree"] in DEGREES else 2


def _curve_fields(row: TypedFields) -> Entry:
    coefficients, basis = coefficients_of(row), _basis(row)
    if row["degree"] == OWN_BASIS and not basis:
        raise BudgetError("basis", _("Type the basis functions, one a line."), code="missing")
    if len(coefficients) != _count(row):
        message = _("This curve needs %(count)d names of coefficients, or none.") % {"count": _count(row)}
        raise BudgetError("coefficients", message, code="unequal_lengths")
    return {"coefficients": coefficients} | ({"basis": basis} if basis else {})


def _unit_of(cell: str) -> str | None:
    """None for a cell that is no number."""
    try:
        return None if is_formula(cell) else split_amount(cell)[1]
    except ValueError:
        return None


def _unit_of_cells(column: PointColumn) -> str:
    units = [_unit_of(cell) or "" for cell in column.cells]
    return units[0] if all(units) else ""


def _amounts(column: PointColumn, fit_unit: str) -> list[str]:
    """A number is in the unit of its heading."""
    if column.unit in ("", fit_unit):
        return list(map(str, column.cells))
    return [f"{cell} {column.unit}" if _unit_of(cell) == "" else str(cell) for cell in column.cells]


def _lines(text: str) -> list[str]:
    return [line.strip() for line in text.splitlines() if line.strip()]


def _cells(line: str) -> list[str]:
    return re.split(r" *[\t;] *", line) if re.search(r"[\t;]", line) else line.split()


def typed_fit(entry: Mapping[str, Any]) -> TypedFields:
    """The row that gives the same fit as this valid entry."""
    columns = {role: entry[role] for role in _HEADINGS if isinstance(entry.get(role), list | tuple)}
    row = dict.fromkeys(LISTS["fits"], "")
    row |= {name: _line(entry[name]) for name in _PASSED_ON if entry.get(name) is not None and name not in columns}
    headings = [_HEADINGS[role] for role in columns]
    row["points"] = _table([headings, *zip(*columns.values(), strict=True)])
    row["covariance_y"] = _table(entry.get("covariance_y") or ())
    row["coefficients"] = ", ".join(entry["coefficients"])
    if entry.get("basis"):
        return row | {"degree": OWN_BASIS, "basis": "\n".join(map(_line, entry["basis"]))}
    degree = len(entry["coefficients"]) - 1
    return row | {"degree": LINE if degree == 1 else str(degree)}


def _line(value: object) -> str:
    return " ".join(str(value).split())


def _table(rows: Any) -> str:
    return "\n".join("\t".join(map(_line, row)) for row in rows)
