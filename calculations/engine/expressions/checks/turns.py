"""Turns against radians. Both count as 1, so the units cannot supply the 2π between them."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from calculations.engine.errors import BudgetWarning
from calculations.engine.expressions.checks.powers import trace
from calculations.engine.expressions.graph import Graph, GraphStep
from calculations.engine.units.unit import Unit
from calculations.engine.units.unit_parser import parse_unit
from calculations.engine.units.unit_table import ANGLES, TURNS

_MULTIPLES_OF_PI = (math.pi, 2 * math.pi, 1 / (2 * math.pi), 4 * math.pi**2, math.pi / 30)
_SPEEDS = TURNS - {"Hz"}
_PER_MINUTE = parse_unit("1/min")


class _Count(NamedTuple):
    """How often each stands as a factor."""

    angles: float = 0.0
    turns: float = 0.0
    pi: float = 0.0

    def lacks_pi_beside(self, other: "_Count") -> bool:
        return (self.angles - other.angles) * (self.turns - other.turns) < 0 and self.pi == other.pi


def check_turns(graph: Graph, unit: Unit) -> Iterator[BudgetWarning]:
    leaves = [step for step in graph.steps if not step.arguments]
    units = [unit, *(parse_unit(leaf.unit) for leaf in leaves)]
    if not any(own.names & (TURNS | ANGLES) or _speeds(own) for own in units) and not _periods(graph):
        return
    if _lacks_pi(graph, unit) or _is_power_without_pi(leaves, unit):
        message = (
            "The model takes turns (as in Hz, rpm or a share of a period) for radians, or radians for turns: both "
            "count as 1, and degrees become radians. Write the size of one turn in the model, as 2*pi or as 360 [°]."
        )
    elif _is_motion_without_pi(graph, leaves, unit):
        message = (
            "The model takes a speed in turns for one in radians: both count as 1. With a radius, write 2*pi*n. "
            "Give a pitch or a circumference for each turn, as in mm/rev."
        )
    else:
        return
    yield BudgetWarning("turns_and_radians", message, "model")


def _speeds(unit: Unit, names: set[str] = _SPEEDS) -> float:
    """Its power of turns. A speed of rotation is often given in min⁻¹."""
    return 1.0 if unit.powers == _PER_MINUTE.powers else unit.power_of(names)


def _periods(graph: Graph) -> set[str]:
    """The times that another time is divided by."""
    if any(step.operation == "number" and step.value == 360 for step in graph.steps):
        return set()  # a turn that lacks its unit has a warning of its own
    quotients = (step for step in graph.steps if step.operation == "/" and not step.dimension)
    divisors = (graph.steps[step.arguments[1]] for step in quotients)
    return {step.symbol for step in divisors if step.symbol and step.dimension == parse_unit("s").dimension}


def _lacks_pi(graph: Graph, unit: Unit) -> bool:
    angles = trace(graph, lambda leaf: _power(leaf, ANGLES))
    periods = _periods(graph)
    turns = trace(graph, lambda leaf: -1.0 if leaf.symbol in periods else _power(leaf, TURNS))
    pi = trace(graph, lambda leaf: float(_is_pi(leaf)))
    counts = list(map(_Count, angles, turns, pi))
    wanted = _Count(unit.power_of(ANGLES), _speeds(unit, TURNS))
    if counts[-1].lacks_pi_beside(wanted):
        return True
    for step in graph.steps:
        terms = {counts[index] for index in step.arguments}
        if step.operation in ("sin", "cos", "tan"):
            terms.add(_Count(angles=1))
        elif step.operation not in ("+", "min", "max"):
            continue
        if any(one.lacks_pi_beside(other) for one in terms for other in terms):
            return True
    return False


def _power(leaf: GraphStep, names: set[str]) -> float:
    """NaN where no typed unit tells, as for a sensitivity or a calculated parameter."""
    if leaf.dimension and not leaf.unit:
        return math.nan
    unit = parse_unit(leaf.unit)
    return unit.power_of(names) if names is ANGLES else _speeds(unit, names)


def _is_pi(leaf: GraphStep) -> bool:
    if leaf.unit or leaf.degree:
        return False
    return any(math.isclose(abs(leaf.value), multiple, rel_tol=1e-3) for multiple in _MULTIPLES_OF_PI)


def _is_motion_without_pi(graph: Graph, leaves: list[GraphStep], unit: Unit) -> bool:
    """A speed in rpm that gives a velocity, or whose square gives an acceleration, a force or an energy."""
    if any(map(_is_pi, leaves)) or trace(graph, lambda leaf: _power(leaf, ANGLES))[-1]:
        return False
    speeds = trace(graph, lambda leaf: _power(leaf, _SPEEDS))[-1] - _speeds(unit)
    if speeds == 1:
        return unit.dimension == parse_unit("m/s").dimension
    return speeds == 2 and any("m" in dict(leaf.dimension) for leaf in leaves)


def _is_power_without_pi(leaves: list[GraphStep], unit: Unit) -> bool:
    """A torque times a speed in rpm."""
    units = [parse_unit(leaf.unit) for leaf in leaves]
    return (
        unit.dimension == parse_unit("W").dimension
        and any(own.dimension == parse_unit("N·m").dimension and "J" not in own.names for own in units)
        and any(_speeds(own) == 1 for own in units)
        and not any(own.names & ANGLES for own in units)
        and not any(map(_is_pi, leaves))
    )
