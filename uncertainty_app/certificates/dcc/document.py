"""The frozen content as XML: who, what and when. `results` holds the measurements."""

from collections.abc import Sequence

from django.utils import translation
from django.utils.translation import gettext as _
from lxml import etree

from uncertainty_app.certificates import sentences
from uncertainty_app.certificates.content import Content, Party, StatedTable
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
from uncertainty_app.certificates.dcc.quantities import VERDICTS
from uncertainty_app.certificates.dcc.results import measurement_result, software
from uncertainty_app.certificates.dcc.units import dsi_unit
from uncertainty_app.certificates.tables import tables_of


def certificate_xml(content: Content) -> bytes:
    with translation.override(content.language):
        tables = tables_of(content)
        measured = [table for table in tables if table.kind in ("results", "advice")]
        root = DCC.digitalCalibrationCertificate(
            _administrative_data(content, tables),
            DCC.measurementResults(
                *(measurement_result(content, table, stage) for table in measured or tables for stage in table.stages)
            ),
            schemaVersion="3.3.0",
        )
    xml: bytes = etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)
    return xml


def _administrative_data(content: Content, tables: Sequence[StatedTable]) -> Element:
    laboratory = content.laboratory
    return DCC.administrativeData(
        DCC.dccSoftware(software(content)),
        _core_data(content),
        DCC("items", _item(content)),
        DCC.calibrationLaboratory(
            *value_if("calibrationLaboratoryCode", laboratory.accreditation_number), _party("contact", laboratory)
        ),
        DCC.respPersons(
            DCC.respPerson(
                DCC.person(name(content.authorised_by)), DCC.role(_("Authorised by")), DCC.mainSigner("true")
            ),
            DCC.respPerson(DCC.person(name(content.performed_by)), DCC.role(_("Calibrated by"))),
        ),
        _party("customer", content.customer),
        DCC.statements(*_statements(content), *_own_units(content, tables)),
    )


def _core_data(content: Content) -> Element:
    replaced = []
    if amendment := content.amendment:
        replaced = [
            # A correction is a whole new certificate, not a supplement to the old one.
            DCC.reportAmendedSubstituted(
                DCC.typeOfChange("substituted"), DCC.replacedUniqueIdentifier(amendment.replaces)
            ),
            DCC.previousReport(
                text("referral", _("The PDF file of the certificate that this one replaces")),
                DCC.referralID(amendment.replaces),
                DCC.procedure("SHA-256"),
                DCC.value(amendment.sha256),
            ),
        ]
    return DCC.coreData(
        DCC.countryCodeISO3166_1(content.laboratory.country),
        DCC.usedLangCodeISO639_1(content.language),
        DCC.mandatoryLangCodeISO639_1(content.language),
        DCC.uniqueIdentifier(content.number),
        *value_if("receiptDate", content.received_on),
        DCC.beginPerformanceDate(str(content.started_on or content.calibrated_on)),
        DCC.endPerformanceDate(str(content.calibrated_on)),
        DCC.performanceLocation("other" if content.place else "laboratory"),
        *value_if("issueDate", content.issued_on),
        *replaced,
    )


def _item(content: Content) -> Element:
    item = content.item
    facts = {
        _("Measuring range"): item.measuring_range,
        _("Resolution"): item.resolution,
        _("Condition on receipt"): item.condition,
    }
    marks = []
    if item.serial_number:
        marks.append(
            identification("manufacturer", item.serial_number, _("Serial number"), refType="basic_serialNumber")
        )
    if item.identifier:
        marks.append(identification("owner", item.identifier, _("Identification")))
    return DCC.item(
        name(item.name),
        *text_if("description", "\n".join(f"{label}: {fact}" for label, fact in facts.items() if fact)),
        *list_if("manufacturer", text_if("name", item.manufacturer)),
        *value_if("model", item.model),
        # The schema wants one, even for an item that bears no number.
        DCC.identifications(*marks or [identification("other", item.name, _("Item calibrated"))]),
    )


def _party(tag: str, party: Party) -> Element:
    return DCC(
        tag,
        name(party.name),
        *value_if("eMail", party.email),
        *value_if("phone", party.phone),
        DCC.location(
            text("further", "\n".join(filter(None, [party.address, party.contact])) or _("Not stated.")),
            *value_if("countryCode", party.country),
        ),
    )


def _statements(content: Content) -> list[Element]:
    def stated(title: str, words: str) -> list[Element]:
        return [DCC.statement(name(title), text("declaration", words))] if words else []

    statements = [
        *stated(_("Sample data"), sentences.sample_notice() if content.sample else ""),
        *stated(_("Results"), content.wording.validity),
        *stated(_("Traceability"), content.wording.traceability),
        *stated(_("Reproduction"), content.wording.reproduction),
        *stated(_("Order number"), content.order_number),
        *stated(_("Place of calibration"), content.place),
        *stated(_("Remarks"), content.remarks),
        *stated(_("Verification"), content.verification_address),
    ]
    if content.outcome:
        declaration = text("declaration", sentences.overall_conformity(content))
        verdict = DCC.conformity(VERDICTS[content.outcome])
        statements.append(DCC.statement(name(_("Conformity")), declaration, verdict, refType="basic_conformity"))
    if any(point.conformity for point in content.points):
        statements += stated(_("Decision rule"), sentences.plain(sentences.decision_rule(content)))
    if content.amendment:
        statements += stated(_("What changed"), content.amendment.changes)
        statements += stated(_("Reason for the change"), content.amendment.reason)
    if content.recalibration_on:
        due = DCC.date(str(content.recalibration_on))
        statements.append(DCC.statement(name(_("Next calibration")), due, refType="basic_recalibration"))
    return statements


def _own_units(content: Content, tables: Sequence[StatedTable]) -> list[Element]:
    units = [entry.unit for table in tables for row in table.rows for entry in row.entries.values()]
    units += [condition.unit for condition in content.ambient if condition.quantity != "humidity"]
    definition = _("The unit printed on the certificate as “{unit}”, which has no name in D-SI.")
    return [
        DCC.statement(DCC.nonSIDefinition(definition.format(unit=unit)), DCC.nonSIUnit(notation))
        for notation, unit in {dsi_unit(unit): unit for unit in units}.items()
        if notation.startswith("|")
    ]
