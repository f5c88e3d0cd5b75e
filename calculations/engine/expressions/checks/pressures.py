"""Gauge against absolute pressure. The units have one size, and the atmosphere's pressure lies between their zeros."""

from collections.abc import Iterator
from typing import NamedTuple

from calculations.engine.errors import BudgetWarning
from calculations.engine.expressions.graph import Graph, GraphStep
from calculations.engine.units.unit import Unit
from calculations.engine.units.unit_parser import parse_unit

_ATMOSPHERE = (55_000, 110_000)  # in Pa, from the highest laboratories to the lowest
_LARGEST_CORRECTION = 1000  # in Pa


class _Pressure(NamedTuple):
    kind: str = ""  # "gauge", "absolute", "mixed", or nothing for a step that may stand beside either
    sign: int = 1


def check_pressures(graph: Graph, unit: Unit) -> Iterator[BudgetWarning]:
    kinds = {unit.qualifier, *(parse_unit(step.unit).qualifier for step in graph.steps)}
    if not kinds >= {"gauge", "absolute"}:
        return
    found: list[_Pressure] = []
    for step in graph.steps:
        arguments = [(graph.steps[index], found[index]) for index in step.arguments]
        if not arguments:
            found.append(_Pressure(parse_unit(step.unit).qualifier, -1 if step.value < 0 and not step.unit else 1))
        elif step.operation == "+":
            found.append(_of_sum(arguments, step.signs))
        else:
            signs = [pressure.sign for _, pressure in arguments]
            found.append(_Pressure(_common({pressure.kind for _, pressure in arguments}), (-1) ** signs.count(-1)))
    if _common({found[-1].kind, unit.qualifier}) == "mixed" or any(pressure.kind == "mixed" for pressure in found):
        message = (
            "The budget mixes gauge and absolute pressure, and the atmosphere's pressure is never added in silence. "
            "Add the barometer's reading to a gauge pressure, or subtract it from an absolute one."
        )
        yield BudgetWarning("mixed_references", message, "model")


def _common(kinds: set[str]) -> str:
    kinds = kinds & {"gauge", "absolute", "mixed"}
    return "mixed" if len(kinds) > 1 else "".join(kinds)


def _of_sum(arguments: list[tuple[GraphStep, _Pressure]], signs: tuple[int, ...]) -> _Pressure:
    terms = [
        (step, pressure.kind, sign * pressure.sign) for (step, pressure), sign in zip(arguments, signs, strict=True)
    ]
    gauge = [sign for _, kind, sign in terms if kind == "gauge"]
    absolute = [(step, sign) for step, kind, sign in terms if kind == "absolute"]
    barometers = [sign for step, kind, sign in terms if not kind and _is_atmospheric(step)]
    absolute = [(step, sign) for step, sign in absolute if step.value] or absolute
    if sum(sign for _, sign in absolute):  # the small ones may be corrections
        absolute = [(step, sign) for step, sign in absolute if abs(step.value) > _LARGEST_CORRECTION] or absolute
    atmospheres = sum(sign for _, sign in absolute)

    if not atmospheres:
        return _Pressure("gauge", gauge[0]) if gauge and not barometers else _Pressure()
    if -atmospheres in barometers:
        return _Pressure()
    sign = 1 if atmospheres > 0 else -1
    if not gauge:
        return _Pressure("absolute", sign)
    if len(absolute) == 1 and _is_atmospheric(absolute[0][0]) and sign in gauge:
        return _Pressure("absolute", sign)
    return _Pressure("mixed")


def _is_atmospheric(step: GraphStep) -> bool:
    return _ATMOSPHERE[0] <= abs(step.value) <= _ATMOSPHERE[1]
