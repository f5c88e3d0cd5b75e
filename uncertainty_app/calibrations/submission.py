"""What each row keeps from submission on. It must stay readable for ever: add fields with defaults, and rename none.

A ticked budget's row keeps its PointResult. A procedure's row keeps every cell as the evaluator gave it.
"""

from dataclasses import dataclass, field, fields, replace
from decimal import Decimal
from typing import Any

from pydantic import TypeAdapter

from calculations.calibration import (
    CONSTANTS,
    Address,
    Cell,
    Interval,
    Message,
    Nominal,
    Results,
    StandardUse,
    StatedResult,
    Verdict,
)
from calculations.calibration.standards import Reference
from calculations.engine import Evaluation
from uncertainty_app.calibrations.cell_results import result_addresses, result_in
from uncertainty_app.calibrations.evaluators import StoredRow, typed_calibration
from uncertainty_app.calibrations.models import CONSTANTS_KEY, Calibration
from uncertainty_app.calibrations.point_result import PointResult, StandardUsed, restored_standard, stored_standard
from uncertainty_app.calibrations.tables import SetUp
from uncertainty_app.calibrations.worksheet import Worksheet

FORMAT = 2


@dataclass(frozen=True)
class _StoredUse:
    reference: Reference
    certificate_ids: dict[str, StandardUsed] = field(default_factory=dict)
    at: str = ""
    function: str = ""
    frequency: str = ""


@dataclass(frozen=True)
class _StoredCell:
    state: str
    value: Decimal | None = None
    unit: str = ""
    series: tuple[Decimal | None, ...] = ()
    text: str = ""
    typed: Nominal | None = None
    standard: _StoredUse | None = None
    limits: Interval | None = None
    verdict: Verdict | None = None
    stated: StatedResult | None = None
    cmc: Decimal | None = None
    least_U: Decimal | None = None
    warnings: tuple[Message, ...] = ()


_CELL = TypeAdapter(_StoredCell)


def frozen_rows(sheet: Worksheet) -> dict[str, dict[str, Any]]:
    """By key, the `stated` and the `evidence` of each row that is not blank."""
    if sheet.calibration.procedure_revision_id is None:
        return {key: {"stated": one.stored(), "evidence": one.evidence()} for key, one in sheet.results.items()}
    frozen = {key: _frozen_row(sheet, row) for key, row in sheet.rows.items() if row.cells or key == CONSTANTS_KEY}
    # What the certificates held is long, so it is kept once and not in every row.
    standards = sheet.reference_values.with_all_lines(sheet.figures.standards.values())
    frozen[CONSTANTS_KEY]["stated"]["standards"] += map(stored_standard, standards)
    frozen[CONSTANTS_KEY]["evidence"]["file"] = sheet.file()
    return frozen


def _frozen_row(sheet: Worksheet, row: StoredRow) -> dict[str, Any]:
    """Its cells are by the row of their address, because the constants have one for each stage."""
    cells: dict[str, dict[str, Any]] = {}
    budgets: dict[str, dict[str, Any]] = {}
    standards = []
    for place in sheet.figures.stages if row.table == CONSTANTS else [row.key]:
        standards += sheet.standards_in(row.table, place)
        for name in sheet.tables[row.table].by_name:
            if cell := sheet.figures.cells.get(Address(row.table, place, name)):
                cells.setdefault(place, {})[name] = _stored(cell)
            if cell and cell.evaluation:
                evidence = {"budget": cell.budget, "evaluation": cell.evaluation.to_stored()}
                budgets.setdefault(place, {})[name] = evidence
    return {
        "stated": {"format": FORMAT, "standards": list(map(stored_standard, standards)), "cells": cells},
        "evidence": {"format": FORMAT, "cells": budgets},
    }


def _stored(cell: Cell) -> Any:
    kept = {one.name: getattr(cell, one.name) for one in fields(_StoredCell)}
    if cell.standard:
        kept["standard"] = _StoredUse(**{one.name: getattr(cell.standard, one.name) for one in fields(_StoredUse)})
    stored = _CELL.dump_python(_StoredCell(**kept), mode="json")
    return {name: value for name, value in stored.items() if value not in (None, "", [])}


def _restored(stored: dict[str, Any], evidence: dict[str, Any] | None) -> Cell:
    kept = _CELL.validate_python(stored)
    cell = replace(Cell(**vars(kept)), standard=StandardUse(**vars(kept.standard)) if kept.standard else None)
    if evidence is None:
        return cell
    return replace(cell, budget=evidence["budget"], evaluation=Evaluation.from_dict(evidence["evaluation"]))


class Submission:
    """A calibration by a procedure, as it was submitted. `evidence=False` leaves out the budgets and evaluations."""

    def __init__(self, calibration: Calibration, *, evidence: bool = True) -> None:
        self.set_up = SetUp.of(calibration)
        self.rows: dict[str, StoredRow] = {}
        self.standards: dict[str, list[StandardUsed]] = {}  # by the row's key
        cells = {}
        # One query, and only what is frozen: a reviewer may be returning it at this moment.
        points = calibration.points.filter(stated__isnull=False)
        for point in points if evidence else points.defer("evidence"):
            stated, budgets = point.stated, point.evidence["cells"] if evidence else {}
            self.rows[point.key] = StoredRow.of(point, self.set_up.tables[point.table])
            self.standards[point.key] = [restored_standard(one) for one in stated["standards"] if one["symbol"]]
            for place, stored_cells in stated["cells"].items():
                for name, stored in stored_cells.items():
                    cells[Address(point.table, place, name)] = _restored(stored, budgets.get(place, {}).get(name))
        self.figures = Results.restored(self.set_up.procedure, typed_calibration(calibration, self.rows), cells)

    @property
    def results(self) -> list[PointResult]:
        return [self.result_at(address) for address in result_addresses(self.figures) if self.rows]

    def result_at(self, address: Address) -> PointResult:
        key = address.row if address.table else CONSTANTS_KEY
        return result_in(self.set_up, self.figures, self.rows[key], address, self.standards[key])
