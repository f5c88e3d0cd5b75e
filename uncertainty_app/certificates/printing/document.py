"""The frozen content as a PDF/A-3 file that carries its own digital certificate."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, get_args

import segno
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext as _

from calculations.calibration import Stage, worst_verdict
from calculations.pdf import Attachment, render_pdf
from uncertainty_app.certificates import sentences
from uncertainty_app.certificates.content import Content, StatedTable, Verdict
from uncertainty_app.certificates.printing.annex import budget_annex
from uncertainty_app.certificates.printing.columns import listed_in_words
from uncertainty_app.certificates.printing.lines import rows_and_lines
from uncertainty_app.certificates.printing.plot import plot
from uncertainty_app.certificates.printing.tables import StageTable
from uncertainty_app.certificates.tables import tables_of
from uncertainty_app.common.downloads import file_stem
from uncertainty_app.presentation.numbers import SPACE

_LETTERS_A_LINE = 75
_ROOMY_LINES = 21
_PHOTOS_A_ROW = 2


def certificate_pdf(content: Content, xml: bytes) -> bytes:
    digital = Attachment(f"{file_stem(content.number)}.xml", xml, "Digital Calibration Certificate", "Alternative")
    return render_pdf(certificate_html(content), attachments=[digital], archival=True)


def preview_pdf(content: Content) -> bytes:
    """Carries no XML, which could travel on without the watermark."""
    return render_pdf(certificate_html(content))


def certificate_html(content: Content) -> str:
    with translation.override(content.language):
        return render_to_string("certificates/print/certificate.html", _context(content))


def _context(content: Content) -> dict[str, Any]:
    tables = tables_of(content)
    entries = [entry for table in tables for row in table.rows for entry in row.entries.values()]
    judged = [entry.stated.conformity for entry in entries if entry.stated and entry.stated.conformity]
    days = ("issued_on", "received_on", "recalibration_on")
    facts = stated_facts(content)
    results = [table for table in tables if table.kind == "results"]
    photos = list(enumerate(content.photos, start=1))
    return facts | {
        "dates": {name: sentences.long_date(getattr(content, name)) for name in days},
        "standards": [(standard, sentences.long_date(standard.valid_until)) for standard in content.standards],
        "sample_notice": sentences.sample_notice(),
        "replaces": content.amendment and sentences.replaces(content.amendment),
        "evaluated_under": sentences.evaluated_under(content),
        "decision_rule": judged and sentences.decision_rule(content),
        "has_plain_limits": any(entry.limits and not entry.stated for entry in entries),
        "is_crowded": _is_crowded(content, len(facts["conditions"])),
        "conformity": sentences.overall_conformity(content),
        "tallies": _tallies(content, results),
        "has_tur": content.prints_tur and any(conformity.tur for conformity in judged),
        "has_probability": content.prints_probability and any(one.probability is not None for one in judged),
        "partly_out_of_scope": not all(entry.in_scope for entry in entries),
        "details": [(table.title, listed_in_words(table)) for table in tables if table.kind == "details"],
        "sections": printed_sections(content, results),
        "advice": printed_sections(content, [table for table in tables if table.kind == "advice"]),
        "about_advice": sentences.about_advice(content),
        "photo_rows": [photos[first : first + _PHOTOS_A_ROW] for first in range(0, len(photos), _PHOTOS_A_ROW)],
        "annexes": [budget_annex(content, section) for section in content.sections] if content.annex else [],
        "qr_code": content.verification_address
        and segno.make(content.verification_address, error="m", micro=False).svg_data_uri(border=0),
    }


def stated_facts(content: Content) -> dict[str, Any]:
    """For the PDF and the pages. The conditions are the room's, and those among the procedure's constants."""
    conditions = [(sentences.ambient_name(one), sentences.ambient_range(one)) for one in content.ambient]
    for table in content.tables:
        if table.kind == "conditions":
            conditions += listed_in_words(table)
    return {
        "content": content,
        "calibrated": sentences.dates_of_calibration(content),
        "method": sentences.method(content),
        "conditions": conditions,
    }


def _is_crowded(content: Content, conditions: int) -> bool:
    """Whether the first page needs its tighter setting, by a rough count of its lines."""
    customer, wording = content.customer, content.wording
    texts = [text for _name, text in content.item]
    texts += [customer.name, customer.address, customer.contact + customer.phone + customer.email]
    texts += [
        sentences.method(content),
        sentences.overall_conformity(content),
        content.deviations,
        content.conditions,
        content.place,
    ]
    texts += [wording.traceability, wording.validity, wording.reproduction]
    lines = sum(len(line) // _LETTERS_A_LINE + 1 for text in texts for line in text.splitlines())
    lines += sum(map(bool, [content.received_on, content.recalibration_on, content.adjusted, content.laboratory.logo]))
    lines += bool(content.order_number)
    return content.amendment is not None or lines + conditions > _ROOMY_LINES


def printed_sections(
    content: Content, tables: Sequence[StatedTable], *, has_plots: bool = True
) -> list[dict[str, Any]]:
    sections = []
    for number, table in enumerate(tables, start=1):
        title = table.title
        stages = [_stage(content, table, stage, title if len(tables) > 1 else "") for stage in table.stages]
        if len(stages) == 2 and stages[0]["coverage"] == stages[1]["coverage"] and _has_one_source(table):
            stages[0]["coverage"] = []  # said once, under both tables
        if len(tables) > 1 and table.kind == "results":
            title = f"{number}. {title or _('Results')}"
        sections.append(
            {
                "title": title,
                "note": table.note,
                "stages": stages,
                "plot": has_plots and plot(table, adjusted=content.adjusted),
            }
        )
    return sections


def _has_one_source(table: StatedTable) -> bool:
    results = [entry.stated for row in table.rows for entry in row.entries.values() if entry.stated]
    return len({(sentences.origin(result), sentences.kind(result)) for result in results}) == 1


def _stage(content: Content, table: StatedTable, stage: Stage, title: str) -> dict[str, Any]:
    name = sentences.stage_name(stage) if content.adjusted else ""
    printed = StageTable(content, table, stage)
    tables = printed.tables()
    return {
        "name": name,
        # For a table that may land on another page than its headings.
        "reminder": " – ".join(filter(None, [title, name])),
        "statement": printed.statement(),
        "tables": [(one, rows_and_lines(one)) for one in tables],
        "is_short": tables[0].is_short,
        "footnotes": printed.footnotes(),
        "coverage": printed.coverage(),
    }


def _tallies(content: Content, tables: Sequence[StatedTable]) -> list[tuple[str, str]]:
    """How many rows and checks took each verdict, so that a failure as found is seen on the first page too."""
    tallies = []
    for stage in get_args(Stage):
        counts: Counter[Verdict | None] = Counter()
        for table in tables:
            for entries in (list(row.entries.values()) for row in table.rows if row.stage == stage):
                groups = [[entry] for entry in entries] if table.is_list else [entries]
                counts.update(
                    worst_verdict(entry.verdict for entry in group)
                    for group in groups
                    if any(entry.verdict or entry.stated for entry in group)
                )
        parts = [f"{sentences.verdict_name(v)}:{SPACE}{counts[v]}" for v in get_args(Verdict) if counts[v]]
        if parts and (content.adjusted or set(counts) != {"pass"}):
            parts += [_("not assessed") + f":{SPACE}{counts[None]}"] if counts[None] else []
            name = sentences.stage_name(stage) if content.adjusted else _("Verdicts")
            tallies.append((name, "; ".join(parts)))
    return tallies
