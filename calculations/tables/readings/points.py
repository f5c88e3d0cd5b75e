"""The points of a curve: columns of x and y, and perhaps of their uncertainties. Cells stay as they were typed."""

import re
from dataclasses import dataclass

from calculations.engine import limits, quoted
from calculations.tables.errors import TableError, TableQuestion
from calculations.tables.io.cells import NUMBER, kind_of, read_numbers, split_cell
from calculations.tables.io.loading import choose_sheet, load_sheets
from calculations.tables.io.sheet import Sheet, cell_at, fold
from calculations.tables.io.unit_names import is_unit, plain_unit, split_heading, split_power

_VALUE = re.compile(r"=|[-+−–±]?\s*[.,]?\d")
_UNCERTAINTY = re.compile(r"u(?:$|\s*\((?P<of>.+)\)$|[ _](?P<after>.+)|(?P<axis>[xy])$)|(?i:(?:standard |std\.? )?unc)")
_ONLY_A_UNIT = re.compile(r"[^\s/(]{2,}(/\S+)?")  # as mV/V is; F/kN opens with a symbol
_COUNTERS = ("no", "nr", "lp", "point", "punkt")
_UNHEADED = ("x", "y", "u_y", "u_x")
_MOST_ROWS = 2 * limits.FIT_POINTS  # the fit itself names its exact limit

NumberedRows = list[tuple[int, list[str]]]


@dataclass(frozen=True)
class PointColumn:
    name: str
    unit: str
    cells: list[str]


def table_as_text(data: bytes) -> str:
    """A file's table with tabs between its cells, for a person to see and trim."""
    return "\n".join("\t".join(" ".join(cell.split()) for cell in row) for _, row in _filled_rows(data))


def read_points(data: bytes | str) -> dict[str, PointColumn]:
    """By role: x, y, and any of u_y and u_x, which is also their order where no heading says otherwise."""
    rows = _filled_rows(data)
    start = _first_point(rows)
    above, body = [row for _, row in rows[:start] if _is_heading(row)], rows[start:]
    _check_decimal_marks(body)
    columns: list[PointColumn] = []
    for place in range(max(len(row) for _, row in body)):
        cells = [cell_at(row, place) for _, row in body]
        name, unit = _heading(above, place)
        is_remarks = len(columns) >= 2 and not _count_values(cells)
        if any(cells) and not is_remarks and fold(name) not in _COUNTERS and name != "#":
            columns.append(PointColumn(name, unit, cells))
    return _by_role(columns)


def _filled_rows(data: bytes | str) -> NumberedRows:
    sheet = _sheet(data)
    rows = [(number, row) for number, row in enumerate(sheet.rows, start=1) if any(row)]
    if len(rows) > _MOST_ROWS:
        message = f"The table has {len(rows)} rows, and a fit may have at most {limits.FIT_POINTS} points."
        raise TableError(message, code="limit_exceeded", limit=limits.FIT_POINTS)
    if not _has_points(sheet):
        message = "The points need two columns of numbers, x and y. Put a tab or a semicolon between them."
        raise TableError(message, code="missing_column")
    if sheet.separator == " ":
        _check_spaces(rows)
    return rows


def _sheet(data: bytes | str) -> Sheet:
    """A line such as "100 200" is two numbers here, as a point cannot be one."""
    if isinstance(data, str) and "\t" in data.strip():
        return load_sheets(data, separator="tab")[0]
    try:
        sheets = load_sheets(data)
    except TableQuestion as question:
        if question.option != "separator":
            raise
        sheets = load_sheets(data, separator=next(choice for choice in question.choices if choice != "none"))
    sheet = choose_sheet(sheets, None, _has_points, "points")
    if sheet.name or _has_points(sheet):
        return sheet
    return load_sheets(data, separator="space")[0]


def _count_values(row: list[str]) -> int:
    return sum(bool(_VALUE.match(cell)) for cell in row)


def _has_points(sheet: Sheet) -> bool:
    return any(_count_values(row) > 1 for row in sheet.rows)


def _is_heading(row: list[str]) -> bool:
    return not _count_values(row) and (sum(map(bool, row)) > 1 or _is_units(row))


def _is_units(row: list[str]) -> bool:
    return all(is_unit(cell) or not plain_unit(cell) for cell in row)


def _first_point(rows: NumberedRows) -> int:
    """All that follows the headings is a point, so that a mistyped first point is refused and not passed over."""
    complete = next(index for index, (_, row) in enumerate(rows) if _count_values(row) > 1)
    headings = [index for index, (_, row) in enumerate(rows[:complete]) if _is_heading(row)]
    if headings:
        return headings[-1] + 1
    return next(index for index, (_, row) in enumerate(rows) if _count_values(row))


def _heading(above: list[list[str]], place: int) -> tuple[str, str]:
    if not above:
        return "", ""
    last = cell_at(above[-1], place)
    if len(above) > 1 and _is_units(above[-1]):
        name, unit = _heading(above[:-1], place)
        return name, plain_unit(last) or unit
    if split_power(last)[0]:
        message = f"The heading {quoted(last)} has a power of ten. Use a unit with a prefix, or give the full numbers."
        raise TableError(message, code="ambiguous_number")
    if _UNCERTAINTY.fullmatch(last) and not re.search(r"[/\[,]| \(", last):  # u(t) is not in tonnes
        return last, ""
    if _ONLY_A_UNIT.fullmatch(last) and is_unit(last):
        return "", plain_unit(last)
    return split_heading(last)


def _check_spaces(rows: NumberedRows) -> None:
    """A space may as well group the digits of one number, which shows as rows of unequal length or as 000."""
    numeric = [(number, row) for number, row in rows if _count_values(row) > 1]
    for number, row in numeric:
        if len(row) != len(numeric[0][1]) or any(re.match(r"0\d", cell) for cell in row):
            message = "It is not clear which spaces separate the columns. Put a tab or a semicolon between them."
            raise TableError(message, code="ambiguous_number", row=number)


def _check_decimal_marks(body: NumberedRows) -> None:
    """One column may show that 1,000 in another is no decimal fraction."""
    found = [(number, split_cell(cell)[0]) for number, row in body for cell in row if kind_of(cell) == NUMBER]
    try:
        read_numbers([text for _, text in found], [number for number, _ in found], None, alike=False)
    except TableQuestion as question:
        message = f"{question.question} Use one decimal mark throughout, and no mark between thousands."
        raise TableError(message, code="ambiguous_number") from None


def _by_role(columns: list[PointColumn]) -> dict[str, PointColumn]:
    if len(columns) < 2:
        raise TableError("The points need two columns of numbers, x and y.", code="missing_column")
    roles: dict[str, PointColumn] = {}
    for place, column in enumerate(columns):
        uncertainty = _UNCERTAINTY.match(column.name) if place and len(columns) > 2 else None
        role = next((role for role in _UNHEADED if role not in roles), "")
        if uncertainty:
            role = _uncertainty_role(uncertainty, roles)
        elif column.name in ("x", "y"):
            role = column.name
        elif column.name and role not in ("x", "y"):
            role = ""
        if not role or role in roles:
            message = (
                f"It is not clear what column {place + 1} {quoted(column.name) if column.name else 'of numbers'} "
                "holds. Remove it, or head it u(x) or u(y) if it holds standard uncertainties."
            )
            raise TableError(message, code="unknown_column", column=place + 1)
        roles[role] = column
    if not {"x", "y"} <= roles.keys():
        raise TableError("The points need a column of x and one of y.", code="missing_column")
    return roles


def _uncertainty_role(heading: re.Match[str], before: dict[str, PointColumn]) -> str:
    """By the column that it names, or else the one that it follows."""
    named = (heading["of"] or heading["after"] or heading["axis"] or "").strip()
    for axis in ("x", "y"):
        if named and axis in before and named == before[axis].name:
            return f"u_{axis}"
    if named in ("x", "y"):
        return f"u_{named}"
    return f"u_{[role for role in before if role in ('x', 'y')][-1]}"
