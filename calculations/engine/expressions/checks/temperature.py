"""Whether a result depends on where a temperature scale has its zero.

A degree is a size here, and a budget does not say which of its values in °C are temperatures and which are
corrections. Moving a scale's zero moves every temperature on it by the same amount and no correction. So the result is
free of that zero when the sensitivities to the temperatures add up to nothing.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal, DecimalException

from calculations.engine.errors import BudgetError, BudgetWarning
from calculations.engine.expressions.checks.empirical import uses_of_temperatures
from calculations.engine.expressions.derivatives import Slopes, differentiate
from calculations.engine.expressions.functions.definition import Undefined
from calculations.engine.expressions.functions.operators import signed_sum
from calculations.engine.expressions.functions.table import is_physical, value_of
from calculations.engine.expressions.graph import Graph, GraphStep
from calculations.engine.units.unit import TEMPERATURE, Unit
from calculations.engine.units.unit_parser import parse_unit

_DEGREES = ("°C", "°F")
_LARGEST_CORRECTION = 5  # kelvins
# Where one scale has its zero on another, in kelvins. Writing one of these out is how an offset is added.
_ABSOLUTE_ZERO = {"°C": Decimal("273.15"), "°F": Decimal("255.372222")}
_ICE_POINT_IN_FAHRENHEIT = Decimal("17.777778")

_HOW = {
    ("°C", "K"): "(t + 273.15 [K])",
    ("°F", "K"): "(t + 459.67 [°F])",
    ("K", "°C"): "(T - 273.15 [K])",
    ("K", "°F"): "(T - 459.67 [°F])",
}


@dataclass(frozen=True)
class _Leaf:
    index: int  # of its step
    name: str
    scale: str
    kelvins: Decimal
    slope: Decimal
    is_literal: bool
    is_exact: bool
    is_added: bool  # to another temperature

    def is_compared_with(self, other: "_Leaf") -> bool:
        """One less the other, on two scales, and nearly the same temperature: 0.1 °C beside 32 °F is no correction."""
        one, two = (leaf.kelvins + _ABSOLUTE_ZERO.get(leaf.scale, 0) for leaf in (self, other))
        return self.scale != other.scale and self.slope * other.slope < 0 and abs(one - two) < _LARGEST_CORRECTION

    def equals(self, kelvins: Decimal) -> bool:
        # Standards write the ice point as 273 or 273.2 too, and absolute zero as -460 °F.
        rounded = self.is_literal and kelvins != _ICE_POINT_IN_FAHRENHEIT
        return self.is_exact and abs(abs(self.kelvins) - kelvins) < Decimal("0.2" if rounded else "1e-5")


def check_scales(graph: Graph, slopes: Slopes, unit: Unit) -> list[BudgetWarning]:
    if _calls_functions(graph):
        graph = _outside_functions(graph)
        slopes = differentiate(graph)
    leaves = _leaves(graph, slopes)
    felt = {scale: names for scale in _DEGREES if (names := _zero_is_felt(graph, leaves, scale, unit))}
    if len(felt) == 2 or (felt and unit.scale in _DEGREES and unit.scale not in felt):
        raise _mixed(felt.values())
    expansions = set()  # the scales of those that stand only as in 1 + alpha*t, which never wants kelvins
    for scale in felt:
        uses = uses_of_temperatures(graph, scale)
        if (suspects := uses.suspects) is not None:
            outside = [leaf for leaf in leaves if leaf.index in suspects and leaf.kelvins]
            felt[scale] = _names(outside) if outside else ""
        if uses.expansions and not uses.bare:
            expansions.add(scale)
    warnings = _corrections_on_other_scale(leaves, unit)
    if unit.scale in _DEGREES and (names := _kelvins_are_felt(leaves, unit.scale)):
        felt["K"] = names
    for scale, names in felt.items():
        if not names or scale == unit.scale:
            continue
        wanted_scale = unit.scale if scale == "K" else "K"
        message = (
            f"The result depends on {names} in {scale}, taken as a size with no offset. That is right for a "
            f"difference. If it is a temperature, write it as {_HOW[scale, wanted_scale]}, "
            "or subtract a reference temperature."
        )
        if scale in expansions:
            message = (
                f"The model counts {names} from 0 {scale}. That is right for a difference. If it is a temperature, "
                f"subtract the reference temperature, as in (t - 20 [°C]), or write (t - 0 [{scale}]) if that is zero."
            )
        warnings.append(BudgetWarning("temperature_scale", message, "model", {"unit": scale}))
    return warnings


def unit_of_formula(graph: Graph) -> str:
    """The unit that an amount's formula is in. A mean of temperatures keeps its scale; a difference has none."""
    if graph.result.dimension != TEMPERATURE or len(graph.steps) == 1 or graph.result.is_on_scale:
        return graph.result.unit
    if _calls_functions(graph):
        graph = _outside_functions(graph)
    leaves = _leaves(graph, differentiate(graph))
    felt = {
        scale: names
        for scale in _DEGREES
        # A small share of a temperature, as in a data sheet's limit, is not one itself.
        if 4 * sum(abs(leaf.slope) for leaf in leaves if leaf.scale == scale) > 1
        and (names := _zero_is_felt(graph, leaves, scale, parse_unit("K")))
    }
    if len(felt) == 2:
        raise _mixed(felt.values())
    if felt:
        return next(iter(felt))
    off_scale = any(leaf.scale in _DEGREES or leaf.equals(_ABSOLUTE_ZERO["°C"]) for leaf in leaves)
    return "" if off_scale else graph.result.unit


def _calls_functions(graph: Graph) -> bool:
    return any(is_physical(step.operation) for step in graph.steps)


def _outside_functions(graph: Graph) -> Graph:
    """The graph with each physical function and each sum that is already on its scale as a symbol, on no scale.

    The steps keep their numbers. Those that serve only such a step become zeros.
    """
    steps = list(graph.steps)
    reached = {len(steps) - 1}
    for index, step in reversed(list(enumerate(steps))):
        if index not in reached:
            steps[index] = GraphStep("number", Decimal(0))
        elif step.is_on_scale or is_physical(step.operation) or _counts_degrees(graph, step):
            steps[index] = GraphStep("symbol", step.value, step.dimension, degree=step.degree)
        else:
            reached.update(step.arguments)
    return replace(graph, steps=steps)


def _counts_degrees(graph: Graph, step: GraphStep) -> bool:
    """As in dew_point(t, h)/1 [°C]."""
    if step.operation != "/":
        return False
    temperature, divisor = (graph.steps[index] for index in step.arguments)
    return temperature.is_on_scale and divisor.operation == "number"


def _mixed(names: Iterable[str]) -> BudgetError:
    return BudgetError(
        "model",
        f"The budget mixes temperatures in °C and °F ({', '.join(names)}), and no offset is ever added in silence. "
        "Give them all on the result's scale, or write the offset with no factor 9/5: (t - 32 [°F]) is a °F "
        "temperature on the Celsius scale, and (t + 32 [°F]) is a °C one on the Fahrenheit scale.",
        code="mixed_references",
    )


def _corrections_on_other_scale(leaves: list[_Leaf], unit: Unit) -> list[BudgetWarning]:
    """In a result in °C or °F, values on the other scale that passed as corrections but may be temperatures."""
    foreign = [leaf for leaf in leaves if leaf.scale in _DEGREES and leaf.scale != unit.scale and leaf.slope]
    if unit.scale not in _DEGREES or any(leaf.is_literal for leaf in leaves):  # a written offset shows the intent
        return []
    if any(leaf.kelvins for leaf in leaves):
        foreign = [leaf for leaf in foreign if abs(leaf.kelvins) >= 1]
    if not foreign or abs(sum(float(leaf.slope) for leaf in foreign)) < 1e-12:
        return []
    message = (
        f"The result is in {unit.scale}, and {_names(foreign)} in {foreign[0].scale} is taken as a difference, with no "
        "offset. If it is a temperature, give it on the result's scale."
    )
    return [BudgetWarning("temperature_scale", message, "model", {"unit": foreign[0].scale})]


def _leaves(graph: Graph, slopes: Slopes) -> list[_Leaf]:
    added = {index for step in graph.steps if len(step.signs) > 1 for index in step.arguments}
    for index in list(added):  # as in a weighted sum, a factor of ±1 changes nothing
        step = graph.steps[index]
        if step.operation == "*" and abs(graph.steps[step.arguments[0]].value) == 1:
            added.add(step.arguments[1])
    return [
        _Leaf(index, step.symbol, scale, step.value, slope, not step.symbol, not step.degree, index in added)
        for index, (step, slope) in enumerate(zip(graph.steps, slopes.of_result, strict=True))
        if not step.arguments and step.dimension == TEMPERATURE and (scale := parse_unit(step.unit).scale)
    ]


def _zero_is_felt(graph: Graph, leaves: list[_Leaf], scale: str, unit: Unit) -> str:
    """The names of the temperatures on this scale, unless some reading of the budget frees the result of its zero."""
    own = [leaf for leaf in leaves if leaf.scale == scale]
    offsets = [leaf for leaf in leaves if leaf.equals(_ABSOLUTE_ZERO[scale])]
    if scale == "°C":
        offsets += [leaf for leaf in leaves if leaf.is_literal and leaf.equals(_ICE_POINT_IN_FAHRENHEIT)]
    own = sorted((leaf for leaf in own if leaf not in offsets), key=lambda leaf: -abs(leaf.kelvins))
    if not own or (scale == "°F" and _only_converts_celsius(own, leaves)):
        return ""
    # The largest are temperatures; any of the small added values may be corrections.
    others = [leaf for leaf in leaves if leaf.scale != scale and abs(leaf.kelvins) >= _LARGEST_CORRECTION]
    certain, possible = list[_Leaf](), list[_Leaf]()
    for leaf in own:
        is_small = not leaf.kelvins or (leaf.is_added and abs(leaf.kelvins) < _LARGEST_CORRECTION)
        if is_small and not any(map(leaf.is_compared_with, others[:20])):
            possible.append(leaf)
        else:
            certain.append(leaf)
    if not certain and (others or (not own[0].kelvins and unit.scale != "K")) and not offsets:
        return ""
    total = sum((leaf.slope for leaf in certain), Decimal(0))
    size = sum(abs(leaf.slope) for leaf in own) * Decimal("1e-12")
    offset = sum((leaf.slope if leaf.kelvins > 0 else -leaf.slope for leaf in offsets), Decimal(0))
    if certain and abs(total) <= size and not offsets:
        return _names(certain) if _only_cancel_here(graph, certain) and _only_cancel_here(graph, own) else ""
    totals, alone = ({total}, set()) if certain else (set(), {total})
    for leaf in possible:  # past a few hundred choices, only the largest values so far
        total += leaf.slope
        totals |= {total} if len(totals) > 200 else {other + leaf.slope for other in totals | alone}
    if any(min(abs(total), abs(total - offset)) <= size for total in totals):
        return ""
    return _names(certain or own)


def _only_cancel_here(graph: Graph, temperatures: list[_Leaf]) -> bool:
    """With both at 20 °C, T1/T2 is 1 wherever the zero lies, but its sensitivities are fifteen times too large."""
    if not graph.result.degree or not any(leaf.slope for leaf in temperatures):
        return False
    moved = {leaf.index for leaf in temperatures}
    steps: list[GraphStep] = []
    try:
        for index, step in enumerate(graph.steps):
            values = [steps[argument].value for argument in step.arguments]
            if step.operation == "+":
                value = signed_sum(step.signs, values)
            else:
                value = value_of(step.operation, values) if values else step.value + (index in moved)
            steps.append(replace(step, value=value))
        after = differentiate(replace(graph, steps=steps)).of_result
    except (Undefined, DecimalException):
        return True
    before = differentiate(graph).of_result
    uncertain = (index for index in graph.leaves.values() if graph.steps[index].degree)
    return any(abs(after[index] - before[index]) > abs(before[index]) * Decimal("1e-12") for index in uncertain)


def _only_converts_celsius(fahrenheit: list[_Leaf], leaves: list[_Leaf]) -> bool:
    return all(leaf.is_literal and leaf.equals(_ICE_POINT_IN_FAHRENHEIT) for leaf in fahrenheit) and any(
        leaf.scale == "°C" for leaf in leaves
    )


def _kelvins_are_felt(leaves: list[_Leaf], scale: str) -> str:
    """A result in degrees that follows a thermodynamic temperature has lost its offset."""
    on_scale = [leaf for leaf in leaves if leaf.scale == scale and leaf.kelvins]
    least = 50 if on_scale else 2
    absolute = [leaf for leaf in leaves if leaf.scale == "K" and leaf.kelvins >= least]
    if all(leaf.equals(_ABSOLUTE_ZERO[scale]) for leaf in absolute):
        return ""
    offsets = [leaf for leaf in on_scale if leaf.equals(_ABSOLUTE_ZERO[scale])]
    # A weak dependence, as in a correction that is proportional to T, is no lost offset.
    return _names(absolute) if abs(sum(float(leaf.slope) for leaf in absolute + offsets)) > 0.5 else ""


def _names(leaves: list[_Leaf]) -> str:
    return ", ".join([leaf.name for leaf in leaves if leaf.name][:5]) or "a number"
