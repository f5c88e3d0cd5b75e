"""What a certificate states, for the pages."""

from dataclasses import dataclass
from typing import Any

from uncertainty_app.calibrations.models import Point as CalibrationPoint
from uncertainty_app.certificates import sentences
from uncertainty_app.certificates.content import Content, Point, Section
from uncertainty_app.certificates.printing.columns import listed_in_words
from uncertainty_app.certificates.printing.document import printed_sections
from uncertainty_app.certificates.tables import tables_of
from uncertainty_app.presentation.numbers import figure, in_notation, with_unit


@dataclass(frozen=True)
class SummaryRow:
    section: Section
    point: Point
    stage: str
    nominal: str
    result: str
    calculated: str


def row(content: Content, section: Section, point: Point) -> SummaryRow:
    return SummaryRow(
        section=section,
        point=point,
        stage=str(CalibrationPoint.Stage(point.stage).label) if content.adjusted else "",
        nominal=with_unit(figure(point.nominal.value), point.nominal.unit) if point.nominal else "",
        result=sentences.result(section, point),
        calculated=in_notation(section.notation, point.U_calculated, point.U_calculated),
    )


def shown_tables(content: Content) -> dict[str, Any]:
    """The certificate's own tables, and what it does not print of a raised U."""
    tables = tables_of(content)
    raised = [
        row(content, section, point) for section in content.sections for point in section.points if point.raised_to_cmc
    ]
    return {
        "conformity": sentences.overall_conformity(content),
        "details": [fact for table in tables if table.kind == "details" for fact in listed_in_words(table)],
        "sections": printed_sections(content, [table for table in tables if table.kind == "results"], has_plots=False),
        "advice": printed_sections(content, [table for table in tables if table.kind == "advice"], has_plots=False),
        "raised": raised,
    }
