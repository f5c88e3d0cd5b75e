"""A whole budget resolved: its inputs, one graph of all its equations, and a measurement for each stated result."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import DecimalException

from calculations.engine.budget import warnings as budget_warnings
from calculations.engine.budget.budget import BudgetData
from calculations.engine.budget.fits.fitted import Fitted, curve_functions, with_coefficients
from calculations.engine.budget.model import Model, Output, build_model
from calculations.engine.budget.quantities import Quantity
from calculations.engine.errors import BudgetError, BudgetWarning
from calculations.engine.expressions.amounts import read_parameters
from calculations.engine.expressions.checks.temperature import check_scales
from calculations.engine.expressions.derivatives import Slopes, differentiate
from calculations.engine.expressions.equations import Equation, needed_by
from calculations.engine.expressions.graph import Graph, SymbolValue
from calculations.engine.propagation.correlation import Group, find_groups, fitted_groups
from calculations.engine.propagation.measurement import Measurement, linearise
from calculations.engine.units.numbers import precise
from calculations.engine.units.unit_parser import parse_unit


@dataclass(frozen=True)
class ResolvedBudget:
    model: Model
    quantities: list[Quantity]  # in the budget's order
    groups: list[Group]  # of all the uncertain inputs that some equation uses
    measurements: tuple[Measurement, ...]  # of the stated results, in their order
    fits: tuple[Fitted, ...] = ()

    @property
    def graph(self) -> Graph:
        return self.model.graph


@precise
def resolve(budget: BudgetData) -> ResolvedBudget:
    try:
        return _resolve(budget)
    except DecimalException:
        message = "The model overflows at the estimates. Check the values and the exponents."
        raise BudgetError("model", message, code="overflow") from None


def _resolve(budget: BudgetData) -> ResolvedBudget:
    if not budget.results:
        parse_unit(budget.unit)  # for its error
    parameters = read_parameters(budget.parameters)
    by_key = _quantities(budget, parameters)
    fits = tuple(Fitted(fit, index, parameters) for index, fit in enumerate(budget.fits))
    quantities = with_coefficients(by_key, fits, parameters)
    model = build_model(budget, quantities, parameters, curve_functions(fits))
    uncertain = {quantity.key for quantity in quantities if quantity.u and quantity.key in model.graph.leaves}
    groups = find_groups(by_key, uncertain, budget.correlations, budget.paired)
    groups += fitted_groups([fit.curve for fit in fits], uncertain)

    measurements = tuple(linearise(model, output, quantities, groups) for output in model.results)
    used = {key for measurement in measurements for key in measurement.graph.leaves}
    about_symbols = list(budget_warnings.about_symbols(list(by_key.values()), used, model.graph))
    for measurement in measurements:
        # What is wrong with an input that serves only other results is said with those.
        own = [q for q in quantities if q.key in measurement.graph.leaves or q.key not in used]
        measurement.warnings[:0] = [
            *model.warnings,
            *(warning for quantity in own for warning in quantity.warnings),
            *about_symbols,
            *(warning for fit in fits for warning in fit.warnings(measurement.graph, used)),
            *_ModelChecks(model, measurement.output, own, parameters).placed(measurement),
        ]
    # A unit that the budget gives to an intermediate result can be as wrong as a stated one's.
    said = {warning for measurement in measurements for warning in measurement.warnings}
    for output in (each for each in model.intermediates if each.unit):
        found = _ModelChecks(model, output, [], {}).placed(linearise(model, output, quantities, groups))
        measurements[0].warnings.extend(warning for warning in found if warning not in said)
        said.update(found)
    return ResolvedBudget(model, quantities, groups, measurements, fits)


def _quantities(budget: BudgetData, parameters: Mapping[str, SymbolValue]) -> dict[str, Quantity]:
    by_key: dict[str, Quantity] = {}
    for index, typed in enumerate(budget.inputs):
        quantity = Quantity(typed, f"inputs.{index}", parameters)
        if quantity.key in by_key or quantity.key in parameters:
            other = "another input" if quantity.key in by_key else "a parameter"
            message = f"Input {quantity.symbol} has the same symbol as {other}. Rename one of them."
            raise BudgetError(f"{quantity.path}.symbol", message, code="duplicate_symbol", symbol=quantity.symbol)
        by_key[quantity.key] = quantity
    return by_key


@dataclass(frozen=True)
class _ModelChecks:
    """The checks of units see a result whole, as if it were one equation.

    What they find is put down to the first equation, in working order, that shows it without the later ones.
    """

    model: Model
    output: Output
    quantities: Sequence[Quantity]
    parameters: Mapping[str, SymbolValue]

    def placed(self, measurement: Measurement) -> list[BudgetWarning]:
        equation = self.output.equation
        if equation is None or equation.is_alone:
            return self._run(measurement.graph, measurement.slopes)
        try:
            warnings = self._run(measurement.graph, measurement.slopes)
        except BudgetError as error:
            culprits = (each for each, _, said in self._earlier(equation) if said == error.message)
            raise next(culprits, equation).error(error) from None
        waiting = {warning for warning in warnings if warning.field == "model"}
        culprit_of: dict[BudgetWarning, Equation] = {}
        if waiting:
            for each, found, _ in self._earlier(equation):
                culprit_of = dict.fromkeys(found, each) | culprit_of
                if waiting <= culprit_of.keys():
                    break
        return [culprit_of.get(each, equation).warning(each) if each in waiting else each for each in warnings]

    def _earlier(self, equation: Equation) -> Iterator[tuple[Equation, list[BudgetWarning], str]]:
        """Each equation before this one, with its warnings and the message of its error."""
        for each in needed_by(equation, self.model.equations)[:-1]:
            graph = self.model.graph.towards(each.key)
            try:
                yield each, self._run(graph, differentiate(graph, self.model.derivatives)), ""
            except BudgetError as error:
                yield each, [], error.message

    def _run(self, graph: Graph, slopes: Slopes) -> list[BudgetWarning]:
        unit = parse_unit(self.output.unit)
        warnings = [
            *budget_warnings.about_units(self.output.unit, self.quantities, self.parameters, graph),
            *budget_warnings.about_plain_numbers(graph, unit),
            *check_scales(graph, slopes, unit),
        ]
        return [replace(each, field=self.output.unit_field) if each.field == "unit" else each for each in warnings]
