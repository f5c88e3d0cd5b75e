"""What an amendment changes, found by comparing the two contents, so that nothing goes unmentioned (17025 7.8.8)."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import zip_longest

from django.utils import translation
from django.utils.translation import gettext as _

from uncertainty_app.certificates import sentences
from uncertainty_app.certificates.content import Content, Party, Point, Section, Stage, Standard, as_printed
from uncertainty_app.certificates.printing.annex import BudgetAnnex, budget_annex
from uncertainty_app.certificates.sentences import long_date, row_ranges
from uncertainty_app.presentation.numbers import figure, in_notation, with_unit

_MOST_ROWS_SPELT_OUT = 4
_LONGEST_QUOTATION = 120


def describe_changes(old: Content, new: Content) -> str:
    """One change a line, in the new certificate's language."""
    with translation.override(new.language):
        before, after = _facts(old), _facts(new)
        lines = [_change(name, before[name], after[name]) for name in after if before[name] != after[name]]
        if old.language != new.language:
            lines.append(_("The language of the certificate."))
        elif old.wording != new.wording:
            lines.append(_("The laboratory’s fixed statements."))
        lines += _standard_changes(old, new)
        if _rule(old) != _rule(new):
            lines.append(_("The decision rule."))
        if old.annex != new.annex:
            lines.append(_("The annex was added.") if new.annex else _("The annex was left out."))
        elif new.annex and _annexes(old) != _annexes(new):
            lines.append(_("The uncertainty budgets in the annex."))
        lines += _result_changes(old, new)
        return "\n".join(lines) or _("No statement or result differs.")


def _facts(content: Content) -> dict[str, str]:
    item = content.item
    return {
        _("Laboratory"): _party(content.laboratory),
        _("Accreditation number"): content.laboratory.accreditation_number,
        _("Customer"): content.customer.name,
        _("Customer’s address and contact"): _party(content.customer.model_copy(update={"name": ""})),
        _("Item calibrated"): item.name,
        _("Manufacturer"): item.manufacturer,
        _("Type"): item.model,
        _("Serial number"): item.serial_number,
        _("Identification"): item.identifier,
        _("Measuring range"): item.measuring_range,
        _("Resolution"): item.resolution,
        _("Condition on receipt"): item.condition,
        _("Date of receipt"): long_date(content.received_on),
        _("Date of calibration"): long_date(content.calibrated_on),
        _("Next calibration"): long_date(content.recalibration_on),
        _("Place of calibration"): content.place,
        _("Calibrated by"): content.performed_by,
        _("Method"): content.method,
        _("Deviations from the method"): content.deviations,
        _("Conditions"): content.conditions,
        _("Remarks"): content.remarks,
    }


def _party(party: Party) -> str:
    parts = [party.name, *party.address.splitlines(), party.country, party.contact, party.phone, party.email]
    return ", ".join(filter(None, parts))


def _change(name: str, old: str, new: str) -> str:
    if max(len(old), len(new)) > _LONGEST_QUOTATION:
        return _("{name}: the text was changed.").format(name=name)
    if old and new:
        change = _("{name}: was “{old}”, is now “{new}”.")
    else:
        change = _("{name}: “{new}” was added.") if new else _("{name}: “{old}” was removed.")
    return change.format(name=name, old=" ".join(old.split()), new=" ".join(new.split()))


def _standard_changes(old: Content, new: Content) -> list[str]:
    def named(standard: Standard) -> str:
        facts = [standard.name, standard.identification, standard.certificate, standard.issued_by]
        return ", ".join(filter(None, [*facts, long_date(standard.valid_until)]))

    gone = [named(standard) for standard in old.standards if standard not in new.standards]
    added = [named(standard) for standard in new.standards if standard not in old.standards]
    pairs = [(*gone, *added)] if len(gone) == len(added) == 1 else [(x, "") for x in gone] + [("", x) for x in added]
    return [_change(_("Reference standards"), was, now) for was, now in pairs]


def _rule(content: Content) -> object:
    """Simple acceptance prints no guard factor, and a certificate without verdicts no rule."""
    if not any(point.conformity for point in content.points):
        return None
    return content.rule.kind, content.rule.kind != "simple" and Decimal(content.rule.guard_factor)


def _annexes(content: Content) -> list[object]:
    def printed(annex: BudgetAnnex) -> object:
        return annex.which, annex.model, annex.table, annex.symbols, annex.notes, annex.totals

    return [printed(budget_annex(content, section)) for section in content.sections]


def _tables(content: Content) -> dict[tuple[str, int, Stage], tuple[Section, list[Point]]]:
    """Keyed so that a table meets its predecessor even when the budget has a new revision."""
    tables = {}
    for position, section in enumerate(content.sections):
        namesakes = sum(earlier.title == section.title for earlier in content.sections[:position])
        for stage, points in section.stages.items():
            tables[section.title, namesakes, stage] = section, points
    return tables


def _result_changes(old: Content, new: Content) -> Iterator[str]:
    before, after = _tables(old), _tables(new)
    for key in after | before:
        title, _namesakes, stage = key
        name = f"{title} ({sentences.stage_name(stage).lower()})" if old.adjusted or new.adjusted else title
        if key not in before or key not in after:
            yield (_("{name}: results added.") if key in after else _("{name}: results removed.")).format(name=name)
            continue
        (old_section, old_points), (section, points) = before[key], after[key]
        if old_section.revision != section.revision:
            yield _change(f"{name}, " + _("revision of the budget"), str(old_section.revision), str(section.revision))
        changed = {
            row: (was, now)
            for row, (was, now) in enumerate(zip_longest(old_points, points), start=1)
            if _stated(old_section, was) != _stated(section, now)
        }
        if len(changed) > _MOST_ROWS_SPELT_OUT:
            yield _("{name}: rows {rows} were changed.").format(name=name, rows=row_ranges(list(changed)))
            continue
        for row, (was, now) in changed.items():
            where, summaries = (
                _("{name}, row {row}").format(name=name, row=row),
                (_summary(old_section, was), _summary(section, now)),
            )
            tolerances = _tolerance(old_section, was), _tolerance(section, now)
            if summaries[0] != summaries[1]:
                yield _change(where, *summaries)
            if was and now and tolerances[0] != tolerances[1]:
                yield _change(f"{where}, " + _("Tolerance limits").lower(), *tolerances)
            elif summaries[0] == summaries[1]:
                yield _("{name}: the result stands, but other entries in the row were changed.").format(name=where)


def _stated(section: Section, point: Point | None) -> object:
    not_in_the_row = dict.fromkeys(("u", "U_calculated", "cmc"))
    return point and (section.symbol, section.unit, as_printed(point) | not_in_the_row)


def _summary(section: Section, point: Point | None) -> str:
    if point is None:
        return ""
    parts = [sentences.plain(sentences.result(section, point))]
    if point.nominal:
        nominal = with_unit(figure(point.nominal.value), point.nominal.unit)
        parts[0] = _("{result} at {nominal}").format(result=parts[0], nominal=nominal)
    if point.conformity:
        parts.append(sentences.verdict_name(point.conformity.verdict))
    return ", ".join(parts)


def _tolerance(section: Section, point: Point | None) -> str:
    if point is None or point.conformity is None:
        return ""
    limits = point.conformity.tolerance
    ends = ((sign, end) for sign, end in (("≥", limits.lower), ("≤", limits.upper)) if end)
    return "; ".join(f"{sign} {in_notation(section.notation, end)}" for sign, end in ends)
