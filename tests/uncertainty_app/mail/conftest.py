from dataclasses import replace

import pytest
from django.utils import timezone

from tests.support.budgets import approved_budget
from tests.support.calibrations import submitted_calibration
from tests.support.certificates import at, issue, one_input, ready_laboratory
from tests.support.mail import mail_server, send_mail_now, set_up_mail  # noqa: F401
from tests.support.registry import make_customer, make_instrument
from uncertainty_app.certificates import workflow as certificates
from uncertainty_app.mail import drafts, outbox, workflow
from uncertainty_app.mail.models import Mail
from uncertainty_app.mail.wording import Letter


@pytest.fixture
def smtp(administrator, mail_server):  # noqa: F811
    """The server, with Plateau set up to use it."""
    ready_laboratory()
    set_up_mail(administrator, mail_server)
    return mail_server


@pytest.fixture
def customer(technician):
    return make_customer(technician, email="buyer@example.test")


@pytest.fixture
def certify(technician, reviewer, customer, monkeypatch):
    """Issues a certificate without typesetting it. Its PDF holds every byte, and lines that begin with a full stop."""
    ready_laboratory()
    filling = b"%PDF-1.7\n.\r\n.\n" + bytes(range(256))
    revision = approved_budget(technician, reviewer, one_input(method="gum"), "Length")

    def certified(instrument=None, size=1, **details):
        monkeypatch.setattr(certificates, "certificate_pdf", lambda content, xml: filling * size + xml)
        instrument = instrument or make_instrument(technician)
        options = {"revision": revision, "instrument": instrument, **details}
        return issue(reviewer, submitted_calibration(technician, reviewer, [at("1")], **options))

    return certified


@pytest.fixture
def queue(technician):
    """Puts a mail into the outbox: a certificate's, or else a plain one."""

    def queued(certificate=None, to=("buyer@example.test",), subject="Sample", body="Sample text"):
        plain = drafts.Draft(Mail.Kind.CERTIFICATES, None, "en", [], Letter(subject, body))
        draft = drafts.for_certificate(certificate) if certificate else plain
        return workflow.send(technician, replace(draft, recipients=list(to)), outbox.new_token())[0]

    return queued


@pytest.fixture
def attempt():
    """Lets the time of a mail's next attempt come, and returns the mail as it is afterwards."""

    def attempted(mail):
        Mail.objects.filter(pk=mail.pk).update(next_attempt_at=timezone.now())
        send_mail_now()
        return Mail.objects.get(pk=mail.pk)

    return attempted
