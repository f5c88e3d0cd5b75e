"""What stands between a calibration and its certificate."""

from collections import defaultdict

from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from uncertainty_app.budgets.models import Revision
from uncertainty_app.calibrations.models import Calibration, Point
from uncertainty_app.calibrations.particulars import LABELS, changed_particulars, current_particulars
from uncertainty_app.calibrations.point_result import PointResult, StandardUsed, restored_standard
from uncertainty_app.calibrations.results import Worksheet, described, results_of
from uncertainty_app.common.characters import invisible_in

_NAMED_POINTS = 6


def obstacles(calibration: Calibration, sheet: Worksheet | None = None) -> list[str]:
    """All that blocks the next step: submitting a draft, or issuing what is in review. It evaluates the points."""
    if not (calibration.is_draft or calibration.is_in_review):
        return [_("This calibration has already been issued.")]
    sheet = sheet or Worksheet(calibration)
    if calibration.is_draft:
        unready = [(result, result.obstacle) for result in sheet.results.values() if not result.is_ready]
        empty = [] if sheet.results else [_("There are no points yet.")]
        return [*_of_the_record(sheet), *_invisible_characters(calibration), *empty, *by_message(unready)]
    submitted = results_of(calibration)
    if found := changes_since_submission(sheet, submitted):
        return found
    message = _("The result is no longer the one that was submitted.")
    changed = [then for then in submitted if _decisive(then) != _decisive(sheet.results[then.key])]
    return by_message([(then, message) for then in changed])


def changes_since_submission(sheet: Worksheet, submitted: list[PointResult]) -> list[str]:
    """The obstacles that show without evaluating anything, so that this can run inside the issuing transaction."""
    changed = []
    for then in submitted:
        point_budget = sheet.point_budgets[then.key]
        now = described(point_budget)
        if point_budget.errors:
            changed.append((then, next(iter(point_budget.errors.values()))))
        elif now.standards != then.standards:
            old = next(old for old in then.standards if old not in now.standards)
            changed.append((then, _standard_changed(old)))
        elif now.cmc != then.cmc:
            changed.append((then, _("The CMC has changed since submission.")))
        elif _supplied(then) != _supplied(now):
            changed.append((then, _("The budget has changed since submission.")))
    used, unusable = sheet.further_standards()
    further = [restored_standard(row.stated) for row in sheet.calibration.auxiliary_standards.all()]
    others = [] if unusable else [_standard_changed(old) for old in further if old not in used]
    return [*_of_the_record(sheet), *changed_particulars(sheet.calibration), *by_message(changed), *others]


def by_message(
    found: list[tuple[PointResult, str]], *, name_all: bool = False, name_budgets: bool = False
) -> list[str]:
    """One line for each message, naming the points that it concerns."""
    names = defaultdict(list)
    several_budgets = name_budgets or len({result.revision_id for result, _message in found}) > 1
    for result, message in found:
        name = f"{result.nominal} {result.nominal_unit}".strip() if result.nominal else _("no nominal value")
        notes = [result.title] if several_budgets else []
        notes += [Point.Stage.AS_LEFT.label.lower()] if result.stage == Point.Stage.AS_LEFT else []
        names[message].append(f"{name} ({', '.join(notes)})" if notes else name)
    lines = []
    for message, points in names.items():
        listed = ", ".join(points)
        if len(points) > _NAMED_POINTS and not name_all:
            listed = ", ".join([*points[:_NAMED_POINTS], "…"])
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
    for pk, columns in sheet.columns_by_revision.items():
        if pk in in_use and columns.revision.state != Revision.State.APPROVED:
            names = {"number": columns.revision.number, "title": columns.title}
            found.append(_("Revision %(number)s of “%(title)s” has been retired.") % names)
    return found


def _invisible_characters(draft: Calibration) -> list[str]:
    """Issuing checks every text. These are told sooner, because mending them later means submitting again."""
    texts = {str(LABELS[key]): text for key, text in current_particulars(draft).items()}
    for field in Calibration._meta.fields:
        value = getattr(draft, field.attname)
        if field.editable and isinstance(value, str):
            texts[capfirst(str(field.verbose_name))] = value
    return list(invisible_in(texts))


def _standard_changed(old: StandardUsed) -> str:
    names = {"name": old.name, "number": old.certificate}
    return _("The standard %(name)s or its certificate %(number)s has changed since submission.") % names


def _supplied(result: PointResult) -> tuple[object, ...]:
    return result.nominal, result.nominal_unit, result.parameters, result.means, result.budget


def _decisive(result: PointResult) -> tuple[object, ...] | None:
    """The figures that may not change between submission and issue."""
    stated = result.stated
    if stated is None:
        return None
    interval = stated.estimate, stated.U, stated.U_95, stated.low, stated.high
    factor = stated.k, stated.method, stated.distribution, stated.dof
    judged = stated.conformity
    return interval, factor, judged and (judged.tolerance, judged.acceptance, judged.tur, judged.verdict)
