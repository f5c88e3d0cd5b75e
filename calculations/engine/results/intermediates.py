"""The equations that are not stated: each one's estimate and first-order u, in a unit that suits it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import product

from calculations.engine.budget.model import Output
from calculations.engine.errors import BudgetError
from calculations.engine.expressions.checks.temperature import unit_of_formula
from calculations.engine.expressions.derivatives import differentiate
from calculations.engine.expressions.equations import needed_by
from calculations.engine.expressions.graph import Graph
from calculations.engine.methods.base import finite_or_none
from calculations.engine.propagation.measurement import linearise
from calculations.engine.propagation.resolved import ResolvedBudget
from calculations.engine.results.evaluation import Intermediate, Note
from calculations.engine.units.conversion import describe
from calculations.engine.units.numbers import plain_text
from calculations.engine.units.unit import DECIBEL, TEMPERATURE, Dimension, combine
from calculations.engine.units.unit_parser import parse_unit
from calculations.engine.units.unit_table import TURNS

_RAISED = {1: "", 2: "²", 3: "³", 4: "⁴"}
_MOST_UNITS = 12  # to try in pairs


def intermediates(resolved: ResolvedBudget) -> Iterator[Intermediate]:
    model = resolved.model
    for output in model.intermediates:
        if not output.unit:
            unit = _fitting_unit(model.graph.towards(output.key), model.results)
            output = replace(output, unit=unit)
        measurement = linearise(model, output, resolved.quantities, resolved.groups)
        yield Intermediate(
            symbol=output.symbol,
            description=output.description,
            unit=output.unit,
            estimate=float(measurement.estimate) or 0.0,
            estimate_text=plain_text(measurement.estimate),
            u=measurement.u,
            dof=finite_or_none(measurement.dof),
        )


def unused_equations(resolved: ResolvedBudget) -> Iterator[Note]:
    """Such an equation may be there to be seen, or be a correction that was forgotten."""
    model = resolved.model
    wanted = [output.equation for output in (*model.results, *model.intermediates) if output.path]
    wanted.append(model.results[0].equation)
    needed = {each.key for equation in wanted if equation for each in needed_by(equation, model.equations)}
    advice = "" if model.results[0].path else " The first equation is the result, unless the budget lists its results."
    for output in model.intermediates:
        if output.key not in needed:
            message = f"{output.symbol} is worked out, but no stated result uses it.{advice}"
            yield Note("unused_equation", message, "model")


def _fitting_unit(graph: Graph, results: Sequence[Output]) -> str:
    """The unit that it is plainly in, else one that the budget uses, else one made of two such, else the SI's."""
    step = graph.result
    if step.dimension == TEMPERATURE:
        return _temperature_unit(graph)
    if step.dimension == DECIBEL:
        return _level_unit(graph)
    if step.unit or not step.dimension:
        return step.unit or ("rad" if step.operation in ("asin", "acos", "atan", "atan2") else "")
    typed = [text for text in dict.fromkeys([*graph.units, *(result.unit for result in results)]) if _is_neutral(text)]
    for text in typed:
        if parse_unit(text).dimension == step.dimension:
            return text
    named = describe(step.dimension)
    if named.isalpha():
        return named
    simple = [text for text in typed if text.isalpha()][:_MOST_UNITS]
    for first, second in product(simple, repeat=2):
        if combine(parse_unit(first).dimension, parse_unit(second).dimension, -1) == step.dimension:
            return f"{first}/{second}"
    return _coherent(step.dimension)


def _is_neutral(text: str) -> bool:
    """A unit such as rpm or psig says more than a size, which a product need not inherit."""
    unit = parse_unit(text)
    return bool(unit.dimension) and not unit.qualifier and not unit.power_of(TURNS)


def _temperature_unit(graph: Graph) -> str:
    try:
        return unit_of_formula(graph) or "K"
    except BudgetError:  # a mix of scales, which the stated result's own check judges
        return "K"


def _level_unit(graph: Graph) -> str:
    """A level only where exactly one is left over: the difference of two is a ratio."""
    counts: dict[str, Decimal] = {}
    for step, slope in zip(graph.steps, differentiate(graph).of_result, strict=True):
        if not step.arguments and (level := parse_unit(step.unit).level):
            counts[level] = counts.get(level, Decimal(0)) + slope
    left = {level: round(count, 6) for level, count in counts.items() if round(count, 6)}
    return next(iter(left)) if list(left.values()) == [1] else "dB"


def _coherent(dimension: Dimension) -> str:
    if any(abs(power) not in _RAISED for _, power in dimension):
        return describe(dimension)
    above = [name + _RAISED[int(power)] for name, power in dimension if power > 0]
    below = [name + _RAISED[int(-power)] for name, power in dimension if power < 0]
    numerator = "·".join(above) or "1"
    if len(below) > 1:
        return f"{numerator}/({'·'.join(below)})"
    return "/".join([numerator, *below])
