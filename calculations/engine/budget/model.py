"""A budget's model as an expression graph: from its equations, or as the weighted sum of its inputs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from calculations.engine.budget.budget import BudgetData
from calculations.engine.budget.quantities import Quantity
from calculations.engine.budget.schema import Result
from calculations.engine.errors import BudgetError, BudgetWarning
from calculations.engine.expressions import amounts
from calculations.engine.expressions.equations import Equation, in_working_order, parse_equations
from calculations.engine.expressions.functions.definition import Derivatives
from calculations.engine.expressions.graph import CurveFunction, Graph, SymbolValue
from calculations.engine.expressions.symbols import suggestion, symbol_key
from calculations.engine.units.conversion import advice_on, describe, in_words
from calculations.engine.units.unit import DECIBEL, Unit, combine
from calculations.engine.units.unit_parser import parse_unit


@dataclass(frozen=True)
class Output:
    """An equation's value, with what the budget says of it."""

    symbol: str
    unit: str = ""
    description: str = ""
    path: str = ""  # of its entry in the budget, if it has one
    equation: Equation | None = None  # a weighted sum has none

    @property
    def key(self) -> str:
        return symbol_key(self.symbol)

    @property
    def unit_field(self) -> str:
        return f"{self.path}.unit" if self.path else "unit"

    def error(self, error: BudgetError) -> BudgetError:
        return self.equation.error(error) if self.equation else error

    def warning(self, warning: BudgetWarning) -> BudgetWarning:
        return self.equation.warning(warning) if self.equation else warning


@dataclass(frozen=True)
class Model:
    graph: Graph  # with an output for each equation
    equations: list[Equation]  # in working order
    results: list[Output]
    intermediates: list[Output]  # in the order typed
    warnings: list[BudgetWarning]
    derivatives: dict[int, Derivatives | None] = field(default_factory=dict)  # of its steps, as they are found


def build_model(
    budget: BudgetData,
    quantities: Sequence[Quantity],
    parameters: Mapping[str, SymbolValue],
    curves: Mapping[str, CurveFunction],
) -> Model:
    values = dict(parameters)
    for quantity in quantities:
        value = quantity.estimate * quantity.unit.factor
        values[quantity.key] = SymbolValue(value, quantity.unit.dimension, quantity.typed.unit, bool(quantity.u))
    if budget.fits and not budget.model:
        raise BudgetError("model", "The model is missing. Write the equation that uses the fit.", code="missing")
    _check_sensitivities(bool(budget.model), quantities)
    if not budget.model:
        if len(budget.results) > 1 or budget.intermediates:
            raise BudgetError("model", "The model is missing. Write an equation for each result.", code="missing")
        graph, warnings = _weighted_sum(values, budget.unit, quantities, parameters)
        output = Output("y", budget.unit)
        if budget.results:
            output = Output(**vars(budget.results[0]), path="results.0")
        graph.outputs[output.key] = len(graph.steps) - 1
        return Model(graph, [], [output], [], warnings)

    equations = parse_equations(budget.model, curves)
    for equation in equations:
        if equation.key in values and not equation.is_alone:
            other = "a parameter" if equation.key in parameters else "an input"
            message = f"{equation.symbol} is defined twice: it is also {other}. Rename or remove one."
            raise equation.error(BudgetError("model", message, code="duplicate_symbol", symbol=equation.symbol))
    ordered = in_working_order(equations)
    unclaimed = {equation.key: equation for equation in equations}
    results = _listed(budget.results, "results", equations, unclaimed)
    if not results:
        results = [Output(equations[0].symbol, budget.unit, equation=unclaimed.pop(equations[0].key))]
    described = {output.key: output for output in _listed(budget.intermediates, "intermediates", equations, unclaimed)}
    stated = {output.key for output in results}
    others = [described.get(e.key, Output(e.symbol, equation=e)) for e in equations if e.key not in stated]

    graph = _graph_of(ordered, values, curves)
    for output in (*results, *others):
        has_unit = bool(output.unit) or output.key in stated
        try:
            unit = parse_unit(output.unit) if has_unit else None
            graph.outputs[output.key] = graph.stated(graph.outputs[output.key], unit)
            if has_unit:
                _check_unit(graph, output)
        except BudgetError as error:
            raise output.error(error.at(output.unit_field)) from None
    return Model(graph, ordered, results, others, [])


def _graph_of(
    ordered: Sequence[Equation], values: Mapping[str, SymbolValue], curves: Mapping[str, CurveFunction]
) -> Graph:
    graph = Graph(
        values, curves=curves, defined=tuple(equation.symbol for equation in ordered if not equation.is_alone)
    )
    for equation in ordered:
        try:
            graph.outputs[equation.key] = graph.add(equation.tree)
        except BudgetError as error:
            raise equation.error(error) from None
    return graph


def _listed(
    entries: Sequence[Result], name: str, equations: Sequence[Equation], unclaimed: dict[str, Equation]
) -> list[Output]:
    """Each entry takes its equation out of `unclaimed`."""
    outputs = []
    for index, entry in enumerate(entries):
        key, path = symbol_key(entry.symbol), f"{name}.{index}"
        if key in unclaimed:
            outputs.append(Output(entry.symbol, entry.unit, entry.description, path, unclaimed.pop(key)))
        elif any(equation.key == key for equation in equations):
            message = f"{entry.symbol} is listed twice among the results and the intermediate results. Remove one."
            raise BudgetError(f"{path}.symbol", message, code="duplicate_symbol", symbol=entry.symbol)
        else:
            advice = suggestion(entry.symbol, (equation.symbol for equation in equations))
            message = f"No equation defines the result {entry.symbol}.{advice or ' Add its line to the model.'}"
            raise BudgetError(f"{path}.symbol", message, code="unknown_symbol", symbol=entry.symbol)
    return outputs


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


def _check_unit(graph: Graph, output: Output) -> None:
    unit_text = output.unit
    unit, result = parse_unit(unit_text), graph.steps[graph.outputs[output.key]]
    if unit.dimension == DECIBEL and not result.dimension and not result.unit:
        return
    if result.dimension != unit.dimension:
        advice = advice_on([unit_text, *graph.units], "Check the units of the result and the inputs.")
        if not result.dimension and not result.unit:
            advice += f" If the number is meant in {unit_text}, multiply it by 1 [{unit_text}]."
        if not unit_text and result.dimension:
            advice = "Give the result its unit."
        if output.equation and not output.equation.is_alone and not output.path:
            advice += " The first equation is the result, unless the budget lists its results."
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
    path = f"{quantity.path}.sensitivity"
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
            BudgetWarning("plain_number", message, path, {"input": quantity.symbol}) for message in repeated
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
    return weight, [BudgetWarning("sensitivity_unit", message, path, {"input": quantity.symbol})]
