"""An entry of a table as a dcc:quantity: its number in D-SI, its uncertainty and its conformity."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from django.utils.translation import gettext as _

from calculations.calibration import StatedResult, conformance_percent
from uncertainty_app.certificates import sentences
from uncertainty_app.certificates.content import Content, Entry, Limits, StatedColumn, prints_U_95
from uncertainty_app.certificates.dcc.elements import DCC, SI, Element, list_if, name, text, text_if
from uncertainty_app.certificates.dcc.units import Form, forms_of

VERDICTS = {
    "pass": "pass",
    "conditional_pass": "conditionalPass",
    "conditional_fail": "conditionalFail",
    "fail": "fail",
}
_DISTRIBUTIONS = {
    "normal": "normal",
    "student": "Student-t",
    "rectangular": "rectangular",
    "trapezoidal": "trapezoidal",
}


def quantity(label: str, value: str, unit: str, *, difference: bool | None = True, **attributes: str) -> Element:
    return DCC.quantity(name(label), _number([value], unit, difference), **attributes)


def entry_quantity(content: Content, column: StatedColumn, entry: Entry, tag: str = "") -> Element:
    if entry.values:
        figure = _number(entry.values, entry.unit, column.difference, lambda form: _uncertainty(entry, form))
    else:
        figure = text("noQuantity", entry.text)
    notes = _about_the_result(entry, entry.stated, column) if entry.stated else []
    if entry.verdict:
        notes.append(_conformity(content, column, entry, VERDICTS[entry.verdict]))
    attributes = {"refType": tag} if tag else {}
    label = f"{column.heading} {column.symbol}".strip()
    return DCC.quantity(name(label), figure, *list_if("measurementMetaData", notes), **attributes)


def _number(
    values: Sequence[str],
    unit: str,
    difference: bool | None,
    uncertainty: Callable[[Form], list[Element]] = lambda _form: [],
) -> Element:
    """In a unit outside the SI it is a hybrid, whose first member is in SI units."""
    members = []
    for form in forms_of(unit, difference):
        numbers = " ".join(map(form.value, values))
        if len(values) > 1:
            members.append(SI.realListXMLList(SI.valueXMLList(numbers), SI.unitXMLList(form.unit)))
        else:
            members.append(SI.real(SI.value(numbers), SI.unit(form.unit), *uncertainty(form)))
    return SI.hybrid(*members) if len(members) > 1 else members[0]


def _uncertainty(entry: Entry, form: Form) -> list[Element]:
    stated = entry.stated
    if stated is None:
        return []
    common = [SI.coverageProbability(stated.coverage_probability or "NaN")]
    if stated.distribution in _DISTRIBUTIONS:
        common.append(SI.distribution(_DISTRIBUTIONS[stated.distribution]))
    if stated.symmetric and stated.k and Decimal(stated.k) >= 1:  # D-SI has no place for a smaller factor
        expanded = SI.expandedMU(SI.valueExpandedMU(form.size(stated.U)), SI.coverageFactor(stated.k), *common)
        return [SI.measurementUncertaintyUnivariate(expanded)]
    low, high = Decimal(stated.low), Decimal(stated.high)
    if stated.symmetric:
        low, high = Decimal(stated.estimate) - Decimal(stated.U), Decimal(stated.estimate) + Decimal(stated.U)
    interval = SI.coverageIntervalMU(
        SI.valueStandardMU(form.size(entry.standard_uncertainty) if entry.standard_uncertainty else "NaN"),
        SI.intervalMin(form.value(f"{low:f}")),
        SI.intervalMax(form.value(f"{high:f}")),
        *common,
    )
    return [SI.measurementUncertaintyUnivariate(interval)]


def _about_the_result(entry: Entry, stated: StatedResult, column: StatedColumn) -> list[Element]:
    notes = [_note(_("Measurement uncertainty"), sentences.plain(sentences.coverage([stated])))]
    if entry.is_raised_by_method:
        notes.append(_note(_("Method"), sentences.raised_by_method()))
    elif stated.raised_to_cmc:
        notes.append(_note("CMC", sentences.raised_to_cmc()))
    if stated.U_95 and prints_U_95(stated):
        ends = {_("Coverage interval from"): stated.low_95, _("Coverage interval to"): stated.high_95}
        data = [quantity("U_95", stated.U_95, entry.unit)]
        data += [quantity(label, end, entry.unit, difference=column.difference) for label, end in ends.items() if end]
        declaration = text("declaration", sentences.plain(sentences.at_95_percent()))
        notes.append(DCC.metaData(name("U_95"), declaration, DCC.data(*data)))
    if not entry.in_scope:
        notes.append(_note(_("Scope of accreditation"), sentences.out_of_scope()))
    return notes


def _note(title: str, words: str) -> Element:
    return DCC.metaData(name(title), text("declaration", words))


def _conformity(content: Content, column: StatedColumn, entry: Entry, verdict: str) -> Element:
    def limits(pair: Limits | None, kind: str, lower: str, upper: str) -> list[Element]:
        ends = ((pair.lower, lower, "Lower"), (pair.upper, upper, "Upper")) if pair else ()
        return [
            quantity(label, value, entry.unit, difference=column.difference, refType=f"basic_{kind}Limit{end}")
            for value, label, end in ends
            if value
        ]

    data = limits(entry.limits, "tolerance", _("Lower tolerance limit"), _("Upper tolerance limit"))
    declaration = ""
    if conformity := entry.stated and entry.stated.conformity:
        if content.rule.kind != "simple":
            data += limits(
                conformity.acceptance, "acceptance", _("Lower acceptance limit"), _("Upper acceptance limit")
            )
        if conformity.acceptance is None:
            declaration = sentences.no_acceptance_zone()
        if content.prints_tur and conformity.tur:
            data.append(quantity("TUR", conformity.tur, ""))
        if content.prints_probability and conformity.probability is not None:
            data.append(_chance(conformance_percent(conformity.probability)))
    return DCC.metaData(
        name(_("Conformity")),
        *text_if("declaration", declaration),
        DCC.conformity(verdict),
        *list_if("data", data),
        refType="basic_conformity",
    )


def _chance(percent: str) -> Element:
    label = _("Probability of conformance")
    if percent[0].isdigit():
        return quantity(label, percent, "%")
    return DCC.quantity(name(label), text("noQuantity", f"{percent} %"))
