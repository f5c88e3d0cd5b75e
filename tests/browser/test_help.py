from playwright.sync_api import expect


def test_help_opens_beside_a_half_filled_form(page, sign_in, check_page, technician):
    sign_in(technician)
    page.goto("/customers/new/")
    page.get_by_label("Address").fill("1 Sample Street")

    with page.expect_popup() as opened:
        page.get_by_role("link", name="Help", exact=True).click()
    manual = opened.value

    expect(manual.get_by_role("heading", level=1)).to_have_text("Instruments and customers")
    expect(manual.locator("article img").first).not_to_have_js_property("naturalWidth", 0)
    check_page("help", on=manual)
    expect(page.get_by_label("Address")).to_have_value("1 Sample Street")
