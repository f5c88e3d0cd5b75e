"""Where the budget table is on its sheet, and what each column holds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from calculations.engine import quoted, symbol_end
from calculations.tables.budgets.words import AMOUNTS, BUDGET_ROLES, WIDTHS, distribution_of, role_of, total_of
from calculations.tables.errors import TableError, TableQuestion
from calculations.tables.io.cells import NUMBER, TEXT, kind_of
from calculations.tables.io.columns import NO_ROLE, TableColumn, apply_roles, ask_about_rivals, which_column
from calculations.tables.io.loading import choose_sheet, load_sheets
from calculations.tables.io.sheet import Sheet, cell_at, fold
from calculations.tables.io.unit_names import is_unit, plain_unit, split_heading, split_power

MOST_ROWS = 3000
MOST_COLUMNS = 100
_SHARED_ROLES = ("unit", "description", "divisor")  # “k” and “Divisor” may each serve some of the rows


@dataclass
class Layout:
    sheet: Sheet
    above: range  # the rows of the title, and of any totals that come first
    body: range
    columns: list[TableColumn]

    def column(self, role: str) -> TableColumn | None:
        return next((column for column in self.columns if column.role == role), None)


def find_budget_layout(
    data: bytes | str,
    *,
    sheet: str | None = None,
    table: str | None = None,
    role: Sequence[str] | str = (),
    separator: str | None = None,
    encoding: str | None = None,
) -> Layout:
    """`table` is the row of the headings, and `role` corrects columns: "C=half_width"."""
    sheets = load_sheets(data, encoding=encoding, separator=separator, recognise=known_headings)
    source = choose_sheet(sheets, sheet, _heading_rows, "a budget")
    if any(map(any, source.rows[MOST_ROWS:])) or any(any(row[MOST_COLUMNS:]) for row in source.rows):
        message = f"A budget table may have at most {MOST_ROWS:,} rows and {MOST_COLUMNS} columns."
        raise TableError(message, code="limit_exceeded", limit=MOST_ROWS)
    starts = _heading_rows(source) or _first_heading_row(source)
    start = _choose_table(source, starts, table)
    first, last = _heading_span(source.rows, start)
    end = min((other for other in starts if other > last), default=min(len(source.rows), MOST_ROWS))
    body = range(last + 1, end)
    width = min(max(map(len, source.rows)), MOST_COLUMNS)
    columns = [_column(source, range(first, last + 1), body, place) for place in range(width)]
    above = range(0 if start <= min(starts) else max(first - 2, 0), first)
    layout = Layout(source, above, body, [column for column in columns if column.cells])
    _judge_by_content(layout)
    apply_roles(layout.columns, [role] if isinstance(role, str) else role, BUDGET_ROLES, ("unit", "description"))
    return layout


def check_roles(layout: Layout) -> None:
    if not layout.columns:
        raise TableError("there are no rows below the headings.", code="no_rows", row=layout.body.start)
    ask_about_rivals(layout.columns, BUDGET_ROLES, _SHARED_ROLES)
    if not any(column.role in WIDTHS for column in layout.columns):
        numeric = [column for column in layout.columns if not column.role and _share(column, NUMBER) > 0.5]
        if not numeric:
            message = "The table has no column of uncertainties, such as “Value” or “Standard uncertainty”."
            raise TableError(message, code="missing_column")
        raise which_column("No heading says where the uncertainties are. Which column holds them?", "value", numeric)


def known_headings(row: list[str]) -> int:
    cells = [cell for cell in row[:MOST_COLUMNS] if len(cell) < 100 and kind_of(cell) != NUMBER]
    return len({role_of(split_power(cell)[1]) for cell in cells} - {"", NO_ROLE})


def _heading_rows(sheet: Sheet) -> list[int]:
    """The first row of headings of each table: tables are told apart by the numbers between their headings."""
    starts: list[int] = []
    numbers_since = True
    for index, row in enumerate(sheet.rows[:MOST_ROWS]):
        if _has_numbers(row):
            numbers_since = True
        elif known_headings(row) > 1 and not any(total_of(cell)[1] for cell in row[:1]):
            if not numbers_since and known_headings(row) > known_headings(sheet.rows[starts[-1]]):
                starts[-1] = index
            elif numbers_since and (known_headings(row) > 2 or any(role_of(split_power(c)[1]) in WIDTHS for c in row)):
                starts.append(index)
                numbers_since = False
    if not numbers_since and len(starts) > 1:
        starts.pop()
    return starts


def _first_heading_row(sheet: Sheet) -> list[int]:
    for index, (row, below) in enumerate(zip(sheet.rows, sheet.rows[1:], strict=False)):
        if sum(map(bool, row)) > 1 and not _has_numbers(row) and _has_numbers(below):
            return [index]
    message = "This is not a budget table: no row has headings such as “Source”, “Value”, “Distribution” and “Divisor”."
    raise TableError(message, code="no_table")


def _choose_table(sheet: Sheet, starts: list[int], wanted: str | None) -> int:
    if wanted and wanted.isdecimal() and len(wanted) < 8 and 0 < int(wanted) <= min(len(sheet.rows), MOST_ROWS):
        return int(wanted) - 1
    if len(starts) == 1 and not wanted:
        return starts[0]
    choices = []
    for start in starts:
        title = next((" ".join(row).strip() for row in sheet.rows[:start][:-3:-1] if any(row)), "")
        choices.append((str(start + 1), f"the one at row {start + 1}" + (f", below {quoted(title)}" if title else "")))
    raise TableQuestion("Which table on the sheet is the budget?", "table", choices)


def _heading_span(rows: list[list[str]], start: int) -> tuple[int, int]:
    """Headings may run over several rows: names, then symbols, then units."""

    def continues(index: int) -> bool:
        cells = [split_power(cell)[1] or "-" for cell in rows[index] if cell] if 0 <= index < len(rows) else []
        if not cells or _has_numbers(cells) or any(len(cell) > 3 and distribution_of(cell) for cell in cells):
            return False
        if all(is_unit(cell) or not plain_unit(cell) for cell in cells):
            return index > start
        return len(cells) > 1 and (known_headings(cells) > 1 or not rows[index][0] or index < start)

    last = start
    while last < start + 2 and continues(last + 1):
        last += 1
    return start - continues(start - 1), last


def _column(sheet: Sheet, headings: range, body: range, place: int) -> TableColumn:
    parts = [" ".join(cell.split()) for index in headings if (cell := cell_at(sheet.rows[index], place))]
    power = next(filter(None, (split_power(part)[0] for part in parts)), 0)
    written = " ".join(parts)
    parts = [rest for part in parts if (rest := split_power(part)[1])]
    unit = ""
    if len(parts) > 1 and is_unit(parts[-1]) and not role_of(parts[-1]):
        unit = plain_unit(parts.pop())
    heading = " ".join(parts)
    role = next((found for text in (heading, *reversed(parts)) if (found := role_of(text))), "")
    unit = unit or next((found for part in reversed(parts) if (found := split_heading(part)[1])), "")
    unit = unit or _unit_among_remarks(heading)
    cells = [cell for index in body if (cell := cell_at(sheet.rows[index], place))]
    return TableColumn(
        place, written if power else heading, unit if role in (*AMOUNTS, "") else "", cells, role, power=power
    )


def _unit_among_remarks(heading: str) -> str:
    """As in “Uncertainty (kPa, k=1)” or “Uncertainty (kPa) u(xi)”. A lone small letter is a symbol."""
    pieces = (piece.strip() for remark in re.findall(r"\s\(([^()]+)\)", heading) for piece in re.split("[,;]", remark))
    return next((plain_unit(piece) for piece in pieces if is_unit(piece) and not re.fullmatch("[a-zAU]", piece)), "")


def _judge_by_content(layout: Layout) -> None:
    """“Uncertainty component” may head names or numbers, and “Type” letters or distributions."""
    for column in layout.columns:
        words = _share(column, TEXT)
        shapes = sum(bool(distribution_of(cell)) for cell in column.cells) / len(column.cells)
        if column.role in ("", NO_ROLE, "divisor") and shapes > 0.6 and not layout.column("distribution"):
            column.role = "distribution"
        elif column.role in (*AMOUNTS, "divisor") and words > 0.6 and not any(map(_has_digit, column.cells[:2])):
            column.role = "description"
        elif column.role == "distribution" and _share(column, NUMBER) > 0.6:
            column.role = "divisor"
        elif column.role == "description" and _share(column, NUMBER) > 0.8:
            column.role = ""
        elif not column.role and (not column.heading or column.place) and all(map(is_unit, column.cells)):
            column.role = "unit"
        elif column.role == "contribution" and column.unit == "%" and _is_share(layout, column):
            column.role = NO_ROLE
    named = [column for column in layout.columns if column.role == "description"]
    unnamed = [column for column in layout.columns if not column.role and _share(column, TEXT) > 0.6]
    if not named and unnamed and (not layout.column("symbol") or unnamed[0].place < 3):
        unnamed[0].role, named = "description", unnamed[:1]
    for column in named:
        symbols = sum(symbol_end(cell, 0) == len(cell) < 7 for cell in column.cells) / len(column.cells)
        if symbols > 0.7 and not layout.column("symbol"):
            column.role = "symbol"
    divisors = [column for column in layout.columns if column.role == "divisor"]
    for column in divisors if len(divisors) > 1 else ():
        if fold(column.heading) in ("factor", "multiplier"):  # beside a divisor, it cannot be one too
            column.role = "" if layout.column("sensitivity") else "sensitivity"
    unknown = [column for column in layout.columns if not column.role and _share(column, NUMBER) > 0.5]
    if layout.column("divisor") and len(unknown) == 1 and not any(map(layout.column, (*WIDTHS, "estimate"))):
        unknown[0].role = "value"  # the only thing there is to divide
    standards = [column for column in layout.columns if column.role == "standard"]
    sensitivity = layout.column("sensitivity")
    if len(standards) == 2 and sensitivity and standards[0].place < sensitivity.place < standards[1].place:
        standards[1].role = NO_ROLE if layout.column("contribution") else "contribution"


def _is_share(layout: Layout, column: TableColumn) -> bool:
    """Per cent of the variance, unless the whole budget is in per cent."""
    others = [other for other in layout.columns if other is not column and other.role in (*WIDTHS, "unit")]
    relative = any(other.unit == "%" or any("%" in cell for cell in other.cells) for other in others)
    return bool(others) and (not relative or any(other.role == "contribution" for other in others))


def _share(column: TableColumn, kind: str) -> float:
    return sum(kind_of(cell.lstrip("± ")) == kind for cell in column.cells) / len(column.cells)


def _has_numbers(row: list[str]) -> bool:
    return any(kind_of(cell.lstrip("± ")) == NUMBER for cell in row[:MOST_COLUMNS])


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))
