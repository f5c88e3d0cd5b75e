"""Typed text to a unit."""

import re
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from calculations.engine import limits
from calculations.engine.errors import BudgetError, quoted
from calculations.engine.units import ambiguities, unit_table
from calculations.engine.units.numbers import SUPERSCRIPTS, precise
from calculations.engine.units.spellings import usual_spelling
from calculations.engine.units.unit import DECIBEL, Unit, as_decimal

_LARGEST_POWER = 12
_LEVER_ARMS = {"in", "inch", "ft"}
_FORCES = {"lb": "lbf", "lbs": "lbf", "oz": "ozf"}

_TOKEN = re.compile(
    r"""\s*(?:\^\s*(?P<power>[-+]?[0-9]+(?:\.[0-9]+)?|\([-+]?[0-9]+(?:\.[0-9]+|/[1-9][0-9]*)?\))
    |(?P<raised>[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)
    |(?P<mark>[()/√·⋅∙*×.])
    |(?P<name>[^\s()/√·⋅∙*×.^⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹\[\]=,;]+))""",
    re.VERBOSE,
)


@lru_cache(maxsize=1024)
@precise
def parse_unit(text: str) -> Unit:
    """Raises BudgetError for text that cannot be a unit. A name that is not on the list becomes a label."""
    if len(text) > limits.NAME_LENGTH:
        message = f"A unit may have at most {limits.NAME_LENGTH} characters."
        raise BudgetError("unit", message, code="limit_exceeded", limit=limits.NAME_LENGTH)
    spelt = usual_spelling(text)
    if spelt in ("", "-"):
        return Unit()
    if hardness := re.fullmatch(r"(HV|HBW) ?([0-9][0-9.,/]*)", spelt):  # the test force is part of the scale's name
        return _label(f"{hardness[1]} {hardness[2].replace(',', '.')}")
    try:
        tokens = _tokens(spelt)
        unit = _product(tokens)
        if tokens:
            raise ValueError("a bracket is not opened")
    except ValueError as cause:
        message = f"The unit {quoted(text)} cannot be read: {cause}. Write units like mm, m/s² or J/(kg·K)."
        raise BudgetError("unit", message, code="invalid_unit") from None
    return unit


def _tokens(text: str) -> list[tuple[str, str]]:
    """Kinds and texts, last first, so that the parser pops them."""
    tokens, position = [], 0
    while position < len(text):
        match = _TOKEN.match(text, position)
        if not match or not match[0].isprintable():
            raise ValueError(f"{quoted(text[position:])} is out of place")
        kind = str(match.lastgroup)
        if kind == "raised":
            tokens.append(("power", match[kind].translate(SUPERSCRIPTS)))
        else:
            tokens.append((kind, match[kind]))
        position = match.end()
    return tokens[::-1]


def _product(tokens: list[tuple[str, str]]) -> Unit:
    unit = Unit() if tokens and tokens[-1][1] == "/" else _factor(tokens)
    divided = False
    while tokens and tokens[-1][1] != ")":
        kind, text = tokens[-1]
        if kind == "mark" and text not in "(√":
            tokens.pop()
        if divided and text != "/":
            raise ValueError("it needs brackets to show what stands under the stroke")
        divided = text == "/"
        unit = unit.times(_factor(tokens), -1 if divided else 1)
    return unit


def _factor(tokens: list[tuple[str, str]]) -> Unit:
    if not tokens:
        raise ValueError("it ends too early")
    kind, text = tokens.pop()
    if text == "√":
        return Unit().times(_factor(tokens), Fraction(1, 2))
    if text == "(":
        counted = len(tokens) > 1 and re.fullmatch("10{1,6}", tokens[-1][1]) and tokens[-2][0] == "name"
        unit = Unit(Decimal(tokens.pop()[1] if counted else 1)).times(_product(tokens))
        if not tokens:
            raise ValueError("a bracket is not closed")
        tokens.pop()
    elif text == "10" and tokens and tokens[-1][0] == "power":
        return Unit().times(Unit(Decimal(10)), _power(tokens.pop()[1], 24))
    elif kind == "name" and (joined := _hyphenated(text, tokens)):
        return joined
    elif kind == "name":
        unit = _named(text)
    else:
        raise ValueError(f"{quoted(text)} is out of place")
    if tokens and tokens[-1][0] == "power":
        return Unit().times(unit, _power(tokens.pop()[1]))
    return unit


def _hyphenated(name: str, tokens: list[tuple[str, str]]) -> Unit | None:
    """A product such as N-m or kg-m². Beside a length, as on a wrench, a pound or an ounce is a force."""
    parts = re.split(r"-(?=[^\W\d])", name)
    is_raised = bool(tokens) and tokens[-1][0] == "power"
    if len(parts) == 1 or (name in ambiguities.LABELS and not is_raised):
        return None
    if len(parts) == 2 and not is_raised and not _LEVER_ARMS.isdisjoint(parts):
        parts = [_FORCES.get(part, part) for part in parts]
    units = [_listed_with_power(part) for part in parts]
    product = Unit(was_label=True)
    for place, unit in enumerate(units, start=1):
        if unit is None:
            return None
        power = _power(tokens.pop()[1]) if is_raised and place == len(units) else 1
        product = product.times(unit, power)
    return product


def _listed_with_power(name: str) -> Unit | None:
    if unit := _listed(name):
        return unit
    if (match := re.fullmatch(r"(.+?)(-?[1-4])", name)) and (unit := _listed(match[1])):
        return Unit().times(unit, int(match[2]))  # m3, s-1
    return None


def _power(text: str, largest: int = _LARGEST_POWER) -> Fraction:
    power = Fraction(text.strip("()"))
    if abs(power) > largest:
        raise ValueError(f"a power is above {largest}")
    return power


def _named(name: str) -> Unit:
    if name == "1":
        return Unit()
    if unit := _listed_with_power(name):
        return unit
    if match := re.fullmatch(r"1[eE](-[0-9]{1,2})", name):
        return Unit(Decimal(10) ** int(match[1]))
    if name[0] in "0123456789+-":
        raise ValueError(f"{quoted(name)} is not the name of a unit")
    return _label(name.replace("m_cubed", "m³"))


def _label(name: str) -> Unit:
    own = ((name, Fraction(1)),)
    dimension = DECIBEL if name in unit_table.DECIBELS else own
    return Unit(Decimal(1), dimension, frozenset([name]), own, frozenset([name]))


def _listed(name: str) -> Unit | None:
    if name in unit_table.FAMILIAR_LABELS:
        return None
    readings = [(name, 0)] if name in unit_table.NAMED else []
    readings += [
        (name.removeprefix(prefix), exponent)
        for prefix, exponent in unit_table.PREFIXES.items()
        if name.startswith(prefix) and name.removeprefix(prefix) in unit_table.PREFIXED
    ]
    if not readings:
        return None
    stem, exponent = readings[0]
    size, powers = unit_table.NAMED[stem]
    dimension = sorted((base, Fraction(power)) for base, power in zip(unit_table.BASE, powers, strict=False) if power)
    return Unit(
        as_decimal(size).scaleb(exponent),
        tuple(dimension),
        frozenset([stem]),
        ((stem, Fraction(1)),),
        frozenset([name]),
        was_label=stem in unit_table.ADDED and name != "sec",
    )


def similar_units(label: str) -> list[str]:
    """The listed units that differ from a label only by capitals or a plural s."""
    names = [*unit_table.NAMED, *unit_table.FAMILIAR_LABELS]
    names += [prefix + name for prefix in "nµmckMG" for name in unit_table.PREFIXED]
    return sorted({name for name in names if name.lower() in (label.lower(), label.lower().removesuffix("s"))})
