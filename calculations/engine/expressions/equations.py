"""A model's text as equations, and the order in which they can be worked out."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter

from calculations.engine import limits
from calculations.engine.errors import BudgetError, BudgetWarning
from calculations.engine.expressions.parser import Node, parse_model
from calculations.engine.expressions.symbols import checked_symbol, symbol_end, symbol_key

_INVISIBLE = re.compile(r"[\s\u200b\ufeff]*")


@dataclass(frozen=True)
class Place:
    """Where an equation stands. A model's only equation needs no naming."""

    symbol: str  # empty where the left side cannot be read
    line: int  # counted from 1
    is_alone: bool

    @property
    def _opening(self) -> str:
        return f"Equation {self.symbol}, line {self.line}: " if self.symbol else f"Line {self.line}: "

    def error(self, error: BudgetError) -> BudgetError:
        if self.is_alone:
            return error
        placed = error.at(error.field, self._opening, equation=self.symbol, line=self.line)
        placed.reason = error.message
        return placed

    def warning(self, warning: BudgetWarning) -> BudgetWarning:
        if self.is_alone:
            return warning
        values = warning.values | {"equation": self.symbol, "line": self.line}
        return replace(warning, message=self._opening + warning.message, values=values)


@dataclass(frozen=True)
class Equation(Place):
    text: str
    tree: Node
    symbols: tuple[str, ...]  # on its right side, in order of first use

    @property
    def key(self) -> str:
        return symbol_key(self.symbol)


def split_equations(model: str) -> list[tuple[int, str]]:
    """Each equation's first line number and text. A line with no equals sign continues the one before."""
    found: list[tuple[int, list[str]]] = []
    for number, line in enumerate(model.splitlines(keepends=True), 1):
        left, equals, _ = line.partition("=")
        # In "y" and "= x" on two lines, the second has no left side of its own.
        is_blank = _INVISIBLE.fullmatch(left if found else line)
        if not is_blank and (equals or not found):
            found.append((number, []))
        if found:
            found[-1][1].append(line)
    return [(number, "".join(lines).rstrip()) for number, lines in found]


def parse_equations(model: str, curves: Collection[str] | None = None) -> tuple[Equation, ...]:
    """In the order typed. `curves` are as for `parse_model`. Raises BudgetError for the field "model"."""
    texts = split_equations(model)
    if len(texts) > limits.EQUATIONS:
        message = f"The model has {len(texts)} equations; the limit is {limits.EQUATIONS}."
        raise BudgetError("model", message, code="limit_exceeded", limit=limits.EQUATIONS)
    equations: dict[str, Equation] = {}
    for line, text in texts or [(1, model)]:
        place = Place(_left_side(text) if "=" in text else "y", line, is_alone=len(texts) <= 1)
        try:
            parsed = parse_model(text, curves, line)
            if not place.is_alone:
                checked_symbol(parsed.symbol, "model")
            if earlier := equations.get(symbol_key(parsed.symbol)):
                message = f"{parsed.symbol} is defined twice: line {earlier.line} defines it too. Rename or remove one."
                raise BudgetError("model", message, code="duplicate_symbol", symbol=parsed.symbol)
        except BudgetError as error:
            raise place.error(error) from None
        equation = Equation(parsed.symbol, line, place.is_alone, text, parsed.tree, parsed.symbols)
        equations[equation.key] = equation
    return tuple(equations.values())


def free_symbols(equations: Sequence[Equation]) -> tuple[str, ...]:
    """Those that must be inputs or parameters, in order of first use."""
    defined = _by_key(equations)
    used = (symbol for equation in equations for symbol in equation.symbols)
    return tuple(dict.fromkeys(symbol for symbol in used if symbol_key(symbol) not in defined))


def in_working_order(equations: Sequence[Equation]) -> list[Equation]:
    """Each after those that it uses."""
    defined = _by_key(equations)
    if not defined:
        return list(equations)
    uses = {key: list(_used(equation, defined)) for key, equation in defined.items()}
    try:
        return [defined[key] for key in TopologicalSorter(uses).static_order()]
    except CycleError as cause:
        circle = [defined[key] for key in reversed(cause.args[1])]
    symbols = [equation.symbol for equation in circle]
    message = (
        f"The equations go in a circle: {symbols[0]} needs {', which needs '.join(symbols[1:])}. "
        "Make one of them an input, or give it another symbol."
    )
    raise circle[0].error(BudgetError("model", message, code="circular", symbols=symbols[:-1]))


def needed_by(equation: Equation, ordered: Sequence[Equation]) -> list[Equation]:
    """It and the equations that it rests on, still in working order."""
    defined, needed = _by_key(ordered), {equation.key}
    for other in reversed(ordered):
        if other.key in needed:
            needed.update(_used(other, defined))
    return [other for other in ordered if other.key in needed]


def _by_key(equations: Sequence[Equation]) -> dict[str, Equation]:
    """An only equation defines nothing for itself: in x = x + dx, the right side is an input."""
    return {equation.key: equation for equation in equations if not equation.is_alone}


def _used(equation: Equation, defined: dict[str, Equation]) -> Iterator[str]:
    return (key for key in map(symbol_key, equation.symbols) if key in defined)


def _left_side(text: str) -> str:
    symbol = text.partition("=")[0].replace("\u200b", "").replace("\ufeff", "").strip()
    return symbol if symbol_end(symbol, 0) == len(symbol) else ""
