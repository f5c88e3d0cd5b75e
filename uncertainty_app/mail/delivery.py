"""Sending what waits in the outbox.

An attempt first claims the row and sets the time of the next attempt, so a crash needs no clearing up. Just before the
upload it marks the row as being sent, if the claim is still its own. So of two processes only one ever uploads.
"""

from datetime import timedelta

from django.db import transaction
from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_variables

from uncertainty_app.certificates.models import Certificate
from uncertainty_app.certificates.workflow import require_valid
from uncertainty_app.common.errors import Refused
from uncertainty_app.ledger.steps import is_sample_laboratory
from uncertainty_app.mail import credentials, journal, outbox, reminders, smtp
from uncertainty_app.mail.failures import OF_THE_SERVER, Cause, Failure
from uncertainty_app.mail.message import compose
from uncertainty_app.mail.models import Mail, MailServer

# About four days in all, which outlasts a long weekend.
RETRY_AFTER = [timedelta(minutes=minutes) for minutes in (1, 5, 15, 30, 60, 120, 240, 480, 720, 1440, 1440, 1440)]
PRESUMED_DEAD = timedelta(seconds=3 * smtp.UPLOAD_SECONDS)

State = Mail.State


class _Stopped(Exception):
    """The mail is no longer this attempt's to send."""


def sending_server() -> MailServer | None:
    """None unless this computer may send mail now."""
    server = MailServer.in_use()
    if not server or server.is_paused or is_sample_laboratory() or credentials.password_for(server) is None:
        return None
    return server


def send_waiting() -> None:
    """One attempt at each mail whose time has come."""
    server = sending_server()
    if not server:
        return
    _settle_interrupted()
    due = Mail.objects.filter(state=State.QUEUED, next_attempt_at__lte=timezone.now())
    fault = None
    for pk in list(due.order_by("pk").values_list("pk", flat=True)):
        if not _is_current(server):
            return
        if mail := _claim(pk):
            fault = _attempt(mail, server, fault)


def _is_current(server: MailServer) -> bool:
    return not server.differs_from_stored()


def _claim(pk: int) -> Mail | None:
    mail, claim, now = Mail.objects.get(pk=pk), outbox.new_token(), timezone.now()
    delay = RETRY_AFTER[min(mail.attempts, len(RETRY_AFTER) - 1)]
    free = Mail.objects.filter(pk=pk, state=State.QUEUED, next_attempt_at__lte=now)
    free.update(claim=claim, attempts=F("attempts") + 1, next_attempt_at=now + delay)
    return Mail.objects.filter(pk=pk, claim=claim).first()


def _attempt(mail: Mail, server: MailServer, fault: Failure | None) -> Failure | None:
    """A `fault` of the server is passed from mail to mail. Fifty wrong sign-ins in a row would lock the account."""
    try:
        if fault:
            raise fault
        receipt = _send(mail, server)
    except _Stopped:
        return None
    except Failure as failure:
        _record(mail, server, smtp.Receipt(), failure)
        return failure if failure.cause in OF_THE_SERVER else None
    if receipt.accepted:
        keys = list(mail.reminders.values_list("key", flat=True))
        if receipt.accepted == mail.pending and not mail.refused:
            keys.append(mail.token)
        journal.note(keys)
    _record(mail, server, receipt, None)
    return None


@sensitive_variables()
def _send(mail: Mail, server: MailServer) -> smtp.Receipt:
    password = credentials.password_for(server)
    if password is None:
        raise _Stopped
    _check(mail, server, State.QUEUED)
    try:
        message = compose(mail, server, _attached(mail))
    except Refused as damaged:
        raise Failure(Cause.UNREADABLE, str(damaged)) from None
    return smtp.send(server, password, mail.pending, message, before_upload=lambda: _check(mail, server, State.SENDING))


def _check(mail: Mail, server: MailServer, next_state: Mail.State) -> None:
    """Whether it should still go. It is asked before connecting, and again at the last moment."""
    sent = journal.read()
    with transaction.atomic():
        stored = outbox.locked(mail)
        if (stored.state, stored.claim) != (State.QUEUED, mail.claim) or not _is_current(server):
            raise _Stopped
        if mail.token in sent:  # the database was put back by other means than a restore
            outbox.settle_in_doubt(stored, Cause.RESTORED, sent)
        elif reminders.is_outdated(stored, server):
            reminders.take_back(stored)
        else:
            _require_valid(_attached(mail))
            if next_state == State.SENDING:
                presumed_dead_at = timezone.now() + PRESUMED_DEAD
                Mail.objects.filter(pk=mail.pk).update(state=next_state, next_attempt_at=presumed_dead_at)
            return
    raise _Stopped


def _attached(mail: Mail) -> list[Certificate]:
    return [row.certificate for row in mail.certificates.filter(is_attached=True).select_related("certificate")]


def _require_valid(certificates: list[Certificate]) -> None:
    try:
        for certificate in certificates:
            require_valid(certificate)
    except Refused as refused:
        raise Failure(Cause.NOT_VALID, str(refused)) from None


@transaction.atomic
def _record(mail: Mail, server: MailServer, receipt: smtp.Receipt, failure: Failure | None) -> None:
    stored = outbox.locked(mail)
    is_ours = stored.claim == mail.claim and stored.state in (State.QUEUED, State.SENDING)
    if not is_ours and not receipt.accepted:
        return
    stored.accepted = list(dict.fromkeys(stored.accepted + receipt.accepted))
    stored.refused |= {address: str(answer) for address, answer in receipt.refused.items() if answer.is_final_no}
    reason = ""
    if receipt.accepted:
        stored.sent_at, stored.sender = timezone.now(), server.sender_address
        names = {"host": server.host, "addresses": ", ".join(receipt.accepted)}
        reason = _("%(host)s took it for %(addresses)s.") % names
    if not failure and not stored.pending and not stored.refused:
        outbox.mark_sent(stored, reason)
        return
    if reason:
        stored.save_as(None, reason)
    if not failure:
        answers = "; ".join(f"{address}: {answer}" for address, answer in (stored.refused | receipt.refused).items())
        failure = Failure(Cause.RECIPIENT, answers, is_passing=bool(stored.pending))
    if failure.is_passing and stored.attempts <= len(RETRY_AFTER):
        stored.state, stored.next_attempt_at = State.QUEUED, timezone.now() + RETRY_AFTER[stored.attempts - 1]
        stored.cause, stored.failure = failure.cause, str(failure)
        stored.save_as(None, stored.failure)
    else:
        outbox.mark_failed(stored, failure)


def _settle_interrupted() -> None:
    """Mail whose process died during the upload."""
    for mail in list(Mail.objects.filter(state=State.SENDING, next_attempt_at__lte=timezone.now())):
        sent = journal.read()
        with transaction.atomic():
            stored = outbox.locked(mail)
            if (stored.state, stored.claim) == (State.SENDING, mail.claim):
                outbox.settle_in_doubt(stored, Cause.INTERRUPTED, sent)
