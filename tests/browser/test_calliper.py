"""A calliper from its receipt to an amended certificate, by typing and clicking."""

import hashlib

from playwright.sync_api import expect

from tests.support.certificates import CALLIPER_READINGS, calliper_bench, find, says, text_of
from tests.support.pages import cell, download, outcome, type_cells
from tests.support.registry import make_customer


def submit(page):
    page.get_by_role("button", name="Submit for review").click()
    expect(page.locator("h1")).to_contain_text("In review")
    return page.url


def test_a_calliper_goes_from_receipt_to_an_amended_certificate(
    page, open_page, sign_in, check_page, technician, reviewer
):
    blocks, _revision = calliper_bench(technician, reviewer)
    make_customer(technician, "Sample works")
    bench, office, stranger = page, open_page(), open_page()
    sign_in(technician, on=bench)
    sign_in(reviewer, on=office)

    bench.goto("/instruments/new/")
    for field, text in (("name", "Digital calliper"), ("serial_number", "DC-4711"), ("customer", "works")):
        bench.locator(f"#id_{field}").fill(text)
    bench.get_by_role("option", name="Sample works").click()
    bench.get_by_role("button", name="Save").click()
    bench.get_by_role("link", name="New calibration").click()
    bench.get_by_label("Calliper, outside jaws").check()
    bench.get_by_label("Decision rule").select_option("guard_band")
    bench.get_by_label("Date of receipt").fill("2025-03-01")
    bench.get_by_label("Condition of the item").fill("Clean")
    bench.get_by_label("Ambient conditions").fill("(20.0 ± 0.5) °C")
    bench.get_by_role("button", name="Go to the readings").click()

    miscopied = CALLIPER_READINGS | {"80": ["79.99"] * 3}
    for row, (nominal, readings) in enumerate(miscopied.items(), start=1):
        expect(cell(bench, "Nominal", row)).to_be_focused()
        type_cells(bench, f"{nominal} mm", *readings, blocks.serial_number, "±30")
        bench.keyboard.press("Enter")
    expect(outcome(bench, 5)).to_contain_text("Fail")
    expect(outcome(bench, 6)).to_contain_text("16†")
    office.goto(submit(bench))

    preview = office.get_by_role("link", name="Preview certificate").get_attribute("href")
    assert "PREVIEW" in text_of(office.request.get(preview).body())
    office.get_by_role("link", name="Issue certificate").click()
    check_page("certificate-issue", on=office)
    office.get_by_label("I acknowledge every warning").check()
    office.get_by_role("button", name="Issue the certificate").dblclick()
    expect(office.locator("h1")).to_contain_text("/0001 Valid")
    first_page, first = office.url, download(office, "Download PDF")
    for row in ("80.000 79.990 −10 12", "120.000 120.050 50 12 1.81", "±30 ±18 2.5 <0.1 fail", "150.010 10 16†"):
        assert says(text_of(first), row), row
    stranger.goto(office.get_by_role("link", name="/verify/").get_attribute("href"))
    expect(stranger.locator(".facts")).to_contain_text("Valid")
    expect(stranger.locator(".facts")).to_contain_text(hashlib.sha256(first).hexdigest())

    bench.goto(first_page)
    bench.get_by_role("link", name="Amend").click()
    bench.get_by_label("Reason").fill("The readings at 80 mm were miscopied.")
    bench.get_by_role("button", name="Start the amendment").click()
    bench.get_by_role("link", name="Edit readings").click()
    for number, reading in enumerate(CALLIPER_READINGS["80"], start=1):
        cell(bench, f"Readings l_X {number}", 4).fill(reading)
    office.goto(submit(bench))
    office.get_by_role("link", name="Issue certificate").click()
    office.get_by_label("I acknowledge every warning").check()
    office.get_by_role("button", name="Issue the certificate").click()

    expect(office.locator("h1")).to_contain_text("/0002 Valid")
    check_page("certificate", on=office)
    second = text_of(download(office, "Download PDF"))
    assert says(second, "row 4 (80 mm), error: was “(−10 ± 12) µm, pass”, is now “(10 ± 12) µm, pass”.")
    assert says(second, "The readings at 80 mm were miscopied.")
    assert find(download(office, "Download XML"), "//dcc:replacedUniqueIdentifier/text()")[0].endswith("/0001")
    office.get_by_role("link", name="Recompute the results").click()
    expect(office.locator("main")).to_contain_text("Every result is the same")
    check_page("certificate-recomputed", on=office)

    office.goto(first_page)
    expect(office.locator("h1")).to_contain_text("Replaced")
    assert download(office, "Download PDF") == first
    stranger.reload()
    expect(stranger.locator(".facts")).to_contain_text("Replaced")
    check_page("certificate-verification", on=stranger)
    office.goto(blocks.get_absolute_url())
    office.get_by_role("link", name="Search or export all of them (2)").click()
    expect(office.locator("tbody tr")).to_have_count(2)
    check_page("certificates", on=office)
