from playwright.sync_api import expect

from tests.support.certificates import submitted_calliper
from uncertainty_app.certificates.models import Certificate


def test_the_reviewer_acknowledges_warnings_and_the_failure_shows(page, sign_in, check_page, technician, reviewer):
    calibration = submitted_calliper(technician, reviewer, decision_rule="guard_band")
    sign_in(reviewer)
    page.goto(calibration.get_absolute_url())
    page.get_by_role("link", name="Issue certificate").click()
    expect(page.get_by_role("row").filter(has_text="120 mm")).to_contain_text("±30")
    check_page("issue-with-warnings")

    tick, button = page.get_by_label("I acknowledge every warning"), page.get_by_role("button", name="Issue the")
    button.click()
    expect(tick).to_be_focused()
    assert not Certificate.objects.exists()
    tick.check()
    button.click()
    expect(page.locator("h1")).to_contain_text("Valid")

    page.goto(f"{calibration.get_absolute_url()}?history=all")
    expect(page.locator("#warnings")).to_contain_text("Acknowledged by Sample reviewer")
    check_page("acknowledged-warnings")
    for name, address in (("home", "/"), ("instrument", calibration.instrument.get_absolute_url())):
        page.goto(address)
        expect(page.get_by_text("Failed", exact=True)).to_be_visible()
        check_page(f"failed-{name}")
    page.get_by_role("link", name="Instruments").first.click()
    expect(page.get_by_role("row").filter(has_text="Digital calliper")).to_contain_text("Failed")
    check_page("failed-list")
