"""A certificate's results in a few columns, for the pages. The PDF holds them in full."""

from dataclasses import dataclass

from uncertainty_app.calibrations.models import Point as CalibrationPoint
from uncertainty_app.calibrations.models import Verdicts
from uncertainty_app.certificates import sentences
from uncertainty_app.certificates.content import Content, Point, Section
from uncertainty_app.presentation.numbers import figure, in_notation, with_unit


@dataclass(frozen=True)
class SummaryRow:
    section: Section
    point: Point
    stage: str
    nominal: str
    result: str
    calculated: str
    verdict: str


def row(content: Content, section: Section, point: Point) -> SummaryRow:
    return SummaryRow(
        section=section,
        point=point,
        stage=str(CalibrationPoint.Stage(point.stage).label) if content.adjusted else "",
        nominal=with_unit(figure(point.nominal.value), point.nominal.unit) if point.nominal else "",
        result=sentences.result(section, point),
        calculated=in_notation(section.notation, point.U_calculated, point.U_calculated),
        verdict=str(Verdicts(point.conformity.verdict).label) if point.conformity else "",
    )


def summary(content: Content) -> list[tuple[Section, list[SummaryRow]]]:
    return [(section, [row(content, section, point) for point in section.points]) for section in content.sections]
