import hashlib

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from tests.support.calibrations import submitted_calibration
from tests.support.certificates import ready_laboratory
from tests.support.seals import HOLDER, KEY_PASSWORD, make_key_file, own_data_folder  # noqa: F401
from uncertainty_app.certificates import workflow
from uncertainty_app.certificates.models import Certificate

HASH_EACH_LENGTH = """async (count) => {
  const { sha256 } = await import("/static/certificates/sha256.js");
  return Array.from({ length: count }, (_, length) => sha256(Uint8Array.from({ length }, (_, place) => 255 - place)));
}"""


def choose(field, name, data):
    field.set_input_files({"name": name, "mimeType": "application/octet-stream", "buffer": data})


@pytest.mark.usefixtures("own_data_folder")
def test_the_laboratory_seals_a_certificate_and_its_holder_checks_the_files(
    page, open_page, sign_in, check_page, administrator, technician, reviewer
):
    ready_laboratory()
    calibration = submitted_calibration(technician, reviewer)
    sign_in(administrator)
    page.get_by_role("button", name=str(administrator)).click()
    page.get_by_role("link", name="Seal", exact=True).click()
    choose(page.get_by_label("Key file"), "laboratory.p12", make_key_file(days=(-1, 30)))
    page.get_by_label("password").fill(KEY_PASSWORD)
    page.get_by_role("button", name="Save the key").click()
    expect(page.locator(".facts").first).to_contain_text(HOLDER)
    check_page("seal")
    page.goto(reverse("certificates:issue", args=[calibration.pk]))
    page.get_by_label("I acknowledge").check()
    page.get_by_role("button", name="Issue the certificate").click()
    expect(page.get_by_text("has been issued")).to_be_visible()
    certificate = Certificate.objects.get()
    pdf, xml = certificate.pdf, certificate.xml
    assert b"/ETSI.CAdES.detached" in pdf.replace(b"#2E", b".")

    holder, methods = open_page(), set()
    holder.add_init_script("delete Crypto.prototype.subtle")  # as over plain HTTP
    holder.on("request", lambda request: methods.add(request.method))
    holder.goto(reverse("certificates:verify", args=[certificate.token]))
    field, answer = holder.get_by_label("Check your PDF or XML file"), holder.locator("#file-check .alert:visible")
    expect(field).to_be_visible()
    for name, data, words in (
        ("<b>ours.pdf", pdf, "is the PDF that the laboratory issued"),
        ("changed.pdf", pdf[:-1] + b" ", "is not a file that was issued"),
        ("ours.xml", xml, "is the XML that the laboratory issued"),
        ("changed.xml", xml.replace(b"Sample", b"Simple", 1), "is not a file that was issued"),
    ):
        choose(field, name, data)
        expect(answer).to_contain_text(f"{name} {words}", use_inner_text=True)

    workflow.withdraw(reviewer, certificate, "Sample reason")
    holder.reload()
    expect(field).to_be_visible()
    choose(field, "ours.pdf", pdf)
    expect(answer).to_contain_text("unchanged. But this certificate is no longer valid.", use_inner_text=True)
    assert methods == {"GET"}
    check_page("verify-a-file", holder)

    # Every way in which the padding can fall, over three blocks.
    expected = [hashlib.sha256(bytes(range(255, 255 - length, -1))).hexdigest() for length in range(200)]
    assert holder.evaluate(HASH_EACH_LENGTH, 200) == expected
