"""Levels, such as dBm: decibels above a reference.

Moving a reference moves every level on it alike, and no gain or loss. So the sensitivities to the levels add up to 1
for a result that is a level on that reference, and to 0 for any other.
"""

import math
from dataclasses import dataclass

from calculations.engine.errors import BudgetError, BudgetWarning
from calculations.engine.expressions.derivatives import differentiate
from calculations.engine.expressions.graph import Graph, GraphStep
from calculations.engine.units.unit import DECIBEL, Unit
from calculations.engine.units.unit_parser import parse_unit
from calculations.engine.units.unit_table import LEVELS

_LARGEST_CORRECTION = 1  # in dB. A smaller value in dBm may be a correction that is written in the level's unit.


@dataclass(frozen=True)
class _Term:
    step: GraphStep
    level: str  # empty for plain decibels
    slope: float


def check_levels(graph: Graph, unit: Unit) -> list[BudgetWarning]:
    """Raises BudgetError for levels on two references with no offset between them."""
    units = [unit, *(parse_unit(step.unit) for step in graph.steps if not step.arguments)]
    kinds = {LEVELS[own.level][0] for own in units if own.level}
    if kinds <= {"sound"}:  # sound levels are written in plain dB as often as not
        return []
    if any(own.names & LEVELS.keys() and not own.level for own in units):  # as in mV/dBm or 1 [dBm/dB]
        return []
    slopes = differentiate(graph).of_result
    terms = [
        _Term(step, parse_unit(step.unit).level, float(slope))
        for step, slope in zip(graph.steps, slopes, strict=True)
        if not step.arguments and step.dimension == DECIBEL
    ]
    # A typed number in the unit of a symbol or of the result may be an offset.
    named = {unit.level, *(term.level for term in terms if term.step.symbol)}
    levels = [term for term in terms if term.level and (term.step.symbol or term.level not in named)]
    excess = {unit.level: -1.0} if unit.level else {}
    for term in levels:
        excess[term.level] = excess.get(term.level, 0.0) + term.slope
    excess = {level: count for level, count in excess.items() if abs(count) > 1e-9}

    if len(excess) > 1:
        message = _missing_offset(graph, [term for term in terms if term not in levels], excess)
        if message and not graph.is_weighted_sum:
            raise BudgetError("model", message, code="mixed_references", units=sorted(excess))
    elif _divides_by_level(graph):
        message = "The model divides by a level, which has no meaning. Subtract levels: their difference is in dB."
    elif excess and unit.dimension == DECIBEL:
        message = _wrong_count(graph, terms, unit, *excess.popitem())
    else:
        message = ""
    return [BudgetWarning("levels", message, "model")] if message else []


def _missing_offset(graph: Graph, terms: list[_Term], excess: dict[str, float]) -> str:
    written = [term.slope * float(term.step.value) for term in terms if not term.step.degree and term.step.value]
    mixed = f"The budget mixes levels in {' and '.join(sorted(excess))}, and no offset is ever added in silence."
    if len({LEVELS[level][0] for level in excess}) > 1:
        if written or _takes_logarithm(graph) or any(LEVELS[level][0].endswith("field") for level in excess):
            return ""
        return f"{mixed} Write it in the model: in 50 Ω, (L + 106.99 [dB]) is a level in dBm taken to dBµV."
    needed = sum(count * LEVELS[level][1] for level, count in excess.items())
    if any(math.isclose(offset, needed, rel_tol=1e-2) for offset in (*written, sum(written))):
        return ""
    low, *_, high = sorted(excess, key=lambda level: LEVELS[level][1])
    offset = LEVELS[high][1] - LEVELS[low][1]
    return f"{mixed} Give them in one unit, or write it: (L + {offset:.5g} [dB]) is a level in {high} taken to {low}."


def _wrong_count(graph: Graph, terms: list[_Term], unit: Unit, level: str, excess: float) -> str:
    """Nothing if the count comes right when small values are corrections, or when typed numbers are levels."""
    excesses = {round(excess, 9)}
    for term in terms:
        if term.level != level or len(excesses) > 200:
            continue
        if not term.step.symbol:
            excesses |= {round(count + term.slope, 9) for count in excesses}
        elif abs(term.step.value) < _LARGEST_CORRECTION:
            excesses |= {round(count - term.slope, 9) for count in excesses}
    if 0 in excesses or _takes_logarithm(graph):
        return ""
    if not unit.level:
        return f"The result is in dB, but the model gives no difference of levels in {level}. A level is in {level}."
    if math.isclose(excess, -1):
        return f"The result is in {level}, but the model gives a ratio, such as a difference of levels. That is in dB."
    return (
        f"The model adds or scales levels in {level}, which has no meaning. Give a gain, a loss or a correction in "
        "dB. To add two signals, write 10*log10(10^(L1/10) + 10^(L2/10))."
    )


def _takes_logarithm(graph: Graph) -> bool:
    """It may make a level of a power, or of a voltage."""
    return any(step.operation in ("ln", "log10") for step in graph.steps)


def _divides_by_level(graph: Graph) -> bool:
    divisors = (graph.steps[step.arguments[1]] for step in graph.steps if step.operation == "/")
    return any(step.symbol and parse_unit(step.unit).level and abs(step.value) != 1 for step in divisors)
