"""Labels as a PDF: one to a page for a roll, or in their places on A4 sheets."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.template.loader import render_to_string

from calculations.pdf import PdfError, render_pdf
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.common.errors import refused_on
from uncertainty_app.labels.content import Label, label_of
from uncertainty_app.labels.formats import FORMATS, LabelFormat
from uncertainty_app.labels.layout import fit
from uncertainty_app.labels.qr_code import DOT, qr_code


def labels_job(certificate_ids: list[int], format_name: str, first_position: int) -> bytes:
    certificates = Certificate.objects.in_bulk(certificate_ids)
    labels = [label_of(certificates[pk]) for pk in certificate_ids]
    return labels_pdf(labels, FORMATS[format_name], first_position)


def labels_pdf(labels: Sequence[Label], label_format: LabelFormat, first_position: int = 1) -> bytes:
    """Positions on a sheet count along the rows, from 1. Raises Refused."""
    pages = defaultdict(list)
    for count, label in enumerate(labels, start=first_position - 1):
        page, place = divmod(count, label_format.labels_a_page)
        pages[page].append(_placed(label, label_format, place))
    context = {"format": label_format, "pages": list(pages.values())}
    with refused_on(PdfError):
        return render_pdf(render_to_string("labels/print.html", context))


def _placed(label: Label, label_format: LabelFormat, place: int) -> dict[str, Any]:
    left, top = label_format.corner(place)
    code = qr_code(label.address, label_format)
    text_width = code.left - code.quiet_zone - label_format.side_margin - DOT
    layout = fit(label, text_width, label_format.height - 2 * label_format.top_margin)
    return {
        "has_failed": label.has_failed,
        "layout": layout,
        "text_left": left + label_format.side_margin,
        "text_top": top + (label_format.height - layout.height) / 2,
        "code": code,
        "code_left": _on_a_dot(left + code.left),
        "code_top": _on_a_dot(top + code.top),
    }


def _on_a_dot(length: float) -> float:
    return DOT * int(length / DOT)
