"""What people do with mail: write it, try it again and cancel it."""

import hashlib
from collections.abc import Iterator

from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import Length
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.certificates.models import Certificate, Document
from uncertainty_app.certificates.workflow import require_valid
from uncertainty_app.common.errors import Refused
from uncertainty_app.mail import outbox, wording
from uncertainty_app.mail.drafts import Draft
from uncertainty_app.mail.failures import OF_THE_SERVER, Cause
from uncertainty_app.mail.models import FAILED_STATES, Mail, MailedCertificate, MailServer
from uncertainty_app.mail.setting_up import require_real_laboratory
from uncertainty_app.registry.addresses import read_addresses
from uncertainty_app.registry.workflow import lock_registry

_BASE64 = 78 / 57  # a line of 78 bytes carries 57
_QUOTED_PRINTABLE = 3.2
_HEADERS = 10_000
_PER_CERTIFICATE = 2_000  # its parts' headers, and its line in the text


def require_on() -> MailServer:
    require_real_laboratory()
    if server := MailServer.in_use():
        return server
    raise Refused(_("Mail is off. An administrator can set it up under “Mail”."))


@transaction.atomic
def send(user: User, draft: Draft, once: str) -> list[Mail]:
    """Puts it into the outbox, in several parts if it is too large for one.

    `once` names the form that it came from. The same mail from the same form is queued only the first time.
    """
    require(user, Role.TECHNICIAN)
    server = require_on()
    recipients = read_addresses(", ".join(draft.recipients))
    if not recipients:
        raise Refused(_("Give at least one address."))
    lock_registry()
    for certificate in Certificate.objects.filter(pk__in=[one.pk for one in draft.attached]):
        require_valid(certificate)
    parts, mails = list(_parts(draft, server)), []
    for number, attached in enumerate(parts, start=1):
        letter = _letter(draft, attached, number, len(parts))
        facts = repr([once, recipients, letter, draft.with_xml])
        token = hashlib.sha256(facts.encode()).hexdigest()[:32]
        mails.append(Mail.objects.filter(token=token).first() or _add(user, draft, recipients, letter, attached, token))
    return mails


@transaction.atomic
def retry(user: User, mail: Mail) -> None:
    """Now, and only to the addresses that have not had it."""
    require(user, Role.TECHNICIAN)
    require_on()
    stored = outbox.locked(mail)
    if not stored.can_be_retried:
        raise Refused(_("This mail cannot be tried again now. Its state is “%s”.") % stored.get_state_display())
    stored.state, stored.attempts, stored.next_attempt_at = Mail.State.QUEUED, 0, timezone.now()
    stored.claim, stored.refused, stored.cause, stored.failure = "", {}, "", ""
    stored.save_as(user, _("Tried again"))
    outbox.wake()


def held_up_by_the_server() -> QuerySet[Mail]:
    return Mail.objects.filter(state__in=[Mail.State.QUEUED, *FAILED_STATES], cause__in=OF_THE_SERVER)


@transaction.atomic
def retry_all(user: User) -> int:
    require(user, Role.TECHNICIAN)
    mails = list(held_up_by_the_server().select_for_update().order_by("pk"))
    for mail in mails:
        retry(user, mail)
    return len(mails)


@transaction.atomic
def cancel(user: User, mail: Mail) -> None:
    require(user, Role.TECHNICIAN)
    stored = outbox.locked(mail)
    if not stored.is_open:
        raise Refused(_("This mail cannot be cancelled now. Its state is “%s”.") % stored.get_state_display())
    if stored.accepted:
        stored.state, reason = Mail.State.SENT, _("Cancelled for the addresses that have not had it")
    else:
        stored.state, reason = Mail.State.CANCELLED, _("Cancelled")
        if stored.cause == Cause.RECIPIENT and stored.customer and stored.customer.recipients != stored.addresses:
            stored.reminders.all().delete()  # the address has been put right, so the reminder is still owed
    stored.save_as(user, reason)


def _add(
    user: User, draft: Draft, recipients: list[str], letter: wording.Letter, attached: list[Certificate], token: str
) -> Mail:
    details = {"token": token, "customer": draft.customer, "job": draft.job, "with_xml": draft.with_xml}
    mail = outbox.add(user, draft.kind, recipients, letter, **details)
    rows = [MailedCertificate(mail=mail, certificate=one, is_attached=True) for one in attached]
    rows += [MailedCertificate(mail=mail, certificate=one, is_attached=False) for one in draft.ended]
    MailedCertificate.objects.bulk_create(rows)
    return mail


def _letter(draft: Draft, attached: list[Certificate], number: int, total: int) -> wording.Letter:
    subject, body = draft.letter.subject, draft.letter.body
    with translation.override(draft.language):
        if total > 1:
            subject = f"{subject} ({wording.part(number, total)})"
        if attached:
            body = f"{body}\n\n{wording.list_of_attached(attached)}"
    return wording.Letter(subject, body)


def _parts(draft: Draft, server: MailServer) -> Iterator[list[Certificate]]:
    room = server.largest_megabytes * 1e6 - _HEADERS - _QUOTED_PRINTABLE * len(draft.letter.body.encode())
    documents = Document.objects.filter(certificate__in=draft.attached)
    lengths = documents.values_list("pk", Length("pdf"), Length("xml"))
    sizes = {pk: _PER_CERTIFICATE + _BASE64 * (pdf + xml * draft.with_xml) for pk, pdf, xml in lengths}
    part: list[Certificate] = []
    used = 0.0
    for certificate in draft.attached:
        size = sizes.get(certificate.pk, 0)  # a lost document is reported when the mail is put together
        if size > room:
            message = _(
                "Certificate %(number)s alone needs %(size).1f MB, and a mail may have %(limit)d MB. "
                "An administrator can raise “Largest mail”. Otherwise download it and pass it on another way."
            )
            raise Refused(message % {"number": certificate, "size": size / 1e6, "limit": server.largest_megabytes})
        if used + size > room:
            yield part
            part, used = [], 0
        part.append(certificate)
        used += size
    yield part
