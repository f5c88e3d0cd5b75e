"""A fit as a resolved budget holds it."""

from collections.abc import Iterator, Mapping, Sequence, Set

from calculations.engine.budget.fits.calls import CurveCalls
from calculations.engine.budget.fits.curve import resolve_curve
from calculations.engine.budget.fits.fitted_range import outside_range
from calculations.engine.budget.fits.points import Parameters
from calculations.engine.budget.fits.schema import Fit, in_fit
from calculations.engine.budget.quantities import Quantity
from calculations.engine.errors import BudgetError, BudgetWarning
from calculations.engine.expressions.functions.table import FUNCTIONS
from calculations.engine.expressions.graph import CurveFunction, Graph
from calculations.engine.expressions.symbols import symbol_key


class Fitted:
    def __init__(self, fit: Fit, index: int, parameters: Parameters) -> None:
        self.curve = resolve_curve(fit, index, parameters)
        self.coefficients = tuple(self.curve.quantities)
        self.calls = CurveCalls(self.curve)

    def warnings(self, graph: Graph, used: Set[str]) -> Iterator[BudgetWarning]:
        """For the result of `graph`. `used` are the symbols that reach any stated result."""
        keys = {quantity.key for quantity in self.coefficients}
        if keys.isdisjoint(used):
            message = f"No stated result uses fit {self.curve.label}, so it adds nothing to U. Use it or remove it."
            yield BudgetWarning("unused_input", message, f"fits.{self.curve.index}", {"fit": self.curve.label})
        elif not keys.isdisjoint(graph.leaves):
            yield from self.curve.warnings
            yield from outside_range(self.calls, graph)


def with_coefficients(inputs: Mapping[str, Quantity], fits: Sequence[Fitted], parameters: Parameters) -> list[Quantity]:
    """The inputs, and after them the coefficients of each fit."""
    quantities = dict(inputs)
    for fitted in fits:
        for coefficient in fitted.coefficients:
            if coefficient.key in quantities or coefficient.key in parameters:
                message = (
                    f"The coefficient {coefficient.symbol} has the same symbol as an input, a parameter or another "
                    "coefficient. Rename or remove one."
                )
                error = BudgetError("coefficients", message, code="duplicate_symbol", symbol=coefficient.symbol)
                raise in_fit(error, fitted.curve.index, fitted.curve.fit.name)
            quantities[coefficient.key] = coefficient
    return list(quantities.values())


def curve_functions(fits: Sequence[Fitted]) -> dict[str, CurveFunction]:
    """What a model may call, by symbol key."""
    functions: dict[str, CurveFunction] = {}
    for fitted in fits:
        fit = fitted.curve.fit
        for name, function in zip(fit.functions, (fitted.calls.forward, fitted.calls.inverse), strict=False):
            if symbol_key(name) in functions or name in (*FUNCTIONS, "log"):
                message = f"{name} is already the name of a function or of another fit. Choose another name."
                error = BudgetError("name", message, code="duplicate_symbol", symbol=name)
                raise in_fit(error, fitted.curve.index, fit.name)
            functions[symbol_key(name)] = function
    return functions
