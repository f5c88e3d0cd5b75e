"""The measurements of the digital certificate: one result for each table and stage, and one list for each row."""

import re
from collections.abc import Sequence

from django.utils.translation import gettext as _

from calculations.calibration import Stage
from uncertainty_app.certificates import sentences
from uncertainty_app.certificates.content import AmbientCondition, Content, Standard, StatedRow, StatedTable
from uncertainty_app.certificates.dcc.elements import (
    DCC,
    Element,
    identification,
    list_if,
    name,
    text,
    text_if,
    value_if,
)
from uncertainty_app.certificates.dcc.quantities import entry_quantity, quantity

_STAGES = {"as_found": "beforeAdjustment", "as_left": "afterAdjustment"}
_AMBIENT = {
    "temperature": "basic_temperature",
    "humidity": "basic_humidityRelative",
    "pressure": "basic_ambientPressure",
}
_ROLES = {
    "nominal": "basic_nominalValue",
    "reference": "basic_referenceValue",
    "indication": "basic_measuredValue",
    "value": "basic_measuredValue",
    "error": "basic_measurementError",
    "correction": "basic_correction",
}


def software(content: Content) -> Element:
    # PTB's rules allow a letter and numbers only, so a suffix such as "rc1" is left off.
    release = ".".join(re.findall(r"\d+", content.software_version)[:3])
    return DCC.software(name("Plateau"), DCC.release(f"v{release}"), DCC.type("application"))


def measurement_result(content: Content, table: StatedTable, stage: Stage) -> Element:
    conditions = _conditions(content)
    if content.adjusted:
        conditions.append(_condition(_("Adjustment"), sentences.stage_name(stage), DCC.status(_STAGES[stage])))
    deviations = text_if("description", content.deviations)
    title, notes = table.title or _("Results"), [table.note]
    if table.kind == "advice":
        title = table.title or _("Advice")
        notes += [sentences.about_advice(content)]
    rows = [row for row in table.rows if row.stage == stage]
    return DCC.measurementResult(
        name(title),
        *text_if("description", " ".join(filter(None, notes))),
        DCC.usedMethods(
            DCC.usedMethod(name(_("Method")), text("description", sentences.method(content))),
            *list_if("usedMethod", deviations and [name(_("Deviations from the method")), *deviations]),
            DCC.usedMethod(
                name(_("Measurement uncertainty")),
                text("description", sentences.plain(sentences.evaluated_under(content))),
                *value_if("norm", content.wording.uncertainty_document),
                refType="basic_uncertainty",
            ),
        ),
        DCC.usedSoftware(software(content)),
        *list_if("measuringEquipments", [_standard(standard) for standard in content.standards]),
        DCC.influenceConditions(*conditions),
        DCC.results(
            DCC.result(
                name(sentences.stage_name(stage) if content.adjusted else _("Results")),
                DCC.data(*_rows(content, table, rows)),
            )
        ),
    )


def _conditions(content: Content) -> list[Element]:
    conditions = [_ambient(condition) for condition in content.ambient]
    for table in content.tables:
        if table.kind in ("conditions", "details"):
            found = [entry_quantity(content, column, entry) for column, entry in table.listed()]
            conditions.append(DCC.influenceCondition(name(table.title), DCC.data(*found)))
    if content.conditions or not conditions:
        conditions.append(_condition(_("Conditions"), content.conditions or _("Not stated.")))
    return conditions


def _ambient(condition: AmbientCondition) -> Element:
    title, tag = sentences.ambient_name(condition), _AMBIENT[condition.quantity]
    unit = "%" if condition.quantity == "humidity" else condition.unit
    ends = ((_("Lowest"), condition.low, "Min"), (_("Highest"), condition.high, "Max"))
    data = [quantity(label, value, unit, difference=False, refType=tag + end) for label, value, end in ends]
    return DCC.influenceCondition(name(title), DCC.data(*data), refType=tag)


def _condition(title: str, words: str, *status: Element) -> Element:
    return DCC.influenceCondition(name(title), *status, DCC.data(text("text", words)))


def _standard(standard: Standard) -> Element:
    facts = [(_("Issued by"), standard.issued_by), (_("Valid until"), standard.valid_until)]
    marks = [identification("owner", standard.identification, _("Identification"))] if standard.identification else []
    return DCC.measuringEquipment(
        name(standard.name),
        *text_if("description", "; ".join(f"{label}: {fact}" for label, fact in facts if fact)),
        DCC.identifications(*marks, identification("other", standard.certificate, _("Certificate"))),
        refType="basic_normalUsed",
    )


def _rows(content: Content, table: StatedTable, rows: Sequence[StatedRow]) -> list[Element]:
    tags = _tags(table)
    lists = []
    for number, row in enumerate(rows, start=1):
        filled = [column for column in table.columns if column.name in row.entries]
        quantities = [entry_quantity(content, one, row.entries[one.name], tags.get(one.name, "")) for one in filled]
        lists.append(DCC.list(name(f"{_('No.')} {number}"), *quantities))
    return lists


def _tags(table: StatedTable) -> dict[str, str]:
    """By the column's name. A program must find one figure under each tag, so it goes to the one that has a U."""
    if table.kind == "advice":
        return {}
    with_U = {name for row in table.rows for name, entry in row.entries.items() if entry.stated}
    roles = {column.role for column in table.columns}
    named: dict[str, str] = {}
    for column in sorted(table.columns, key=lambda one: (one.name not in with_U, one.role != "indication")):
        # The standard with which a weight was compared is not that weight's reference value.
        is_compared_with = column.role == "reference" and "value" in roles and "indication" not in roles
        if column.role in _ROLES and not is_compared_with:
            named.setdefault(_ROLES[column.role], column.name)
    return {column: tag for tag, column in named.items()}
