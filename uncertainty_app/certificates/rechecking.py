"""All that a laboratory should know today of a certificate that it has issued. Nothing here writes."""

import hashlib
import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from django.db import DatabaseError
from django.utils.translation import gettext as _

from calculations.engine import evaluate
from uncertainty_app.calibrations.layout import Layout
from uncertainty_app.calibrations.models import Point as CalibrationPoint
from uncertainty_app.calibrations.point_result import PointResult, StandardUsed
from uncertainty_app.calibrations.results import frozen_far_from_nominal
from uncertainty_app.calibrations.rules.shared_values import with_shared_values
from uncertainty_app.calibrations.rules.tolerances import shrinks_below_zero
from uncertainty_app.calibrations.rules.warnings import PointWarning, tolerance_too_small
from uncertainty_app.certificates.content import Content, Point, Section
from uncertainty_app.certificates.corrected_rules import Rule, is_earlier
from uncertainty_app.certificates.corrected_values import Correction, correction_of, corrections_of
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.certificates.recomputing import Recomputed, Sampler, recompute_point, with_budget

logger = logging.getLogger(__name__)

# From this engine on, a reviewer has seen these warnings before issuing.
_FIRST_TO_WARN = "1.1.0"
# The engine's warnings that a number may be wrong although it recomputes.
_WARNINGS_OF_UNITS = {
    "plain_number",
    "decimal_mark",
    "ambiguous_unit",
    "turns_and_radians",
    "levels",
    "mixed_references",
    "sensitivity_unit",
    "temperature_scale",
}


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
        return (self.corrected or self.recomputed).changes_the_verdict


@dataclass
class Check:
    certificate: Certificate
    engine_version: str = ""  # that issued it
    points: list[CheckedPoint] = field(default_factory=list)
    corrections: list[Correction] = field(default_factory=list)
    damage: list[str] = field(default_factory=list)

    @property
    def is_alarming(self) -> bool:
        return bool(self.damage) or any(point.is_alarming for point in self.points)

    @property
    def needs_attention(self) -> bool:
        return bool(self.damage or self.corrections) or any(point.needs_attention for point in self.points)

    @property
    def changes_a_verdict(self) -> bool:
        return any(point.changes_the_verdict for point in self.points)

    @property
    def rules(self) -> list[Rule]:
        return list({rule.code: rule for point in self.points for rule in point.recomputed.rules}.values())


def check_certificate(certificate: Certificate, sample: Sampler = evaluate) -> Check:
    """A record that cannot be read is reported as damage, so that it does not hide the others."""
    check = Check(certificate)
    try:
        if hashlib.sha256(certificate.pdf).hexdigest() != certificate.sha256:
            check.damage.append(_("The stored PDF no longer matches its SHA-256. Restore it from a backup."))
        check.corrections = corrections_of(certificate)
        check.engine_version = certificate.content.points[0].evaluation["engine_version"]
        check.points = list(_check_points(check, sample))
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
    layouts: dict[int, Layout] = {}
    for number, ((section, point), row) in enumerate(zip(frozen, rows, strict=True), start=1):
        submitted = PointResult.restored(row.stated, row.evidence)
        recomputed = recompute_point(content, section, point, submitted.standards, sample)
        warnings = []
        if is_earlier(point.evaluation["engine_version"], _FIRST_TO_WARN):
            if row.revision_id not in layouts:
                layouts[row.revision_id] = Layout(row.revision)
            warnings += frozen_far_from_nominal(submitted, layouts[row.revision_id])
            warnings += _of_the_tolerance(submitted, row.tolerance) + _of_the_units(recomputed)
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


def _of_the_tolerance(submitted: PointResult, typed: str) -> list[PointWarning]:
    assert submitted.budget is not None
    warnings = tolerance_too_small(submitted)
    nominal = Decimal(submitted.nominal), submitted.nominal_unit
    if shrinks_below_zero(typed, submitted.unit, *nominal, submitted.budget.get("parameters", {})):
        message = _("The formula “%(typed)s” gave a smaller tolerance because the nominal value is negative.")
        warnings.append(PointWarning("tolerance_shrinks", message % {"typed": typed}))
    return warnings


def _of_the_units(recomputed: Recomputed) -> list[PointWarning]:
    """Those that the engine did not give at the time."""
    given = {(warning["code"], warning["field"]) for warning in recomputed.point.evaluation["warnings"]}
    today = recomputed.evaluation.warnings if recomputed.evaluation else ()
    new = [warning for warning in today if (warning.code, warning.field) not in given]
    return [PointWarning(warning.code, warning.message) for warning in new if warning.code in _WARNINGS_OF_UNITS]
