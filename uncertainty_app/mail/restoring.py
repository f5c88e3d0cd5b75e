"""A restored database does not know what was sent after its backup, nor whether it is only a trial on another PC."""

from django.db import transaction
from django.utils.translation import gettext as _

from uncertainty_app.mail import journal, outbox
from uncertainty_app.mail.failures import Cause
from uncertainty_app.mail.models import FAILED_STATES, Mail, MailServer


@transaction.atomic
def pause() -> None:
    """In the restored database, before it takes the other's place."""
    server = MailServer.objects.first()
    if server is None:
        return
    server.is_paused = True
    server.save_as(None, _("Paused by a restore"))
    sent = journal.read()
    unsent = Mail.objects.filter(state__in=[Mail.State.QUEUED, Mail.State.SENDING, *FAILED_STATES])
    for mail in unsent.exclude(cause=Cause.NOT_VALID):
        outbox.settle_in_doubt(mail, Cause.RESTORED, sent)
