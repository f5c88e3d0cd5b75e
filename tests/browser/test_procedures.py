from playwright.sync_api import expect

from tests.support.registry import make_instrument


def test_from_the_library_to_an_approved_balance_and_its_instrument_model(
    page, sign_in, check_page, technician, reviewer
):
    sign_in(technician)
    page.get_by_role("link", name="Have a procedure approved").click()
    check_page("procedure-library")
    page.get_by_role("button", name="Copy Balance").click()
    expect(page.locator("#example")).to_contain_text("220.0014")
    page.get_by_role("button", name="Submit for review").click()
    expect(page.get_by_text("Submitted for review.")).to_be_visible()

    sign_in(reviewer)
    page.locator("#awaiting").get_by_role("link", name="Balance").click()
    expect(page.get_by_role("button", name="Approve")).to_be_enabled()
    check_page("procedure-review")
    page.get_by_role("button", name="Approve").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Balance Approved")
    expect(page.locator("#budgets")).not_to_contain_text("In review")

    page.get_by_label("Breadcrumbs").get_by_role("link", name="Procedures").click()
    page.get_by_role("link", name="Instrument models").click()
    page.get_by_role("link", name="New instrument model").click()
    page.get_by_label("Manufacturer").fill("Sample maker")
    page.get_by_role("textbox", name="Model").fill("AS 220")
    page.get_by_label("Procedure").select_option(label="Balance")
    page.get_by_role("button", name="Save").click()
    page.get_by_label("Maximum capacity").fill("220 g")
    page.get_by_label("Scale interval").fill("0.1 mm")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_label("Scale interval")).to_have_attribute("aria-invalid", "true")
    check_page("instrument-model-form")
    page.get_by_label("Scale interval").fill("0.1 mg")
    page.get_by_role("button", name="Save").click()

    page.goto(make_instrument(technician, "Balance", manufacturer="SAMPLE MAKER", model="as220").get_absolute_url())
    page.get_by_role("link", name="Sample maker AS 220").click()
    expect(page.locator(".facts").first).to_contain_text("0.1 mg")
    check_page("instrument-model")
