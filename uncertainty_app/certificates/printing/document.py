"""The frozen content as a PDF/A-3 file that carries its own digital certificate."""

from collections import Counter
from typing import Any, get_args

import segno
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext as _

from calculations.pdf import Attachment, render_pdf
from uncertainty_app.certificates import sentences
from uncertainty_app.certificates.content import Content, Point, Section, Stage, Verdict
from uncertainty_app.certificates.printing.annex import budget_annex
from uncertainty_app.certificates.printing.plot import plot
from uncertainty_app.certificates.printing.tables import coverage_notes, footnotes, result_tables
from uncertainty_app.common.downloads import file_stem
from uncertainty_app.common.templatetags.plateau import symbol
from uncertainty_app.presentation.numbers import SPACE

_LETTERS_A_LINE = 75
_ROOMY_LINES = 21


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
    judged = [point.conformity for point in content.points if point.conformity]
    days = ("issued_on", "received_on", "calibrated_on", "recalibration_on")
    return {
        "content": content,
        "dates": {name: sentences.long_date(getattr(content, name)) for name in days},
        "standards": [(standard, sentences.long_date(standard.valid_until)) for standard in content.standards],
        "sample_notice": sentences.sample_notice(),
        "replaces": content.amendment and sentences.replaces(content.amendment),
        "evaluated_under": sentences.evaluated_under(content),
        "decision_rule": judged and sentences.decision_rule(content),
        "is_crowded": _is_crowded(content),
        "tallies": _tallies(content),
        "has_tur": any(conformity.tur for conformity in judged),
        "has_probability": any(conformity.probability is not None for conformity in judged),
        "partly_out_of_scope": not all(point.in_scope for point in content.points),
        "sections": [_section(content, section) for section in content.sections],
        "annexes": [budget_annex(content, section) for section in content.sections] if content.annex else [],
        "qr_code": content.verification_address
        and segno.make(content.verification_address, error="m", micro=False).svg_data_uri(border=0),
    }


def _is_crowded(content: Content) -> bool:
    """Whether the first page needs its tighter setting, by a rough count of its lines."""
    customer, wording = content.customer, content.wording
    texts = [text for _name, text in content.item]
    texts += [customer.name, customer.address, customer.contact + customer.phone + customer.email]
    texts += [content.method, content.deviations, content.conditions, content.place]
    texts += [wording.traceability, wording.validity, wording.reproduction]
    lines = sum(len(line) // _LETTERS_A_LINE + 1 for text in texts for line in text.splitlines())
    lines += sum(map(bool, [content.received_on, content.recalibration_on, content.adjusted, content.laboratory.logo]))
    return content.amendment is not None or lines > _ROOMY_LINES


def _section(content: Content, section: Section) -> dict[str, Any]:
    means = {mean.symbol: mean.description for point in section.points for mean in point.means}
    stages = [_stage(content, section, stage, points) for stage, points in section.stages.items()]
    one_source = len({(sentences.origin(point), sentences.kind(point)) for point in section.points}) == 1
    if len(stages) == 2 and one_source and stages[0]["coverage"] == stages[1]["coverage"]:
        stages[0]["coverage"] = []  # said once, under both tables
    return {
        "title": section.title,
        "stages": stages,
        "legend": [(symbol(name), description) for name, description in means.items() if description],
        "plot": plot(section, adjusted=content.adjusted) if len(section.points) > 1 else None,
        "asymmetric": not all(point.symmetric for point in section.points),
    }


def _stage(content: Content, section: Section, stage: Stage, points: list[Point]) -> dict[str, Any]:
    name = sentences.stage_name(stage) if content.adjusted else ""
    return {
        "name": name,
        # For a table that may land on another page than its headings.
        "reminder": " – ".join(filter(None, [section.title if len(content.sections) > 1 else "", name])),
        "statement": sentences.result(section, points[0]) if len(points) == 1 else "",
        "tables": result_tables(content, section, points),
        "footnotes": footnotes(points),
        "coverage": coverage_notes(points),
    }


def _tallies(content: Content) -> list[tuple[str, str]]:
    """How many points took each verdict, so that a failure is seen on the first page."""
    tallies = []
    for stage in get_args(Stage):
        points = [point for point in content.points if point.stage == stage]
        counts = Counter(point.conformity.verdict if point.conformity else None for point in points)
        parts = [f"{sentences.verdict_name(v)}:{SPACE}{counts[v]}" for v in get_args(Verdict) if counts[v]]
        if parts:
            parts += [_("not assessed") + f":{SPACE}{counts[None]}"] if counts[None] else []
            name = sentences.stage_name(stage) if content.adjusted else _("Points by verdict")
            tallies.append((name, "; ".join(parts)))
    return tallies
