"""What the mails say, in the active language. Users' text only ever fills a gap."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from uncertainty_app.certificates.models import Certificate
from uncertainty_app.jobs.models import Job
from uncertainty_app.mail.message import one_line
from uncertainty_app.registry.models import Instrument, Laboratory


@dataclass(frozen=True)
class Letter:
    subject: str
    body: str


def for_job(job: Job) -> Letter:
    if job.order_number:
        reference = _("job {job}, your order {order}").format(job=job.number, order=job.order_number)
    else:
        reference = _("job {job}").format(job=job.number)
    return _letter(
        _("Calibration certificates: {reference}").format(reference=reference),
        _("Please find attached the calibration certificates ({reference}).").format(reference=reference),
    )


def for_certificate(certificate: Certificate) -> Letter:
    return _letter(
        _("Calibration certificate {number}").format(number=certificate.number),
        _("Please find attached the calibration certificate for {item}.").format(item=_item(certificate)),
    )


def for_amendment(certificate: Certificate, replaced: Sequence[Certificate]) -> Letter:
    names = {"number": certificate.number, "old": ", ".join(one.number for one in replaced), "item": _item(certificate)}
    return _letter(
        _("Calibration certificate {number} replaces {old}").format(**names),
        _("We have amended the calibration certificate for {item}.").format(**names),
        _("The reason: {reason}").format(reason=certificate.calibration.amendment_reason),
        _("The attached certificate {number} replaces {old}. Please use only the new one.").format(**names),
    )


def for_withdrawal(certificate: Certificate) -> Letter:
    names = {"number": certificate.number, "day": certificate.issued_on.isoformat(), "item": _item(certificate)}
    return _letter(
        _("Calibration certificate {number} is withdrawn").format(**names),
        _("We have withdrawn calibration certificate {number} of {day} for {item}.").format(**names),
        _("The reason: {reason}").format(reason=certificate.withdrawal_reason),
        _("Please do not use it any more, and check whether any of your measurements relied on it."),
    )


def for_due_instruments(instruments: Sequence[Instrument]) -> Letter:
    return _letter(
        _("Instruments due for calibration"),
        _("According to our records, these instruments of yours are due for calibration on the dates shown:"),
        [_due(instrument) for instrument in instruments],
        _("Please answer this mail to arrange a date, or if you no longer want these reminders."),
    )


def for_due_standards(standards: Sequence[Instrument]) -> Letter:
    return _letter(
        _("Reference standards due for calibration"),
        _("These reference standards are due for calibration on the dates shown:"),
        [_due(standard) for standard in standards],
    )


def for_test() -> Letter:
    return _letter(_("Test mail from Plateau"), _("If you can read this, Plateau can send mail."))


def list_of_attached(certificates: Sequence[Certificate]) -> str:
    lines = [_("Attached certificates:")]
    for certificate in certificates:
        line = f"- {certificate.number}: {_item(certificate)}"
        if certificate.replaces:
            line += ", " + _("replaces {old}").format(old=certificate.replaces.number)
        lines.append(one_line(line))
    return "\n".join(lines)


def part(number: int, total: int) -> str:
    return _("part {number} of {total}").format(number=number, total=total)


def _item(certificate: Certificate) -> str:
    return f"{certificate.item} ({certificate.identification})" if certificate.identification else certificate.item


def _due(instrument: Instrument) -> str:
    make = f"{instrument.manufacturer} {instrument.model}".strip()
    details = ", ".join(filter(None, [instrument.name, make, instrument.serial_number, instrument.asset_number]))
    return f"- {instrument.due_on}: {details}"


def _letter(subject: str, *paragraphs: str | list[str]) -> Letter:
    """A paragraph is one line or a list of lines, and no text within a line can begin another."""
    laboratory = Laboratory.current()
    signature = [_("Kind regards,"), laboratory.name, laboratory.phone]
    texts = []
    for paragraph in [_("Hello,"), *paragraphs, signature]:
        lines = [paragraph] if isinstance(paragraph, str) else paragraph
        texts.append("\n".join(one_line(line) for line in lines if line))
    return Letter(one_line(subject), "\n\n".join(texts))
