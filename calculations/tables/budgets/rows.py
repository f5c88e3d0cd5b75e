"""The rows of a budget table, sorted into inputs and totals, with their numbers and units."""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

from calculations.engine import not_a_number, quoted
from calculations.tables.budgets import words
from calculations.tables.budgets.layout import Layout
from calculations.tables.budgets.words import AMOUNTS, STATED_WIDTHS, WIDTHS
from calculations.tables.errors import TableError
from calculations.tables.io.cells import NUMBER, TEXT, kind_of, read_numbers, split_cell
from calculations.tables.io.columns import NO_ROLE, TableColumn
from calculations.tables.io.sheet import Number, SkippedRow, cell_at
from calculations.tables.io.unit_names import is_unit, plain_unit, ratio, split_power

_DECORATION = re.compile(r"^(±|\+/?-|\+/−)\s*|\s*[(,]?\s*\bk\s*=\s*[\d.,]+\s*\)?$")
_DESCRIBES_INPUT = ("distribution", "divisor", "sensitivity", "standard", *STATED_WIDTHS)


class CellAmount(NamedTuple):
    value: Decimal
    unit: str

    def __str__(self) -> str:
        return f"{self.value:f} {self.unit}".strip()

    def size_in(self, unit: str) -> float | None:
        factor = ratio(self.unit, unit) if self.unit and unit else 1
        return None if factor is None else abs(float(self.value * factor))

    def agrees_with(self, size: float, unit: str) -> bool:
        """Whether this could be `size` rounded, up or down, to the digits that it shows."""
        own = self.size_in(unit)
        last_digit = CellAmount(Decimal(1).scaleb(int(self.value.as_tuple().exponent)), self.unit).size_in(unit)
        if own is None or last_digit is None:
            return False
        return abs(own - size) <= max(min(last_digit, 0.5 * own or last_digit / 20), 0.002 * own) * 0.999

    def is_total_of(self, size: float, unit: str) -> bool:
        """As `agrees_with`, but a combined uncertainty is not rounded down by much: 13 is no total of 13.9."""
        half_digit = Decimal(5).scaleb(int(self.value.as_tuple().exponent) - 1)
        most = CellAmount(abs(self.value) * Decimal("1.02") + half_digit, self.unit).size_in(unit)
        return most is not None and size <= most and self.agrees_with(size, unit)


@dataclass
class BudgetRow:
    number: int
    all_cells: list[str]
    cells: dict[str, str] = field(default_factory=dict)  # by role
    amounts: dict[str, CellAmount] = field(default_factory=dict)  # by role; the cells that are numbers

    @property
    def label(self) -> str:
        return self.cells.get("description") or self.cells.get("symbol", "")

    @property
    def figure(self) -> CellAmount | None:
        """The last of the row's uncertainties, which is where a total stands."""
        return next((self.amounts[role] for role in reversed(WIDTHS) if role in self.amounts), None)

    @cached_property
    def full_label(self) -> str:
        """With a “Total” or “Subtotal” that stands in an earlier column, such as that of the groups."""
        leading = takewhile(lambda cell: kind_of(cell) != NUMBER and cell != self.label, self.all_cells)
        totals = [
            cell
            for cell in leading
            if words.names_subtotal(cell) or (words.mentions_total(cell) and words.total_of(cell)[1])
        ]
        return " ".join([*totals, self.label]).strip()

    @cached_property
    def total_kind(self) -> str:
        return _total_label(self)[0]

    def skipped(self, reason: str, code: str) -> SkippedRow:
        return SkippedRow(self.number, f"{reason}: {quoted(' '.join(self.all_cells).strip())}", code)

    def error(self, message: str, *, code: str, **values: object) -> TableError:
        return TableError(message, code=code, row=self.number, **values)


@dataclass
class BudgetRows:
    inputs: list[BudgetRow] = field(default_factory=list)
    totals: dict[str, tuple[BudgetRow, CellAmount]] = field(default_factory=dict)  # combined, expanded, k, p
    result: BudgetRow | None = None  # the output quantity's own row
    skipped: list[SkippedRow] = field(default_factory=list)
    total_rows: dict[int, str] = field(default_factory=dict)  # the kind of every combined or expanded total
    usual: set[str] = field(default_factory=set)  # the roles that most inputs fill


def read_rows(layout: Layout, decimal: str | None, only: range | None = None) -> BudgetRows:
    everything = [_row(layout, index) for index in (*layout.above, *layout.body) if any(layout.sheet.rows[index])]
    everything = [row for row in everything if only is None or row.number in only]
    body = [row for row in everything if row.number > layout.body.start]
    _read_amounts(layout, body, decimal)
    plain = [row for row in body if row.amounts and not _total_label(row)[0]]
    likely = plain if len(plain) > 1 else [row for row in body if row.amounts and not _total_label(row)[1]]
    usual = {role for role in _DESCRIBES_INPUT if 2 * sum(role in row.cells for row in likely) > len(likely)}
    found = BudgetRows(usual=usual)
    for row in everything:
        kind, certain = _total_label(row)
        incomplete = bool(usual - set(row.cells))
        if kind and (certain or incomplete or row not in body) and not _is_named_input(row, plain, usual, certain):
            note_total(found, kind, row)
        elif row not in body:
            continue
        elif not any(role in row.amounts for role in ("estimate", *WIDTHS)) and len(usual & set(row.cells)) < 2:
            if _has_mistyped_width(row) and not (found.inputs and _after_totals(found)):
                found.inputs.append(row)
            else:
                found.skipped.append(row.skipped("no uncertainty", "no_uncertainty"))
        elif found.inputs and _after_totals(found) and len(usual & set(row.cells)) < min(len(usual), 2):
            found.skipped.append(row.skipped("below the totals", "outside"))
        else:
            _check_length(layout, row)
            found.inputs.append(row)
    _take_closing_rows(found)
    if not found.inputs:
        message = "The table has no rows with uncertainties below its headings."
        raise TableError(message, code="no_rows", row=layout.body.start)
    return found


def _row(layout: Layout, index: int) -> BudgetRow:
    row = BudgetRow(index + 1, layout.sheet.rows[index])
    # Beside “Divisor”, a column of k serves only the rows that have none.
    for column in sorted(layout.columns, key=lambda c: c.heading == "k") if index in layout.body else ():
        cell = cell_at(row.all_cells, column.place)
        if column.role == "description" and cell and "description" in row.cells:
            row.cells["description"] += f", {cell}"
        elif column.role not in ("", NO_ROLE) and cell.strip("-–—" if column.role not in WIDTHS else ""):
            row.cells.setdefault(column.role, cell)
    return row


def _read_amounts(layout: Layout, rows: list[BudgetRow], decimal: str | None) -> None:
    places = []
    for row in rows:
        for column in layout.columns:
            cell = row.cells.get(column.role, "") if column.role in AMOUNTS else ""
            cell = _DECORATION.sub("", cell) if _DECORATION.search(cell) else cell
            if fraction := re.fullmatch(r"([-−]?\d{1,6})/([1-9]\d{0,6})", cell if column.role == "sensitivity" else ""):
                cell = Number(f"{int(fraction[1].replace('−', '-')) / int(fraction[2]):.15g}")
            if kind_of(cell) == NUMBER and not re.search("√|sqrt", cell):  # 9.8/√6 is working, and has no unit
                number, unit = split_cell(cell)
                if re.search(r"\d[lIOo]$", cell):
                    raise row.error(not_a_number(cell, ""), code="invalid_number", cell=cell)
                if unit and column.power:
                    message = f"{quoted(cell)} has its own unit, below a heading with a power of ten. Keep one."
                    raise row.error(message, code="invalid_unit", cell=cell)
                places.append((row, column, number, plain_unit(unit) or _unit_beside(layout, column, row)))
    values = read_numbers([place[2] for place in places], [place[0].number for place in places], decimal, alike=False)
    powers: dict[tuple[int, str], int] = {}
    for (row, column, _, unit), value in zip(places, values, strict=True):
        power, unit = split_power(unit)
        power = power or column.power
        if (
            not unit
            and "estimate" in row.cells
            and column.role in WIDTHS
            and words.names_relative(column.heading)
            and power
        ):
            power, unit = power + 6, "ppm"  # a share of the estimate, and not in its unit
        row.amounts[column.role] = CellAmount(value, unit)
        powers[row.number, column.role] = power
    for row in rows:
        _apply_headings(row, {role: powers[row.number, role] for role in row.amounts})


def _apply_headings(row: BudgetRow, powers: dict[str, int]) -> None:
    """A bare value takes the unit and the power of ten of the standard uncertainty that it is divided down to."""
    later = next((role for role in ("standard", "contribution") if role in row.amounts), None)
    for role in STATED_WIDTHS:
        if later is None or role not in row.amounts or row.amounts[role].unit or powers[role]:
            continue
        value, result = row.amounts[role].value, row.amounts[later]
        if abs(result.value) / 2 <= abs(value) <= 10 * abs(result.value):
            powers[role] = powers[later]
            if later == "standard":
                row.amounts[role] = CellAmount(value, result.unit)
    for role, power in powers.items():
        if power:
            row.amounts[role] = CellAmount(row.amounts[role].value.scaleb(power), row.amounts[role].unit)


def _unit_beside(layout: Layout, column: TableColumn, row: BudgetRow) -> str:
    """A column of units belongs to the column before it; the first also serves the input's other amounts."""
    units = [other for other in layout.columns if other.role == "unit"]
    own = next((other for other in units if other.place == column.place + 1), None)
    of_input = column.role not in ("sensitivity", "contribution")
    only_amount = not any(other.role in WIDTHS and other is not column for other in layout.columns)
    if own and len(units) == 1 and not of_input and not only_amount:
        # A lone column of units is the inputs', unless it follows the contributions and holds their one unit.
        own = own if column.role == "contribution" and len(set(own.cells)) == 1 else None
    if own is None and units and not column.unit and (of_input or (only_amount and column.role == "contribution")):
        own = units[0]
    return (plain_unit(cell_at(row.all_cells, own.place)) if own else "") or column.unit


def _total_label(row: BudgetRow) -> tuple[str, bool]:
    """Totals are labelled in any column, but a note on an input is not a label."""
    own = [row.cells[role] for role in ("description", "symbol") if role in row.cells]
    texts = own or [cell for cell in row.all_cells if kind_of(cell) == TEXT and cell != row.cells.get("distribution")]
    if not texts and len(row.cells.get("distribution", "")) > 1:
        texts = [row.cells["distribution"]]
    return max(map(words.total_of, texts), key=lambda found: (found[1], bool(found[0])), default=("", False))


def _is_named_input(row: BudgetRow, plain: list[BudgetRow], usual: set[str], certain: bool) -> bool:
    """An input may be called U or “Total runout” and still leave a cell empty."""
    among_inputs = bool(plain) and plain[0].number < row.number < plain[-1].number
    if among_inputs and "divisor" in usual and usual <= set(row.cells):
        has_limits = words.distribution_of(row.cells.get("distribution", "")) in (
            "rectangular",
            "triangular",
            "arcsine",
        )
        if has_limits or _total_label(row)[0] == "expanded":  # a certificate's, with its k
            return True
    return not certain and len(usual & set(row.cells)) > (1 if among_inputs else 2)


def note_total(found: BudgetRows, kind: str, row: BudgetRow) -> None:
    found.skipped.append(row.skipped("a total", "total"))
    if "estimate" in row.amounts and kind in ("result", "combined") and len(row.amounts) > (kind == "combined"):
        found.result = row
    amount = row.figure
    if amount is None and not (kind == "result" and row.amounts):
        amount = _loose_amount(row)
    if amount is not None and kind == "result":
        kind = "combined" if row is found.result else kind
    if amount is not None and kind in ("combined", "expanded"):
        found.total_rows[row.number] = kind
    if amount is not None and not (kind in found.totals and words.names_relative(row.label)):
        unit = amount.unit if amount.unit or kind in ("k", "p") else _loose_unit(row)
        found.totals[kind] = row, CellAmount(amount.value, unit)


def _loose_amount(row: BudgetRow) -> CellAmount | None:
    """The number of a total that stands outside the table's columns, or in its label: “uc = 28.7 mg”."""
    for cell in (*row.all_cells, *(re.split(r"[=:]", cell)[-1].strip() for cell in row.all_cells)):
        if kind_of(cell := cell.lstrip("± ")) == NUMBER:
            number, unit = split_cell(cell)
            return CellAmount(read_numbers([number], [row.number], None, alike=False)[0], plain_unit(unit))
    return None


def _loose_unit(row: BudgetRow) -> str:
    from_label = [found[1] for cell in row.all_cells if (found := re.search(r"[\[(]([^\])]+)[\])]\W*$", cell))]
    return next((plain_unit(cell) for cell in (*row.all_cells[1:], *from_label) if is_unit(cell)), "")


def _has_mistyped_width(row: BudgetRow) -> bool:
    """Unlike a section's title or a note, this row is meant as an input, so what is wrong with it must be said."""
    has_width = any(role in row.cells and (row.label or re.search(r"\d", row.cells[role])) for role in WIDTHS)
    return (has_width and len(row.cells) > 1 and not row.label.endswith(":")) or bool(
        words.distribution_of(row.cells.get("distribution", "")) and row.label
    )


def _after_totals(found: BudgetRows) -> bool:
    return any(row.number > found.inputs[-1].number for row, _ in found.totals.values())


def _check_length(layout: Layout, row: BudgetRow) -> None:
    if layout.sheet.separator != ",":
        return
    headed = max(len(layout.sheet.rows[index]) for index in range(layout.above.stop, layout.body.start))
    if len(row.all_cells) > headed and any(row.all_cells[headed:] + row.all_cells[headed - 1 : headed]):
        message = "there are more cells than headings. Is there a decimal comma, or a comma in a name?"
        raise row.error(message, code="shifted_cells")


def _take_closing_rows(found: BudgetRows) -> None:
    """EA-4/02 ends its table with the output quantity, and other sheets end with bare figures for uc and U."""
    closing: list[BudgetRow] = []
    while len(found.inputs) > 1 and len(closing) < 2 and _is_bare(found.inputs[-1], found.usual):
        closing.insert(0, found.inputs.pop())
        if closing[0].label:
            break
    for row, kind in zip(closing, ("combined", "expanded"), strict=False):
        note_total(found, "other" if kind in found.totals else kind, row)


def _is_bare(row: BudgetRow, usual: set[str]) -> bool:
    widths = [role for role in WIDTHS if role in row.amounts]
    lacking = usual - set(row.cells)
    if len(widths) != 1 or not lacking:
        return False
    if row.label in ("", "y", "Y", "u"):
        return True
    is_output = widths == ["contribution"] or "estimate" in row.amounts
    return is_output and len(lacking) > 1 and not {"divisor", "sensitivity"} & set(row.cells)
