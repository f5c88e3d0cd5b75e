"""What an amendment changes, found by comparing the two contents, so that nothing goes unmentioned (17025 7.8.8)."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import zip_longest

from django.utils import translation
from django.utils.translation import gettext as _

from calculations.calibration import Stage
from uncertainty_app.certificates import sentences
from uncertainty_app.certificates.content import (
    Content,
    Entry,
    Party,
    Standard,
    StatedColumn,
    StatedRow,
    StatedTable,
    as_printed,
)
from uncertainty_app.certificates.printing.annex import BudgetAnnex, budget_annex
from uncertainty_app.certificates.printing.columns import entry_in_words
from uncertainty_app.certificates.printing.prefixes import notations_of
from uncertainty_app.certificates.sentences import long_date, row_ranges
from uncertainty_app.certificates.tables import tables_of
from uncertainty_app.presentation.numbers import in_notation

_MOST_ROWS_SPELT_OUT = 4
_LONGEST_QUOTATION = 120
_TableKey = tuple[str, str, int, Stage]


def describe_changes(old: Content, new: Content) -> str:
    """One change a line, in the new certificate's language."""
    with translation.override(new.language):
        before, after = _facts(old), _facts(new)
        facts = {name: (before.get(name, ""), after.get(name, "")) for name in after | before}
        lines = [_change(name, was, now) for name, (was, now) in facts.items() if was != now]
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
        lines += _photo_changes(old, new)
        lines += _revision_changes(old, new)
        lines += _wording_changes(old, new)
        lines += table_changes(old, new)
        if old.outcome and old.outcome != new.outcome:
            verdicts = (sentences.verdict_name(one.outcome) if one.outcome else "" for one in (old, new))
            lines.append(_change(_("Conformity"), *verdicts))
        return "\n".join(lines) or _("No statement or result differs.")


def _facts(content: Content) -> dict[str, str]:
    item = content.item
    return {
        _("Laboratory"): _party(content.laboratory),
        _("Accreditation number"): content.laboratory.accreditation_number,
        _("Customer"): content.customer.name,
        _("Customer’s address and contact"): _party(content.customer.model_copy(update={"name": ""})),
        _("Order number"): content.order_number,
        _("Item calibrated"): item.name,
        _("Manufacturer"): item.manufacturer,
        _("Type"): item.model,
        _("Serial number"): item.serial_number,
        _("Identification"): item.identifier,
        _("Measuring range"): item.measuring_range,
        _("Resolution"): item.resolution,
        _("Condition on receipt"): item.condition,
        _("Date of receipt"): long_date(content.received_on),
        _("Date of calibration"): sentences.dates_of_calibration(content),
        _("Next calibration"): long_date(content.recalibration_on),
        _("Place of calibration"): content.place,
        _("Calibrated by"): content.performed_by,
        _("Method"): sentences.method(content),
        _("Deviations from the method"): content.deviations,
        _("Conditions"): content.conditions,
        **{sentences.ambient_name(one): sentences.ambient_range(one) for one in content.ambient},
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


def _photo_changes(old: Content, new: Content) -> Iterator[str]:
    before = {photo.sha256: photo for photo in old.photos}
    after = {photo.sha256: photo for photo in new.photos}
    for number, photo in enumerate(old.photos, start=1):
        if photo.sha256 not in after:
            yield _("Photograph {number} of the replaced certificate was left out.").format(number=number)
    for number, photo in enumerate(new.photos, start=1):
        if photo.sha256 not in before:
            yield _("Photograph {number} was added.").format(number=number)
        elif (caption := before[photo.sha256].caption) != photo.caption:
            yield _change(_("Caption of photograph {number}").format(number=number), caption, photo.caption)
    if [key for key in before if key in after] != [key for key in after if key in before]:
        yield _("The order of the photographs.")


def _rule(content: Content) -> object:
    """Simple acceptance prints no guard factor, and a certificate without verdicts no rule."""
    if not any(point.conformity for point in content.points):
        return None
    return content.rule.kind, content.rule.kind != "simple" and Decimal(content.rule.guard_factor)


def _annexes(content: Content) -> list[object]:
    def printed(annex: BudgetAnnex) -> object:
        return annex.which, annex.model, annex.table, annex.symbols, annex.notes, annex.totals

    return [printed(budget_annex(content, section)) for section in content.sections]


def _tables(content: Content) -> dict[_TableKey, tuple[StatedTable, list[StatedRow]]]:
    """Keyed so that a table meets its predecessor even when its budget or procedure has a new revision."""
    found: dict[_TableKey, tuple[StatedTable, list[StatedRow]]] = {}
    tables = tables_of(content)
    for position, table in enumerate(tables):
        namesakes = sum((one.name, one.kind) == (table.name, table.kind) for one in tables[:position])
        for stage in table.stages:
            found[table.name, table.kind, namesakes, stage] = table, [row for row in table.rows if row.stage == stage]
    return found


def _revision_changes(old: Content, new: Content) -> Iterator[str]:
    revisions = {section.title: section.revision for section in old.sections}
    for section in new.sections:
        if section.revision and revisions.get(section.title) not in (None, section.revision):
            name = f"{section.title}, " + _("revision of the budget")
            yield _change(name, str(revisions[section.title]), str(section.revision))
    if old.procedure and new.procedure and old.procedure.revision != new.procedure.revision:
        yield _change(_("Revision of the procedure"), str(old.procedure.revision), str(new.procedure.revision))


def table_changes(old: Content, new: Content, *, most_rows: float = _MOST_ROWS_SPELT_OUT) -> Iterator[str]:
    """In the active language. Beyond `most_rows` in one table, the rows and columns are only named."""
    before, after = _tables(old), _tables(new)
    for key in after | before:
        table, stage = (before | after)[key][0], key[-1]
        name = table.title or (_("Advice") if table.kind == "advice" else _("Results"))
        if old.adjusted or new.adjusted:
            name += f" ({sentences.stage_name(stage).lower()})"
        if key not in before or key not in after:
            yield (_("{name}: results added.") if key in after else _("{name}: results removed.")).format(name=name)
            continue
        (old_table, old_rows), (_table, rows) = before[key], after[key]
        columns = list({column.name: column for column in (*old_table.columns, *table.columns)}.values())
        changed = {}
        for number, (was, now) in enumerate(zip_longest(old_rows, rows, fillvalue=StatedRow(entries={})), start=1):
            if differing := [one for one in columns if _printed(old, was, one) != _printed(new, now, one)]:
                changed[number] = was, now, differing
        if len(changed) > most_rows:
            headings = ", ".join(
                dict.fromkeys(one.heading for *_rows, differing in changed.values() for one in differing)
            )
            sentence = _("{name}: rows {rows} were changed ({columns}).")
            yield sentence.format(name=name, rows=row_ranges(list(changed)), columns=headings)
            continue
        for number, (was, now, differing) in changed.items():
            where = name if table.is_list else _("{name}, row {row}").format(name=name, row=number)
            placing = next((one for one in columns if one.role == "nominal" and one.name in now.entries), None)
            if placing and was.entries:
                where += f" ({entry_in_words(placing, now.entries[placing.name])})"
            yield from _row_changes(where, was, now, differing)


def _wording_changes(old: Content, new: Content) -> Iterator[str]:
    if old.language != new.language:
        return
    before = {(table.name, table.kind): table for table in tables_of(old)}
    for table in tables_of(new) if new.procedure else ():
        earlier = before.get((table.name, table.kind), table)
        if _words(earlier, table) != _words(table, earlier):
            yield _change(table.title or _("Advice"), _words(earlier, table), _words(table, earlier))


def _words(table: StatedTable, other: StatedTable) -> str:
    """Its own text, as far as the other table has the same columns."""
    shared = {column.name for column in other.columns}
    headings = [column.heading for column in table.columns if column.name in shared]
    return "; ".join(filter(None, [table.title, table.note, *headings]))


def _printed(content: Content, row: StatedRow, column: StatedColumn) -> object:
    entry = row.entries.get(column.name)
    if entry is None:
        return None
    result = as_printed(entry.stated) | dict.fromkeys(("u", "U_calculated")) if entry.stated else {}
    if conformity := result.get("conformity"):
        conformity["tur"] = content.prints_tur and conformity["tur"]
        conformity["probability"] = content.prints_probability and conformity["probability"]
    return entry.values, entry.unit, entry.choice or entry.text, entry.limits, entry.verdict, entry.in_scope, result


def _row_changes(where: str, was: StatedRow, now: StatedRow, columns: list[StatedColumn]) -> Iterator[str]:
    if not (was.entries and now.entries):
        rows = (
            "; ".join(filter(None, (_summary(one, row.entries.get(one.name)) for one in columns))) for row in (was, now)
        )
        yield _change(where, *rows)
        return
    for column in columns:
        old, new = was.entries.get(column.name), now.entries.get(column.name)
        name = f"{where}, {column.heading[:1].lower()}{column.heading[1:]} {column.symbol}".strip()
        summaries, tolerances = (_summary(column, old), _summary(column, new)), (_tolerance(old), _tolerance(new))
        if summaries[0] != summaries[1]:
            yield _change(name, *summaries)
        if tolerances[0] != tolerances[1]:
            yield _change(f"{name}, " + _("Tolerance limits").lower(), *tolerances)
        elif summaries[0] == summaries[1]:
            yield _("{name}: the result stands, but other entries in the row were changed.").format(name=where)


def _summary(column: StatedColumn, entry: Entry | None) -> str:
    if entry is None:
        return ""
    verdict = sentences.verdict_name(entry.verdict) if entry.verdict else ""
    return ", ".join(filter(None, [entry_in_words(column, entry), verdict]))


def _tolerance(entry: Entry | None) -> str:
    if entry is None or entry.limits is None:
        return ""
    (notation,) = notations_of([[entry]])
    ends = ((sign, end) for sign, end in (("≥", entry.limits.lower), ("≤", entry.limits.upper)) if end)
    return "; ".join(f"{sign} {in_notation(notation, end)}" for sign, end in ends)
