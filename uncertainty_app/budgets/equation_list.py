"""The model's equations as the editor lists them, each with its value once there is one."""

from dataclasses import dataclass
from decimal import Decimal

from calculations import engine
from calculations.engine import BudgetError, Evaluation, Intermediate, limits
from uncertainty_app.presentation.numbers import beside, significant, with_unit


@dataclass(frozen=True)
class ListedEquation:
    line: int
    text: str
    symbol: str
    is_read: bool
    estimate: str = ""
    u: str = ""


def defined_symbol(equation: str) -> str:
    """The left side, even while the right one cannot be read. Empty if there is none."""
    left, equals, _right = equation.partition("=")
    left = left.strip()
    return left if equals and engine.symbol_end(left, 0) == len(left) else ""


def listed_equations(model: str, evaluation: Evaluation | None) -> list[ListedEquation]:
    values: dict[str, Evaluation | Intermediate] = {}
    if evaluation:
        values = {engine.symbol_key(each.symbol): each for each in evaluation.intermediates}
        values |= {engine.symbol_key(symbol): result for symbol, result in evaluation.results.items()}
    listed = []
    for line, text in engine.split_equations(model.strip())[: limits.EQUATIONS]:
        try:
            symbol, is_read = engine.parse_model(text, None).symbol, True
        except BudgetError:
            symbol, is_read = defined_symbol(text), False
        figures = _figures(values[engine.symbol_key(symbol)]) if engine.symbol_key(symbol) in values else ()
        listed.append(ListedEquation(line, text, symbol, is_read, *figures))
    return listed


def _figures(value: Evaluation | Intermediate) -> tuple[str, str]:
    estimate = beside(Decimal(value.estimate_text), value.u)
    return with_unit(estimate, value.unit), with_unit(significant(value.u), value.unit)
