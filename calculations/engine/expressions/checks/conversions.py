"""Finding a conversion of units that a formula repeats.

Units convert by themselves, so c = 1000*m/V copied from a guide, with m in mg, V in mL and c in mg/L, is a thousand
times too large. Each product is read as a spreadsheet would read it. Its plain numbers are a conversion if they take
its units to the unit of the result or of a neighbouring term, or if they undo one of these units.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Literal, NamedTuple

from calculations.engine.expressions.graph import Graph, GraphStep
from calculations.engine.units.unit import Unit
from calculations.engine.units.unit_parser import parse_unit

_MOST_NUMBERS = 5  # of one product, to try in every combination
_MOST_UNITS = 20
_ROUNDING = 4e-3  # people type 57.3, 14.5 and 1.36
_TURN = math.log(2 * math.pi)
_LENGTH = parse_unit("m").dimension
_HALVINGS = (math.log(2), math.log(4))  # from a diameter to a radius, and from its square


@dataclass(frozen=True)
class _Product:
    """Sizes and numbers are natural logarithms, so that none overflows."""

    size: float = 0.0  # of its unit
    numbers: tuple[float, ...] = ()  # its plain numbers
    units: tuple[tuple[str, float], ...] = ()  # of its factors, each with its power
    has_bare_unit: bool = False  # as in p/1 [hPa], where the writer has the units in mind

    def times(self, other: "_Product", power: float) -> "_Product":
        numbers = (*self.numbers, *(power * number for number in other.numbers))
        units = (*self.units, *((unit, power * own) for unit, own in other.units))
        return _Product(
            self.size + power * other.size,
            numbers[-_MOST_NUMBERS:],
            units[-_MOST_UNITS:],
            self.has_bare_unit or other.has_bare_unit,
        )


class _Conversion(NamedTuple):
    factor: float
    holds: Literal["", "turn", "half"] = ""  # what else is folded into it, and must stay


def repeated_conversions(graph: Graph, unit: Unit | None) -> list[str]:
    """A sentence for each factor that does again what the units do. `unit` is the result's, if it has one."""
    products: list[_Product] = []
    factors: list[_Conversion] = []
    in_powers: list[_Conversion] = []  # as in (d/1000)^2, whatever the unit of the result
    for step in graph.steps:
        parts = [products[index] for index in step.arguments]
        products.append(_product(graph, step, parts))
        if step.operation in ("+", "min", "max", "atan2") and len(parts) > 1:
            sizes = {part.size for part in parts}
            factors += [factor for part in set(parts) for factor in _conversions(part, sizes)]
        elif step.operation == "^" and _is_length(parts[0]) and graph.result.dimension != _LENGTH:
            in_powers += _conversions(parts[0], {0.0})
        elif step.operation not in ("+", "*", "/", "^", "sqrt", "abs"):
            factors += [factor for part in parts for factor in _conversions(part, {0.0})]
    factors += _conversions(products[-1], {_size(unit)} if unit else set())
    return list(dict.fromkeys(_sentence(graph.what, *found) for found in sorted(in_powers or factors)))


def _sentence(what: str, factor: float, holds: str) -> str:
    verb = "multiplies" if factor > 0 else "divides"
    advice = {
        "": "If it is one, remove it, or give it its unit, as in 1000 [mm/m].",
        "turn": "It also holds the size of one turn, which must stay: write 360 [°] or 2*pi in its place.",
        "half": "It also holds a factor of 2 or 4, which must stay: write only that, as in d/2 for d/2000.",
    }
    return (
        f"The {what} {verb} by {math.exp(min(abs(factor), 700)):.6g}, which looks like a conversion of units, but "
        f"units convert by themselves. {advice[holds]}"
    )


def _is_length(product: _Product) -> bool:
    """Or a product of lengths."""
    return bool(product.units) and all(parse_unit(text).dimension == _LENGTH for text, _ in product.units)


def _size(unit: Unit) -> float:
    return math.log(unit.factor)


def _product(graph: Graph, step: GraphStep, parts: list[_Product]) -> _Product:
    match step.operation:
        case "symbol" | "number":
            return _leaf(step)
        case "*" if _is_term_of_specification(graph, step):
            return parts[1]
        case "*":
            return parts[0].times(parts[1], 1)
        case "/":
            return parts[0].times(parts[1], -1)
        case "^":
            return _Product().times(parts[0], float(graph.steps[step.arguments[1]].value))
        case "sqrt":
            return _Product().times(parts[0], 0.5)
        case "+" | "abs" | "min" | "max":
            return _of_sum(parts)
    return _Product()


def _leaf(step: GraphStep) -> _Product:
    unit = parse_unit(step.unit)
    if step.unit and not step.symbol and step.value == unit.factor:
        return _Product(_size(unit), has_bare_unit=True)
    if step.unit:
        return _Product(_size(unit), units=((step.unit, 1),))
    if step.symbol:
        return _Product()
    return _Product(numbers=(math.log(step.value),) if step.value > 0 and step.value != 1 else ())


def _of_sum(terms: list[_Product]) -> _Product:
    """A sum is in the unit of a term that has no numbers. Failing that, the first term stands for it."""
    plain = [term for term in terms if not term.numbers]
    if len(terms) == 1 or not plain:
        return terms[0]
    return next((term for term in plain if term.units), plain[0])


def _is_term_of_specification(graph: Graph, step: GraphStep) -> bool:
    """In an amount such as 50 / 1e6 * abs(reading), the numbers are the data sheet's."""
    share, amount = (graph.steps[index] for index in step.arguments)
    numbers = [graph.steps[index] for index in share.arguments] or [share]
    is_plain = all(number.operation == "number" and not number.unit for number in numbers)
    return graph.what == "formula" and amount.operation == "abs" and is_plain


def _conversions(product: _Product, targets: set[float]) -> Iterator[_Conversion]:
    """The first of its numbers, or products of them, that is a ratio of units."""
    if not product.numbers:
        return
    ratios = [ratio for ratio in _ratios(product, targets) if abs(ratio) > 1e-9]
    known = [_Conversion(ratio) for ratio in ratios]
    for ratio in ratios:
        if not _is_power_of_ten(ratio):
            known += [_Conversion(ratio + turn, "turn") for turn in (_TURN, -_TURN)]
    for factor in _sums(product.numbers):
        for conversion in known:
            if _matches(factor, conversion.factor):
                yield _Conversion(factor, conversion.holds)
                return
    if _is_length(product) and not product.has_bare_unit:
        halved = [ratio - half for ratio in ratios if ratio < -math.log(999) for half in _HALVINGS]
        yield from (_Conversion(n, "half") for n in product.numbers if any(abs(n - each) < 1e-9 for each in halved))


def _ratios(product: _Product, targets: set[float]) -> Iterator[float]:
    yield from (product.size - target for target in targets)
    if product.has_bare_unit:
        return
    powers: dict[Unit, float] = defaultdict(float)
    for text, power in product.units:
        powers[parse_unit(text)] += power
    sizes = {unit: power * _size(unit) for unit, power in powers.items() if power}
    yield from (size for unit, size in sizes.items() if unit.is_relative)
    # A power of ten before a single quantity is more likely a share of it or a gain, and so is a factor of ten.
    is_compound = len(sizes) > 1
    for ratio in {*sizes.values(), *(-target for target in targets)}:
        if not _is_power_of_ten(ratio) or (is_compound and abs(ratio) > math.log(11)):
            yield ratio


def _sums(numbers: Sequence[float]) -> Iterator[float]:
    for count in range(1, len(numbers) + 1):
        yield from map(sum, combinations(numbers, count))


def _is_power_of_ten(size: float) -> bool:
    return abs(math.remainder(size, math.log(10))) < 1e-9


def _matches(factor: float, ratio: float) -> bool:
    tolerance = 1e-9 if _is_power_of_ten(ratio) else min(_ROUNDING, abs(ratio) / 20)
    return abs(factor - ratio) < tolerance
