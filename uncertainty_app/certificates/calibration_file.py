"""The calibration file of an issued certificate, which `plateau calibrate` evaluates to the same figures."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from calculations.calibration import (
    CalibrationFile,
    CapabilityRange,
    TypedCalibration,
    TypedRow,
    plain_procedure,
    read_calibration_file,
)
from calculations.calibration.standards import Certificate as Certified
from calculations.calibration.standards import Value
from calculations.examples.procedures import starter_procedure
from uncertainty_app.calibrations.cells import cells_of
from uncertainty_app.calibrations.point_result import PointResult, StandardUsed
from uncertainty_app.calibrations.results import figures_of
from uncertainty_app.calibrations.tables import ticked_tables
from uncertainty_app.certificates.models import Certificate


@dataclass(frozen=True)
class FrozenFile:
    file: CalibrationFile
    standards: dict[str, StandardUsed]  # by their names in the file
    places: list[tuple[str, int, str]]  # of each point of the content: its table, its row in its stage, its column


def frozen_file(certificate: Certificate) -> FrozenFile:
    """Raises BudgetError if today's evaluator cannot read it."""
    content = certificate.content
    if content.procedure is None:
        return _of_budgets(certificate)
    uses = figures_of(certificate.calibration, evidence=False).standards.values()
    standards = {
        name: used for use in uses for name, used in use.certificate_ids.items() if isinstance(used, StandardUsed)
    }
    places = [(section.table, point.row, section.column) for section in content.sections for point in section.points]
    return FrozenFile(read_calibration_file(content.procedure.file, starter_procedure), standards, places)


def _of_budgets(certificate: Certificate) -> FrozenFile:
    """From the submitted points. Release 1.0.0 kept only the lines that were used, and each point's own CMC."""
    content = certificate.content
    tables = ticked_tables(certificate.calibration)
    rows: dict[str, list[TypedRow]] = {}
    capabilities: dict[str, list[CapabilityRange]] = {}
    standards: list[StandardUsed] = []
    places = []
    for point in certificate.calibration.points.defer("evidence"):
        table, result = tables[point.table_name], PointResult.restored(point.stated)
        cells = table.by_column(cells_of(point))
        for symbol, column in table.group("standards").items():
            cells[column.name] = _cell(
                [one for one in result.standards if one.symbol == symbol], cells.get(column.name, "")
            )
        row = TypedRow(point.key, cells, "as_left" if point.stage == "as_left" else "as_found")
        rows.setdefault(table.name, []).append(row)
        places.append((table.name, sum(other.stage == row.stage for other in rows[table.name]), "result"))
        standards += result.standards
        if result.cmc:
            at = {"lower": result.nominal, "upper": result.nominal, "unit": result.nominal_unit}
            cmc = CapabilityRange(uncertainty=f"{result.cmc} {result.unit}", **at)
            capabilities.setdefault(table.name, []).append(cmc)
    typed = TypedCalibration({}, rows, content.rule.kind, Decimal(content.rule.guard_factor))
    named = {_name(used): used for used in standards}
    held = {name: _held([used for used in standards if _name(used) == name]) for name in named}
    file = CalibrationFile(plain_procedure(tables[name].plain for name in rows), typed, held, capabilities)
    return FrozenFile(file, named, places)


def _name(used: StandardUsed) -> str:
    return " ".join(re.sub("[@+]", " ", f"{used.name} {used.identification}, {used.certificate}").split())


def _cell(standards: Sequence[StandardUsed], typed: str) -> str:
    if not standards:
        return ""
    first = standards[0]
    if first.certified and first.certified.kind != "values":
        return _name(first) + "".join(typed.partition("@")[1:])  # with the function, if one was named
    return " + ".join(f"{_name(used)} @ {line}" for used in standards for line in used.lines) or f"{_name(first)} @"


def _held(uses: Sequence[StandardUsed]) -> Certified:
    whole = next((used.certified for used in uses if used.certified), None)
    lines = (Value(nominal=used.nominal, value=used.value, U=used.U, k=used.k) for used in uses)
    return whole or Certified.model_validate({"values": tuple(dict.fromkeys(lines))})
