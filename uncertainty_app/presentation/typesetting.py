"""A model's equations as HTML that a browser and the PDF renderer both set. The latter has no MathML."""

from collections.abc import Iterable, Iterator

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from calculations import engine
from calculations.engine import BudgetError, Node, parse_model, split_equations
from uncertainty_app.common.templatetags.plateau import symbol
from uncertainty_app.presentation.numbers import decimal_text, with_unit


def typeset(model: str) -> SafeString:
    """One equation a line."""
    return _joined(SafeString("<br>"), (_equation(text) for _, text in split_equations(model)))


def with_symbols(message: str, symbols: Iterable[str]) -> SafeString:
    """A message, with these symbols set as they are in an equation."""
    pieces = engine.pieces_around_symbols(message, set(map(engine.symbol_key, symbols)))
    return format_html_join("", "{}", ((symbol(text) if is_symbol else text,) for text, is_symbol in pieces))


def about(message: str, evaluation: engine.Evaluation | None) -> SafeString:
    """A warning, a note or a reason, with the evaluation's symbols typeset."""
    if not evaluation:
        return with_symbols(message, ())
    inputs = [row.symbol for row in evaluation.contributions]
    return with_symbols(message, [*evaluation.results, *inputs, *(one.symbol for one in evaluation.intermediates)])


def _equation(text: str) -> SafeString:
    """Text that is not yet an equation is shown as it was typed."""
    try:
        model = parse_model(text, None)  # any name may be a fitted curve
    except BudgetError:
        return format_html('<span class="equation">{}</span>', text)
    return format_html(
        '<span class="equation" role="math" aria-label="{}">{} = {}</span>',
        text,
        symbol(model.symbol),
        _node(model.tree),
    )


def _node(node: Node) -> SafeString:
    match node:
        case engine.Number(value, text, unit):
            digits = decimal_text(value) if "e" in text.lower() else text
            return format_html("{}", with_unit(digits, unit) if digits else unit)
        case engine.Symbol(name):
            return symbol(name)
        case engine.Pi():
            return SafeString("π")
        case engine.Negation(operand):
            return format_html("−{}", _operand(operand))
        case engine.Sum(((_, first), *rest)):
            terms = (("−" if sign == "-" else "+", _operand(term)) for sign, term in rest)
            head = _node(first) if isinstance(first, engine.Negation) else _operand(first)
            return head + format_html_join("", " {}\u00a0{}", terms)
        case engine.Product():
            return _joined("\u2009·\u2009", _fractions(node))
        case engine.Power(base, exponent):
            is_bare_number = isinstance(base, engine.Number) and _node(base) == base.text
            is_plain = is_bare_number or isinstance(base, engine.Symbol | engine.Pi)
            return format_html("{}<sup>{}</sup>", _node(base) if is_plain else _bracketed(_node(base)), _node(exponent))
        case engine.Call("sqrt", (argument,)):
            return format_html("√{}", _bracketed(_node(argument)))
        case engine.Call("abs", (argument,)):
            return _bracketed(_node(argument), "||")
        case engine.Call(function, arguments):
            name = SafeString("log<sub>10</sub>") if function == "log10" else function
            return format_html("{}{}", name, _bracketed(_joined(", ", map(_node, arguments))))
    raise TypeError(f"{node!r} is not part of a formula.")


def _fractions(product: engine.Product) -> Iterator[SafeString]:
    """Each run of factors over the divisors that follow it, so that the typed order is kept."""
    runs: list[tuple[list[Node], list[Node]]] = []
    for operator, factor in product.factors:
        if operator == "*" and (not runs or runs[-1][1]):
            runs.append(([], []))
        runs[-1][operator == "/"].append(factor)
    for above, below in runs:
        if below:
            yield format_html('<span class="fraction"><span>{}</span><span>{}</span></span>', _run(above), _run(below))
        else:
            yield from map(_operand, above)


def _run(factors: list[Node]) -> SafeString:
    return _node(factors[0]) if len(factors) == 1 else _joined("\u2009·\u2009", map(_operand, factors))


def _operand(node: Node) -> SafeString:
    return _bracketed(_node(node)) if isinstance(node, engine.Sum | engine.Negation) else _node(node)


def _bracketed(inner: SafeString, pair: str = "()") -> SafeString:
    if '<span class="fraction">' in inner:
        return format_html('<span class="tall">{}</span>{}<span class="tall">{}</span>', pair[0], inner, pair[1])
    return format_html("{}{}{}", pair[0], inner, pair[1])


def _joined(separator: str, parts: Iterable[SafeString]) -> SafeString:
    return format_html_join(separator, "{}", ((part,) for part in parts))
