"""The formula language as a procedure's tables use it: with series, other rows, comparisons and cases.

What it adds is all read as calls, so "a < b" is a call of "<". The caller works those out, and leaves the arithmetic
to the graph.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from calculations.engine.expressions.checks.temperature import unit_of_formula
from calculations.engine.expressions.graph import Graph, SymbolValue
from calculations.engine.expressions.parser import (
    Call,
    Negation,
    Node,
    Power,
    Product,
    Sum,
    Symbol,
    _Parser,
    _Token,
)
from calculations.engine.units.unit import DECIBEL, Unit

OF_SERIES = ("mean", "sd", "count", "sum", "range", "first", "last")
OF_CELLS = ("u", "U", "k", "dof", "correction", "nominal", "mpe", "drift")
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")

_ANY = 200
# The fewest and the most arguments of each.
TABLE_FUNCTIONS = dict.fromkeys((*OF_SERIES, *OF_CELLS, "previous", "given", "not"), (1, 1)) | {
    "min": (1, _ANY),
    "max": (1, _ANY),
    "if": (2, _ANY),
    "otherwise": (2, _ANY),
    "and": (2, _ANY),
    "or": (2, _ANY),
    "lookup": (2, 3),
}

_SPELLINGS = {"≤": "<=", "≥": ">=", "≠": "!=", "<>": "!=", "=": "=="}
_ADDED = re.compile(
    r"""\[[^\]]*\]
    | ["“„](?P<quoted>[^"“”„]*)["”]
    | (?P<comparison><=|>=|==|!=|<>|[<>≤≥≠=])
    | (?<![\w.])(?P<column>[^\W\d]\w*\.[^\W\d][\w′']*)""",
    re.VERBOSE,
)


@dataclass(frozen=True)
class Quoted(Symbol):
    """The name of a choice, such as "room"."""


def parse_table_formula(text: str) -> Node:
    """A whole column is one symbol, such as "errors.E". Raises BudgetError."""
    return _TableParser(re.sub(r"^(\s*)=(?!=)", r"\1 ", text), "formula").whole()


def operands(node: Node) -> tuple[Node, ...]:
    match node:
        case Negation(operand):
            return (operand,)
        case Sum(parts) | Product(parts):
            return tuple(part for _, part in parts)
        case Power(base, exponent):
            return base, exponent
        case Call():
            return node.arguments
    return ()


def calculate(tree: Node, values: Mapping[str, SymbolValue], wanted: Unit | None = None) -> tuple[SymbolValue, Graph]:
    """Plain arithmetic. Its result has a unit only if it is plainly in one. Callers set the precise context."""
    graph = Graph(values, "formula")
    graph.stated(graph.add(tree), wanted)
    result = graph.result
    unit = "" if result.dimension == DECIBEL else unit_of_formula(graph)  # two levels differ by a ratio
    return SymbolValue(result.value, result.dimension, unit), graph


class _TableParser(_Parser):
    def scan(self, text: str) -> Iterator[_Token]:
        added = []

        def taken_out(match: re.Match[str]) -> str:
            if not match.lastgroup:
                return match[0]
            added.append(_Token(match.lastgroup, match[match.lastgroup], match.start()))
            return " " * len(match[0])

        others = list(super().scan(_ADDED.sub(taken_out, text)))
        return iter(sorted(others + added, key=lambda token: token.position))

    def sum(self) -> Node:
        left = super().sum()
        if self.next.kind != "comparison":
            return left
        sign = self.take().text
        right = super().sum()
        if self.next.kind == "comparison":
            self.fail(self.next.position, "compare two things at a time, as in and(a < b, b < c).")
        return Call(_SPELLINGS.get(sign, sign), (left, right))

    def atom(self) -> Node:
        token = self.next
        if token.kind == "quoted":
            return Quoted(self.take().text.strip())
        if token.kind == "column":
            return Symbol(self.take().text)
        if token.kind == "name" and token.text in TABLE_FUNCTIONS and self.tokens[self.index + 1].kind == "(":
            return self._table_call(self.take())
        return super().atom()

    def _table_call(self, name: _Token) -> Call:
        arguments = []
        separator = "("
        while self.next.kind == separator:
            self.take()
            arguments.append(self.sum())
            separator = ","
        self.expect(")")
        fewest, most = TABLE_FUNCTIONS[name.text]
        if len(arguments) < fewest:
            self.fail(name.position, f"{name.text} takes at least {fewest} arguments.")
        if len(arguments) > most:
            wanted = "one argument" if most == 1 else f"at most {most} arguments"
            self.fail(name.position, f"{name.text} takes {wanted}. Write decimals with a point.")
        return Call(name.text, tuple(arguments))
