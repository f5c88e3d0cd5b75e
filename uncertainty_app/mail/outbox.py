"""Putting mail into the outbox, and changing its state. The caller holds the transaction."""

import secrets
import threading
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import User
from uncertainty_app.mail.failures import Cause, Failure
from uncertainty_app.mail.models import Mail
from uncertainty_app.mail.wording import Letter

has_news = threading.Event()  # wakes this process's sender. Other processes find the row at their next look.


def new_token() -> str:
    return secrets.token_hex(16)


def add(user: User | None, kind: Mail.Kind, recipients: list[str], letter: Letter, **details: Any) -> Mail:
    details.setdefault("token", new_token())
    mail = Mail(kind=kind, recipients=", ".join(recipients), subject=letter.subject, body=letter.body, **details)
    mail.created_by, mail.author = user, str(user or "Plateau")
    mail.save_as(user)
    wake()
    return mail


def wake() -> None:
    transaction.on_commit(has_news.set)


def locked(mail: Mail) -> Mail:
    return Mail.objects.select_for_update().get(pk=mail.pk)


def mark_failed(mail: Mail, failure: Failure) -> None:
    mail.state = Mail.State.PARTLY_SENT if mail.accepted else Mail.State.FAILED
    mail.cause, mail.failure = failure.cause, str(failure)
    mail.save_as(None, mail.failure)


def mark_sent(mail: Mail, reason: str) -> None:
    mail.state, mail.cause, mail.failure = Mail.State.SENT, "", ""
    mail.accepted, mail.refused = mail.addresses, {}
    mail.sent_at = mail.sent_at or timezone.now()
    mail.save_as(None, reason)


def settle_in_doubt(mail: Mail, cause: Cause, journal: dict[str, Any]) -> None:
    """For a mail whose row cannot say whether it went."""
    if mail.token in journal:
        mail.sent_at = journal[mail.token]
        mark_sent(mail, _("The journal in the data folder shows that it was sent."))
    else:
        mark_failed(mail, Failure(cause))
