"""The lines of a standard's certificate as its pages show them: what was typed, beside what it gives."""

import re
from dataclasses import dataclass

from django import template
from django.utils.translation import gettext as _

from uncertainty_app.registry.forms.standard_lines import COLUMNS, FIGURE_HEADINGS
from uncertainty_app.registry.models import CertifiedCorrection, CertifiedValue, Line, StandardCertificate
from uncertainty_app.registry.standards import lines_of

register = template.Library()
_MINUS = re.compile(r"(?<!\S)-(?=[0-9.,])")


@dataclass(frozen=True)
class ShownLines:
    headings: list[str]
    rows: list[list[str]]
    formula: str


@register.simple_tag
def shown_lines(certificate: StandardCertificate) -> ShownLines:
    """Without the columns that are empty."""
    cells = [_cells(certificate.kind, line) for line in lines_of(certificate)]
    headings = list(dict.fromkeys(heading for row in cells for heading in row))
    headings = [heading for heading in headings if any(row.get(heading) for row in cells)]
    formulas = {
        "corrections": _("True value = reading + correction."),
        "curve": _("True value = reading + c₀ + c₁x + c₂x² + …, where x = reading − origin."),
    }
    rows = [[_MINUS.sub("−", row.get(heading, "")) for heading in headings] for row in cells]
    return ShownLines(headings, rows, formulas.get(certificate.kind, ""))


def _cells(kind: str, line: Line) -> dict[str, str]:
    labels = {name: str(label) for name, label in COLUMNS[kind].items()}
    if not isinstance(line, CertifiedValue | CertifiedCorrection):
        return {label: getattr(line, name) for name, label in labels.items()}
    (first, place), *others = ((labels[name], text) for name, text in line.certified())
    as_typed = {str(FIGURE_HEADINGS[line.stated_as]): line.figure_text}
    return {first: place} | as_typed | dict(others)
