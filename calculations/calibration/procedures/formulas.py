"""Working out a formula in a row. Series, rows and cases are settled here, and the arithmetic by the engine."""

import operator
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Protocol

from calculations.calibration.procedures.cells import Address
from calculations.calibration.procedures.functions import of_cell, of_series
from calculations.calibration.procedures.lookups import look_up_amount
from calculations.calibration.procedures.naming import called
from calculations.calibration.procedures.schema import Column, Lookup
from calculations.calibration.procedures.values import (
    Blocked,
    Number,
    Series,
    Value,
    as_number,
    as_truth,
    each,
    kind_of,
    require_same_places,
)
from calculations.engine import (
    COMPARISONS,
    OF_CELLS,
    OF_SERIES,
    TABLE_FUNCTIONS,
    BudgetError,
    Call,
    Graph,
    Negation,
    Node,
    Power,
    Product,
    Quoted,
    Sum,
    Symbol,
    calculate,
    operands,
    parse_unit,
    symbol_key,
)
from calculations.engine import Number as Literal

_COMPARE = dict(
    zip(COMPARISONS, (operator.lt, operator.le, operator.gt, operator.ge, operator.eq, operator.ne), strict=True)
)


class FormulaScope(Protocol):
    """What a formula can see. Each method raises Blocked for a cell that is not ready."""

    @property
    def address(self) -> Address:
        """Of the cell that is being worked out."""

    @property
    def column(self) -> Column: ...

    @property
    def lookups(self) -> Mapping[str, Lookup]: ...

    def value(self, name: str) -> Value:
        """Of a cell, a constant, or a whole column such as "errors.E"."""

    def end(self, which: str, column: str) -> Value:
        """The "first" or the "last" cell of a whole column."""

    def previous(self) -> "FormulaScope": ...

    def once(self, call: Call, work: "Callable[[FormulaScope], Value]") -> Value:
        """What is the same for every row need be worked out only once."""

    def earlier_results(self, node: Node) -> dict[Hashable, Number]:
        """Where arithmetic on a series keeps its last results, so that one retyped reading costs one."""


class Interpreter:
    """Raises Blocked, or BudgetError for a fault of the formula itself. Callers set the precise context."""

    def __init__(self, row: FormulaScope) -> None:
        self.row = row
        self.graph: Graph | None = None  # of the last arithmetic
        self._units: dict[int, str] = {}  # that are wanted, by the node's identity

    def value_in(self, node: Node, unit: str) -> Value:
        """A function that gives a temperature or a humidity then gives it on that unit's scale."""
        self._units[id(node)] = unit
        return self.value(node)

    def value(self, node: Node) -> Value:
        if isinstance(node, Quoted):
            return node.name
        if isinstance(node, Symbol):
            return self.row.value(node.name)
        if isinstance(node, Call) and _is_own(node):
            return self._call(node)
        return self._arithmetic(node)

    def cases(self, arguments: tuple[Node, ...]) -> Value:
        for condition, value in zip(arguments[::2], arguments[1::2], strict=False):
            if as_truth(self.value(condition), "The condition of if"):
                return self.value(value)
        if len(arguments) % 2:
            return self.value(arguments[-1])
        message = f"No case of the formula of {called(self.row.column)} holds."
        raise Blocked.by_missing(message, self.row.address, "empty")

    def first_given(self, arguments: tuple[Node, ...]) -> Value:
        for argument in arguments[:-1]:
            if (value := self._unless_empty(argument)) is not None:
                return value
        return self.value(arguments[-1])

    def logic(self, function: str, arguments: tuple[Node, ...]) -> bool:
        truths = (as_truth(self.value(argument), f"What {function} takes") for argument in arguments)
        return any(truths) if function == "or" else all(truths) != (function == "not")

    def compare(self, sign: str, arguments: tuple[Node, ...]) -> bool:
        left, right = each(self.value, arguments)
        if sign in ("==", "!=") and type(left) is type(right) and isinstance(left, str | bool):
            return (left == right) == (sign == "==")
        first, second = (as_number(side, f"Each side of {sign}") for side in (left, right))
        if first.is_bare_zero:
            return bool(_COMPARE[sign](Decimal(0), second.value))
        return bool(_COMPARE[sign](first.value, second.to(first.unit_text, is_size=not first.unit)))

    def look_up(self, lookup: Lookup, arguments: list[Value]) -> Number:
        return look_up_amount(lookup, *arguments)

    def of_cell(self, function: str, value: Value) -> Value:
        return of_cell(function, value)

    def _call(self, call: Call) -> Value:
        function, arguments = call.function, call.arguments
        first = arguments[0]
        if function in ("first", "last") and isinstance(first, Symbol) and "." in first.name:
            return self.row.end(function, first.name)
        if function in (*OF_SERIES, "min", "max"):
            return self.row.once(call, lambda row: of_series(function, type(self)(row).value(first)))
        if function in OF_CELLS:
            return self.of_cell(function, self.value(first))
        if function in COMPARISONS:
            return self.compare(function, arguments)
        match function:
            case "if":
                return self.cases(arguments)
            case "otherwise":
                return self.first_given(arguments)
            case "given":
                return self._unless_empty(first) is not None
            case "previous":
                return type(self)(self.row.previous()).value(first)
            case "lookup":
                assert isinstance(first, Symbol)
                return self.look_up(self.row.lookups[symbol_key(first.name)], each(self.value, arguments[1:]))
        return self.logic(function, arguments)

    def _unless_empty(self, node: Node) -> Value | None:
        try:
            return self.value(node)
        except Blocked as blocked:
            if blocked.state != "empty":
                raise
            return None

    def _arithmetic(self, node: Node) -> Number | Series:
        terms = _terms(node)
        values = each(self.value, terms)
        unit = self._units.get(id(node))
        series = [value for value in values if isinstance(value, Series)]
        if not series:
            number, self.graph = _calculated(node, values, unit)
            return number
        require_same_places(series)
        known = self.row.earlier_results(node)
        results: dict[Hashable, Number] = {}
        numbers = {}
        for place in series[0].numbers:
            here = [value.numbers[place] if isinstance(value, Series) else value for value in values]
            key = (unit, *map(_identity, here))
            if key not in known:
                known[key], self.graph = _calculated(node, here, unit)
            numbers[place] = results[key] = known[key]
        known.clear()
        known.update(results)
        return Series(numbers)


def _calculated(node: Node, values: Sequence[Value], unit: str | None) -> tuple[Number, Graph]:
    """`values` are those of its terms, in their order."""
    symbols = {}
    remaining = iter(values)

    def with_values(part: Node) -> Node:
        if not _is_term(part):
            return _with_operands(part, [with_values(operand) for operand in operands(part)])
        value, name = next(remaining), _label(part)
        if not isinstance(value, Number):
            raise BudgetError("", f"{name} is {kind_of(value)}, and not a number.", code="wrong_type")
        if value.is_bare_zero and isinstance(part, Call):
            return Literal(Decimal(0), "0")
        while symbol_key(name) in symbols and isinstance(part, Call):
            name += "′"
        symbols[symbol_key(name)] = value.in_si
        return Symbol(name)

    result, graph = calculate(with_values(node), symbols, None if unit is None else parse_unit(unit))
    return Number.calculated(result), graph


def _is_own(call: Call) -> bool:
    """Whether it is more than arithmetic. The engine has the least and the greatest of several numbers."""
    if call.function in ("min", "max"):
        return len(call.arguments) == 1
    return call.function in TABLE_FUNCTIONS or call.function in COMPARISONS


def _identity(value: Value) -> Hashable:
    """A term's dimension never changes, except that a bare zero has none."""
    return (str(value.value), value.unit, bool(value.dimension)) if isinstance(value, Number) else value


def _is_term(node: Node) -> bool:
    return isinstance(node, Symbol) or (isinstance(node, Call) and _is_own(node))


def _terms(node: Node) -> list[Node]:
    """What the arithmetic is done on."""
    if _is_term(node):
        return [node]
    return [term for operand in operands(node) for term in _terms(operand)]


def _label(term: Node) -> str:
    """For messages."""
    if isinstance(term, Call):
        return f"{term.function}({_label(term.arguments[0]) if len(term.arguments) == 1 else '…'})"
    return term.name if isinstance(term, Symbol) else "…"


def _with_operands(node: Node, parts: list[Node]) -> Node:
    match node:
        case Negation():
            return Negation(parts[0])
        case Sum(signed) | Product(signed):
            return type(node)(tuple((sign, part) for (sign, _), part in zip(signed, parts, strict=True)))
        case Power():
            return Power(*parts)
        case Call():
            return replace(node, arguments=tuple(parts))
    return node
