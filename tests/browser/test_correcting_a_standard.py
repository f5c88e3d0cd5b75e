from playwright.sync_api import expect

from tests.support.certificates import issue, submitted_calliper
from uncertainty_app.certificates import workflow


def test_a_corrected_value_leads_to_the_verdict_that_changes(
    page, sign_in, check_page, technician, reviewer, monkeypatch
):
    monkeypatch.setattr(workflow, "certificate_pdf", lambda content, xml: b"%PDF-1.7 " + xml)
    certificate = issue(reviewer, submitted_calliper(technician, reviewer))
    sign_in(technician)
    page.goto(certificate.calibration.certificate_uses.get().certificate.get_absolute_url())
    page.get_by_role("link", name="Edit").click()
    page.get_by_label("Value", exact=True).nth(3).fill("79.97")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("link", name=certificate.number)).to_be_visible()
    check_page("correction-reason")

    page.get_by_label("Reason for the correction").fill("The deviation of the 80 mm block was left out.")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("heading", name="affected by a correction")).to_be_visible()
    check_page("correction-affected")
    page.get_by_role("link", name=certificate.number).click()
    expect(page.get_by_text("was left out")).to_be_visible()
    check_page("correction-flag")
    page.get_by_role("link", name="See the effect").click()
    expect(page.get_by_text("verdict: pass → fail")).to_be_visible()  # 80.01 − 79.97 mm is outside ±30 µm
    check_page("correction-effect")
