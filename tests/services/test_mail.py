"""Mail across restarts and restores."""

import threading
from datetime import timedelta

import pytest
from django.utils import timezone

from tests.support.certificates import ready_laboratory, visible
from tests.support.mail import mail_server, send_mail_now, set_up_mail  # noqa: F401
from tests.support.registry import make_customer, make_instrument
from tests.support.services import wait_until
from uncertainty_app.backups import state
from uncertainty_app.backups.backup import write_backup
from uncertainty_app.backups.restore import restore
from uncertainty_app.certificates.integrity.carrying_over import record_restore
from uncertainty_app.mail import outbox, setting_up
from uncertainty_app.mail.models import Mail
from uncertainty_app.mail.wording import Letter


@pytest.fixture
def smtp(settings, installation, transactional_db, mail_server):  # noqa: F811
    settings.DATA_DIR = installation.folder
    return mail_server


def queue(subject):
    return outbox.add(None, Mail.Kind.CERTIFICATES, ["buyer@example.test"], Letter(subject, "Sample text"))


def make_due(user, name):
    customer = make_customer(user, name, email=f"{name}@example.test", wants_reminders=True)
    make_instrument(user, customer=customer, due_on=timezone.localdate() + timedelta(days=5))


def reminded(smtp):
    return [received.recipients[0].split("@")[0] for received in smtp.received if "due" in received.subject]


def test_mail_outlives_a_killed_server_and_two_senders_send_each_once(laboratory, smtp, administrator):
    set_up_mail(administrator, smtp)
    queue("Mail 0")
    is_talking, is_killed = threading.Event(), threading.Event()
    smtp.on_recipient = lambda session: (is_talking.set(), is_killed.wait(60))
    server = laboratory.serve()
    assert is_talking.wait(60)
    server.kill()
    is_killed.set()

    for number in range(1, 20):
        queue(f"Mail {number}")
    make_due(administrator, "one")
    Mail.objects.update(next_attempt_at=timezone.now())
    is_talking.clear()
    laboratory.start("plateau", "serve", "--port", "0")
    assert is_talking.wait(60)
    send_mail_now()  # this process is the second sender
    wait_until(lambda: not Mail.objects.exclude(state="sent").exists(), "all mail to be sent")
    expected = [f"Mail {number}" for number in range(20)] + ["Instruments due for calibration"]
    assert sorted(received.subject for received in smtp.received) == sorted(expected)


@pytest.mark.parametrize("has_journal", [True, False], ids=["from the backups' folder", "from the file alone"])
def test_a_restore_onto_a_new_computer_repeats_nothing(smtp, settings, tmp_path, client_of, has_journal):
    administrator = ready_laboratory()
    set_up_mail(administrator, smtp)
    make_due(administrator, "early")
    send_mail_now()
    make_due(administrator, "late")
    went, stayed = queue("Went"), queue("Stayed")
    Mail.objects.filter(pk=stayed.pk).update(next_attempt_at=timezone.now() + timedelta(hours=1))
    backup = (state.read().folder if has_journal else tmp_path) / "laboratory.plateau"
    backup.parent.mkdir(exist_ok=True)
    write_backup(backup)
    send_mail_now()
    assert (reminded(smtp), len(smtp.received)) == (["early", "late"], 3)

    settings.DATA_DIR = tmp_path / "new computer"
    settings.DATA_DIR.mkdir()
    restore(backup, overwrite=True)
    client = client_of(administrator)
    assert "Mail is paused" in visible(client.get("/"))
    assert "First save the settings" in visible(client.post("/mail/settings/resume/", follow=True))
    set_up_mail(administrator, smtp)
    make_due(administrator, "unknown")
    send_mail_now()
    assert len(smtp.received) == 3  # as on a trial copy

    # With the journal, even an administrator who asks for all that is due gets no repeats.
    client.post("/mail/settings/resume/", {"with_due_reminders": "on"} if has_journal else {})
    make_due(administrator, "new")
    send_mail_now()
    assert sorted(reminded(smtp)) == ["early", "late", "new", *(["unknown"] if has_journal else [])]
    states = {mail.pk: (mail.state, mail.cause) for mail in Mail.objects.all()}
    assert states[stayed.pk] == ("failed", "restored")
    assert states[went.pk] == (("sent", "") if has_journal else ("failed", "restored"))


def test_mail_that_is_first_set_up_after_a_restore_asks_about_due_reminders(smtp, administrator):
    make_due(administrator, "one")
    record_restore("A sample restore", needs_confirming=True)
    set_up_mail(administrator, smtp)
    send_mail_now()
    assert reminded(smtp) == []
    setting_up.resume(administrator, with_due_reminders=True)
    send_mail_now()
    assert reminded(smtp) == ["one"]
