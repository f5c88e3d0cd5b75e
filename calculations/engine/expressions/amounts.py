"""Amounts: a number, a number with a unit, a percentage, or a formula of the parameters."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal

from calculations.engine import limits
from calculations.engine.errors import BudgetError, quoted
from calculations.engine.expressions.checks.conversions import repeated_conversions
from calculations.engine.expressions.checks.levels import check_levels
from calculations.engine.expressions.checks.powers import trace
from calculations.engine.expressions.checks.temperature import unit_of_formula
from calculations.engine.expressions.graph import Graph, GraphStep, SymbolValue
from calculations.engine.expressions.parser import parse_formula
from calculations.engine.expressions.symbols import checked_symbol, symbol_key
from calculations.engine.units.conversion import advice_on, convert, describe, in_words
from calculations.engine.units.numbers import precise, split_amount, tidied
from calculations.engine.units.unit import Unit
from calculations.engine.units.unit_parser import parse_unit
from calculations.engine.units.unit_table import STRAINS

Amount = str | int | float | Decimal


@dataclass(frozen=True)
class TypedAmount:
    """An amount as read. With a `unit` of its own, `value` is in that unit; a formula's result may have none."""

    value: Decimal
    unit: str = ""
    derived: SymbolValue | None = None  # the result of a formula that combines units, in SI
    relative: bool = False  # a formula whose result is a share of something
    graph: Graph | None = field(default=None, compare=False, repr=False)  # of a formula that has units

    def repeated_conversions(self, unit: Unit | None) -> list[str]:
        """A sentence for each conversion that its formula seems to repeat on the way to `unit`."""
        return repeated_conversions(self.graph, unit) if self.graph else []


def text_of(amount: object) -> str:
    """A float is read from its shortest text, which is what was typed."""
    if isinstance(amount, str):
        return amount
    if isinstance(amount, float) and math.isfinite(amount):
        return repr(float(amount))
    if isinstance(amount, Decimal) and amount.is_finite():
        return str(amount)
    if isinstance(amount, int) and not isinstance(amount, bool) and amount.bit_length() <= 400:
        return str(amount)
    message = f"{quoted(amount)} is not a number. Give a finite number, such as 0.05."
    raise BudgetError("", message, code="invalid_number")


def is_formula(text: str) -> bool:
    return text.lstrip().startswith("=")


def read(amount: object, parameters: Mapping[str, SymbolValue], wanted: str | None = None) -> TypedAmount:
    """`wanted` is the unit that it is for, if known: a function's temperature then comes out on that scale."""
    text = text_of(amount)
    if is_formula(text):
        return _calculated(text, parameters, wanted)
    try:
        return TypedAmount(*split_amount(text))
    except ValueError as cause:
        raise BudgetError("", str(cause), code="invalid_number") from None


def _calculated(text: str, parameters: Mapping[str, SymbolValue], wanted: str | None) -> TypedAmount:
    if len(text) > limits.AMOUNT_LENGTH:
        message = f"An amount may have at most {limits.AMOUNT_LENGTH} characters."
        raise BudgetError("", message, code="limit_exceeded", limit=limits.AMOUNT_LENGTH)
    graph = Graph(parameters, "formula")
    index = graph.add(parse_formula(text.replace("=", " ", 1)).tree)
    graph.stated(index, parse_unit(wanted) if wanted else None)
    result = graph.result
    leaves = [step for step in graph.steps if not step.arguments]
    unit = unit_of_formula(graph)
    if unit:
        return TypedAmount(tidied(result.value / parse_unit(unit).factor), unit, graph=graph)
    if not result.dimension and not any(leaf.unit or leaf.dimension for leaf in leaves):
        return TypedAmount(result.value)
    shares = any(parse_unit(leaf.unit).is_relative for leaf in leaves)
    # In "= 0.5 [%] * reading" a parameter without a unit is already what the share is taken of.
    bare = any(leaf.symbol and not leaf.unit and not leaf.dimension for leaf in leaves)
    is_share = shares and not bare and not result.dimension and not trace(graph, _is_angle_or_strain)[-1]
    return TypedAmount(result.value, "", SymbolValue(result.value, result.dimension), is_share, graph)


def _is_angle_or_strain(leaf: GraphStep) -> bool:
    """A share of one has no dimension, and yet is an amount."""
    unit = parse_unit(leaf.unit)
    return bool(unit.names) and not unit.dimension and not unit.is_relative


def in_unit(typed: TypedAmount, unit_text: str, percent_of: Decimal | None = None) -> Decimal:
    if not typed.unit and not typed.derived:
        return typed.value
    unit, own = parse_unit(unit_text), parse_unit(typed.unit)
    if typed.graph:
        check_levels(typed.graph, unit)  # for its error: an amount need not be a level
    # 5 µm/m is itself an angle or a strain, not a share of one.
    is_slope = (unit.is_angle or bool(unit.names & STRAINS)) and own.names in ({"m"}, {"in", "µin"}, {"in", "uin"})
    if percent_of is not None and (typed.relative or own.is_relative) and not unit.is_relative and not is_slope:
        return typed.value * own.factor * abs(percent_of)
    if not typed.derived:
        return convert(typed.value, typed.unit, unit_text)
    if typed.derived.dimension != unit.dimension:
        units = [unit_text, *typed.graph.units] if typed.graph else []
        advice = advice_on(units, "Give each parameter its unit, and each number its unit in square brackets.")
        raise BudgetError(
            "",
            f"The formula's result is {in_words(describe(typed.derived.dimension))}, but it must be "
            f"{in_words(unit_text)}. {advice}",
            code="dimension_mismatch",
            unit=describe(typed.derived.dimension),
            expected_unit=unit_text,
        )
    return tidied(typed.value / unit.factor)


def read_parameters(parameters: Mapping[str, object]) -> dict[str, SymbolValue]:
    """Their values by symbol key. One may be a formula of others, in any order."""
    if len(parameters) > limits.PARAMETERS:
        message = f"A budget may have at most {limits.PARAMETERS} parameters."
        raise BudgetError("parameters", message, code="limit_exceeded", limit=limits.PARAMETERS)
    values: dict[str, SymbolValue] = {}
    waiting: dict[str, tuple[str, set[str]]] = {}
    for name, amount in parameters.items():
        key = symbol_key(checked_symbol(name, f"parameters.{str(name)[: limits.NAME_LENGTH]}"))
        if key in waiting:
            message = f"The parameter {name} is given twice. Remove one."
            raise BudgetError(f"parameters.{name}", message, code="duplicate_symbol", symbol=name)
        try:
            text = text_of(amount)[: limits.AMOUNT_LENGTH + 1]
            used = parse_formula(text.replace("=", " ", 1)).symbols if is_formula(text) else ()
        except BudgetError as error:
            raise _of_parameter(name, error) from None
        waiting[key] = name, {symbol_key(symbol) for symbol in used}
    while waiting:
        ready = [key for key, (_, used) in waiting.items() if used.isdisjoint(waiting)]
        if not ready:
            name, _ = next(iter(waiting.values()))
            message = "The formulas of the parameters go in a circle. Give one of them as a number."
            raise _of_parameter(name, BudgetError("", message, code="undefined"))
        for key in ready:
            name, _ = waiting.pop(key)
            try:
                typed = read(parameters[name], values)
                unit = parse_unit(typed.unit)
            except BudgetError as error:
                raise _of_parameter(name, error) from None
            value = typed.derived or SymbolValue(typed.value * unit.factor, unit.dimension, typed.unit)
            values[key] = replace(value, conversions=tuple(typed.repeated_conversions(None)))
    return values


def _of_parameter(name: str, error: BudgetError) -> BudgetError:
    return error.at(f"parameters.{name}", f"Parameter {name}: ", parameter=name)


@precise
def amount_in(
    text: Amount, unit: str, parameters: Mapping[str, Amount] | None = None, percent_of: Decimal | None = None
) -> Decimal:
    """Any typed amount in `unit`. A percentage is taken of |percent_of|, unless `unit` is itself relative."""
    values = read_parameters(parameters or {})
    try:
        return in_unit(read(text, values, unit), unit, percent_of)
    except BudgetError as error:
        raise error.at("") from None
