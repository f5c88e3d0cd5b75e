"""What a label says: a few facts of the issued certificate, in that certificate's language."""

from dataclasses import dataclass
from typing import NamedTuple

from django.conf import settings
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _

from uncertainty_app.calibrations.outcome import is_failure
from uncertainty_app.certificates.content import Content
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.certificates.workflow import require_valid


class Fact(NamedTuple):
    caption: str
    value: str


@dataclass(frozen=True)
class Label:
    number: str
    address: str  # in the QR code
    heading: str
    has_failed: bool
    identifications: list[Fact]
    see_certificate: Fact  # stands in for an identification that has no room
    facts: list[Fact]
    notes: list[str]
    laboratory: str


def label_of(certificate: Certificate) -> Label:
    """Raises Refused if the certificate is not valid, or its frozen content is damaged."""
    require_valid(certificate)
    content = Content.model_validate_json(certificate.sound("content"))
    # Release 1.0.0 stated verdicts only point by point. It kept the outcome, fixed at submission, on the calibration.
    outcome = content.outcome or certificate.calibration.outcome
    # Today's address, as the one that the certificate prints may no longer answer.
    address = settings.PUBLIC_URL + reverse("labels:scanned", args=[certificate.token])
    return label_from(content, outcome, address)


def label_from(content: Content, outcome: str, address: str) -> Label:
    has_failed = is_failure(outcome)
    with translation.override(content.language):
        facts = [Fact(_("Cert."), content.number), Fact(_("Cal."), content.calibrated_on.isoformat())]
        if content.recalibration_on and not has_failed:
            facts.append(Fact(_("Due"), content.recalibration_on.isoformat()))
        return Label(
            number=content.number,
            address=address,
            heading=_heading(outcome),
            has_failed=has_failed,
            identifications=_identifications(content),
            see_certificate=Fact("ID", _("see certificate")),
            facts=facts,
            notes=_notes(content, outcome),
            laboratory=content.laboratory.name,
        )


def _heading(outcome: str) -> str:
    """Never “passed”: a pass holds only for the limits and the decision rule that the certificate names."""
    if outcome == "fail":
        return _("FAILED")
    if outcome == "conditional_fail":
        return _("conditional fail").upper()
    return _("CALIBRATED")


def _identifications(content: Content) -> list[Fact]:
    item = content.item
    numbers = [Fact("ID", item.identifier), Fact("S/N", item.serial_number)]
    return [fact for fact in numbers if fact.value] or [Fact("ID", item.name)]


def _notes(content: Content, outcome: str) -> list[str]:
    notes = []
    if outcome == "conditional_pass":
        notes.append(_("conditional pass"))
    if content.adjusted:
        notes.append(_("after adjustment"))
    if content.sample:
        notes.append(_("Sample data").lower())
    return notes
