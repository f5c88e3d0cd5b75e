"""A mail as Plateau proposes it, before the sender has looked it over."""

from dataclasses import dataclass, field

from django.db.models import Exists, OuterRef, QuerySet
from django.utils import translation
from django.utils.translation import gettext as _

from uncertainty_app.certificates.models import Certificate
from uncertainty_app.common.errors import Refused
from uncertainty_app.jobs.contents import certificates_of
from uncertainty_app.jobs.models import Job
from uncertainty_app.mail import wording
from uncertainty_app.mail.models import Mail, MailedCertificate
from uncertainty_app.registry.models import Customer

NOT_GOING = (Mail.State.FAILED, Mail.State.CANCELLED)


@dataclass(frozen=True)
class Draft:
    kind: Mail.Kind
    customer: Customer | None
    language: str
    recipients: list[str]
    letter: wording.Letter
    attached: list[Certificate] = field(default_factory=list)
    ended: list[Certificate] = field(default_factory=list)  # those that it says are no longer valid
    job: Job | None = None
    with_xml: bool = True


def for_job(job: Job) -> Draft:
    certificates = list(certificates_of(job))
    if not certificates:
        raise Refused(_("This job has no valid certificate yet."))
    language = _language(job.customer, certificates[0])
    with translation.override(language):
        letter = wording.for_job(job)
    return Draft(Mail.Kind.CERTIFICATES, job.customer, language, job.customer.recipients, letter, certificates, job=job)


def for_certificate(certificate: Certificate) -> Draft:
    """The certificate itself, or the notice of what has become of it."""
    while replacement := getattr(certificate, "replacement", None):
        certificate = replacement
    if certificate.status == Certificate.Status.REPLACED:
        raise Refused(_("The certificate that replaced this one was dropped by a restore, so it cannot be sent."))
    customer, replaced = _customer_of(certificate), _replaced_by(certificate)
    language = _language(customer, certificate)
    recipients = _recipients(customer, [certificate, *replaced])
    with translation.override(language):
        if not certificate.is_valid:
            letter = wording.for_withdrawal(certificate)
            return Draft(Mail.Kind.WITHDRAWAL, customer, language, recipients, letter, ended=[certificate])
        if replaced:
            letter = wording.for_amendment(certificate, replaced)
            return Draft(Mail.Kind.AMENDMENT, customer, language, recipients, letter, [certificate], replaced)
        letter = wording.for_certificate(certificate)
        return Draft(Mail.Kind.CERTIFICATES, customer, language, recipients, letter, [certificate])


def mails_about(certificates: list[Certificate]) -> QuerySet[Mail]:
    return Mail.objects.filter(certificates__certificate__in=certificates).distinct().order_by("-pk")


def already_mailed(certificates: list[Certificate]) -> set[int]:
    """The ids of those that have gone, or are on their way."""
    under_way = Mail.objects.exclude(state__in=NOT_GOING)
    mailed = under_way.filter(certificates__certificate__in=certificates, certificates__is_attached=True)
    return set(mailed.values_list("certificates__certificate", flat=True))


def untold(certificates: QuerySet[Certificate]) -> QuerySet[Certificate]:
    """Those that have ended, with neither a notice nor their replacement gone or on its way."""
    going = MailedCertificate.objects.exclude(mail__state__in=NOT_GOING)
    notice = going.filter(certificate=OuterRef("pk"), is_attached=False)
    replacement = going.filter(certificate__replaces=OuterRef("pk"), is_attached=True)
    return certificates.exclude(status=Certificate.Status.VALID).filter(~Exists(notice), ~Exists(replacement))


def _recipients(customer: Customer | None, certificates: list[Certificate]) -> list[str]:
    """Whoever was sent a certificate must also hear that it has ended."""
    addresses = list(customer.recipients) if customer else []
    ended = [certificate for certificate in certificates if not certificate.is_valid]
    for mail in mails_about(ended).filter(customer=customer):
        addresses += mail.accepted
    return list({address.lower(): address for address in addresses}.values())


def _customer_of(certificate: Certificate) -> Customer | None:
    """The owner at the time of issue, since the instrument may have changed hands."""
    instrument = certificate.calibration.instrument
    then = instrument.history.filter(history_date__lte=certificate.issued_at).order_by("-history_id").first()
    owner_id = (then or instrument).customer_id
    return Customer.objects.filter(pk=owner_id).first() if owner_id else None


def _replaced_by(certificate: Certificate) -> list[Certificate]:
    earlier = []
    while certificate.replaces:
        certificate = certificate.replaces
        earlier.append(certificate)
    return earlier


def _language(customer: Customer | None, certificate: Certificate) -> str:
    if customer and customer.mail_language:
        return customer.mail_language
    return certificate.calibration.language
