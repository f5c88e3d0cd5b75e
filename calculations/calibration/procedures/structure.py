"""Checking how a procedure's parts fit together: names, fields that go with each kind, and what fills a budget."""

from collections.abc import Iterator
from typing import Any

from calculations.calibration.procedures.plan import Plan, PlannedColumn
from calculations.calibration.procedures.point_budgets import FIT_FIELDS, INPUT_FIELDS
from calculations.calibration.procedures.schema import Column, Lookup, Procedure
from calculations.calibration.procedures.typed_cells import read_amount_in
from calculations.engine import (
    Budget,
    BudgetError,
    checked_symbol,
    is_formula,
    parse_unit,
    quoted,
    split_amount,
    suggestion,
    symbol_key,
    text_of,
)

_FIELDS_OF_KINDS = {
    "default": ("set",),
    "any_unit": ("set",),
    "descending": ("observed",),
    "offer": ("set", "observed"),
    "formula": ("calculated",),
    **dict.fromkeys(("at", "function", "frequency", "none_at_zero"), ("standard",)),
    **dict.fromkeys(("budget", "result", "fill", "filled_as", "least_U", "compare_methods"), ("result",)),
}
_FIELDS_OF_TYPES = {
    **dict.fromkeys(("unit", "unit_from", "limit", "near", "within", "digits", "rounded_like"), ("number", "series")),
    "any_unit": ("number",),
    "offer": ("number",),
    "choices": ("choice", "text"),
    "count": ("series",),
}
TYPES_OF_KINDS = {
    "set": ("number", "series", "choice", "text", "tolerance"),
    "observed": ("number", "series", "choice", "check", "text"),
    "standard": ("number",),
    "calculated": ("number", "series", "choice", "check", "text"),
    "result": ("number",),
}

Found = Iterator[tuple[str, str, str]]  # a field, a code and a message


def name_errors(procedure: Procedure) -> Iterator[BudgetError]:
    constants = [(f"constants.{place}", column.name) for place, column in enumerate(procedure.constants)]
    groups = [constants]
    groups.append([(f"tables.{place}", table.name) for place, table in enumerate(procedure.tables)])
    groups.append([(f"lookups.{place}", lookup.name) for place, lookup in enumerate(procedure.lookups)])
    for index, table in enumerate(procedure.tables):
        groups.append([(f"tables.{index}.columns.{place}", column.name) for place, column in enumerate(table.columns)])
    for number, group in enumerate(groups):
        seen = {symbol_key(name) for _path, name in constants} if number >= 3 else set()
        for path, name in group:
            try:
                checked_symbol(name, f"{path}.name")
            except BudgetError as error:
                yield error
            if symbol_key(name) in seen:
                message = f"The name {name} is used twice. A constant and a column may not share one either."
                yield BudgetError(f"{path}.name", message, code="duplicate_symbol", symbol=name)
            seen.add(symbol_key(name))


def structure_errors(plan: Plan) -> Iterator[BudgetError]:
    budgets = {}
    for name, document in plan.procedure.budgets.items():
        try:
            budgets[name] = Budget.from_dict(document)
        except BudgetError as error:
            yield error.at(f"budgets.{name}.{error.field}".rstrip("."), f"Budget {name}: ", budget=name)
    for name in plan.procedure.quantities:
        if name not in plan.procedure.budgets:
            message = f"A quantity is given for {quoted(name)}, but no budget has that name."
            yield BudgetError("quantities", message, code="unknown_field")
    for planned in plan.columns:
        found = [*_of_fields(planned.column), *_of_links(plan, planned)]
        if planned.column.kind == "result":
            found += _of_result(plan, planned, budgets)
        for field, code, message in found:
            yield planned.error(field, BudgetError("", message, code=code))
    for index, table in enumerate(plan.procedure.tables):
        nominal = next((column for column in table.columns if column.name == table.nominal), None)
        is_named = table.nominal not in ("", "nominal")
        if (nominal is None and is_named) or (nominal and nominal.type != "number"):
            message = f"Table {table.name}: its nominal, {table.nominal}, must be one of its columns of numbers."
            yield BudgetError(f"tables.{index}.nominal", message, code="unknown_symbol", table=table.name)
    for index, lookup in enumerate(plan.procedure.lookups):
        for place, row in enumerate(lookup.rows):
            try:
                _check_lookup_row(lookup, row)
            except ValueError as cause:
                message = f"Look-up table {lookup.name}, row {place + 1}: {cause}"
                yield BudgetError(f"lookups.{index}.rows.{place}", message, code="invalid_number")


def _check_lookup_row(lookup: Lookup, row: tuple[str, ...]) -> None:
    if not row or not row[0] or len(row) > 1 + max(len(lookup.columns), 1):
        raise ValueError("Give a key, and then at most one amount for each column.")
    if lookup.match == "up_to":
        place = lookup.rows.index(row)
        value, unit = split_amount(row[0])
        if place and read_amount_in(lookup.rows[place - 1][0], unit) >= value:
            raise ValueError("Put the keys in rising order.")
    for text in filter(None, row[1:]):
        read_amount_in(text, lookup.unit)


def _of_fields(column: Column) -> Found:
    if column.type not in TYPES_OF_KINDS[column.kind]:
        types = ", ".join(TYPES_OF_KINDS[column.kind])
        yield "type", "not_allowed", f"The kind {column.kind} has one of these types: {types}."
    if column.kind == "observed" and column.default:
        yield "default", "not_allowed", "An observation never has a default. Remove it, or make this a set value."
        return
    for what, own, allowed in (("kind", column.kind, _FIELDS_OF_KINDS), ("type", column.type, _FIELDS_OF_TYPES)):
        for field, owners in allowed.items():
            if getattr(column, field) and own not in owners:
                yield field, "not_allowed", f"The field {field} does not go with the {what} {own}. Remove it."
    if column.kind == "calculated" and not column.formula:
        yield "formula", "missing", "It needs a formula."
    names = [choice.name for choice in column.choices]
    if column.type == "choice" and (not names or not all(names) or len(set(names)) < len(names)):
        yield "choices", "missing", "Give its choices, each with a name of its own."
    if column.printed and not column.heading:
        yield "heading", "missing", "It is printed, so it needs a heading in words."
    if column.keeps_typed_unit and (column.kind not in ("set", "observed") or column.type != "number"):
        yield "unit_from", "not_allowed", "Only a number that is typed can keep its own unit."
    if column.within and not column.near:
        yield "near", "missing", "Say what it should be near."
    for place, condition in enumerate(column.conditions):
        if not condition.formula or not condition.message:
            yield f"conditions.{place}", "missing", "A condition needs a formula and a message."
    try:
        parse_unit(column.unit)
    except BudgetError as error:
        yield "unit", error.code, error.message


def _of_links(plan: Plan, planned: PlannedColumn) -> Found:
    column, table = planned.column, planned.table.name
    for field in ("unit_from", "rounded_like"):
        name = getattr(column, field)
        other = None if "." in name else plan.find(table, name)
        if name and (other is None or other.column.type not in ("number", "series")):
            yield field, "unknown_symbol", f"{quoted(name)} is not a number of this row, or a constant."


def _of_result(plan: Plan, planned: PlannedColumn, budgets: dict[str, Budget]) -> Found:
    column = planned.column
    if column.budget not in plan.procedure.budgets:
        known = ", ".join(plan.procedure.budgets) or "none"
        yield "budget", "unknown_choice", f"{quoted(column.budget)} is not one of the procedure’s budgets: {known}."
    budget = budgets.get(column.budget)
    if budget is None:
        return
    stated = [measurement.symbol for measurement in budget.measurements]
    if column.result and symbol_key(column.result) not in map(symbol_key, stated):
        yield "result", "unknown_choice", f"The budget states {', '.join(stated)}, and not {quoted(column.result)}."
    if column.filled_as:
        other = plan.find(planned.table.name, column.filled_as)
        is_alike = other and other.table is planned.table and other.column.budget == column.budget
        if not other or not is_alike or other.column.filled_as or column.fill:
            message = "Name a result of this table that fills the same budget, and give this one no fill of its own."
            yield "filled_as", "not_allowed", message
        return
    yield from _of_fill(column.fill, plan.procedure.budgets[column.budget], budget)


def _of_fill(fill: dict[str, str], document: dict[str, Any], budget: Budget) -> Found:
    targets = [*budget.parameters]
    for entry in budget.inputs:
        targets += [entry.symbol, *(f"{entry.symbol}.{field}" for field in INPUT_FIELDS)]
    for index in range(len(document.get("fits") or ())):
        targets += [f"fits.{index}.{field}" for field in FIT_FIELDS]
    known, filled = set(map(symbol_key, targets)), set(map(symbol_key, fill))
    for target in fill:
        if symbol_key(target) not in known:
            message = f"The budget has no {quoted(target)} to fill.{suggestion(target, targets)}"
            yield f"fill.{target}", "unknown_symbol", message
    unfilled = [
        name
        for name, amount in budget.parameters.items()
        if not is_formula(text_of(amount)) and symbol_key(name) not in filled
    ]
    for entry in budget.inputs:
        key = symbol_key(entry.symbol)
        parts = {target.partition(".")[2] for target in filled if target.partition(".")[0] == key}
        has_value = entry.readings or text_of(entry.value or 0) != "0"
        if entry.source != "budget" and not (parts & {"", "value"} if has_value else parts):
            unfilled.append(entry.symbol)
    for name in unfilled:
        yield f"fill.{name}", "missing", f"Fill {name}. The budget’s own figure for it is only an example."
