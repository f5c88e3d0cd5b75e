"""What stands between a calibration and its certificate, and what a reviewer should know besides."""

from collections import defaultdict

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from uncertainty_app.budgets.models import Revision
from uncertainty_app.calibrations.models import Calibration, Point
from uncertainty_app.calibrations.point_result import PointResult, StandardUsed, restored_standard
from uncertainty_app.calibrations.results import Worksheet, described, results_of
from uncertainty_app.registry.models import Instrument, Laboratory

_NAMED_POINTS = 6
_SUPPLIED = ("nominal", "nominal_unit", "parameters", "means", "budget")
_FIGURES = ("estimate", "U", "k", "low", "high", "method", "distribution", "dof", "tolerance", "acceptance", "verdict")


def obstacles(calibration: Calibration, sheet: Worksheet | None = None) -> list[str]:
    """All that blocks the next step: submitting a draft, or issuing what is in review. It evaluates the points."""
    if not (calibration.is_draft or calibration.is_in_review):
        return [_("This calibration has already been issued.")]
    sheet = sheet or Worksheet(calibration)
    if calibration.is_draft:
        unready = [(result, result.problem) for result in sheet.results.values() if not result.is_ready]
        empty = [] if sheet.results else [_("There are no points yet.")]
        return [*_of_the_record(sheet), *empty, *by_message(unready)]
    submitted = results_of(calibration)
    if found := changes_since_submission(sheet, submitted):
        return found
    message = _("The result is no longer the one that was submitted.")
    return by_message([(then, message) for then in submitted if _differ(then, sheet.results[then.key], _FIGURES)])


def changes_since_submission(sheet: Worksheet, submitted: list[PointResult]) -> list[str]:
    """The obstacles that show without evaluating anything, so that this can run inside the issuing transaction."""
    changed = []
    for then in submitted:
        supply = sheet.supplies[then.key]
        now = described(supply)
        if supply.errors:
            changed.append((then, next(iter(supply.errors.values()))))
        elif now.standards != then.standards:
            old = next(old for old in then.standards if old not in now.standards)
            changed.append((then, _standard_changed(old)))
        elif now.cmc != then.cmc:
            changed.append((then, _("The CMC has changed since submission.")))
        elif _differ(then, now, _SUPPLIED):
            changed.append((then, _("The budget has changed since submission.")))
    used, problems = sheet.further_standards()
    further = [restored_standard(row.stated) for row in sheet.calibration.auxiliary_standards.all()]
    others = [] if problems else [_standard_changed(old) for old in further if old not in used]
    return [*_of_the_record(sheet), *by_message(changed), *others]


def cautions(calibration: Calibration, results: list[PointResult], standards: list[StandardUsed]) -> list[str]:
    """What blocks nothing, but an assessor would ask about."""
    found = []
    if not standards:
        found.append(_("No reference standard is named, yet the certificate states that the results are traceable."))
    for retired in Instrument.objects.filter(pk__in=[used.standard_id for used in standards], retired=True):
        found.append(_("The standard %(name)s is now retired.") % {"name": retired})
    ready = [result for result in results if result.is_ready]
    if ready and not any(result.in_scope for result in ready) and Laboratory.current().accreditation_number:
        found.append(_("No point is within the scope, yet the certificate bears the accreditation number."))
    if not calibration.conditions:
        found.append(_("No ambient conditions are recorded."))
    overlap = _("The guard bands overlap, so no result could be accepted.")
    noted = [(result, caution) for result in results for caution in result.cautions]
    noted += [(result, overlap) for result in results if result.tolerance and result.acceptance is None]
    return found + by_message(noted)


def by_message(found: list[tuple[PointResult, str]]) -> list[str]:
    """One line for each message, naming the points that it concerns."""
    names = defaultdict(list)
    several_budgets = len({result.revision_id for result, _message in found}) > 1
    for result, message in found:
        name = f"{result.nominal} {result.nominal_unit}".strip() if result.nominal else _("no nominal value")
        notes = [result.title] if several_budgets else []
        notes += [Point.Stage.AS_LEFT.label.lower()] if result.stage == Point.Stage.AS_LEFT else []
        names[message].append(f"{name} ({', '.join(notes)})" if notes else name)
    lines = []
    for message, points in names.items():
        listed = ", ".join(points[:_NAMED_POINTS]) + (", …" if len(points) > _NAMED_POINTS else "")
        line = ngettext("Point at %(listed)s: %(message)s", "%(count)s points, at %(listed)s: %(message)s", len(points))
        lines.append(line % {"count": len(points), "listed": listed, "message": message})
    return lines


def _of_the_record(sheet: Worksheet) -> list[str]:
    calibration = sheet.calibration
    found = sheet.further_standards()[1]
    if calibration.calibrated_on > timezone.localdate():
        found.append(_("The date of calibration lies in the future."))
    original = calibration.amends
    if original and original.state != Calibration.State.ISSUED:
        found.append(_("The certificate that this amends has been withdrawn."))
    if original and not calibration.amendment_reason:
        found.append(_("Say why the certificate is amended."))
    # An amendment corrects a record, and may keep the procedure under which the work was done.
    kept = set(original.budget_uses.values_list("revision", flat=True)) if original else set()
    in_use = {point.revision_id for point in sheet.points if not point.is_blank} - kept
    for pk, layout in sheet.layouts.items():
        if pk in in_use and layout.revision.state != Revision.State.APPROVED:
            names = {"number": layout.revision.number, "title": layout.title}
            found.append(_("Revision %(number)s of “%(title)s” has been retired.") % names)
    return found


def _standard_changed(old: StandardUsed) -> str:
    names = {"name": old.name, "number": old.certificate}
    return _("The standard %(name)s or its certificate %(number)s has changed since submission.") % names


def _differ(one: PointResult, other: PointResult, names: tuple[str, ...]) -> bool:
    return any(getattr(one, name) != getattr(other, name) for name in names)
