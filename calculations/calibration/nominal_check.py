"""Readings and certified values that are far from the point's nominal: a wrong row, unit, sign or decimal point.

The budget's example shows which inputs lie at the nominal. Corrections, differences and other quantities do not.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from calculations.calibration.conformity import Interval
from calculations.calibration.nominals import convert_nominal
from calculations.calibration.warnings import PointWarning
from calculations.engine import (
    ANALYTICAL,
    BudgetError,
    Contribution,
    Evaluation,
    convert,
    evaluate,
    is_formula,
    parse_unit,
    precise,
    split_amount,
    text_of,
)

# A value is far when it is beyond all of these.
_SHARE_OF_NOMINAL = 0.08
_STANDARD_UNCERTAINTIES = 20
_TOLERANCES = 3
_KELVINS = 2
_SHARE_OF_EXAMPLE = 0.01  # at a nominal value of zero

_TOLERANCES_OF_RESULT = 25  # a result beyond so many is a slip, whatever share of the nominal it is

_NEAR_IN_EXAMPLE = 0.25
_LEAST_WEIGHT = 0.05  # of the largest sensitivity: a room at 20 °C may be at the example's nominal by chance


@dataclass(frozen=True)
class Nominal:
    value: Decimal
    unit: str

    def __str__(self) -> str:
        return f"{self.value:zf} {self.unit}".strip()

    def exactly_in(self, unit: str) -> Decimal | None:
        """None if that is the unit of another kind of quantity."""
        try:
            return convert_nominal(self.value, self.unit, unit)
        except ValueError:
            return None

    def to(self, unit: str) -> float | None:
        value = self.exactly_in(unit)
        return None if value is None else float(value)


@dataclass(frozen=True)
class Supplied:
    """A reading or a certified value, in its input's unit."""

    cell: str
    symbol: str
    value: Decimal
    text: str
    is_standard: bool = False
    certified_at: Nominal | None = None


@dataclass(frozen=True)
class Example:
    """The budget as it was approved. It has no nominal unless that is a parameter."""

    evaluation: Evaluation
    nominal: Nominal | None


def example_of(budget: Mapping[str, Any]) -> Example | None:
    try:
        evaluation = evaluate(budget, ANALYTICAL)
    except BudgetError:  # a later engine may refuse the example and still accept the point
        return None
    nominal = text_of((budget.get("parameters") or {}).get("nominal", "="))
    return Example(evaluation, None if is_formula(nominal) else Nominal(*split_amount(nominal)))


@precise
def far_from_nominal(
    supplied: Sequence[Supplied], nominal: Nominal, evaluation: Evaluation, tolerance: Interval | None, example: Example
) -> list[PointWarning]:
    """At most one warning for each input, at the first cell that is far."""
    check = _Check(supplied, nominal, evaluation, tolerance, example)
    checked = [one for one in supplied if check.belongs_at_nominal(one.symbol)]
    far = [one for one in checked if not one.is_standard and check.is_far(one)]
    has_far_readings = bool(far)
    for standard in (one for one in checked if one.is_standard):
        is_far = check.is_far(standard) and (has_far_readings or not check.is_scaled_by_model(standard))
        if is_far or check.shifts_result(standard):
            far.append(standard)
    if not far and check.is_far_outside_tolerance():
        # A standard that lies at the nominal cannot be the cause.
        suspects = [one for one in checked if not one.is_standard or check.effect_of(one) > check.half_tolerance]
        if not suspects:
            message = "The result is many times its tolerance. Check the readings, the standard and the nominal value."
            return [PointWarning("far_from_nominal", message, "", {"nominal": str(nominal)})]
        far = [max(suspects, key=check.effect_of)]
    first_of_input = {one.symbol: one for one in reversed(far)}
    return [_warning(one, nominal) for one in reversed(first_of_input.values())]


def allowed_from(nominal: Nominal, *, is_difference: bool = False) -> Decimal:
    """How far a value may lie from this one, in its unit, where nothing else is known."""
    if parse_unit(nominal.unit).scale and not is_difference:
        share = Decimal(_SHARE_OF_NOMINAL * _size(nominal, nominal.unit))
        return max(share, convert(Decimal(_KELVINS), "K", nominal.unit))
    return Decimal(str(_SHARE_OF_NOMINAL)) * abs(nominal.value)


def _warning(far: Supplied, nominal: Nominal) -> PointWarning:
    if far.is_standard:
        message = (
            "The standard’s value for %(symbol)s, %(value)s, is far from the nominal value %(nominal)s. "
            "Check the standard, its certificate and the nominal value."
        )
    else:
        message = (
            "The reading %(value)s of %(symbol)s is far from the nominal value %(nominal)s. "
            "Check its row, unit, sign and decimal point."
        )
    names = {"symbol": far.symbol, "value": far.text, "nominal": str(nominal)}
    return PointWarning("far_from_nominal", message % names, far.cell, names)


class _Check:
    def __init__(
        self,
        supplied: Sequence[Supplied],
        nominal: Nominal,
        evaluation: Evaluation,
        tolerance: Interval | None,
        example: Example,
    ) -> None:
        self.nominal, self.evaluation, self.example = nominal, evaluation, example
        self.inputs = {row.symbol: row for row in evaluation.contributions}
        self.targets = {row.symbol: at for row in evaluation.contributions if (at := nominal.to(row.unit)) is not None}
        comparable = [row for row in example.evaluation.contributions if row.symbol in self.targets]
        self.example_nominal = example.nominal or _implied_nominal(comparable, example.evaluation.u)
        if self.example_nominal and self.example_nominal.value:
            self.at_nominal = _at_nominal_in_example(comparable, self.example_nominal)
        else:
            self.at_nominal = {one.symbol for one in supplied if self._is_at_a_nominal(one)}
        # A slip widens the readings' own spread, which must not excuse it.
        read = {one.symbol for one in supplied if not one.is_standard}
        self.u = sum(row.contribution**2 for row in evaluation.contributions if row.symbol not in read) ** 0.5
        self.half_tolerance = float(tolerance.span) / 2 if tolerance and tolerance.span else 0.0
        self.middle = float(tolerance.lower or 0) + self.half_tolerance if tolerance else 0.0

    def _is_at_a_nominal(self, one: Supplied) -> bool:
        """An example at zero tells nothing, so the point's own values must."""
        at = (one.certified_at or self.nominal).to(self.inputs[one.symbol].unit)
        return bool(at and abs(float(one.value) - at) <= _SHARE_OF_NOMINAL * abs(at))

    def belongs_at_nominal(self, symbol: str) -> bool:
        return symbol in self.targets and symbol in self.at_nominal

    def is_far(self, one: Supplied) -> bool:
        row, target = self.inputs[one.symbol], self.targets[one.symbol]
        allowed = [_SHARE_OF_NOMINAL * _size(self.nominal, row.unit)]
        if row.sensitivity:
            in_result = max(_STANDARD_UNCERTAINTIES * self.u, _TOLERANCES * self.half_tolerance)
            allowed.append(in_result / abs(row.sensitivity))
        if parse_unit(row.unit).scale:
            allowed.append(float(convert(Decimal(_KELVINS), "K", row.unit)))
        elif not target and self.example_nominal:
            allowed.append(_SHARE_OF_EXAMPLE * _size(self.example_nominal, row.unit))
        return abs(float(one.value) - target) > max(allowed)

    def is_far_outside_tolerance(self) -> bool:
        """However small a share of the nominal it is, as when a micrometer is misread by half a turn."""
        far = max(_TOLERANCES_OF_RESULT * self.half_tolerance, _STANDARD_UNCERTAINTIES * self.u)
        # A tolerance below the uncertainty has its own warning, and is no measure of what is far.
        is_measure = self.half_tolerance > self.u
        return is_measure and min(self._error(), abs(self.evaluation.estimate - self.middle)) > far

    def effect_of(self, one: Supplied) -> float:
        """Of its distance from the nominal, on the result."""
        return abs((float(one.value) - self.targets[one.symbol]) * self.inputs[one.symbol].sensitivity)

    def is_scaled_by_model(self, standard: Supplied) -> bool:
        """Whether the result is sound all the same, as when a bridge compares 1 kΩ with a 10 kΩ standard."""
        smaller = min(abs(float(standard.value)), abs(self.targets[standard.symbol]))
        return self._error() < _SHARE_OF_NOMINAL * smaller * abs(self.inputs[standard.symbol].sensitivity)

    def shifts_result(self, standard: Supplied) -> bool:
        """Whether a value certified at another nominal, however near, puts that gap into the result."""
        row = self.inputs[standard.symbol]
        certified_at = standard.certified_at.to(row.unit) if standard.certified_at else None
        if certified_at is None or self.is_far(standard):
            return False
        shift = abs(row.sensitivity * (certified_at - self.targets[standard.symbol]))
        return shift > 2 * self.evaluation.u and self._error() > shift / 2

    def _error(self) -> float:
        """How far the result is from a sound one, whether it is an error, a value or a factor."""
        sound = [0.0, self.example.evaluation.estimate, self.nominal.to(self.evaluation.unit) or 0.0]
        return min(abs(self.evaluation.estimate - value) for value in sound)


def _size(nominal: Nominal, unit: str) -> float:
    """A temperature counts from the ice point or from absolute zero, whichever is nearer, on any scale."""
    if parse_unit(unit).scale and parse_unit(nominal.unit).scale:
        kelvins = min(abs(convert_nominal(nominal.value, nominal.unit, scale)) for scale in ("°C", "K"))
        return float(convert(kelvins, "K", unit))
    return abs(nominal.to(unit) or 0.0)


def _weight(row: Contribution) -> float:
    """The size of its sensitivity, whatever its unit's prefix."""
    return abs(row.sensitivity) / float(parse_unit(row.unit).factor)


def _at_nominal_in_example(inputs: Sequence[Contribution], nominal: Nominal) -> set[str]:
    near = []
    for row in inputs:
        target = nominal.to(row.unit)
        if target is not None and abs(row.estimate - target) <= _NEAR_IN_EXAMPLE * abs(target):
            near.append(row)
    heaviest = max(map(_weight, near), default=0.0)
    return {row.symbol for row in near if _weight(row) >= _LEAST_WEIGHT * heaviest}


def _implied_nominal(inputs: Sequence[Contribution], u: float) -> Nominal | None:
    """The largest term's value, unless it is so near the uncertainty that it may be a correction or a difference."""
    if not inputs:
        return None
    largest = max(inputs, key=lambda row: abs(row.sensitivity * row.estimate))
    nominal = Nominal(Decimal(largest.estimate_text), largest.unit)
    is_compared_with_another = len(_at_nominal_in_example(inputs, nominal)) > 1
    least = 10 * u if is_compared_with_another else 100 * u
    return nominal if abs(largest.sensitivity * largest.estimate) > least else None
