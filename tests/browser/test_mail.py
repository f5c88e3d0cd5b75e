from django.utils import timezone
from playwright.sync_api import expect

from tests.support.certificates import issued_certificate
from tests.support.mail import HOST, MAIL_PASSWORD, SENDER, USERNAME, mail_server, send_mail_now  # noqa: F401
from tests.support.registry import make_instrument
from uncertainty_app.certificates import workflow
from uncertainty_app.mail import restoring


def test_mail_is_set_up_and_a_certificate_is_sent(
    page,
    sign_in,
    check_page,
    administrator,
    technician,
    reviewer,
    mail_server,  # noqa: F811
    monkeypatch,
):
    monkeypatch.setattr(workflow, "certificate_pdf", lambda content, xml: b"%PDF-1.7 " + xml)
    certificate = issued_certificate(technician, reviewer)
    sign_in(administrator)
    page.goto("/mail/settings/")
    typed = {"host": HOST, "port": mail_server.port, "username": USERNAME, "password": MAIL_PASSWORD}
    for name, text in (typed | {"sender_address": SENDER}).items():
        page.locator(f"[name={name}]").fill(str(text))
    page.get_by_role("button", name="Save and send a test mail").click()
    expect(page.get_by_role("alert")).to_contain_text("certificate is not trusted")
    page.get_by_text("Own certificate authority").click()
    page.locator("[name=authority]").fill(mail_server.authority)
    page.get_by_role("button", name="Save and send a test mail").click()
    expect(page.get_by_role("status")).to_contain_text("the server took the test mail")

    page.goto(f"/customers/{certificate.calibration.instrument.customer_id}/edit/")
    page.get_by_text("Mail and reminders").click()
    page.get_by_label("Send mail to").fill("Buyer <buyer@example.test>; gone@example.test")
    page.get_by_label("Wants reminders").check()
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("Wanted")).to_be_visible()

    mail_server.answers["gone@example.test"] = "550 No such user"
    page.goto(certificate.get_absolute_url())
    page.get_by_role("link", name="Send the certificate").click()
    check_page("mail-write")
    page.get_by_role("button", name="Send", exact=True).dblclick()
    expect(page.locator("#mail")).to_contain_text("Waiting")
    send_mail_now()
    expect(page.locator("#mail")).to_contain_text("Partly sent")
    assert [received.recipients for received in mail_server.received] == [[SENDER], ["buyer@example.test"]]

    page.goto("/")
    page.get_by_role("link", name="Open the outbox").click()
    page.get_by_role("link", name=f"Calibration certificate {certificate.number}").click()
    check_page("mail-detail")
    page.get_by_role("button", name="Cancel for the others").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Sent")

    restoring.pause()
    make_instrument(technician, due_on=timezone.localdate())
    page.goto("/mail/settings/")
    check_page("mail-settings")
    page.get_by_role("button", name="Resume mail").click()
    expect(page.get_by_role("status")).to_contain_text("Mail is resumed")
