"""Conversion, and the words for units that do not fit. A degree is always a size, so no offset is ever added."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

from calculations.engine.errors import BudgetError
from calculations.engine.units import ambiguities
from calculations.engine.units.numbers import precise, tidied
from calculations.engine.units.unit import Dimension, Unit, combine
from calculations.engine.units.unit_parser import parse_unit, similar_units
from calculations.engine.units.unit_table import FAMILIAR_LABELS


def describe(dimension: Dimension) -> str:
    """A dimension as a coherent unit, for messages."""
    for name in ("N", "Pa", "J", "W", "V", "Ω", "F", "H", "C", "S", "T"):
        if parse_unit(name).dimension == dimension:
            return name
    return "·".join(_raised(name, power) for name, power in dimension)


def _raised(name: str, power: Fraction) -> str:
    if power == 1:
        return name
    return f"{name}^{power}" if power.denominator == 1 else f"{name}^({power})"


def in_words(unit_text: str) -> str:
    return f"in {unit_text}" if unit_text else "a plain number"


def advice_on(unit_texts: Iterable[str], otherwise: str = "Check the units.") -> str:
    """What to do about units that do not fit each other."""
    units = [parse_unit(text) for text in unit_texts]
    names = {name for unit in units for name in unit.names}
    words = {word for unit in units for word in unit.words}
    sentences = [ambiguities.advice(names, words), *_misspelt(units), _mass_for_force(units)]
    return " ".join(filter(None, sentences)) or otherwise


def _misspelt(units: list[Unit]) -> Iterator[str]:
    labels = {label for unit in units for label in unit.labels} - FAMILIAR_LABELS - ambiguities.LABELS.keys()
    for label in sorted(labels):
        if similar := similar_units(label):
            yield f"{label} is not a known unit. Did you mean {' or '.join(similar)}?"


def _mass_for_force(units: list[Unit]) -> str:
    """Gauges and wrenches are marked kg/cm² and kg·m."""
    dimensions = {unit.dimension for unit in units}
    for unit in units:
        as_force = combine(unit.dimension, parse_unit("m/s²").dimension)
        if unit.words & {"kg", "g"} and as_force in dimensions:
            return "kg and g are masses. For a force, a pressure or a torque write kgf or gf, as in kgf/cm²."
    return ""


@precise
def convert(value: Decimal, from_unit: str, to_unit: str) -> Decimal:
    """The same size in another unit. Raises BudgetError when the units do not convert."""
    source, target = parse_unit(from_unit), parse_unit(to_unit)
    if source.dimension != target.dimension:
        slip = _last_digit(from_unit, target) or _last_digit(to_unit, source)
        code, advice = "dimension_mismatch", slip or advice_on([from_unit, to_unit])
    else:
        code, advice = "mixed_references", _different_references(source, target, to_unit)
    if advice:
        message = f"{from_unit or 'A plain number'} does not convert to {to_unit or 'a plain number'}. {advice}"
        raise BudgetError("unit", message, code=code, unit=from_unit, expected_unit=to_unit)
    return value if source.factor == target.factor else tidied(value * source.factor / target.factor)


def _last_digit(unit_text: str, target: Unit) -> str:
    """In 20.5l mm and 5Omm, what was taken for the start of the unit ends the number."""
    match = re.fullmatch(r"([OoIl])[OoIl]*( ?)(.*)", unit_text)
    if match is None:
        return ""
    letter, space, rest = match.groups()
    if rest and not (space or parse_unit(unit_text).labels):  # a unit such as lb
        return ""
    with suppress(BudgetError):
        if not rest or parse_unit(rest).dimension == target.dimension:
            return f"If the letter {letter} was typed for a digit, type the number again."
    return ""


def _different_references(source: Unit, target: Unit, to_unit: str) -> str:
    if source.confuses_turns_with(target):
        return "A turn is 2π rad. Write out the factor."
    if source.level and target.level and source.level != target.level:
        return "The levels have different references, and no offset is added. Give a difference in dB."
    if source.qualifier and target.qualifier and source.qualifier != target.qualifier:
        return f"One is {source.qualifier} and the other is {target.qualifier}. Give it in {to_unit}."
    return ""
