"""A budget from a laboratory's spreadsheet."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import PurePath
from typing import Any

from calculations.engine import (
    PI_NAMES,
    Budget,
    BudgetError,
    BudgetWarning,
    limits,
    not_a_number,
    symbol_end,
    symbol_key,
)
from calculations.tables.budgets import checks
from calculations.tables.budgets.contributions import Contributions
from calculations.tables.budgets.layout import Layout, check_roles, find_budget_layout
from calculations.tables.budgets.rows import BudgetRow, BudgetRows, CellAmount, read_rows
from calculations.tables.budgets.sensitivities import read_weight, result_unit
from calculations.tables.budgets.several_budgets import check_one_budget, chosen_rows
from calculations.tables.budgets.spreads import Spread, read_spread, warning
from calculations.tables.budgets.totals import take_totals
from calculations.tables.budgets.words import WIDTHS, names_uncertainty, total_of
from calculations.tables.errors import TableError
from calculations.tables.io.columns import TableColumn
from calculations.tables.io.exported import about_export
from calculations.tables.io.sheet import SkippedRow
from calculations.tables.io.unit_names import is_relative, is_unit, plain_unit, ratio


@dataclass(frozen=True)
class BudgetTable:
    budget: dict[str, Any]  # in the budget format
    warnings: list[BudgetWarning]
    columns: list[TableColumn]
    skipped: list[SkippedRow]
    stated_u: str  # the sheet's own totals, where it has them
    stated_U: str


def read_budget(data: bytes | str, **answers: Any) -> BudgetTable:
    """Takes the keywords of `find_budget_layout` and of `budget_from_layout`. A TableQuestion names one of them."""
    about_rows = {key: answers.pop(key) for key in ("name", "values", "decimal", "rows", "totals") if key in answers}
    return budget_from_layout(find_budget_layout(data, **answers), **about_rows)


def budget_from_layout(
    layout: Layout,
    *,
    name: str = "",
    values: str | None = None,
    decimal: str | None = None,
    rows: str | None = None,
    totals: str | None = None,
) -> BudgetTable:
    """The second half of `read_budget`, for a page that shows the columns even when a row has an error."""
    _settle_values(layout)
    check_roles(layout)
    only = chosen_rows(rows)
    found = read_rows(layout, decimal, only)
    while checks.settle_roles(layout, found.inputs):
        found = read_rows(layout, decimal, only)
    if len(found.inputs) >= limits.INPUTS:
        message = f"The table has {len(found.inputs)} inputs; the limit is {limits.INPUTS - 1}."
        raise TableError(message, code="limit_exceeded", limit=limits.INPUTS - 1)
    contributions = Contributions.of(layout, found, values)
    warnings = take_totals(found, contributions, totals, only)
    if rows is None:
        check_one_budget(layout, found, contributions)
    return _budget_of_rows(layout, found, name, values, warnings)


def _budget_of_rows(
    layout: Layout, rows: BudgetRows, name: str, values: str | None, about_totals: list[BudgetWarning]
) -> BudgetTable:
    spreads = [_absolute(row, read_spread(layout, row, values)) for row in rows.inputs]
    unit = result_unit(rows, spreads) or _unit_in_title(layout)
    warnings = about_export(layout.sheet) + checks.about_columns(layout, unit) + about_totals
    if not unit and any(spread.unit for spread in spreads):
        message = "The sheet does not give the result's unit. Write it in the heading of the contributions."
        warnings.append(BudgetWarning("sheet_assumption", message))
    inputs, contributions = [], []
    for index, (row, spread, symbol) in enumerate(zip(rows.inputs, spreads, _symbols(rows.inputs), strict=True)):
        own = [*spread.warnings, *_compare_standard(row, spread)]
        c = row.amounts.get("sensitivity")
        if unit and c and c.unit and not (spread.unit or spread.is_contribution) and ratio(c.unit, unit):
            spread.unit = "1"  # a ratio, which its sensitivity takes to the result's unit
        if spread.u and not spread.unit and len({other.unit for other in spreads}) > 2:
            own.append(warning("assumption", row, f"it has no unit, so it is taken in {unit or 'none'}."))
        weight = read_weight(row, spread, unit, bool(layout.column("sensitivity")), own)
        inputs.append(_input(row, spread, symbol, unit) | {"sensitivity": weight.text})
        contributions.append(abs(weight.size) * spread.u)
        warnings += [replace(found, field=f"inputs.{index}") for found in own]
    budget: dict[str, Any] = {"title": _title(layout, name), "unit": unit, "inputs": inputs}
    if p := checks.coverage_probability(rows):
        budget["coverage_probability"] = p
    total = _checked(budget, rows).measurement.estimate
    warnings += _match_estimate(budget, rows, total)
    warnings += checks.compare_totals(rows, contributions, unit)
    stated = [str(rows.totals[kind][1]) if kind in rows.totals else "" for kind in ("combined", "expanded")]
    return BudgetTable(budget, warnings, layout.columns, sorted(rows.skipped), *stated)


def _settle_values(layout: Layout) -> None:
    """In “Value, Uncertainty” the first is the estimate; in “Estimated value, Divisor” it is the uncertainty."""
    estimate = layout.column("estimate")
    if estimate and not estimate.chosen and layout.column("divisor") and not any(map(layout.column, WIDTHS)):
        estimate.role = "value"
        return
    values = [column for column in layout.columns if column.role == "value"]
    bare = [column for column in values if not names_uncertainty(column.heading)]
    if len(values) == 2 and len(bare) == 1 and not layout.column("estimate") and not bare[0].chosen:
        bare[0].role = "estimate"


def _unit_in_title(layout: Layout) -> str:
    """As in “All values in µm” or “Unit: µm” above the table."""
    lines = (" ".join(filter(None, layout.sheet.rows[index])) for index in layout.above)
    named = (
        re.search(r"(?i)(?:(?:values|uncertainties) in|wartości w|\b(?:units?|jednostka):?) ([^\s)\]]+)", line)
        for line in lines
    )
    return next((plain_unit(found[1]) for found in named if found and is_unit(found[1])), "")


def _absolute(row: BudgetRow, spread: Spread) -> Spread:
    """An uncertainty in per cent beside an estimate in volts is a share of that estimate."""
    estimate = row.amounts.get("estimate")
    if "estimate" in row.cells and estimate is None:
        raise row.error(f"the estimate {not_a_number(row.cells['estimate'], '')}", code="invalid_number")
    if estimate is None or spread.is_contribution:
        return spread
    spread.unit = spread.unit or estimate.unit
    if estimate.unit and is_relative(spread.unit) and not is_relative(estimate.unit):
        if not estimate.value:
            raise row.error(f"the uncertainty is in {spread.unit} of an estimate that is zero.", code="undefined")
        spread.u *= float(abs(estimate.value) * (ratio(spread.unit, "") or 1))
        spread.unit = estimate.unit
    return spread


def _compare_standard(row: BudgetRow, spread: Spread) -> list[BudgetWarning]:
    stated = row.amounts.get("standard")
    if stated is None or stated.size_in(spread.unit) is None or stated.agrees_with(spread.u, spread.unit):
        return []
    found = checks.difference(stated, spread.u, spread.unit)
    return [warning("contribution", row, f"the sheet's standard uncertainty is {stated}, but the row gives {found}.")]


def _input(row: BudgetRow, spread: Spread, symbol: str, result: str) -> dict[str, Any]:
    estimate = row.amounts.get("estimate")
    if spread.is_contribution and estimate and ratio(estimate.unit or result, result) is None:
        estimate = None  # without its sensitivity it says nothing about the result
    unit = (estimate.unit if estimate else "") or spread.unit or result
    entry: dict[str, Any] = {"symbol": symbol}
    description = row.cells.get("description") or row.cells.get("symbol", "")
    if description and description != symbol:
        entry["description"] = " ".join(description.split())
    if unit:
        entry["unit"] = unit
    if estimate:
        entry["value"] = f"{estimate.value:f}"
    for name, value in spread.fields.items():
        if isinstance(value, CellAmount):
            value = f"{value.value:f}" if value.unit == unit else str(value)
        entry[name] = value
    return entry


def _symbols(rows: list[BudgetRow]) -> list[str]:
    """The sheet's symbols where they can be used, and x_1, x_2, ... for the rest."""
    typed = [re.sub(r"^u_?\((.+)\)$", r"\1", row.cells.get("symbol", "")) for row in rows]
    typed = [re.sub(r"[\s,.\-()]+", "_", symbol).strip("_") for symbol in typed]
    usable = [s if s not in PI_NAMES and symbol_end(s, 0) == len(s) < 25 else "" for s in typed]
    symbols: list[str] = []
    for index, symbol in enumerate(usable):
        taken = set(map(symbol_key, [*symbols, *(usable if not symbol else ()), "y0"]))
        symbol = symbol or f"x_{index + 1}"
        while symbol_key(symbol) in taken:
            symbol += f"_{index + 1}"
        symbols.append(symbol)
    return symbols


def _title(layout: Layout, name: str) -> str:
    for index in layout.above:
        cells = [cell for cell in layout.sheet.rows[index] if cell]
        if len(cells) == 1 and not total_of(cells[0])[0]:
            return " ".join(cells[0].split())[:200]
    return "".join(filter(str.isprintable, PurePath(name).stem))[:200] or layout.sheet.name


def _checked(budget: dict[str, Any], rows: BudgetRows) -> Budget:
    try:
        return Budget.from_dict(budget)
    except BudgetError as error:
        place = re.match(r"inputs\.(\d+)", error.field)
        row = rows.inputs[int(place[1])].number if place else None
        raise TableError(error.message, code=error.code, **error.values | {"row": row}) from error


def _match_estimate(budget: dict[str, Any], rows: BudgetRows, total: Decimal) -> list[BudgetWarning]:
    """A table has no model, so its estimate is Σ cᵢxᵢ. That is the sheet's own only where the model is a sum."""
    unit = budget["unit"]
    is_sum = all(
        entry["sensitivity"] in ("1", "-1") or not Decimal(entry.get("value", 0)) for entry in budget["inputs"]
    )
    stated = rows.result.amounts.get("estimate") if rows.result else None
    factor = ratio(stated.unit or unit, unit) if stated else None
    found = f"{total:.10g} {unit}".strip()
    if rows.result is None or stated is None or factor is None:
        message = (
            f"The table has no model, so the estimate {found} is the sum of sensitivity × estimate. "
            "If the model is not such a sum, only the uncertainty holds."
        )
        return [] if is_sum else [BudgetWarning("sheet_assumption", message, "model")]
    offset = stated.value * factor - total
    if abs(offset) <= Decimal(1).scaleb(int(stated.value.as_tuple().exponent)) * factor / 2:
        return []
    if is_sum and any("value" in entry for entry in budget["inputs"]):
        return [warning("total", rows.result, f"the sheet's result is {stated}, but its estimates add up to {found}.")]
    constant = {"symbol": "y0", "description": "Constant term, from the sheet's result", "distribution": "constant"}
    budget["inputs"].append(constant | {"unit": unit, "value": f"{offset:f}", "sensitivity": "1"})
    return [warning("assumption", rows.result, f"the table has no model, so a constant y0 makes the result {stated}.")]
