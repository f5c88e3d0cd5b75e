"""Temperatures that go into functions and come out of them.

Everywhere else in a formula a degree is a size. A physical function takes and gives thermodynamic temperatures, so an
argument is shifted from the scale that its terms are on. A value stays in kelvins through sums and exact factors, and
is shifted where it is used, when all the terms beside it are known. Where two readings differ, neither is chosen.
"""

import heapq
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from calculations.engine.errors import BudgetError
from calculations.engine.expressions.functions.formulas import scale_of
from calculations.engine.expressions.functions.table import FUNCTIONS, is_physical
from calculations.engine.expressions.steps import GraphStep, Steps
from calculations.engine.units.numbers import tidied
from calculations.engine.units.unit import SCALE_ZEROS, TEMPERATURE, Unit
from calculations.engine.units.unit_parser import parse_unit

# In kelvins. A smaller value may be a correction, and a larger one is taken for a temperature.
_LEAST_TEMPERATURE = {"°C": 5, "°F": 5, "K": 200}
_LARGEST_STEP = 50  # in kelvins, that is added to a temperature in degrees without doubt
_NEAR = 5
# A written offset, by the scale of its unit: adding it takes a temperature from the first scale to the second.
_OFFSETS = {"K": [("°C", "K")], "°C": [("°C", "K")], "°F": [("°F", "K"), ("°C", "°F")]}


@dataclass(frozen=True)
class _Term:
    step: GraphStep
    weight: Decimal

    @property
    def is_call(self) -> bool:
        return is_physical(self.step.operation) and bool(scale_of(FUNCTIONS[self.step.operation].result))

    @property
    def scale(self) -> str:
        """That of its unit, or the one that its function is written for. Nothing if it is calculated."""
        if self.is_call:
            return scale_of(FUNCTIONS[self.step.operation].result)
        if self.step.arguments and not self.step.is_on_scale:
            return ""
        return _scale(parse_unit(self.step.unit))

    @property
    def size(self) -> Decimal:
        return abs(self.weight * self.step.value)

    @property
    def is_temperature(self) -> bool:
        """Rather than a correction. Nobody writes out a correction of zero."""
        is_written_zero = self.step.operation == "number" and not self.step.value
        return bool(self.scale) and (is_written_zero or abs(self.step.value) >= _LEAST_TEMPERATURE[self.scale])

    @property
    def offset(self) -> tuple[str, str] | None:
        """The scales that it takes a sum from and to, if it has the size of an offset, such as 273.15 [K]."""
        if self.step.degree or self.step.arguments or (self.step.symbol and self.scale != "K"):
            return None
        tolerance = Decimal("0.2" if self.scale == "K" and not self.step.symbol else "1e-5")  # 273 and 273.2
        for one, other in _OFFSETS.get(self.scale, []):
            if abs(abs(self.step.value) - SCALE_ZEROS[one] + SCALE_ZEROS[other]) < tolerance:
                return (one, other) if self.weight * self.step.value > 0 else (other, one)
        return None

    def is_near(self, call: "_Term") -> bool:
        return abs(self.step.value + SCALE_ZEROS[self.scale] - call.step.value) < _NEAR


def _scale(unit: Unit) -> str:
    """Of a millikelvin too."""
    if unit.dimension != TEMPERATURE or len(unit.names) != 1:
        return ""
    return "".join(unit.names & SCALE_ZEROS.keys())


def _terms(graph: Steps, index: int) -> list[_Term]:
    """The step as a weighted sum of temperatures and corrections."""
    weights: dict[int, Decimal] = defaultdict(Decimal, {index: Decimal(1)})
    pending, terms = [-index], []
    while pending:
        index = -heapq.heappop(pending)
        parts = _parts(graph, graph.steps[index])
        if not parts and weights[index]:
            terms.append(_Term(graph.steps[index], tidied(weights[index])))
        for part, weight in parts:
            if part not in weights:
                heapq.heappush(pending, -part)
            weights[part] += weights[index] * weight
    return terms


def _parts(graph: Steps, step: GraphStep) -> list[tuple[int, Decimal]]:
    arguments = [graph.steps[index] for index in step.arguments]
    match step.operation:
        case "+" if not step.is_on_scale:
            return list(zip(step.arguments, map(Decimal, step.signs), strict=True))
        case "*" if not arguments[0].dimension:
            return [(step.arguments[1], arguments[0].value)]
        case "*" if not arguments[1].dimension:
            return [(step.arguments[0], arguments[1].value)]
        case "/" if not arguments[1].dimension:
            return [(step.arguments[0], 1 / arguments[1].value)]
        case "min" | "max":
            return [(step.arguments[[each.value for each in arguments].index(step.value)], Decimal(1))]
    return []


def _weight(terms: list[_Term]) -> Decimal:
    return round(sum((term.weight for term in terms), Decimal(0)), 40)


def _names(terms: list[_Term]) -> str:
    return ", ".join(sorted({term.step.symbol for term in terms} - {""})[:5])


def _shifted(graph: Steps, index: int, kelvins: Decimal, scale: str) -> int:
    index = graph.total([index, graph.number(kelvins, "K")], [1, 1])
    graph.steps[index].unit = scale
    graph.steps[index].is_on_scale = True
    return index


def in_kelvins(graph: Steps, index: int, function: str) -> int:
    """The thermodynamic temperature that an argument stands for."""
    terms = _terms(graph, index)
    calls = [term for term in terms if term.is_call]
    others = [term for term in terms if not term.is_call]
    is_cryogenic = FUNCTIONS[function].parameters[0].unit == "K"  # where 20 K is a likely temperature
    scale = _scale_after_offset(others) or _scale_of_sum(others, _NEAR if is_cryogenic else _LARGEST_STEP)
    if _weight(calls):
        placed = [term for term in others if term.is_temperature]
        if len(placed) <= 1:
            scale = calls[0].scale
        if len(placed) == 1:
            scale = placed[0].offset[1] if placed[0].offset else placed[0].scale
        if scale:
            index = on_scale(graph, index, parse_unit(scale), is_temperature=True)
    if not scale:
        message = (
            f"In the {graph.what}, {function} needs a temperature, and the scale of "
            f"{_names(terms) or 'its argument'} cannot be told. Give the temperature in °C, °F or K, and its "
            "corrections in the same unit. To a calculated value add the zero of its scale, as in (x + 0 [°C])."
        )
        raise BudgetError("model", message, code="temperature_scale", function=function)
    return _shifted(graph, index, SCALE_ZEROS[scale], "K")


def _scale_of_sum(terms: list[_Term], largest_step: int) -> str:
    """The scale of a temperature with its corrections, or nothing if it cannot be told."""
    by_scale = {scale: [term for term in terms if term.scale == scale] for scale in SCALE_ZEROS}
    present = [scale for scale, own in by_scale.items() if own]
    # Temperatures whose weights cancel are a difference, which is on no scale.
    certain = [scale for scale in present if _weight([term for term in by_scale[scale] if term.is_temperature])]
    is_calculated = any(not term.scale and term.size >= _NEAR for term in terms)
    if len(present) == 1 and (certain or not is_calculated):
        return present[0]
    if certain:
        return certain[0] if len(certain) == 1 else ""
    degrees = [scale for scale in present if scale != "K"]
    kelvins = abs(sum((term.weight * term.step.value for term in by_scale["K"]), Decimal(0)))
    if len(degrees) == 1 and not is_calculated and kelvins < largest_step:
        return degrees[0]
    return ""


def _scale_after_offset(terms: list[_Term]) -> str:
    """As in t + 273.15 [K] or t - 32 [°F]. Beside mere corrections, such a number is the temperature itself."""
    offsets = [(term, term.offset) for term in terms if term.offset]
    if len(offsets) != 1:
        return ""
    offset, (before, after) = offsets[0]
    converted = [term for term in terms if term is not offset and term.scale == before]
    if offset.scale == before and offset.weight * offset.step.value > 0:
        converted = [term for term in converted if term.is_temperature]
    return after if converted else ""


def _is_in_kelvins(graph: Steps, index: int) -> bool:
    """Whether it is one function's temperature, with at most its corrections."""
    terms = _terms(graph, index)
    calls = [term for term in terms if term.is_call]
    others = (term for term in terms if not term.is_call)
    return _weight(calls) == 1 and not any(term.is_temperature or term.size >= _NEAR for term in others)


def operands(graph: Steps, operation: str, indices: list[int]) -> list[int]:
    """The arguments of an operation, with any function's temperature on the scale that the operation needs."""
    steps = [graph.steps[index] for index in indices]
    if all(step.dimension != TEMPERATURE for step in steps):
        return indices
    factors = {"*": steps, "/": steps[1:]}.get(operation, [])
    if any(not factor.dimension and not factor.degree for factor in factors):
        return indices
    if operation in ("min", "max") and all(_is_in_kelvins(graph, index) for index in indices):
        return indices
    unit = Unit()
    if operation == "/" and steps[1].operation == "number":  # as in t/1 [°C]
        unit = parse_unit(steps[1].unit)
    return [on_scale(graph, index, unit) for index in indices]


def on_scale(graph: Steps, index: int, unit: Unit | None, *, is_temperature: bool = False) -> int:
    """The step with its functions' temperatures on the scale of `unit`, or of the temperatures that they meet.

    With no unit it is only to be shown, and the functions' own scale will do.
    """
    if graph.steps[index].dimension != TEMPERATURE:
        return index
    terms = _terms(graph, index)
    calls = [term for term in terms if term.is_call]
    if not _weight(calls):
        return index
    others = [term for term in terms if not term.is_call]
    offsets = [term for term in others if term.scale == "K" and term.offset]
    if len(offsets) == 1 and abs(_weight(calls)) == abs(offsets[0].weight) == 1:
        is_added = offsets[0].weight * offsets[0].step.value * _weight(calls) > 0  # so the function's is in °C
        return _shifted(graph, index, -_weight(calls) * SCALE_ZEROS["°C" if is_added else "K"], "")

    temperatures = [term for term in others if term.is_temperature]
    shift = sum((term.weight * SCALE_ZEROS[term.scale] for term in temperatures), Decimal(0))
    excess = _weight(calls + temperatures)
    if not excess:
        return _shifted(graph, index, shift, "")
    scale = _scale(unit) if unit else calls[0].scale
    rivals = [] if is_temperature else _subtracted(calls, others, excess, scale)
    rival_scales = {term.scale for term in rivals}
    is_difference = excess < 0 or not (unit and unit.scale)
    if len(rival_scales) == 1 and (is_difference or rival_scales == {scale}):
        rival = rival_scales.pop()
        return _shifted(graph, index, shift - excess * SCALE_ZEROS[rival], rival)
    if not scale and all(call.scale == "K" for call in calls):
        scale = "K"
    if unit and (rivals or not _can_be_on(scale, calls, others, excess)):
        raise _unclear(graph, calls[0].step.operation, _names(rivals))
    return _shifted(graph, index, shift - excess * SCALE_ZEROS[scale], scale)


def _subtracted(calls: list[_Term], others: list[_Term], excess: Decimal, scale: str) -> list[_Term]:
    """The small values that may be temperatures which the function's is compared with, as at the ice point."""
    small = [term for term in others if term.scale and not term.is_temperature and term.weight * excess < 0]
    near = [term for term in small if any(map(term.is_near, calls))]
    if near:
        return near
    large_steps = [term for term in small if term.scale == "K" and term.size >= _LARGEST_STEP]
    if scale in ("°C", "°F") and excess > 0:
        return large_steps
    return large_steps + [term for term in small if term.scale != "K"]


def _can_be_on(scale: str, calls: list[_Term], others: list[_Term], excess: Decimal) -> bool:
    """One temperature with its corrections can be on any scale. A multiple of it has a meaning only on its own."""
    is_calculated = any(not term.scale and term.size >= _NEAR for term in others)
    if excess == 1 and not is_calculated:
        return bool(scale)
    placed = calls + [term for term in others if term.is_temperature or term.scale in ("°C", "°F")]
    return all(term.scale == scale for term in placed)


def _unclear(graph: Steps, function: str, rivals: str) -> BudgetError:
    message = (
        f"In the {graph.what}, it cannot be told on which scale the temperature from {function} is wanted. Write "
        f"({function}(…) - 0 [°C]) for the Celsius scale, or ({function}(…) - 0 [K]) for kelvins."
    )
    if rivals:
        message += (
            f" If {rivals} is only a correction, give it in the result's unit. If it is a temperature, state the "
            "difference in its unit or in mK."
        )
    return BudgetError("model", message, code="temperature_scale", function=function)
