"""All that a laboratory should know today of a certificate that it has issued. Nothing here writes."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from django.db import DatabaseError
from django.utils.translation import gettext as _

from calculations.calibration import MonteCarlo, PointWarning, first_error
from calculations.engine import evaluate
from uncertainty_app.calibrations.models import Point as CalibrationPoint
from uncertainty_app.calibrations.point_result import PointResult
from uncertainty_app.calibrations.tables import ticked_tables
from uncertainty_app.certificates.calibration_file import frozen_file
from uncertainty_app.certificates.content import Content, Point, Section
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.certificates.recompute.corrected_values import Correction, correction_of, corrections_of
from uncertainty_app.certificates.recompute.files import EvaluatedFile
from uncertainty_app.certificates.recompute.late_warnings import of_point, of_xml, predates_the_warnings
from uncertainty_app.certificates.recompute.points import Recomputed, recompute_point, with_rules
from uncertainty_app.ledger.files import Damaged

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class CheckedPoint:
    """`corrected` is its result with the standards' values as they are now, where each has one."""

    number: int  # from 1, through the whole certificate
    recomputed: Recomputed
    relied_on_a_correction: bool = False
    corrected: Recomputed | None = None
    warnings: Sequence[PointWarning] = ()

    @property
    def is_alarming(self) -> bool:
        return bool(self.recomputed.error or self.recomputed.unexplained)

    @property
    def needs_attention(self) -> bool:
        return not self.recomputed.agrees or self.relied_on_a_correction or bool(self.warnings)

    @property
    def changes_the_verdict(self) -> bool:
        if self.corrected and self.corrected.again:
            return self.corrected.changes_the_verdict
        return self.recomputed.changes_the_verdict


@dataclass
class Check:
    certificate: Certificate
    engine_version: str = ""  # that issued it
    points: list[CheckedPoint] = field(default_factory=list)
    corrections: list[Correction] = field(default_factory=list)
    damage: list[str] = field(default_factory=list)
    warnings: list[PointWarning] = field(default_factory=list)  # that concern no single point
    # Of a procedure: the printed figures that would differ, from the frozen data and with the corrected standards.
    figures: list[str] = field(default_factory=list)
    corrected_figures: list[str] = field(default_factory=list)
    changes_the_outcome: bool = False

    @property
    def has_unexplained_figures(self) -> bool:
        return bool(self.figures) and not any(point.recomputed.rules for point in self.points)

    @property
    def is_alarming(self) -> bool:
        return bool(self.damage) or self.has_unexplained_figures or any(point.is_alarming for point in self.points)

    @property
    def needs_attention(self) -> bool:
        if self.damage or self.corrections or self.warnings or self.figures:
            return True
        return any(point.needs_attention for point in self.points)

    @property
    def changes_a_verdict(self) -> bool:
        return self.changes_the_outcome or any(point.changes_the_verdict for point in self.points)


def check_certificate(certificate: Certificate, sample: MonteCarlo = evaluate) -> Check:
    """A record that cannot be read is reported as damage, so that it does not hide the others."""
    check = Check(certificate)
    try:
        certificate.sound("pdf")
    except Damaged:
        check.damage.append(_("The stored PDF no longer matches its SHA-256. Mend it with “plateau check --mend”."))
    try:
        check.corrections = corrections_of(certificate)
        check.engine_version = certificate.content.engine_version
        if certificate.content.procedure:
            _check_procedure(check, sample)
        else:
            _check_budgets(check, sample)
    except DatabaseError:
        raise
    except Exception as error:
        logger.debug("Certificate %s cannot be recomputed", certificate, exc_info=True)
        message = _("Its stored data cannot be recomputed (%(cause)s). Compare it with a backup.")
        check.damage.append(message % {"cause": type(error).__name__})
    return check


def _check_procedure(check: Check, sample: MonteCarlo) -> None:
    content = check.certificate.content
    frozen = frozen_file(check.certificate)
    again = EvaluatedFile.as_frozen(content, frozen, sample)
    corrected = EvaluatedFile.as_corrected(content, frozen, sample) if check.corrections else None
    for index, (section, point) in enumerate(_points(content)):
        checked = CheckedPoint(index + 1, with_rules(again.recomputed(index, section, point), point.budget))
        if corrected and corrected.cell(index, point).budget != again.cell(index, point).budget:
            checked = _with_corrections(checked, corrected)
        check.points.append(checked)
    check.figures = again.changed_figures()
    if error := first_error(again.results):
        check.figures.append(error.message)
    check.corrected_figures = corrected.changed_figures() if corrected else []
    check.changes_the_outcome = (corrected or again).changes_the_outcome


def _check_budgets(check: Check, sample: MonteCarlo) -> None:
    """Each point is recomputed from its own budget, which is how release 1.0.0 froze it."""
    certificate, content = check.certificate, check.certificate.content
    rows = CalibrationPoint.objects.filter(calibration=certificate.calibration_id)
    corrected = EvaluatedFile.as_corrected(content, frozen_file(certificate), sample) if check.corrections else None
    tables = ticked_tables(certificate.calibration) if predates_the_warnings(content.points[0]) else {}
    for index, ((section, point), row) in enumerate(zip(_points(content), rows, strict=True)):
        submitted = PointResult.restored(row.stated, row.evidence)
        checked = CheckedPoint(index + 1, recompute_point(content, section, point, submitted.standards, sample))
        if table := tables.get(row.table_name):
            warnings = of_point(submitted, table, row.tolerance, checked.recomputed.evaluation)
            checked = replace(checked, warnings=warnings)
        if corrected and any(correction_of(used, content.calibrated_on) for used in submitted.standards):
            checked = _with_corrections(checked, corrected)
        check.points.append(checked)
    if predates_the_warnings(content.points[0]):
        check.warnings = of_xml(certificate)


def _points(content: Content) -> list[tuple[Section, Point]]:
    return [(section, point) for section in content.sections for point in section.points]


def _with_corrections(checked: CheckedPoint, file: EvaluatedFile) -> CheckedPoint:
    """It gets no corrected result where the standard now gives nothing for this point."""
    result = file.recomputed(checked.number - 1, checked.recomputed.section, checked.recomputed.point)
    return replace(checked, relied_on_a_correction=True, corrected=None if result.error else result)
