"""A budget's model as an expression graph: from its equation, or as the weighted sum of its inputs."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from calculations.engine.budget.quantities import Quantity
from calculations.engine.errors import BudgetError, BudgetWarning
from calculations.engine.expressions import amounts
from calculations.engine.expressions.graph import Graph, SymbolValue
from calculations.engine.expressions.parser import parse_model
from calculations.engine.units.conversion import advice_on, describe, in_words
from calculations.engine.units.unit import DECIBEL, Unit, combine
from calculations.engine.units.unit_parser import parse_unit


def build_graph(
    model: str, unit: str, quantities: Sequence[Quantity], parameters: Mapping[str, SymbolValue]
) -> tuple[str, Graph, list[BudgetWarning]]:
    """The result's symbol, and the graph whose last step is the result."""
    values = dict(parameters)
    for quantity in quantities:
        value = quantity.estimate * quantity.unit.factor
        values[quantity.key] = SymbolValue(value, quantity.unit.dimension, quantity.typed.unit, bool(quantity.u))
    _check_sensitivities(bool(model), quantities)
    if not model:
        return "y", *_weighted_sum(values, unit, quantities, parameters)
    parsed = parse_model(model)
    graph = Graph(values)
    graph.add(parsed.tree)
    _check_result(graph, unit)
    return parsed.symbol, graph, []


def _check_sensitivities(has_model: bool, quantities: Sequence[Quantity]) -> None:
    without = [quantity for quantity in quantities if quantity.typed.sensitivity is None]
    advice = "Write a model, or give every input its sensitivity."
    if not has_model and len(without) == len(quantities):
        message = f"The model is missing, and {without[0].symbol} has no sensitivity. {advice}"
        raise BudgetError("model", message, code="missing")
    for quantity in quantities:
        if has_model and quantity.typed.sensitivity is not None:
            message = "The model gives the sensitivities. Remove this field, or the model."
            raise BudgetError("sensitivity", message, code="not_allowed").in_input(quantity.path, quantity.symbol)
        if not has_model and quantity.typed.sensitivity is None:
            raise BudgetError("sensitivity", advice, code="missing").in_input(quantity.path, quantity.symbol)


def _check_result(graph: Graph, unit_text: str) -> None:
    unit, result = parse_unit(unit_text), graph.result
    if unit.dimension == DECIBEL and not result.dimension and not result.unit:
        return
    if result.dimension != unit.dimension:
        advice = advice_on([unit_text, *graph.units], "Check the units of the result and the inputs.")
        if not result.dimension and not result.unit:
            advice += f" If the number is meant in {unit_text}, multiply it by 1 [{unit_text}]."
        message = (
            f"The model's result is {result.unit_in_words}, but the budget wants it "
            f"{in_words(unit_text) if unit_text else 'with no unit'}. {advice}"
        )
        raise BudgetError("unit", message, code="dimension_mismatch", unit=result.unit_text, expected_unit=unit_text)


def _weighted_sum(
    values: dict[str, SymbolValue],
    unit_text: str,
    quantities: Sequence[Quantity],
    parameters: Mapping[str, SymbolValue],
) -> tuple[Graph, list[BudgetWarning]]:
    graph = Graph(values, is_weighted_sum=True)
    terms, warnings = [], []
    for quantity in sorted(quantities, key=lambda quantity: quantity.key):
        try:
            weight, warning = _weight(quantity, unit_text, parameters)
        except BudgetError as error:
            raise error.at("sensitivity").in_input(quantity.path, quantity.symbol) from None
        warnings += warning
        name = f"sensitivity of {quantity.key}"  # no typed symbol has a space
        values[name] = weight
        terms.append(graph.apply("*", [graph.symbol(name), graph.symbol(quantity.key)]))
    graph.total(terms, [1] * len(terms))
    return graph, warnings


def _weight(
    quantity: Quantity, unit_text: str, parameters: Mapping[str, SymbolValue]
) -> tuple[SymbolValue, list[BudgetWarning]]:
    """A bare sensitivity is a pure number where the input converts to the result, else result units per input unit."""
    unit, own = parse_unit(unit_text), quantity.unit
    dimension = combine(unit.dimension, own.dimension, -1)
    typed = amounts.read(quantity.typed.sensitivity, parameters)
    field = f"{quantity.path}.sensitivity"
    if typed.unit or typed.derived:
        stated = parse_unit(typed.unit)
        weight = typed.derived or SymbolValue(typed.value * stated.factor, stated.dimension)
        if weight.dimension != dimension:
            raise BudgetError(
                "",
                f"It is {in_words(typed.unit or describe(weight.dimension))}, which does not take an input "
                f"{in_words(quantity.typed.unit)} to a result {in_words(unit_text)}. "
                + advice_on([typed.unit, quantity.typed.unit, unit_text]),
                code="dimension_mismatch",
                unit=typed.unit or describe(weight.dimension),
                expected_unit=describe(dimension),
            )
        repeated = typed.repeated_conversions(Unit(unit.factor / own.factor))
        return weight, [
            BudgetWarning("plain_number", message, field, {"input": quantity.symbol}) for message in repeated
        ]
    if own.dimension and not unit_text:
        message = f"The input is in {quantity.typed.unit} but the result has no unit. Set the result's unit."
        raise BudgetError("", message, code="dimension_mismatch", unit=quantity.typed.unit, expected_unit="")
    if dimension or not quantity.typed.unit:
        return SymbolValue(typed.value * unit.factor / own.factor, dimension), []
    if own.factor == unit.factor or abs(typed.value) in (Decimal(0), Decimal(1)):
        return SymbolValue(typed.value), []
    ratio = f"{typed.value} {unit_text or '1'}/{quantity.typed.unit}"
    if own.was_label or unit.was_label:
        message = (
            f"The sensitivity of {quantity.symbol} is taken as {ratio}, so it must hold the conversion of the unit. "
            f"Write it with that unit, or as {typed.value} m/m if it is a pure number."
        )
        weight = SymbolValue(typed.value * unit.factor / own.factor)
    else:
        message = (
            f"The sensitivity of {quantity.symbol} is taken as a pure number, and {quantity.typed.unit} is converted "
            f"to {unit_text or 'a plain number'} as well. If it already holds that conversion, write its unit: {ratio}."
        )
        weight = SymbolValue(typed.value)
    return weight, [BudgetWarning("sensitivity_unit", message, field, {"input": quantity.symbol})]
