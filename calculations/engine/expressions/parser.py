"""The formula language: typed text to a tree. Nothing typed is ever run as code."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NoReturn

from calculations.engine import limits
from calculations.engine.errors import BudgetError, quoted
from calculations.engine.expressions.functions.table import FUNCTIONS
from calculations.engine.expressions.symbols import PI_NAMES, suggestion, symbol_end, symbol_key
from calculations.engine.units.mistyping import has_letter_for_digit, not_a_number
from calculations.engine.units.numbers import SUPERSCRIPTS, checked_decimal


@dataclass(frozen=True)
class Number:
    value: Decimal
    text: str  # as typed; empty for a unit that stands alone, as in L/[mm]
    unit: str = ""


@dataclass(frozen=True)
class Symbol:
    name: str


@dataclass(frozen=True)
class Pi:
    pass


@dataclass(frozen=True)
class Negation:
    operand: "Node"


@dataclass(frozen=True)
class Sum:
    """Flat, so that 500 terms are not 500 levels. Each term has its sign, "+" or "-"; the first has "+"."""

    terms: tuple[tuple[str, "Node"], ...]


@dataclass(frozen=True)
class Product:
    """Each factor has its operator, "*" or "/"; the first has "*"."""

    factors: tuple[tuple[str, "Node"], ...]


@dataclass(frozen=True)
class Power:
    base: "Node"
    exponent: "Node"


@dataclass(frozen=True)
class Call:
    function: str
    arguments: tuple["Node", ...]


Node = Number | Symbol | Pi | Negation | Sum | Product | Power | Call


@dataclass(frozen=True)
class Model:
    symbol: str  # of the result
    tree: Node
    symbols: tuple[str, ...]  # in order of first use


_OPERATORS = dict(zip("+-−–*×·⋅∙∗/÷∕^(),=√", "+---******///^(),=√", strict=True))
_NUMBER = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE]([-+−]?[0-9]+))?")
_WORD = re.compile(r"[\w.]+")
_RAISED = re.compile(r"[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")


@dataclass(frozen=True)
class _Token:
    kind: str  # an operator, or number, name, unit, raised, end
    text: str
    position: int


def parse_model(text: str, curves: Collection[str] | None = (), first_line: int = 1) -> Model:
    """Read "e = l - lw". Without a left side the result is called y. Raises BudgetError for the field "model".

    `curves` are the symbol keys of the fits that it may call. None lets any name through, for a model only shown.
    """
    parser = _Parser(text, "model", curves, first_line)
    symbol = "y"
    if [token.kind for token in parser.tokens[:2]] == ["name", "="]:
        symbol = parser.take().text
        parser.take()
    return Model(symbol, parser.whole(), tuple(parser.symbols))


def parse_formula(text: str) -> Model:
    """Read the formula of an amount, without its equals sign."""
    parser = _Parser(text, "formula")
    return Model("", parser.whole(), tuple(parser.symbols))


class _Parser:
    def __init__(self, text: str, what: str, curves: Collection[str] | None = (), first_line: int = 1) -> None:
        if len(text) > limits.MODEL_LENGTH:
            message = f"The {what} is longer than the limit of {limits.MODEL_LENGTH} characters."
            raise BudgetError("model", message, code="limit_exceeded", limit=limits.MODEL_LENGTH)
        self.what, self.curves = what, curves
        self.text, self.first_line = unicodedata.normalize("NFC", text), first_line
        self.tokens = list(self.scan(self.text))
        self.index = 0
        self.depth = 0
        self.symbols: dict[str, None] = {}

    def fail(self, position: int, reason: str, code: str = "syntax", **values: object) -> NoReturn:
        *before, line = f"{self.text[:position]}^".splitlines()
        place = f"character {len(line)}" + (f" of line {self.first_line + len(before)}" if before else "")
        message = f"The {self.what} cannot be read at {place}: {reason}"
        raise BudgetError("model", message, code=code, character=position + 1, **values)

    def scan(self, text: str) -> Iterator[_Token]:
        start = 0
        while start < len(text):
            character, end = text[start], start + 1
            if text.startswith("**", start):
                end += 1
                yield _Token("^", "**", start)
            elif character in _OPERATORS:
                yield _Token(_OPERATORS[character], character, start)
            elif match := _NUMBER.match(text, start) or _RAISED.match(text, start):
                end = match.end()
                word = _WORD.match(text, start)
                if word and (has_letter_for_digit(word[0]) or word[0].count(".") > 1):
                    self.fail(start, f"{not_a_number(word[0])} Write * to multiply.")
                yield _Token("number" if match.re is _NUMBER else "raised", match[0], start)
            elif character == "[":
                end = text.find("]", start) + 1
                if not end or not text[start + 1 : end - 1].strip():
                    self.fail(start, "square brackets hold a unit, as in 20 [°C].")
                yield _Token("unit", text[start + 1 : end - 1].strip(), start)
            elif (name_end := symbol_end(text, start)) > start:
                end = name_end
                if end - start > limits.NAME_LENGTH:
                    reason = f"a symbol may have at most {limits.NAME_LENGTH} characters."
                    self.fail(start, reason, "limit_exceeded", limit=limits.NAME_LENGTH)
                yield _Token("name", text[start:end], start)
            elif character == ";" and self.what == "model":
                self.fail(start, "“;” has no meaning here. Write one equation a line, and a comma between arguments.")
            elif character in "%°‰℃℉":
                self.fail(start, "a unit stands in square brackets, as in 3 [%] or 20 [°C].")
            elif not character.isspace() and character not in "\u200b\ufeff":
                self.fail(start, f"{quoted(character)} has no meaning here. Use numbers, symbols, + - * / ^ and ( ).")
            start = end
        yield _Token("end", "", len(text))

    @property
    def next(self) -> _Token:
        return self.tokens[self.index]

    def take(self) -> _Token:
        self.index += 1
        return self.tokens[self.index - 1]

    def whole(self) -> Node:
        tree = self.sum()
        self.expect("end")
        return tree

    def expect(self, kind: str) -> None:
        token = self.take()
        if token.kind == kind:
            return
        reasons = {
            "end": "a bracket is not closed.",
            ")": "this bracket was never opened.",
            ",": "a comma only separates the arguments of a function. Write decimals with a point.",
            "=": "there is one equals sign, with only the result's symbol before it.",
            "unit": "a unit in square brackets follows a number, as in 20 [°C].",
            "raised": "put brackets around a power before raising it again.",
        }
        missing = f"an operator is missing before {quoted(token.text)}. Write * to multiply, and a unit in [ ]."
        self.fail(token.position, reasons.get(token.kind, missing))

    def sum(self) -> Node:
        terms = [("+", self.product())]
        while self.next.kind in ("+", "-"):
            terms.append((self.take().kind, self.product()))
        return Sum(tuple(terms)) if len(terms) > 1 else terms[0][1]

    def product(self) -> Node:
        factors = [("*", self.signed())]
        while self.next.kind in ("*", "/"):
            factors.append((self.take().kind, self.signed()))
        return Product(tuple(factors)) if len(factors) > 1 else factors[0][1]

    def signed(self) -> Node:
        if self.depth > limits.DEPTH:
            reason = f"it is nested deeper than the limit of {limits.DEPTH} levels."
            self.fail(self.next.position, reason, "limit_exceeded", limit=limits.DEPTH)
        self.depth += 1
        negative = False
        while self.next.kind in ("+", "-"):
            negative ^= self.take().kind == "-"
        node = self.power()
        self.depth -= 1
        return Negation(node) if negative else node

    def power(self) -> Node:
        if self.next.kind == "√":
            self.take()
            return Call("sqrt", (self.signed(),))
        base = self.atom()
        if self.next.kind not in ("^", "raised"):
            return base
        if self.tokens[self.index - 1].kind == "unit":
            self.fail(self.next.position, "it is unclear what is raised. Write 2 [m^2] or (2 [m])^2.")
        token = self.take()
        if token.kind == "^":
            return Power(base, self.signed())
        digits = token.text.translate(SUPERSCRIPTS)
        exponent = self.number(_Token("number", digits.lstrip("+-"), token.position))
        return Power(base, Negation(exponent) if digits[0] == "-" else exponent)

    def atom(self) -> Node:
        token = self.take()
        if token.kind == "number":
            return self.number(token, self.take().text if self.next.kind == "unit" else "")
        if token.kind == "unit":
            return Number(Decimal(1), "", token.text)
        if token.kind == "(":
            inner = self.sum()
            self.expect(")")
            return inner
        if token.kind != "name":
            where = "at the end" if token.kind == "end" else f"before {quoted(token.text)}"
            self.fail(token.position, f"a number or a symbol is missing {where}.")
        if self.next.kind == "(" and self.is_curve(token.text):
            return self.curve_call(token)
        if self.next.kind == "(":
            return self.call(token)
        if token.text in PI_NAMES:
            return Pi()
        self.symbols[token.text] = None
        return Symbol(token.text)

    def is_curve(self, name: str) -> bool:
        if self.curves is None:
            return name not in (*FUNCTIONS, "log")
        return symbol_key(name) in self.curves

    def curve_call(self, name: _Token) -> Call:
        self.take()
        argument = self.sum()
        self.expect(")")
        return Call(name.text, (argument,))

    def number(self, token: _Token, unit: str = "") -> Number:
        digits, _, exponent = token.text.lower().replace("−", "-").partition("e")
        try:
            return Number(checked_decimal(digits, exponent or "0", token.text), token.text, unit)
        except ValueError as cause:
            self.fail(token.position, str(cause), "invalid_number")

    def call(self, name: _Token) -> Call:
        if name.text == "log":
            self.fail(name.position, "log may mean either logarithm. Write ln or log10.")
        if name.text not in FUNCTIONS:
            advice = suggestion(name.text, FUNCTIONS) or " The functions include sqrt, exp, ln and sin."
            reason = f"{quoted(name.text)} is not a function. Write * to multiply.{advice}"
            self.fail(name.position, reason, "unknown_symbol", symbol=name.text)
        self.take()
        arguments = [self.sum()]
        while self.next.kind == ",":
            self.take()
            arguments.append(self.sum())
        self.expect(")")
        if not FUNCTIONS[name.text].takes(len(arguments)):
            self.fail(name.position, f"{name.text} takes {FUNCTIONS[name.text].arguments_in_words}.")
        return Call(name.text, tuple(arguments))
