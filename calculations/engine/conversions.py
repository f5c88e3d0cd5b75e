"""Finding a conversion of units that a model repeats.

Units convert by themselves, so c = 1000*m/V copied from a guide, with m in mg, V in mL and c in mg/L, is a thousand
times too large. The model is read as a spreadsheet would read it, where such a number changes a value's unit. If that
is just the unit that the result or a neighbouring term has, the number is a conversion.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from calculations.engine.program import Program, Step
from calculations.engine.units import Unit, parse_unit

_FACTORS = {1.8, 5, 9, 25.4, 60, 3600, *(float(f"1e{power}") for power in range(-12, 13) if power)}


@dataclass(frozen=True)
class _Reading:
    """A step as a spreadsheet has it."""

    unit: float  # the size of its unit, which the numbers in it have changed
    factor: float = 1.0  # what those numbers multiply it by

    def converts_to(self, unit: float) -> bool:
        return not math.isclose(self.factor, 1) and math.isclose(self.unit, unit)


def repeated_conversions(program: Program, unit: Unit) -> Iterator[float]:
    """The factors that do again what the units do."""
    readings: list[_Reading] = []
    for step in program.steps:
        parts = [readings[index] for index in step.arguments]
        if step.operation in ("*", "/"):
            one, other = (_as_factor(program.steps[index], readings[index]) for index in step.arguments)
            sign = 1 if step.operation == "*" else -1
            readings.append(_raised(other, sign, one))
        elif step.operation == "+":
            plain = [part for part in parts if math.isclose(part.factor, 1)]
            if plain:
                yield from (part.factor for part in parts if part.converts_to(plain[0].unit))
            readings.append((plain or parts)[0])
        elif step.operation in ("sqrt", "abs", "^"):
            power = {"sqrt": 0.5, "abs": 1}.get(step.operation) or float(program.steps[step.arguments[1]].value)
            readings.append(_raised(parts[0], power, _Reading(1.0)))
        else:
            readings.append(_Reading(float(parse_unit(step.unit).factor)))
    if readings[-1].converts_to(float(unit.factor)):
        yield readings[-1].factor


def _as_factor(step: Step, reading: _Reading) -> _Reading:
    typed = step.operation in ("number", "^") and not (step.unit or step.dimension or step.degree)
    value = float(step.value)
    return _Reading(1 / value, value) if typed and value in _FACTORS else reading


def _raised(base: _Reading, power: float, times: _Reading) -> _Reading:
    try:
        return _Reading(times.unit * base.unit**power, times.factor * base.factor**power)
    except ArithmeticError:
        return _Reading(math.nan)
