"""The measurements of the digital certificate: one result for each budget and stage, one list for each point."""

import re
from collections.abc import Sequence
from decimal import Decimal

from django.utils.translation import gettext as _

from calculations.calibration import conformance_percent
from uncertainty_app.certificates import sentences
from uncertainty_app.certificates.content import Conformity, Content, Limits, Point, Section, Stage, Standard
from uncertainty_app.certificates.dcc.elements import (
    DCC,
    SI,
    Element,
    identification,
    list_if,
    name,
    quantity,
    real,
    text,
    text_if,
    value_if,
)
from uncertainty_app.presentation.numbers import to_digits

_VERDICTS = {
    "pass": "pass",
    "conditional_pass": "conditionalPass",
    "conditional_fail": "conditionalFail",
    "fail": "fail",
}
_STAGES = {"as_found": "beforeAdjustment", "as_left": "afterAdjustment"}
_DISTRIBUTIONS = {
    "normal": "normal",
    "student": "Student-t",
    "rectangular": "rectangular",
    "trapezoidal": "trapezoidal",
}


def software(content: Content) -> Element:
    # PTB's rules allow a letter and numbers only, so a suffix such as "rc1" is left off.
    release = ".".join(re.findall(r"\d+", content.software_version)[:3])
    return DCC.software(name("Plateau"), DCC.release(f"v{release}"), DCC.type("application"))


def measurement_result(content: Content, section: Section, stage: Stage, points: Sequence[Point]) -> Element:
    conditions = [_condition(_("Conditions"), content.conditions or _("Not stated."))]
    if content.adjusted:
        conditions.append(_condition(_("Adjustment"), sentences.stage_name(stage), DCC.status(_STAGES[stage])))
    deviations = text_if("description", content.deviations)
    return DCC.measurementResult(
        name(section.title),
        DCC.usedMethods(
            DCC.usedMethod(name(_("Method")), text("description", content.method)),
            *list_if("usedMethod", deviations and [name(_("Deviations from the method")), *deviations]),
            DCC.usedMethod(
                name(_("Measurement uncertainty")),
                text("description", sentences.plain(sentences.evaluated_under(content))),
                *value_if("norm", content.wording.uncertainty_document),
            ),
        ),
        DCC.usedSoftware(software(content)),
        *list_if("measuringEquipments", [_standard(standard) for standard in content.standards]),
        DCC.influenceConditions(*conditions),
        DCC.results(
            DCC.result(
                name(sentences.stage_name(stage) if content.adjusted else _("Results")),
                DCC.data(*(_point(content, section, row, point) for row, point in enumerate(points, start=1))),
            )
        ),
    )


def _condition(title: str, words: str, *status: Element) -> Element:
    return DCC.influenceCondition(name(title), *status, DCC.data(text("text", words)))


def _standard(standard: Standard) -> Element:
    facts = [(_("Issued by"), standard.issued_by), (_("Valid until"), standard.valid_until)]
    marks = [identification("owner", standard.identification, _("Identification"))] if standard.identification else []
    return DCC.measuringEquipment(
        name(standard.name),
        *text_if("description", "; ".join(f"{label}: {fact}" for label, fact in facts if fact)),
        DCC.identifications(*marks, identification("other", standard.certificate, _("Certificate"))),
    )


def _point(content: Content, section: Section, row: int, point: Point) -> Element:
    nominal = point.nominal
    notes = [_note(_("Measurement uncertainty"), sentences.plain(sentences.coverage([point])))]
    if point.raised_to_cmc:
        notes.append(_note("CMC", sentences.plain(sentences.raised_to_cmc())))
    if point.prints_U_95:
        notes.append(_at_95_percent(point, section.unit))
    if not point.in_scope:
        notes.append(_note(_("Scope of accreditation"), sentences.out_of_scope()))
    if point.conformity:
        notes.append(_conformity(content, point.conformity, section.unit))
    return DCC.list(
        name(f"{_('No.')} {row}"),
        *text_if("description", point.label),
        *([quantity(_("Nominal value"), nominal.value, nominal.unit, refType="basic_nominalValue")] if nominal else []),
        *(quantity(amount.symbol, amount.value, amount.unit) for amount in point.parameters),
        *(quantity(f"{sentences.reading_name([mean])} {mean.symbol}", mean.value, mean.unit) for mean in point.means),
        DCC.quantity(
            name(section.symbol),
            real(point.estimate, section.unit, SI.measurementUncertaintyUnivariate(_uncertainty(point))),
            DCC.measurementMetaData(*notes),
        ),
    )


def _uncertainty(point: Point) -> Element:
    common = [SI.coverageProbability(point.coverage_probability or "NaN")]
    if point.distribution in _DISTRIBUTIONS:
        common.append(SI.distribution(_DISTRIBUTIONS[point.distribution]))
    if point.symmetric and point.k and Decimal(point.k) >= 1:  # D-SI has no place for a smaller factor
        return SI.expandedMU(SI.valueExpandedMU(point.U), SI.coverageFactor(point.k), *common)
    low, high = Decimal(point.low), Decimal(point.high)
    if point.symmetric:
        low, high = Decimal(point.estimate) - Decimal(point.U), Decimal(point.estimate) + Decimal(point.U)
    return SI.coverageIntervalMU(
        SI.valueStandardMU(_standard_uncertainty(point)),
        SI.intervalMin(f"{low:f}"),
        SI.intervalMax(f"{high:f}"),
        *common,
    )


def _standard_uncertainty(point: Point) -> str:
    """It grows with an interval that was raised to the CMC, or the file would claim less than the laboratory may."""
    if not Decimal(point.u):
        return "NaN"
    if not (point.raised_to_cmc and point.cmc):
        return point.u
    least = float(point.cmc)
    if point.U_95:  # the CMC is stated at 95 %, and this interval is not
        least *= float(point.U) / float(point.U_95)
    return to_digits(float(point.u) * max(least / point.evaluation["methods"][point.method]["U"], 1), 3)


def _at_95_percent(point: Point, unit: str) -> Element:
    figures = {
        "U_95": point.U_95,
        _("Coverage interval from"): point.low_95,
        _("Coverage interval to"): point.high_95,
    }
    return DCC.metaData(
        name("U_95"),
        text("declaration", sentences.plain(sentences.at_95_percent())),
        DCC.data(*(quantity(label, value, unit) for label, value in figures.items() if value)),
    )


def _note(title: str, words: str) -> Element:
    return DCC.metaData(name(title), text("declaration", words))


def _conformity(content: Content, conformity: Conformity, unit: str) -> Element:
    def limits(pair: Limits, kind: str, lower: str, upper: str) -> list[Element]:
        ends = ((pair.lower, lower, "Lower"), (pair.upper, upper, "Upper"))
        return [quantity(label, value, unit, refType=f"basic_{kind}Limit{end}") for value, label, end in ends if value]

    data = limits(conformity.tolerance, "tolerance", _("Lower tolerance limit"), _("Upper tolerance limit"))
    if conformity.acceptance and content.rule.kind != "simple":
        data += limits(conformity.acceptance, "acceptance", _("Lower acceptance limit"), _("Upper acceptance limit"))
    if conformity.tur:
        data.append(quantity("TUR", conformity.tur, ""))
    if conformity.probability is not None:
        chance, label = conformance_percent(conformity.probability), _("Probability of conformance")
        if chance[0].isdigit():
            data.append(quantity(label, chance, "%"))
        else:
            data.append(DCC.quantity(name(label), text("noQuantity", f"{chance} %")))
    return DCC.metaData(
        name(_("Conformity")),
        *text_if("declaration", "" if conformity.acceptance else sentences.no_acceptance_zone()),
        DCC.conformity(_VERDICTS[conformity.verdict]),
        DCC.data(*data),
        refType="basic_conformity",
    )
