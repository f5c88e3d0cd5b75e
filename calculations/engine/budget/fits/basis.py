"""The functions that a fit's coefficients multiply: powers, or formulas. Both take z = x − origin, in x's unit."""

from collections.abc import Sequence
from decimal import Decimal

from calculations.engine.budget.fits.points import Parameters
from calculations.engine.budget.fits.schema import Fit
from calculations.engine.errors import BudgetError
from calculations.engine.expressions.derivatives import differentiate
from calculations.engine.expressions.graph import Graph, SymbolValue
from calculations.engine.expressions.parser import parse_formula
from calculations.engine.units.conversion import describe, in_words
from calculations.engine.units.unit import NO_UNIT, Dimension, combine
from calculations.engine.units.unit_parser import parse_unit


def unit_per(unit: str, divisor: str, power: int = 1) -> str:
    if divisor in NO_UNIT or not power:
        return unit
    # °C per °C is a plain number, and °C per °C² is 1/°C. A level keeps its unit, as a plain multiple of one is a slip.
    if unit == divisor and not parse_unit(unit).level:
        return unit_per("", divisor, power - 1)
    raised = _bracketed(divisor) + {1: "", 2: "²", 3: "³", 4: "⁴"}.get(power, f"^{power}")
    return f"{_bracketed(unit or '1')}/{raised}"


def _bracketed(unit: str) -> str:
    is_one_word = unit == "1" or all(character.isalpha() or character in "°%" for character in unit)
    return unit if is_one_word else f"({unit})"


class Powers:
    def __init__(self, fit: Fit) -> None:
        self.count = len(fit.coefficients)
        self.units = [unit_per(fit.y_unit, fit.x_unit, power) for power in range(self.count)]

    def values(self, z: Decimal) -> list[Decimal]:
        row = [Decimal(1)]
        while len(row) < self.count:
            row.append(row[-1] * z)
        return row

    def slopes(self, z: Decimal) -> list[Decimal]:
        return [Decimal(0), *(power * value for power, value in enumerate(self.values(z)[:-1], start=1))]

    def add_to(self, graph: Graph, coefficients: Sequence[int], z: int) -> int:
        """The curve at the step z, by Horner's rule."""
        total = coefficients[-1]
        for coefficient in reversed(coefficients[:-1]):
            total = graph.total([coefficient, graph.apply("*", [total, z])], [1, 1])
        return total


class Formula:
    """A formula of x and the parameters."""

    def __init__(self, text: str, x_unit: str, parameters: Parameters) -> None:
        self.tree = parse_formula(text.removeprefix("=")).tree
        self.x_unit, self.parameters = x_unit, parameters

    def at(self, z: Decimal) -> Graph:
        unit = parse_unit(self.x_unit)
        x = SymbolValue(z * unit.factor, unit.dimension, self.x_unit)
        graph = Graph({**self.parameters, "x": x}, "formula")
        graph.add(self.tree)
        return graph


class Formulas:
    def __init__(self, fit: Fit, parameters: Parameters, z: Decimal) -> None:
        """`z` is any place where the formulas have a value."""
        texts = fit.basis or ()
        if len(texts) != len(fit.coefficients):
            message = f"It has {len(fit.coefficients)} coefficients but {len(texts)} basis functions, not one each."
            raise BudgetError("basis", message, code="unequal_lengths")
        self.x_factor = parse_unit(fit.x_unit).factor
        self.formulas: list[Formula] = []
        self.graphs: list[Graph] = []
        for number, text in enumerate(texts, start=1):
            try:
                self.formulas.append(Formula(text, fit.x_unit, parameters))
                self.graphs.append(self.formulas[-1].at(z))
            except BudgetError as error:
                raise error.at("basis", f"Basis function {number}: ") from None
        self.units = [_coefficient_unit(fit, graph.result.dimension) for graph in self.graphs]
        # What turns a formula's value in SI into y's unit per its coefficient's unit.
        self.factors = [parse_unit(unit).factor / parse_unit(fit.y_unit).factor for unit in self.units]

    def values(self, z: Decimal) -> list[Decimal]:
        return [
            formula.at(z).result.value * factor for formula, factor in zip(self.formulas, self.factors, strict=True)
        ]

    def slopes(self, z: Decimal) -> list[Decimal]:
        row = []
        for formula, factor in zip(self.formulas, self.factors, strict=True):
            graph = formula.at(z)
            slope = differentiate(graph).of_result[graph.leaves["x"]] if "x" in graph.leaves else Decimal(0)
            row.append(slope * factor * self.x_factor)
        return row

    def add_to(self, graph: Graph, coefficients: Sequence[int], z: int) -> int:
        pairs = zip(coefficients, self.graphs, strict=True)
        terms = [graph.apply("*", [coefficient, _copy(formula, graph, z)]) for coefficient, formula in pairs]
        return graph.total(terms, [1] * len(terms))


def _copy(formula: Graph, graph: Graph, z: int) -> int:
    """Add a formula's steps to a model's graph, with the step z for its x."""
    copies: list[int] = []
    for step in formula.steps:
        arguments = [copies[index] for index in step.arguments]
        if step.symbol == "x":
            copies.append(z)
        elif not arguments:
            copies.append(graph.constant(step.value, step.dimension))
        elif step.operation == "+":
            copies.append(graph.total(arguments, list(step.signs)))
        else:
            copies.append(graph.apply(step.operation, arguments))
    return copies[-1]


def _coefficient_unit(fit: Fit, dimension: Dimension) -> str:
    x_dimension = parse_unit(fit.x_unit).dimension
    for power in range(20):
        if combine((), x_dimension, power) == dimension:
            return unit_per(fit.y_unit, fit.x_unit, power)
    return unit_per(fit.y_unit, describe(dimension))


def stated_slopes(fit: Fit, parameters: Parameters, places: Sequence[Decimal]) -> list[Decimal]:
    """dy/dx by the fit's `slope`, as from a sensor's standard curve."""
    unit_text = unit_per(fit.y_unit, fit.x_unit)
    unit = parse_unit(unit_text)
    try:
        formula = Formula(fit.slope, fit.x_unit, parameters)
        results = [formula.at(z).result for z in places]
    except BudgetError as error:
        raise error.at("slope", "The slope: ") from None
    if results[0].dimension != unit.dimension:
        message = f"The slope is {results[0].unit_in_words}, but it must be {in_words(unit_text)}."
        raise BudgetError(
            "slope", message, code="dimension_mismatch", unit=results[0].unit_text, expected_unit=unit_text
        )
    return [result.value / unit.factor for result in results]


Basis = Powers | Formulas
