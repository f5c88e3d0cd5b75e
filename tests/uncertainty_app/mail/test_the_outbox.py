import threading
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from tests.support.certificates import visible
from tests.support.mail import send_mail_now, set_up_mail
from tests.support.services import free_port
from uncertainty_app.certificates.models import Document
from uncertainty_app.certificates.workflow import withdraw
from uncertainty_app.common.errors import Refused
from uncertainty_app.mail import delivery, workflow
from uncertainty_app.mail.models import Mail

A, B, C = (f"{name}@example.test" for name in "abc")


def test_a_passing_failure_is_tried_again_ever_later_and_then_given_up(smtp, queue, attempt, client_of, viewer):
    smtp.answers["DATA"] = "451 Try later"
    mail, waits = attempt(queue()), []
    assert "451 Try later" in visible(client_of(viewer).get("/"))
    send_mail_now()
    assert len(smtp.sign_ins) == 1
    while mail.state == "queued":
        waits.append(mail.next_attempt_at - timezone.now())
        mail = attempt(mail)
    assert [round(wait.total_seconds() / 60) for wait in waits[:4]] == [1, 5, 15, 30]
    assert (mail.state, sum(waits, timedelta()).days) == ("failed", 4)


def test_mail_waits_for_a_server_that_is_down(smtp, administrator, queue, attempt, client_of):
    set_up_mail(administrator, smtp, port=free_port())
    mail = attempt(queue())
    assert (mail.state, mail.cause) == ("queued", "connection")
    set_up_mail(administrator, smtp)
    assert (attempt(mail).state, len(smtp.received)) == ("sent", 1)
    assert "delayed" not in visible(client_of(administrator).get("/"))


def test_a_wrong_password_is_tried_once_for_all_mail(smtp, administrator, technician, queue, client_of):
    set_up_mail(administrator, smtp, password="wrong")
    for _ in range(3):
        queue()
    send_mail_now()
    assert (len(smtp.sign_ins), Mail.objects.filter(state="failed", cause="sign_in").count()) == (1, 3)
    set_up_mail(administrator, smtp)
    client_of(technician).post("/mail/retry/")
    send_mail_now()
    assert len(smtp.received) == 3


def test_each_recipient_gets_it_once_whoever_else_is_refused(smtp, technician, queue, attempt):
    smtp.answers = {B: "450 Greylisted", C: "550 No such user"}
    mail = attempt(queue(to=[A, B, C]))
    assert (mail.state, mail.accepted) == ("queued", [A])
    del smtp.answers[B]
    mail = attempt(mail)
    assert (mail.state, mail.failure) == ("partly_sent", f"The server refused a recipient. ({C}: 550 No such user)")
    smtp.answers = {}
    workflow.retry(technician, mail)
    assert attempt(mail).state == "sent"
    assert [received.recipients for received in smtp.received] == [[A], [B], [C]]


def test_a_permanent_failure_waits_for_a_person(smtp, technician, queue, attempt):
    smtp.answers[A] = "550 No such user"
    mail = attempt(attempt(queue(to=[A])))
    assert (mail.state, mail.attempts) == ("failed", 1)
    workflow.cancel(technician, mail)
    assert mail.history.values_list("state", "history_user_name").first() == ("cancelled", "Sample technician")
    with pytest.raises(Refused, match="Cancelled"):
        workflow.retry(technician, mail)


def test_a_mail_that_may_have_arrived_is_not_sent_again_by_itself(smtp, technician, queue, attempt):
    smtp.on_data = lambda session: session.transport.abort()
    mail = attempt(attempt(queue()))
    assert (mail.state, mail.cause, len(smtp.received)) == ("failed", "interrupted", 1)
    assert workflow.retry_all(technician) == 0


def test_a_process_that_died_during_the_upload_leaves_a_failure(smtp, queue, attempt):
    mail = queue()
    Mail.objects.update(state="sending")
    assert (attempt(mail).cause, smtp.received) == ("interrupted", [])


def test_a_database_that_was_put_back_by_hand_repeats_no_mail(smtp, queue, attempt):
    mail = queue()
    send_mail_now()
    mail.save()
    assert (attempt(mail).state, len(smtp.received)) == ("sent", 1)


def test_nothing_is_sent_while_mail_is_off(smtp, administrator, queue, attempt):
    mail = queue()
    set_up_mail(administrator, smtp, is_on=False)
    assert (attempt(mail).state, smtp.sign_ins) == ("queued", [])


def test_a_damaged_certificate_is_not_sent(smtp, certify, queue, attempt):
    mail = queue(certify())
    Document.objects.update(pdf=b"%PDF")
    assert "is damaged" in attempt(mail).failure
    assert smtp.received == []


@pytest.mark.django_db(transaction=True)
class TestDuringTheConversation:
    @pytest.fixture
    def meanwhile(self, smtp):
        """Does something on another connection, once, when the server is told the first recipient."""

        def during(action):
            def act():
                action()
                connection.close()

            def on_recipient(session):
                smtp.on_recipient = lambda session: None
                thread = threading.Thread(target=act)
                thread.start()
                thread.join()

            smtp.on_recipient = on_recipient

        return during

    def test_a_certificate_that_is_withdrawn_is_not_sent(self, smtp, meanwhile, certify, reviewer, queue, attempt):
        certificate = certify()
        meanwhile(lambda: withdraw(reviewer, certificate, "Wrong item"))
        mail = attempt(queue(certificate))
        assert (mail.state, mail.cause, mail.can_be_retried, smtp.received) == ("failed", "not_valid", False, [])

    def test_a_mail_that_is_cancelled_is_not_sent(self, smtp, meanwhile, technician, queue, attempt):
        mail = queue()
        meanwhile(lambda: workflow.cancel(technician, mail))
        assert (attempt(mail).state, smtp.received) == ("cancelled", [])

    def test_a_slow_attempt_yields_to_the_one_that_took_over(self, smtp, meanwhile, queue, attempt):
        mail = queue()

        def take_over():
            Mail.objects.update(next_attempt_at=timezone.now())
            delivery._claim(mail.pk)

        meanwhile(take_over)
        assert (attempt(mail).attempts, smtp.received) == (2, [])


def test_the_outbox_exports_and_its_queries_do_not_grow(smtp, queue, client_of, viewer):
    client = client_of(viewer)

    def queries():
        with CaptureQueriesContext(connection) as captured:
            for address in ("/mail/", "/mail/?export=csv"):
                assert client.get(address).status_code == 200
        return len(captured)

    queue(subject="=1+1")
    send_mail_now()
    with_one = queries()
    for _ in range(30):
        queue()
    assert queries() == with_one
    [heading, row] = client.get("/mail/?export=csv&state=sent").content.decode("utf-8-sig").splitlines()
    assert "Taken by the server for" in heading
    assert "'=1+1" in row
    assert row.count("buyer@example.test") == 2
