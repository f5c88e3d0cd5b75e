"""From an evaluated budget to what a certificate states. Plain Python, with no Django."""

# Whatever is imported here is offered, so the names are listed only once.
# mypy: implicit-reexport
# ruff: noqa: F401

from calculations.calibration.capabilities import CapabilityRange, largest_cmc
from calculations.calibration.conformity import Interval, JudgedPoint, Rule, Verdict, final_verdict, worst_verdict
from calculations.calibration.nominal_check import Example, Nominal, Supplied, example_of, far_from_nominal
from calculations.calibration.nominals import convert_nominal, place_of, same_nominal, with_default_unit
from calculations.calibration.procedures.cells import Address, Cell, Message, StandardUse
from calculations.calibration.procedures.checking import procedure_errors, read_procedure
from calculations.calibration.procedures.evaluator import Evaluator, evaluate_calibration
from calculations.calibration.procedures.files import CalibrationFile, read_calibration_file
from calculations.calibration.procedures.inputs import (
    AS_FOUND,
    AS_LEFT,
    Laboratory,
    MonteCarlo,
    Stage,
    Standard,
    TypedCalibration,
    TypedRow,
)
from calculations.calibration.procedures.plain import PlainTable, plain_procedure
from calculations.calibration.procedures.point_budgets import FIT_FIELDS
from calculations.calibration.procedures.result_json import calibration_json, field_of, first_error, with_place
from calculations.calibration.procedures.results import Results
from calculations.calibration.procedures.schema import CONSTANTS, Choice, Column, Lookup, Procedure, Table, Words
from calculations.calibration.procedures.structure import TYPES_OF_KINDS
from calculations.calibration.shared_values import with_correlated_groups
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
from calculations.calibration.warnings import PointWarning, about_judged_result, about_typed_tolerance
