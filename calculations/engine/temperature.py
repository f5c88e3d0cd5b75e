"""Whether a result depends on where a temperature scale has its zero.

A degree is a size here, and a budget does not say which of its values in °C are temperatures and which are
corrections. Moving a scale's zero moves every temperature on it by the same amount and no correction. So the result is
free of that zero when the sensitivities to the temperatures add up to nothing.
"""

from dataclasses import dataclass
from decimal import Decimal

from calculations.engine.derivatives import Slopes
from calculations.engine.errors import BudgetError, BudgetWarning
from calculations.engine.program import Program
from calculations.engine.units import TEMPERATURE, Unit, parse_unit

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
        return self.is_exact and abs(abs(self.kelvins) - kelvins) < Decimal("1e-5")


def check_scales(program: Program, slopes: Slopes, unit: Unit) -> list[BudgetWarning]:
    leaves = _leaves(program, slopes)
    felt = {scale: names for scale in ("°C", "°F") if (names := _zero_is_felt(leaves, scale, unit))}
    if len(felt) == 2 or (felt and unit.scale in ("°C", "°F") and unit.scale not in felt):
        raise BudgetError(
            "model",
            f"The budget mixes temperatures in °C and °F ({', '.join(felt.values())}), and no offset is ever added in "
            "silence. Give them all on the result's scale, or write the offset in the model: (t - 32 [°F]) is a °F "
            "temperature on the Celsius scale, and (t + 32 [°F]) is a °C one on the Fahrenheit scale.",
        )
    if unit.scale in ("°C", "°F") and (names := _kelvins_are_felt(leaves, unit.scale)):
        felt["K"] = names
    return [
        BudgetWarning(
            "temperature_scale",
            f"The result depends on {names} in {scale}, taken as a size with no offset. That is right for a "
            f"difference. If it is a temperature, write it as {_HOW[scale, unit.scale if scale == 'K' else 'K']}, "
            "or subtract a reference temperature.",
            "model",
        )
        for scale, names in felt.items()
        if scale != unit.scale
    ]


def _leaves(program: Program, slopes: Slopes) -> list[_Leaf]:
    added = {index for step in program.steps if len(step.signs) > 1 for index in step.arguments}
    for index in list(added):  # as in a weighted sum, a factor of ±1 changes nothing
        step = program.steps[index]
        if step.operation == "*" and abs(program.steps[step.arguments[0]].value) == 1:
            added.add(step.arguments[1])
    return [
        _Leaf(step.symbol, scale, step.value, slopes.of_result[index], not step.symbol, not step.degree, index in added)
        for index, step in enumerate(program.steps)
        if not step.arguments and step.dimension == TEMPERATURE and (scale := parse_unit(step.unit).scale)
    ]


def _zero_is_felt(leaves: list[_Leaf], scale: str, unit: Unit) -> str:
    """The names of the temperatures on this scale, unless some reading of the budget frees the result of its zero."""
    own = [leaf for leaf in leaves if leaf.scale == scale]
    offsets = [leaf for leaf in leaves if leaf.equals(_ABSOLUTE_ZERO[scale])]
    if scale == "°C":
        offsets += [leaf for leaf in leaves if leaf.is_literal and leaf.equals(_ICE_POINT_IN_FAHRENHEIT)]
    own = sorted((leaf for leaf in own if leaf not in offsets), key=lambda leaf: -abs(leaf.kelvins))
    if not own or (scale == "°F" and _only_converts_celsius(own, leaves)):
        return ""
    # The largest are temperatures; any tail of small added values may be corrections.
    others = [leaf for leaf in leaves if leaf.scale != scale and abs(leaf.kelvins) >= _LARGEST_CORRECTION]
    certain, doubtful = list[_Leaf](), list[_Leaf]()
    for leaf in own:
        is_small = not leaf.kelvins or (leaf.is_added and abs(leaf.kelvins) < _LARGEST_CORRECTION)
        (doubtful if is_small and not any(map(leaf.is_compared_with, others[:20])) else certain).append(leaf)
    if not certain and (others or (not own[0].kelvins and unit.scale != "K")) and not offsets:
        return ""
    total = sum((leaf.slope for leaf in certain), Decimal(0))
    size = sum(abs(leaf.slope) for leaf in own) * Decimal("1e-12")
    totals = [total] if certain else []
    for leaf in doubtful:
        total += leaf.slope
        totals.append(total)
    offset = sum((leaf.slope if leaf.kelvins > 0 else -leaf.slope for leaf in offsets), Decimal(0))
    if any(min(abs(total), abs(total - offset)) <= size for total in totals):
        return ""
    return _names(certain or own)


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
