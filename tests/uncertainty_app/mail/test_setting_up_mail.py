import socket
import zipfile

import pytest
from django.conf import settings

from tests.support.certificates import visible
from tests.support.mail import (
    HOST,
    MAIL_PASSWORD,
    SENDER,
    USERNAME,
    LoopbackServer,
    send_mail_now,
    settings_for,
)
from tests.support.services import free_port
from uncertainty_app.backups.backup import write_backup
from uncertainty_app.common.errors import Refused
from uncertainty_app.mail import setting_up
from uncertainty_app.mail.models import Mail, MailServer
from uncertainty_app.registry.models import Laboratory

pytestmark = pytest.mark.one_database

USUAL = {"is_on": "on", "largest_megabytes": 10, "reminder_days": 30, "staff_language": "en"}


@pytest.fixture
def press_test(client_of, administrator):
    client = client_of(administrator)

    def pressed(server, **changes):
        fields = {**USUAL, "password": MAIL_PASSWORD, "test": "", **settings_for(server, **changes)}
        return visible(client.post("/mail/settings/", fields, follow=True))

    return pressed


def test_mail_is_off_and_has_no_server_until_it_is_set_up(client_of, administrator, certify):
    certificate, client = certify(), client_of(administrator)
    assert not client.get("/mail/settings/").context["form"]["host"].value()
    assert "/mail/certificates/" not in client.get(certificate.get_absolute_url()).text
    assert "Mail is off" in client.get(f"/mail/certificates/{certificate.pk}/").text


@pytest.mark.parametrize(
    "options", [{}, {"security": "tls"}, {"auth_exclude_mechanism": ["PLAIN"]}], ids=["starttls", "tls", "login"]
)
def test_the_test_mail_arrives_and_is_on_record(press_test, mail_server, options):
    with LoopbackServer(**options) as server:
        assert "the server took the test mail for me@example.test" in press_test(server, test_address="me@example.test")
    [received] = server.received
    assert (received.sender, received.recipients) == (SENDER, ["me@example.test"])
    assert server.sign_ins == [(USERNAME, MAIL_PASSWORD)]
    assert Mail.objects.values_list("kind", "state", "author").get() == ("test", "sent", "Sample administrator")


def test_the_test_says_what_failed(press_test, mail_server, monkeypatch):
    assert "There is no connection" in press_test(mail_server, port=free_port())
    assert "certificate is not trusted" in press_test(mail_server, authority="")
    assert "could not be encrypted" in press_test(mail_server, security="tls")
    assert mail_server.sign_ins == []
    assert "The sign-in failed" in press_test(mail_server, password="wrong")
    assert "The sign-in failed" in press_test(mail_server, username="", password="")
    mail_server.answers = {"other@example.test": "550 Not <b>here</b>"}
    assert "refused the sender’s address" in press_test(mail_server, sender_address="other@example.test")
    assert "550 Not &lt;b&gt;here" in press_test(mail_server, test_address="other@example.test")

    def not_found(*arguments):
        raise socket.gaierror

    monkeypatch.setattr(socket, "getaddrinfo", not_found)
    assert "name was not found" in press_test(mail_server, host="mail.example.test")
    assert (mail_server.received, Mail.objects.count()) == ([], 0)


def test_a_certificate_for_another_name_is_refused(press_test, mail_server):
    with LoopbackServer(certified_address="127.0.0.2") as server:
        assert "mismatch" in press_test(server)
    assert server.sign_ins == []


def test_a_server_without_starttls_gets_neither_password_nor_mail(press_test, mail_server):
    with LoopbackServer(security="none") as server:
        assert "does not offer STARTTLS" in press_test(server, security="starttls")
    assert (server.sign_ins, server.received) == ([], [])


def test_a_silent_server_does_not_hold_the_page(press_test, mail_server, monkeypatch):
    monkeypatch.setattr(setting_up, "TEST_SECONDS", 0.1)
    with socket.create_server((HOST, 0)) as silent:
        assert "did not answer in time" in press_test(mail_server, port=silent.getsockname()[1])


def test_the_password_is_kept_for_the_same_server_only(press_test, smtp):
    assert "took the test mail" in press_test(smtp, password="", sender_name="Renamed")
    with LoopbackServer() as other:
        for change in ({"host": "localhost"}, {"port": other.port}, {"username": "other"}):
            assert "Type the password" in press_test(smtp, password="", **change)
        assert "First save the settings" in press_test(other, password="", is_on="")
    assert (len(smtp.sign_ins), other.sign_ins) == (1, [])


@pytest.mark.django_db(transaction=True)
def test_the_password_is_in_no_page_backup_or_file(press_test, client_of, administrator, smtp, tmp_path):
    refused = client_of(administrator).post("/mail/settings/?history=all", {"password": MAIL_PASSWORD})
    write_backup(tmp_path / "backup")
    with zipfile.ZipFile(tmp_path / "backup") as backup:
        stored = b"".join(map(backup.read, backup.namelist()))
    assert USERNAME.encode() in stored
    assert b"mail password" not in refused.content + stored + (settings.DATA_DIR / "mail-password").read_bytes()


def test_slips_in_the_settings_are_named(press_test, mail_server):
    assert "Give the name alone" in press_test(mail_server, host="smtp://mail.example.test:587")
    assert "not a certificate in PEM form" in press_test(mail_server, authority="zażółć")
    assert "Give one address" in press_test(mail_server, sender_address="a@example.test, b@example.test")
    assert "Give the user name" in press_test(mail_server, username="")
    assert not MailServer.objects.exists()
    press_test(mail_server, authority=f"-----BEGIN PRIVATE KEY-----\nAAAA\n{mail_server.authority}")
    assert MailServer.objects.get().authority == mail_server.authority.strip()


def test_the_sample_laboratory_mails_nobody(press_test, smtp, queue):
    queue()
    Laboratory.objects.update(is_sample=True)
    send_mail_now()
    assert "never sends mail" in press_test(smtp)
    with pytest.raises(Refused, match="never sends mail"):
        queue()
    assert (smtp.sign_ins, smtp.received) == ([], [])
