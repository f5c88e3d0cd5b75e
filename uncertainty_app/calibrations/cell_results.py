"""The cell that holds a budget's result, with what its row says about it, as a PointResult."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from django.utils.translation import gettext as _

from calculations.calibration import Address, Amount, Cell, Column, Message, PointWarning, Results, digits
from calculations.engine import mean_of, plain_text, precise
from uncertainty_app.calibrations.evaluators import StoredRow
from uncertainty_app.calibrations.point_result import PointResult, StandardUsed
from uncertainty_app.calibrations.tables import BenchTable, BudgetTable, SetUp
from uncertainty_app.common.characters import invisible_character_error


def result_addresses(figures: Results) -> Iterator[Address]:
    """By table, then as found before as left, then by row."""
    for table in figures.plan.tables.values():
        columns = [column.name for column in table.columns if column.kind == "result"]
        for stage in figures.stages:
            yield from (Address(table.name, key, name) for key in figures.rows(table.name, stage) for name in columns)


def result_in(
    set_up: SetUp, figures: Results, row: StoredRow, address: Address, standards: Sequence[StandardUsed]
) -> PointResult:
    table, cell = set_up.tables[address.table], figures.cells[address]
    cells = {name: figures.cell(address.table, address.row, name) for name in table.by_name}
    column = table.by_name[address.column]
    revision = set_up.budgets[column.budget]
    result = PointResult(
        key=row.key,
        revision_id=revision.pk,
        title=table.title,
        revision_number=revision.number,
        stage=row.stage if address.table else address.row,
        standards=tuple(standards),
        unit=cell.unit,
        cmc=None if cell.cmc is None else plain_text(cell.cmc),
        stated=cell.stated,
        budget=cell.budget,
        evaluation=cell.evaluation if cell.stated else None,
    )
    if nominal := cells.get(table.schema.nominal):
        amount = _amount("", nominal)
        result = replace(result, nominal=amount.value, nominal_unit=amount.unit) if amount else result
    if isinstance(table, BudgetTable):
        return _with_status(_of_ticked_budget(result, table, row, cells, cell), table, row, cell, list(cells.values()))
    return _with_status(_of_procedure(result, table, column, cells), table, row, cell, [cell])


def _of_ticked_budget(
    result: PointResult, table: BudgetTable, row: StoredRow, cells: dict[str, Cell], own: Cell
) -> PointResult:
    parameters = [_amount(symbol, cells[column.name]) for symbol, column in table.group("parameters").items()]
    used = {one.symbol: one.estimate_text for one in own.evaluation.contributions} if own.evaluation else {}
    means, readings = [], {}
    for symbol, column in table.group("readings").items():
        typed, cell = row.typed.cells.get(column.name, ()), cells[column.name]
        readings[symbol] = [typed] if isinstance(typed, str) else list(filter(None, typed))
        if values := [value for value in (cell.value, *cell.series) if value is not None]:
            described = {"symbol": symbol, "unit": column.unit, "description": str(column.heading)}
            means.append(Amount(value=_printed_mean(values, used.get(symbol)), count=len(values), **described))
    return replace(
        result,
        symbol=own.evaluation.symbol if own.evaluation else "",
        label=row.cells.get("label", ""),
        nominal_unit=result.nominal_unit if result.nominal else table.nominal_unit,
        parameters=tuple(filter(None, parameters)),
        means=tuple(means),
        readings=readings,
    )


def _of_procedure(result: PointResult, table: BenchTable, column: Column, cells: dict[str, Cell]) -> PointResult:
    """A row's set cells tell it from the others. The constants have no others."""
    settings = [one for one in table.columns if table.name and one.kind == "set" and one.name != table.schema.nominal]
    parameters = [_amount(one.name, cells[one.name]) for one in settings if one.type == "number"]
    labels = [cells[one.name].text for one in settings if one.type in ("text", "choice")]
    return replace(
        result,
        table=table.name,
        column=column.name,
        symbol=column.name,
        title=f"{table.title}: {table.heading(column)}" if table.name else table.heading(column),
        label=", ".join(filter(None, labels)),
        parameters=tuple(filter(None, parameters)),
    )


def _with_status(result: PointResult, table: BenchTable, row: StoredRow, own: Cell, cells: list[Cell]) -> PointResult:
    """`cells` are those whose messages concern this result."""

    def cell_name(message: Message) -> str:
        is_here = message.address.table == table.name
        return table.cell_name(message.address.column, message.reading) if is_here else ""

    warnings = {(one.address, one.message): one for cell in cells for one in cell.warnings}.values()
    result = replace(
        result, warnings=tuple(PointWarning(one.code, one.message, cell_name(one), one.values) for one in warnings)
    )
    if errors := {cell_name(message): message for cell in cells for message in cell.errors}:
        texts = {
            name: invisible_character_error(row.cells.get(name, "")) or one.message for name, one in errors.items()
        }
        return replace(
            result,
            status="invalid",
            obstacle=next(iter(texts.values())),
            errors=texts,
            error_codes={name: message.code for name, message in errors.items()},
            stated=None,
            evaluation=None,
        )
    if own.state in ("incomplete", "empty"):
        return replace(result, status="incomplete", obstacle=_needs(table, own.missing))
    return replace(result, status="waiting") if own.state == "waiting" else result


def _needs(table: BenchTable, missing: Sequence[Message]) -> str:
    named = [_what_is_missing(table, message) for message in missing]
    if named and all(named):
        return _("Needs %(what)s.") % {"what": ", ".join(dict.fromkeys(named))}
    return " ".join(dict.fromkeys(message.message for message in missing))


def _what_is_missing(table: BenchTable, message: Message) -> str:
    """In the words of a ticked budget's columns. It is empty where the message says more."""
    if not isinstance(table, BudgetTable) or message.code != "missing":
        return ""
    column = table.by_name[message.address.column]
    symbol = f"“{column.heading}”" if column.heading else table.plain.cell_names[column.name].partition(".")[2]
    if column.name == table.schema.nominal:
        return _("the nominal value")
    if column.kind == "standard":
        return _("the standard for %(symbol)s") % {"symbol": symbol}
    if column.type == "series" and column.fewest == 2:
        return _("two readings of %(symbol)s") % {"symbol": symbol}
    return symbol


def _amount(symbol: str, cell: Cell) -> Amount | None:
    """In the unit in which it was typed."""
    if cell.typed:
        return Amount(symbol=symbol, value=digits(cell.typed.value), unit=cell.typed.unit)
    return None if cell.value is None else Amount(symbol=symbol, value=plain_text(cell.value), unit=cell.unit)


@precise
def _printed_mean(values: list[Decimal], used: str | None) -> str:
    """The one that the result `used`, once there is a result, to one place more than the readings have."""
    if len(values) == 1:
        return digits(values[0])
    mean = mean_of(values) if used is None else Decimal(used)
    place = min(int(value.as_tuple().exponent) for value in values) - 1
    if mean:
        place = max(place, mean.adjusted() - 19)
    return digits(mean.quantize(Decimal(1).scaleb(place), "ROUND_HALF_UP"))
