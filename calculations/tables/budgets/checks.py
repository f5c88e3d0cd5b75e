"""Where a sheet's own figures settle what its columns mean, and where they differ from what its rows give."""

import math
import re
from decimal import Decimal

from calculations.engine import BudgetWarning, quoted
from calculations.tables.budgets import words
from calculations.tables.budgets.layout import Layout
from calculations.tables.budgets.rows import BudgetRow, BudgetRows, CellAmount
from calculations.tables.budgets.spreads import read_divisor, warning
from calculations.tables.budgets.words import AMOUNTS, STATED_WIDTHS, WIDTHS
from calculations.tables.errors import TableError
from calculations.tables.io.cells import NUMBER, kind_of


def settle_roles(layout: Layout, rows: list[BudgetRow]) -> bool:
    """“Value” may be an estimate, and a standard uncertainty after the sensitivity a contribution. True if changed."""
    value, standard = layout.column("value"), layout.column("standard")
    sensitivity = layout.column("sensitivity")
    stated = [column for column in layout.columns if column.role in STATED_WIDTHS]
    if value and standard and value.place > standard.place and not value.chosen and not layout.column("contribution"):
        both = [row for row in rows if "value" in row.amounts and "standard" in row.amounts]
        if both and all(map(_value_is_contribution, both)):
            value.role = "contribution"
            return True
    bare = [c for c in stated if c.role == "value" and not c.chosen and not words.names_uncertainty(c.heading)]
    if bare and not layout.column("estimate"):
        if len(stated) > len(bare):
            is_estimate = True
        else:
            fits = [_follows(row, "value", with_sensitivity=None) for row in rows if _has_result(row)]
            is_estimate = len(bare) == 1 and bool(fits) and 2 * sum(fits) <= len(fits) and not _divides(layout, fits)
        if is_estimate:
            bare[0].role = "estimate"
            return True
    after = standard and sensitivity and standard.place > sensitivity.place
    if standard and after and stated and not standard.chosen and not layout.column("contribution"):
        role = (value or stated[0]).role
        if not any(_follows(row, role, False) and not _follows(row, role, True) for row in rows):
            standard.role = "contribution"
            return True
    return False


def _value_is_contribution(row: BudgetRow) -> bool:
    c, standard = row.amounts.get("sensitivity"), row.amounts["standard"]
    size = abs(float(standard.value * (c.value if c else 1)))
    return any(row.amounts["value"].agrees_with(size, unit) for unit in (standard.unit, ""))


def _has_result(row: BudgetRow) -> bool:
    return "value" in row.amounts and ("standard" in row.amounts or "contribution" in row.amounts)


def _divides(layout: Layout, fits: list[bool]) -> bool:
    """A divisor has nothing else to divide, so a few errors in the sheet do not turn its values into estimates."""
    return bool(layout.column("divisor")) and (any(fits) or not layout.column("standard"))


def _follows(row: BudgetRow, role: str, with_sensitivity: bool | None) -> bool:
    """Whether the row's standard uncertainty is its value over a usual divisor."""
    if with_sensitivity is None:
        return _follows(row, role, False) or _follows(row, role, True)
    stated = row.amounts.get("standard") or row.amounts.get("contribution")
    if role not in row.amounts or stated is None:
        return False
    try:
        divisor = read_divisor(row)
    except TableError:
        return False
    size = abs(float(row.amounts[role].value))
    if with_sensitivity and "sensitivity" in row.amounts:
        size *= abs(float(row.amounts["sensitivity"].value))
    divisors = [divisor.size] if divisor else [1, 2, *map(math.sqrt, (2, 3, 6, 12))]
    units = (row.amounts[role].unit, "")
    return any(stated.agrees_with(size / by, unit) for by in divisors for unit in units)


def difference(stated: CellAmount, size: float, unit: str) -> str:
    own = stated.size_in(unit)
    found = f"{size:.4g} {unit}".strip()
    if not own:
        return found
    return f"{found}, {100 * abs(size - own) / own:.3g} % {'more' if size > own else 'less'}"


def coverage_factor(rows: BudgetRows) -> str:
    """The k of the sheet's expanded uncertainty, if it gives one."""
    if "expanded" in rows.totals and (k := words.k_in(" ".join(rows.totals["expanded"][0].all_cells))):
        return k
    return str(rows.totals["k"][1].value) if "k" in rows.totals else ""


def compare_totals(rows: BudgetRows, contributions: list[float], unit: str) -> list[BudgetWarning]:
    u = math.hypot(*contributions)
    warnings = []
    if "combined" in rows.totals:
        row, stated = rows.totals["combined"]
        if not stated.is_total_of(u, unit):
            message = f"the sheet's combined uncertainty is {stated}, but its rows give {difference(stated, u, unit)}."
            warnings.append(warning("total", row, message))
    if "expanded" in rows.totals and not warnings:
        row, stated = rows.totals["expanded"]
        k = coverage_factor(rows)
        own = stated.size_in(unit)
        if k and not stated.agrees_with(float(k) * u, unit):
            found = difference(stated, float(k) * u, unit)
            warnings.append(warning("total", row, f"the sheet's U is {stated}, but its rows and k = {k} give {found}."))
        elif not k and own and not 1.6 * u <= own <= 3.1 * u:
            warnings.append(warning("total", row, f"the sheet's U is {stated}, but its rows give u = {u:.4g} {unit}."))
    return warnings


def about_columns(layout: Layout, unit: str) -> list[BudgetWarning]:
    messages = []
    if not any(column.role in ("distribution", "divisor", "expanded") for column in layout.columns):
        messages += ["The table names no distributions, so limits are taken as rectangular and all else as normal."]
    for column in layout.columns:
        name = f"Column {column.letter}, {quoted(column.heading)}"
        numbers = [cell for cell in column.cells if kind_of(cell) == NUMBER]
        counts = numbers == [str(n) for n in range(1, len(numbers) + 1)]
        if not column.role and 2 * len(numbers) > len(column.cells) and not counts:
            messages.append(f"{name}, holds numbers but was not understood or used.")
        is_unscaled = column.role in AMOUNTS and not column.power
        if is_unscaled and re.search(r"10(\^|[-−⁻]\S|[¹²³⁴-⁹])|\d[eE][-+]?\d|[×x*·] ?100", column.heading):
            messages.append(f"{name}, is read as written, without its power of ten.")
        bare_power = (
            column.role in WIDTHS and column.power and not column.unit and not words.names_relative(column.heading)
        )
        if bare_power and layout.column("estimate"):
            scale = f"1e{column.power}"
            messages.append(f"Column {column.letter} is taken in {scale} of each row's unit, and not as relative.")
        remark = re.search(r"\s\(([^\W\d]{3,6}\d?)\)$", column.heading)
        if column.role in WIDTHS and remark and not unit and not words.role_of(remark[1]):
            messages.append(f"Column {column.letter}: {quoted(remark[1])} is not a known unit, so the result has none.")
    return [BudgetWarning("sheet_assumption", message) for message in messages]


def coverage_probability(rows: BudgetRows) -> float | None:
    p = rows.totals["p"][1].value if "p" in rows.totals else Decimal(0)
    p = p / 100 if p > 1 else p
    return float(p) if Decimal("0.5") <= p < 1 else None
