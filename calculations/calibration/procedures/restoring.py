"""Results made from cells that were stored, with nothing evaluated again."""

from calculations.calibration.procedures.cells import Address, Cell
from calculations.calibration.procedures.inputs import TypedCalibration
from calculations.calibration.procedures.layout import Layout
from calculations.calibration.procedures.plan import Plan
from calculations.calibration.procedures.results import Results
from calculations.calibration.procedures.schema import Procedure


def restored_results(procedure: Procedure, typed: TypedCalibration, cells: dict[Address, Cell]) -> Results:
    plan = Plan(procedure)
    return Results(plan, Layout.of(plan.tables, typed, Layout()), cells, frozenset())
