"""From an evaluated budget to what a certificate states. Plain Python, with no Django."""

from calculations.calibration.capabilities import largest_cmc
from calculations.calibration.conformity import Interval, JudgedPoint, Rule, Verdict, final_verdict
from calculations.calibration.nominal_check import Example, Nominal, Supplied, far_from_nominal
from calculations.calibration.nominals import convert_nominal, require_one_scale, same_nominal, with_default_unit
from calculations.calibration.shared_values import with_shared_values
from calculations.calibration.stated_result import (
    Amount,
    Conformity,
    Figure,
    Frozen,
    Limits,
    StatedResult,
    Text,
    conformance_percent,
    coverage_percent,
    digits,
)
from calculations.calibration.stating import state_result
from calculations.calibration.tolerances import printable as printable_tolerance
from calculations.calibration.tolerances import read_tolerance, shrinks_below_zero
from calculations.calibration.warnings import PointWarning, about_typed_tolerance, not_yet_reviewed, tolerance_too_small

__all__ = [
    "Amount",
    "Conformity",
    "Example",
    "Figure",
    "Frozen",
    "Interval",
    "JudgedPoint",
    "Limits",
    "Nominal",
    "PointWarning",
    "Rule",
    "StatedResult",
    "Supplied",
    "Text",
    "Verdict",
    "about_typed_tolerance",
    "conformance_percent",
    "convert_nominal",
    "coverage_percent",
    "digits",
    "far_from_nominal",
    "final_verdict",
    "largest_cmc",
    "not_yet_reviewed",
    "printable_tolerance",
    "read_tolerance",
    "require_one_scale",
    "same_nominal",
    "shrinks_below_zero",
    "state_result",
    "tolerance_too_small",
    "with_default_unit",
    "with_shared_values",
]
