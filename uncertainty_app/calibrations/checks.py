"""What stands between a calibration and its certificate."""

from collections import defaultdict
from dataclasses import replace
from decimal import Decimal

from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from uncertainty_app.calibrations.models import Calibration, Point, budget_table_name
from uncertainty_app.calibrations.particulars import LABELS, changed_particulars, current_particulars
from uncertainty_app.calibrations.point_result import PointResult, StandardUsed, restored_standard
from uncertainty_app.calibrations.procedure_checks import changed_cells, decisive_figures, unready_cells
from uncertainty_app.calibrations.results import figures_of, results_of
from uncertainty_app.calibrations.tables import BudgetTable
from uncertainty_app.calibrations.worksheet import Worksheet
from uncertainty_app.common.characters import invisible_in

_NAMED_POINTS = 6


def obstacles(calibration: Calibration, sheet: Worksheet | None = None) -> list[str]:
    """All that blocks the next step: submitting a draft, or issuing what is in review. It evaluates the points."""
    if not (calibration.is_draft or calibration.is_in_review):
        return [_("This calibration has already been issued.")]
    sheet = sheet or Worksheet(calibration)
    if calibration.is_draft:
        found = unready(sheet) or _without_traceability(sheet)
        return [*_of_the_record(sheet), *_invisible_characters(calibration), *found]
    return changes_since_submission(sheet, results_too=True)


def unready(sheet: Worksheet) -> list[str]:
    """Why a draft's figures are not all there."""
    if sheet.calibration.procedure_revision_id:
        return unready_cells(sheet)
    if not sheet.results:
        return [_("There are no points yet.")]
    return by_message([(result, result.obstacle) for result in sheet.results.values() if not result.is_ready])


def _without_traceability(sheet: Worksheet) -> list[str]:
    """A procedure may let each of its standards be left out, but not all: the certificate claims traceability."""
    calibration, figures = sheet.calibration, sheet.figures
    if not calibration.procedure_revision_id or figures.standards or calibration.auxiliary_standards.exists():
        return []
    columns = (figures.plan.named(address.table, address.column).column for address in figures.cells)
    asked = next((column for column in columns if column.kind == "standard"), None)
    if asked is None:
        return []
    message = _(
        "No reference standard is named, so the results are not traceable. "
        "Name one under “%(heading)s”, or tick it under “Further standards” in the details."
    )
    return [message % {"heading": str(asked.heading) or asked.name}]


def changes_since_submission(sheet: Worksheet, *, results_too: bool = False) -> list[str]:
    """What other records say differently now. `results_too` also asks whether today's engine gives the same."""
    calibration = sheet.calibration
    if calibration.procedure_revision_id:
        changed = changed_cells(figures_of(calibration, evidence=False), sheet.figures, results_too=results_too)
    else:
        changed = _changed_points(sheet, results_too)
    used, unusable = sheet.further_standards()
    further = [restored_standard(row.stated) for row in calibration.auxiliary_standards.all()]
    others = [] if unusable else [_standard_changed(old) for old in further if old not in used]
    return [*_of_the_record(sheet), *changed_particulars(calibration), *changed, *others]


def _changed_points(sheet: Worksheet, results_too: bool) -> list[str]:
    causes, differing = [], []
    for then in results_of(sheet.calibration):
        now = sheet.results[then.key]
        standards = [replace(one, certified=None) for one in now.standards]  # its other lines do not matter
        if now.errors:
            causes.append((then, now.obstacle))
        elif old := next((old for old in then.standards if replace(old, certified=None) not in standards), None):
            causes.append((then, _standard_changed(old)))
        elif now.cmc != then.cmc:
            causes.append((then, _("The CMC has changed since submission.")))
        elif _supplied(sheet, then) != _supplied(sheet, now):
            causes.append((then, _("The budget has changed since submission.")))
        elif results_too and (now.stated and decisive_figures(now.stated)) != decisive_figures(then.require_stated()):
            differing.append((then, _("The result is no longer the one that was submitted.")))
    return by_message(causes or differing)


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
    if revision := calibration.procedure_revision:
        is_kept = original and original.procedure_revision_id == revision.pk
        if sheet.retired and not is_kept:
            names = {"number": revision.number, "title": revision.title}
            found.append(_("Revision %(number)s of “%(title)s”, or one of its budgets, has been retired.") % names)
        return found
    kept = set(original.budget_uses.values_list("revision", flat=True)) if original else set()
    in_use = {row.table for row in sheet.rows.values() if row.cells}
    for name, table in sheet.tables.items():
        if name in in_use and table.revision and table.revision in sheet.retired and table.revision.pk not in kept:
            names = {"number": table.revision.number, "title": table.title}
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


def _supplied(sheet: Worksheet, result: PointResult) -> tuple[object, ...]:
    """Its budget is compared without what the row fills in, which release 1.0.0 wrote in other digits and units."""
    table, budget = sheet.tables[budget_table_name(result.revision_id)], result.budget or {}
    assert isinstance(table, BudgetTable)
    filled = table.group("readings") | table.group("standards")
    inputs = [entry for entry in budget.get("inputs", ()) if entry["symbol"] not in filled]
    means = [(mean.symbol, Decimal(mean.value), mean.unit) for mean in result.means]
    return result.nominal, result.nominal_unit, result.parameters, means, budget.get("model"), inputs
