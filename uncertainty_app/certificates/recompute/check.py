"""All that a laboratory should know today of a certificate that it has issued. Nothing here writes."""

import hashlib
import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from django.db import DatabaseError
from django.utils.translation import gettext as _

from calculations.calibration import PointWarning, with_shared_values
from calculations.engine import evaluate
from uncertainty_app.calibrations.models import Point as CalibrationPoint
from uncertainty_app.calibrations.point_result import PointResult, StandardUsed
from uncertainty_app.calibrations.tables import BudgetTable
from uncertainty_app.certificates.content import Content, Point, Section
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.certificates.recompute.corrected_values import Correction, correction_of, corrections_of
from uncertainty_app.certificates.recompute.late_warnings import of_point, of_xml, predates_the_warnings
from uncertainty_app.certificates.recompute.points import Recomputed, Sampler, recompute_point, with_budget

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

    @property
    def is_alarming(self) -> bool:
        return bool(self.damage) or any(point.is_alarming for point in self.points)

    @property
    def needs_attention(self) -> bool:
        if self.damage or self.corrections or self.warnings:
            return True
        return any(point.needs_attention for point in self.points)

    @property
    def changes_a_verdict(self) -> bool:
        return any(point.changes_the_verdict for point in self.points)


def check_certificate(certificate: Certificate, sample: Sampler = evaluate) -> Check:
    """A record that cannot be read is reported as damage, so that it does not hide the others."""
    check = Check(certificate)
    try:
        if hashlib.sha256(certificate.pdf).hexdigest() != certificate.sha256:
            check.damage.append(_("The stored PDF no longer matches its SHA-256. Restore it from a backup."))
        check.corrections = corrections_of(certificate)
        check.engine_version = certificate.content.points[0].evaluation["engine_version"]
        check.points = list(_check_points(check, sample))
        if predates_the_warnings(certificate.content.points[0]):
            check.warnings = of_xml(certificate)
    except DatabaseError:
        raise
    except Exception as error:
        logger.debug("Certificate %s cannot be recomputed", certificate, exc_info=True)
        message = _("Its stored data cannot be recomputed (%(cause)s). Compare it with a backup.")
        check.damage.append(message % {"cause": type(error).__name__})
    return check


def _check_points(check: Check, sample: Sampler) -> Iterator[CheckedPoint]:
    content = check.certificate.content
    frozen = [(section, point) for section in content.sections for point in section.points]
    rows = CalibrationPoint.objects.filter(calibration=check.certificate.calibration_id)
    columns_by_revision: dict[int, BudgetTable] = {}
    for number, ((section, point), row) in enumerate(zip(frozen, rows, strict=True), start=1):
        submitted = PointResult.restored(row.stated, row.evidence)
        recomputed = recompute_point(content, section, point, submitted.standards, sample)
        warnings = []
        if predates_the_warnings(point):
            if row.revision_id not in columns_by_revision:
                columns_by_revision[row.revision_id] = BudgetTable(row.revision)
            warnings = of_point(submitted, columns_by_revision[row.revision_id], row.tolerance, recomputed.evaluation)
        corrections = []
        if check.corrections:
            corrections = [
                found for used in submitted.standards if (found := correction_of(used, content.calibrated_on))
            ]
        corrected = _corrected(content, section, point, submitted.standards, corrections, sample)
        yield CheckedPoint(number, recomputed, bool(corrections), corrected, warnings)


def _corrected(
    content: Content,
    section: Section,
    point: Point,
    standards: Sequence[StandardUsed],
    corrections: list[Correction],
    sample: Sampler,
) -> Recomputed | None:
    if not corrections:
        return None
    inputs = {entry["symbol"]: entry for entry in point.budget["inputs"]}
    for correction in corrections:
        if (line := correction.value) is None:
            return None
        certified = {"value": line.value_text, "expanded_uncertainty": line.U_text, "k": line.k}
        inputs[correction.used.symbol] = inputs[correction.used.symbol] | certified
    budget = with_shared_values(point.budget | {"inputs": list(inputs.values())}, standards)
    return with_budget(content, section, point, budget, sample)
