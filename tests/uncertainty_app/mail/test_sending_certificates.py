from email import message_from_bytes
from email.header import decode_header, make_header

import pytest
from lxml import html

from tests.support.certificates import amended, visible
from tests.support.jobs import make_job
from tests.support.mail import SENDER, send_mail_now, set_up_mail
from tests.support.registry import make_customer, make_instrument
from uncertainty_app.certificates.workflow import withdraw
from uncertainty_app.jobs.contents import certificates_of
from uncertainty_app.mail.models import Mail
from uncertainty_app.registry.models import Customer


@pytest.fixture
def client(client_of, technician):
    return client_of(technician)


@pytest.fixture
def open_form(client):
    """Opens the page, and returns what presses its button."""

    def opened(address):
        form = client.get(address).context["form"]
        fields = {field.name: field.value() for field in form}
        return lambda **changes: client.post(address, fields | changes, follow=True)

    return opened


def page_of(certificate):
    return f"/mail/certificates/{certificate.pk}/"


def files_of(*certificates):
    files = {}
    for certificate in certificates:
        name = certificate.number.replace("/", "-")
        files |= {f"{name}.pdf": certificate.pdf, f"{name}.xml": certificate.xml}
    return files


def test_a_certificate_arrives_byte_for_byte_and_once(smtp, certify, open_form, client):
    certificate = certify()
    press = open_form(page_of(certificate))
    press()
    press()
    send_mail_now()
    [received] = smtp.received
    assert (received.recipients, received.attachments) == (["buyer@example.test"], files_of(certificate))
    types = [part.get_content_type() for part in received.message.iter_attachments()]
    assert types == ["application/pdf", "application/xml"]
    assert "Sample technician · to buyer@example.test" in visible(client.get(certificate.get_absolute_url()))


def test_the_sender_edits_recipients_and_text(smtp, certify, open_form):
    press = open_form(page_of(certify()))
    assert "“a@example” is not an email address" in visible(press(recipients="a@example"))
    press(recipients="A <a@example.test>; b@example.test", body="One\r\n.\r\nTwo", with_xml="")
    send_mail_now()
    [received] = smtp.received
    assert (received.recipients, len(received.attachments)) == (["a@example.test", "b@example.test"], 1)
    assert received.text.startswith("One\n.\nTwo\n\nAttached certificates:\n- ")


def test_mail_is_in_the_customers_language_or_else_the_certificates(smtp, certify, queue):
    certificate = certify(language="pl")
    queue(certificate)
    Customer.objects.update(mail_language="en")
    queue(certificate)
    send_mail_now()
    subjects = [received.subject.removesuffix(certificate.number) for received in smtp.received]
    assert subjects == ["Świadectwo wzorcowania ", "Calibration certificate "]
    assert "Załączone świadectwa" in smtp.received[0].text


def test_a_certificate_is_not_offered_to_the_instruments_next_owner(smtp, certify, technician, client):
    certificate = certify()
    instrument = certificate.calibration.instrument
    instrument.customer = make_customer(technician, "Next owner", email="next@example.test")
    instrument.save_as(technician)
    assert client.get(page_of(certificate)).context["form"]["recipients"].value() == "buyer@example.test"


def test_an_amendment_goes_to_all_who_had_the_original(smtp, certify, queue, technician, reviewer, open_form, client):
    original = certify()
    queue(original, to=["quality@example.test"])
    send_mail_now()
    waiting = queue(original)
    replacement = amended(technician, reviewer, original, remarks="Cleaned")
    assert "No mail has told the customer" in client.get(original.get_absolute_url()).text
    assert "No mail has told the customer" not in open_form(page_of(original))().text
    send_mail_now()
    [_, notice] = smtp.received
    assert notice.subject == f"Calibration certificate {replacement.number} replaces {original.number}"
    assert notice.recipients == ["buyer@example.test", "quality@example.test"]
    assert notice.attachments == files_of(replacement)
    assert Mail.objects.get(pk=waiting.pk).cause == "not_valid"


def test_a_withdrawal_is_told_without_the_certificate(smtp, certify, reviewer, open_form):
    certificate = certify()
    opened_before = open_form(page_of(certificate))
    withdraw(reviewer, certificate, "The standard had drifted.")
    assert "withdrawn while you had this page open" in opened_before().text
    open_form(page_of(certificate))()
    send_mail_now()
    [notice] = smtp.received
    assert (notice.subject, notice.attachments) == (f"Calibration certificate {certificate.number} is withdrawn", {})
    assert "The standard had drifted." in notice.text


@pytest.fixture
def job_of_three(technician, certify):
    job = make_job(technician, [make_instrument(technician) for _ in range(3)], order_number="PO 7")
    for item in job.items.all():
        certify(item.instrument, size=1200)
    return job


def test_a_jobs_certificates_go_in_as_few_mails_as_fit(smtp, administrator, job_of_three, open_form, client):
    set_up_mail(administrator, smtp, largest_megabytes=1)
    assert "Send certificates" in client.get(job_of_three.get_absolute_url()).text
    press = open_form(f"/mail/jobs/{job_of_three.pk}/")
    press()
    assert "so 2 mails" in press().text
    send_mail_now()
    first, second, third = certificates_of(job_of_three)
    assert [received.attachments for received in smtp.received] == [files_of(first, second), files_of(third)]
    assert max(len(received.raw) for received in smtp.received) < 1e6
    last = smtp.received[1]
    assert last.subject == f"Calibration certificates: job {job_of_three.number}, your order PO 7 (part 2 of 2)"
    assert (third.number in last.text, first.number in last.text) == (True, False)
    assert last.subject in client.get(job_of_three.get_absolute_url()).text


def test_a_job_offers_what_is_valid_and_not_yet_mailed(smtp, job_of_three, queue, reviewer, open_form):
    mailed, withdrawn, left = certificates_of(job_of_three)
    queue(mailed)
    opened_before = open_form(f"/mail/jobs/{job_of_three.pk}/")
    withdraw(reviewer, withdrawn, "Wrong item")
    assert "withdrawn or replaced while you had this page open" in opened_before().text
    open_form(f"/mail/jobs/{job_of_three.pk}/")()
    send_mail_now()
    assert [received.attachments for received in smtp.received] == [files_of(mailed), files_of(left)]


def test_a_certificate_that_fits_no_mail_is_named(smtp, administrator, certify, open_form):
    set_up_mail(administrator, smtp, largest_megabytes=1)
    certificate = certify(size=3000)
    assert f"Certificate {certificate.number} alone needs 1.1 MB" in visible(open_form(page_of(certificate))())
    assert not Mail.objects.exists()


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("A\r\nBcc: spy@example.test\r\n\r\nB", "A Bcc: spy@example.test B"),
        ("A\u2028Bcc: spy@example.test\u2029B\x85C\x0bD", "A Bcc: spy@example.test B C D"),
        ('Sample, "Works" \\ <spy@example.test>; (x)', None),
        ("=?utf-8?q?A=0D=0ABcc:_spy@example.test?=", None),
        ("Zażółć, gęślą 測定 " * 9 + "µm", None),
        ("x" * 1200, None),
    ],
    ids=["line ends", "separators", "punctuation", "encoded word", "not ascii", "long"],
)
@pytest.mark.one_database
def test_users_text_stays_text_in_headers(smtp, administrator, queue, typed, shown):
    set_up_mail(administrator, smtp, sender_name=typed[:200])
    queue(subject=typed)
    send_mail_now()
    [received] = smtp.received
    [sender] = received.message["From"].addresses
    assert (received.subject, sender.addr_spec) == (shown or typed, SENDER)
    if sender.display_name != (shown or typed)[:200]:  # this parser puts spaces between a name's encoded words
        header = message_from_bytes(received.raw)["From"]
        assert str(make_header(decode_header(header))) == f"{typed} <{SENDER}>"
    assert (received.recipients, received.message["Bcc"]) == (["buyer@example.test"], None)
    assert received.raw.isascii()


def test_users_text_stays_text_in_the_body(smtp, technician, certify, queue):
    name = "{item} {{ 7|add:7 }} {% now 'Y' %} %(x)s <b>&amp; =41 Żółw"
    queue(certify(make_instrument(technician, name)))
    send_mail_now()
    assert smtp.received[0].text.count(name) == 2


def test_a_job_names_its_mailed_certificates_that_ended_untold(smtp, job_of_three, technician, reviewer, queue, client):
    replaced, withdrawn, never_mailed = certificates_of(job_of_three)
    first_mail = queue(replaced)
    queue(withdrawn)
    send_mail_now()
    replacement = amended(technician, reviewer, replaced)
    for certificate in (withdrawn, never_mailed):
        withdraw(reviewer, certificate, "The standard had drifted.")

    def owed():
        page = html.fromstring(client.get(job_of_three.get_absolute_url()).text)
        return page.xpath("//*[@id='notices-owed']/a/text()")

    assert owed() == [replaced.number, withdrawn.number]
    assert f'href="{first_mail.get_absolute_url()}"' in client.get(job_of_three.get_absolute_url()).text
    withdrawn.refresh_from_db()
    queue(withdrawn)
    assert owed() == [replaced.number]
    queue(replacement)
    assert owed() == []
