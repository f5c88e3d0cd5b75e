"""What an administrator does with mail: set it up, test it, and resume it after a restore."""

import threading
from concurrent.futures import Future
from datetime import timedelta

from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_variables

from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.common.errors import Refused
from uncertainty_app.ledger import chain
from uncertainty_app.ledger.models import Kind
from uncertainty_app.ledger.steps import is_sample_laboratory
from uncertainty_app.mail import credentials, outbox, reminders, smtp, wording
from uncertainty_app.mail.failures import Cause, Failure
from uncertainty_app.mail.message import compose
from uncertainty_app.mail.models import Mail, MailServer
from uncertainty_app.registry.workflow import lock_registry

TEST_SECONDS = 10.0


def require_real_laboratory() -> None:
    if is_sample_laboratory():
        raise Refused(_("The sample laboratory never sends mail."))


@sensitive_variables()
@transaction.atomic
def save_server(user: User, server: MailServer, password: str) -> None:
    """An empty `password` keeps the one that was typed for this very server, port and user."""
    require(user, Role.ADMINISTRATOR)
    require_real_laboratory()
    lock_registry()
    if server.pk is None:
        server.pk, server.is_paused = 1, _may_have_reminded_before(server)
    reason = _("New password") if password and server.username else ""
    if not server.username:
        password = ""
    elif not password:
        password = credentials.password_for(server) or ""
    lacks_password = bool(server.username) and not password
    if lacks_password and server.is_on:
        raise Refused(_("Type the password. Plateau has none for this server, port and user name."))
    server.save_as(user, reason)
    if not lacks_password:
        credentials.store(server, password)
    outbox.wake()


@sensitive_variables()
def send_test(user: User, server: MailServer, address: str) -> None:
    """At once and not through the queue, so that the page can say what happened. Raises Failure."""
    require(user, Role.ADMINISTRATOR)
    require_real_laboratory()
    password = _required_password(server)
    with translation.override(server.staff_language):
        letter = wording.for_test()
    mail = Mail(token=outbox.new_token(), recipients=address, subject=letter.subject, body=letter.body)
    receipt = _send_in_time(server, password, address, compose(mail, server, []))
    if not receipt.accepted:
        raise receipt.refused[address].failure(Cause.RECIPIENT)
    sent = {"state": Mail.State.SENT, "sent_at": timezone.now(), "accepted": [address], "attempts": 1}
    outbox.add(user, Mail.Kind.TEST, [address], letter, token=mail.token, sender=server.sender_address, **sent)


@transaction.atomic
def resume(user: User, *, with_due_reminders: bool) -> None:
    """The reminders that are due now may have gone after the backup was made, so they go only if asked for."""
    require(user, Role.ADMINISTRATOR)
    lock_registry()
    server = MailServer.objects.filter(is_paused=True).first()
    if server is None:
        return
    _required_password(server)
    reason = _("Resumed after a restore")
    if not with_due_reminders:
        for digest in list(reminders.digests(server)):
            reminders.note(digest, None)
        reason = _("Resumed after a restore, without the reminders that were due")
    server.is_paused = False
    server.save_as(user, reason)
    outbox.wake()


def _may_have_reminded_before(server: MailServer) -> bool:
    """The backup that was restored may be older than the first set-up of mail."""
    restored = chain.last(kind=Kind.RESTORED)
    reach = timedelta(days=server.reminder_days) + reminders.LONG_OVERDUE
    return restored is not None and timezone.now() - restored.moment < reach and any(reminders.digests(server))


def _required_password(server: MailServer) -> str:
    password = credentials.password_for(server)
    if password is None:
        raise Refused(_("First save the settings on this computer, with the password. No backup holds it."))
    return password


@sensitive_variables()
def _send_in_time(server: MailServer, password: str, address: str, message: bytes) -> smtp.Receipt:
    """In a thread, because no socket's timeout covers the search for a name, or the sum of many slow answers."""
    outcome: Future[smtp.Receipt] = Future()
    is_too_late = threading.Event()

    def stop_if_late() -> None:
        if is_too_late.is_set():
            raise Failure(Cause.SILENCE)

    def converse() -> None:
        try:
            outcome.set_result(smtp.send(server, password, [address], message, before_upload=stop_if_late))
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=converse, name="test-mail", daemon=True).start()
    try:
        return outcome.result(TEST_SECONDS)
    except TimeoutError:
        is_too_late.set()
        raise Failure(Cause.SILENCE) from None
