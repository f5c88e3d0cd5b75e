"""A fit as a resolved budget holds it."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from calculations.engine.budget.fits.calls import CurveCalls
from calculations.engine.budget.fits.curve import resolve_curve
from calculations.engine.budget.fits.fitted_range import outside_range
from calculations.engine.budget.fits.points import Parameters
from calculations.engine.budget.fits.schema import Fit, in_fit
from calculations.engine.errors import BudgetError, BudgetWarning
from calculations.engine.expressions.graph import Graph
from calculations.engine.expressions.parser import FUNCTIONS
from calculations.engine.expressions.symbols import symbol_key

CurveFunction = Callable[[Graph, int], int]


class Fitted:
    def __init__(self, fit: Fit, index: int, parameters: Parameters) -> None:
        self.curve = resolve_curve(fit, index, parameters)
        self.coefficients = tuple(self.curve.quantities)
        self.matrix = np.array(self.curve.correlations, dtype=float)
        self.warnings = self.curve.warnings
        self.calls = CurveCalls(self.curve)

    def check_use(self, graph: Graph) -> Iterator[BudgetWarning]:
        return outside_range(self.calls, graph)

    def to_dict(self) -> dict[str, Any]:
        return self.curve.result().to_dict()


def resolve_fit(fit: Fit, path: str, parameters: Parameters) -> Fitted:
    return Fitted(fit, int(path.removeprefix("fits.")), parameters)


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
