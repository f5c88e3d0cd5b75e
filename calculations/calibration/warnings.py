"""What is doubtful about a point. A warning blocks nothing, and the reviewer sees it before issuing."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from calculations.calibration.data_sheets import takes_share_of_reading
from calculations.calibration.stated_result import StatedResult
from calculations.calibration.tolerances import shrinks_below_zero
from calculations.engine import (
    BudgetError,
    BudgetWarning,
    is_formula,
    parse_unit,
    precise,
    read_amount,
    read_parameters,
)

# These concern a point's own figures, even where the budget's example had them too.
_ALWAYS_REPEATED = {
    "zero_spread",
    "method_disagrees",
    "temperature_scale",
    "few_trials",
    "heavy_tails",
    "unchecked",
    "outside_domain",
}
_BARE_PERCENTAGE = re.compile(r"%\s*(?:$|[+±)/,]|to\b|or\b)")
_NEAR = 0.25  # of the nominal value
# A tolerance is too large to be meant when it is beyond both of these, as 4 mm typed for 4 µm is at 20 mm.
_MOST_UNCERTAINTIES = 1000
_MOST_OF_NOMINAL = 0.06  # a resistor of class 5 % may well be measured to parts in a million


@dataclass(frozen=True)
class PointWarning:
    code: str
    message: str
    cell: str = ""  # such as "tolerance" or "readings.l.0"; "" is the row as a whole
    values: dict[str, Any] = field(default_factory=dict, compare=False)


@precise
def about_typed_tolerance(
    text: str, unit: str, nominal: Decimal, nominal_unit: str, parameters: Mapping[str, str]
) -> list[PointWarning]:
    """Where a tolerance that can be read may not say what was meant."""
    found = []
    if shrinks_below_zero(text, unit, nominal, nominal_unit, parameters):
        message = (
            "This formula gives a smaller tolerance because the nominal value is negative. "
            "Write abs(nominal), or type it as the data sheet does: 0.01 % of reading + 0.002 % of range."
        )
        found.append(("tolerance_shrinks", message))
    if parse_unit(unit).is_percentage_label and _BARE_PERCENTAGE.search(text):
        message = "The %% is taken as a share of the nominal value. Write “%(unit)s” or “%% of reading”."
        found.append(("ambiguous_unit", message % {"unit": unit}))
    if _may_be_share_of_nominal(text, unit, nominal, nominal_unit):
        message = (
            "The %% is converted to %(unit)s, and is not taken as a share of the nominal value. "
            "Write “%% of reading”, or give the tolerance in %(unit)s."
        )
        found.append(("ambiguous_unit", message % {"unit": unit}))
    if _is_share_on_other_scale(text, unit, nominal_unit):
        message = (
            "The share is taken of the nominal value in %(nominal_unit)s, but the result is in %(unit)s. "
            "Type the nominal value on the scale that the instrument shows."
        )
        found.append(("temperature_scale", message % {"unit": unit, "nominal_unit": nominal_unit}))
    if parse_unit(unit).level and "%" in text:
        message = "A share of a level in %(unit)s is not that share of the power. Give the tolerance in dB."
        found.append(("levels", message % {"unit": unit}))
    formula = text.strip().removeprefix("±")
    if is_formula(formula) and formula.count("=") == 1:
        known = read_parameters({**parameters, "nominal": f"{nominal:f} {nominal_unit}".strip()})
        with suppress(BudgetError):  # such as a formula for only one of two limits
            repeated = read_amount(formula, known).repeated_conversions(parse_unit(unit))
            found += [("plain_number", one) for one in repeated]
    return [PointWarning(code, message, "tolerance", {"typed": text, "unit": unit}) for code, message in found]


def _may_be_share_of_nominal(text: str, unit: str, nominal: Decimal, nominal_unit: str) -> bool:
    """As "3 %" may, beside a concentration of 400 ppm. In the result's own unit it is plainly an amount."""
    result = parse_unit(unit)
    if not (nominal and result.is_relative and parse_unit(nominal_unit).is_relative):
        return False
    return result.factor != parse_unit("%").factor and bool(_BARE_PERCENTAGE.search(text))


def _is_share_on_other_scale(text: str, unit: str, nominal_unit: str) -> bool:
    """An error in K is usual beside a nominal value in °C, and says nothing of the instrument's scale."""
    scales = parse_unit(nominal_unit).scale, parse_unit(unit).scale
    if not all(scales) or scales[0] == scales[1] or scales == ("°C", "K"):
        return False
    return (
        takes_share_of_reading(text) or bool(_BARE_PERCENTAGE.search(text)) or (is_formula(text) and "nominal" in text)
    )


def about_judged_result(stated: StatedResult | None, unit: str, nominal: float | None) -> list[PointWarning]:
    """Where a tolerance does not fit its result. `nominal` is in `unit`, if it converts."""
    return tolerance_too_small(stated, unit) + _tolerance_misplaced(stated, unit, nominal)


def _tolerance_misplaced(stated: StatedResult | None, unit: str, nominal: float | None) -> list[PointWarning]:
    if stated is None or stated.conformity is None:
        return []
    limits = stated.conformity.tolerance.interval
    if limits.lower is None or limits.upper is None or not nominal:
        return []
    middle, half = float(limits.upper + limits.lower) / 2, float(limits.upper - limits.lower) / 2
    estimate, near = float(stated.estimate), _NEAR * abs(nominal)
    is_outside = abs(estimate - middle) > half
    if is_outside and abs(middle - nominal) < near and abs(estimate) < near:
        code = "tolerance_misplaced"
        message = "The limits lie about the nominal value, but the result is an error. Give the limits of the error."
    elif is_outside and abs(middle) < near and abs(estimate - nominal) < near:
        code = "tolerance_misplaced"
        message = "The limits lie about zero, but the result lies at the nominal value. Write them as nominal ± …."
    elif half > _MOST_UNCERTAINTIES * float(stated.U) and half > _MOST_OF_NOMINAL * abs(nominal):
        code = "tolerance_too_large"
        message = f"The tolerance is over {_MOST_UNCERTAINTIES} times the uncertainty. Check its value and its unit."
    else:
        return []
    return [PointWarning(code, message, "tolerance", {"unit": unit})]


def tolerance_too_small(stated: StatedResult | None, unit: str) -> list[PointWarning]:
    """Half the span between two limits, or the size of a single one, is less than U."""
    if stated is None or stated.conformity is None:
        return []
    limits = stated.conformity.tolerance.interval
    single_limit = limits.lower or limits.upper or Decimal(0)
    size = abs(single_limit) if limits.span is None else limits.span / 2
    U = max(stated.U, stated.U_95 or stated.U, key=Decimal)
    if not 0 < size < Decimal(U):
        return []
    message = "The tolerance is smaller than the uncertainty, %(U)s. Check its value and its unit."
    return [
        PointWarning("tolerance_too_small", message % {"U": f"{U} {unit}".strip()}, "tolerance", {"U": U, "unit": unit})
    ]


def not_yet_reviewed(at_point: Iterable[BudgetWarning], of_example: Iterable[BudgetWarning]) -> list[BudgetWarning]:
    """The engine's warnings at a point, less those that were seen when its budget was approved."""
    reviewed = {(warning.code, warning.field) for warning in of_example if warning.code not in _ALWAYS_REPEATED}
    # A point adds only the correlations of one certified value with itself, whose degrees of freedom are exact.
    reviewed.add(("correlated_dof", "correlations"))
    return [warning for warning in at_point if (warning.code, warning.field) not in reviewed]
