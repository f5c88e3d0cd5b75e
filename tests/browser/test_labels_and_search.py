import pytest
from playwright.sync_api import expect

from tests.support.certificates import issued_certificate, text_of
from tests.support.registry import make_instrument
from uncertainty_app.certificates import workflow
from uncertainty_app.labels.content import label_of

pytestmark = pytest.mark.one_database


def test_a_label_is_printed_and_scanned(page, sign_in, check_page, technician, reviewer, monkeypatch):
    monkeypatch.setattr(workflow, "certificate_pdf", lambda content, xml: b"%PDF-1.7 " + xml)
    certificate = issued_certificate(technician, reviewer)
    make_instrument(technician, "Balance", serial_number=str(certificate.calibration_id))
    sign_in(technician)
    box, position = page.get_by_label("Find a record"), page.get_by_label("First free position")

    page.keyboard.type(label_of(certificate).address + "\n")  # as a scanner does, with the cursor in no field
    page.wait_for_url(certificate.get_absolute_url())
    page.get_by_role("link", name="Label", exact=True).click()
    expect(position).to_be_hidden()
    page.get_by_label("Roll or sheet").select_option("avery-l7160")
    position.fill("5")
    check_page("labels")
    with page.expect_request("**/labels/pdf/**") as asked:
        page.get_by_role("button", name="Make the label").click(no_wait_after=True)
    assert certificate.number in text_of(page.request.get(asked.value.url).body())

    page.goto("/certificates/")
    page.get_by_label("Search", exact=True).press_sequentially("1/2")
    expect(page.get_by_label("Search", exact=True)).to_have_value("1/2")
    page.get_by_label(f"Tick {certificate.number}").check()
    page.get_by_role("button", name="Labels").click()
    expect(position).to_have_value("6")

    box.fill(str(certificate.calibration_id))
    box.press("Enter")
    expect(page.get_by_text("Several records match")).to_be_visible()
    page.get_by_role("button", name="More").click()
    expect(page.get_by_role("link", name="Customers")).to_be_visible()
    check_page("search")
    for width, lines in ((1366, 1), (1130, 1), (820, 2)):
        page.set_viewport_size({"width": width, "height": 900})
        assert page.get_by_role("navigation", name="Main").bounding_box()["height"] < 60 * lines
        assert page.evaluate("document.documentElement.scrollWidth") <= width
