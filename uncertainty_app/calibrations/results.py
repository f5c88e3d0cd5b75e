"""A calibration's results: worked out afresh while it is a draft, and as they were submitted from then on."""

from dataclasses import replace
from typing import Any

from calculations.calibration import Results
from uncertainty_app.calibrations.models import CONSTANTS_KEY, Calibration
from uncertainty_app.calibrations.point_result import PointResult, StandardUsed, restored_standard
from uncertainty_app.calibrations.submission import Submission
from uncertainty_app.calibrations.worksheet import Worksheet


def results_of(calibration: Calibration, *, evidence: bool = True) -> list[PointResult]:
    """By table, then as found before as left, then by row. `evidence=False` may leave out budget and evaluation."""
    if calibration.is_draft:
        return list(Worksheet(calibration).results.values())
    if calibration.procedure_revision_id:
        return Submission(calibration, evidence=evidence).results
    if evidence:
        return [PointResult.restored(*stored) for stored in calibration.points.values_list("stated", "evidence")]
    return [PointResult.restored(stated) for stated in calibration.points.values_list("stated", flat=True)]


def figures_of(calibration: Calibration, *, evidence: bool = True) -> Results:
    """Every cell of a calibration by a procedure."""
    if calibration.is_draft:
        return Worksheet(calibration).figures
    return Submission(calibration, evidence=evidence).figures


def file_of(calibration: Calibration) -> dict[str, Any]:
    """The calibration file of a calibration by a procedure."""
    if calibration.is_draft:
        return Worksheet(calibration).file()
    return dict(calibration.points.get(key=CONSTANTS_KEY).evidence["file"])


def outcome_of_calibration(calibration: Calibration) -> str:
    """The worst verdict of the item as it leaves, or "" where nothing has a limit."""
    return (Worksheet(calibration).figures.outcome or "") if calibration.is_draft else calibration.outcome


def standards_of(calibration: Calibration, results: list[PointResult] | None = None) -> list[StandardUsed]:
    """Each standard that was used, once, with its certificate: those of the rows, then the further ones."""
    used: list[Any]
    if calibration.is_draft:
        sheet = Worksheet(calibration)
        used = [one for use in sheet.figures.standards.values() for one in use.certificate_ids.values()]
        used += sheet.further_standards()[0]
    else:
        if results is None or calibration.procedure_revision_id:
            rows = calibration.points.filter(stated__isnull=False).values_list("stated", flat=True)
            used = [restored_standard(one) for stated in rows for one in stated["standards"]]
        else:
            used = [standard for result in results for standard in result.standards]
        used += [restored_standard(row.stated) for row in calibration.auxiliary_standards.all()]
    bare: dict[str, Any] = {"symbol": "", "nominal": "", "value": "", "U": "", "k": "", "pieces": (), "certified": None}
    return list({one.certificate_id: replace(one, **bare) for one in used}.values())
