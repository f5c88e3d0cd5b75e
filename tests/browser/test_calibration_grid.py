import re
from datetime import date

import pytest
from playwright.sync_api import expect

from tests.support.budgets import approved_budget
from tests.support.calibrations import draft_calibration, issued_calibration, micrometer_on_a_standard, micrometer_point
from tests.support.pages import cell, outcome
from tests.support.registry import make_capability, make_instrument, make_standard, set_up_laboratory
from tests.support.services import wait_until
from uncertainty_app.calibrations import workflow
from uncertainty_app.calibrations.models import Calibration

PASTE = """(input, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""
FROM_EXCEL = (
    "Nominal\tR1\tR2\tR3\tR4\tR5\r\n10\t10,000\t10,001\t10,000\t10,000\t10,001\r\n"
    "25\t25,004\t25,005\t25,004\t25,003\t25,005\r\n"
)


@pytest.fixture
def standard(technician):
    values = [(n, v, "mm", "0.1 µm", "2") for n, v in (("10", "9.9999"), ("20", "20.0002"), ("25", "25.0001"))]
    return make_standard(technician, values)


@pytest.fixture
def revision(technician, reviewer):
    return approved_budget(technician, reviewer, micrometer_on_a_standard(title="Outside micrometer"), "Length")


def saved(page):
    expect(page.locator("#saving")).to_have_text("All saved")


def test_a_calibration_is_typed_pasted_and_submitted(
    page, sign_in, check_page, administrator, technician, reviewer, revision, standard
):
    set_up_laboratory(administrator, accreditation_number="SAMPLE 001")
    make_capability(administrator, "1.1 µm", upper="20")
    instrument = make_instrument(technician, serial_number="M-2041")
    for year, last in ((2022, "20.000"), (2023, "20.002"), (2025, "20.003")):
        rows = [micrometer_point(standard, readings={"l": ["20.001"] * 4 + [last]}, tolerance="3")]
        issued_calibration(
            technician, reviewer, rows, revision=revision, instrument=instrument, calibrated_on=date(year, 5, 4)
        )
    sign_in(technician)
    page.goto("/calibrations/new/")
    page.get_by_role("combobox", name="Instrument").fill("2041")
    page.get_by_role("option", name="M-2041").click()
    expect(page.get_by_role("button", name="Repeat last calibration")).to_be_visible()
    page.get_by_label("Decision rule").select_option("four_state")
    page.get_by_role("button", name="Go to the readings").click()
    expect(page.locator("#div_id_revisions")).to_contain_text("Choose at least one budget")
    check_page("calibration-new")
    page.get_by_label("Outside micrometer, revision 1").check()
    page.get_by_role("button", name="Go to the readings").click()

    expect(cell(page, "Nominal", 1)).to_be_focused()
    for text in ("20", "20,001", "20.002", "20.001", "20.000", "20.001", standard.serial_number):
        page.keyboard.type(text)
        page.keyboard.press("Tab")
    page.keyboard.type("3")
    expect(outcome(page, 1)).to_have_text("0.81.22.26Pass")
    expect(cell(page, "Tolerance", 1)).to_be_focused()
    page.keyboard.press("Enter")
    expect(cell(page, "Nominal", 2)).to_be_focused()

    cell(page, "Nominal", 2).evaluate(PASTE, FROM_EXCEL)
    expect(outcome(page, 3)).to_have_text("Needs the standard for lw.")
    cell(page, "Standard lw", 1).click()
    page.get_by_role("button", name="Fill down").click()
    cell(page, "Tolerance", 2).click()
    for key in ("Control+d", "ArrowDown", "Control+d", "ArrowLeft", "ArrowLeft"):
        page.keyboard.press(key)
    expect(outcome(page, 2)).to_contain_text("1.1†")
    expect(outcome(page, 3)).to_contain_text("Conditional fail")
    page.keyboard.type("25.oo5")
    expect(cell(page, "Readings l 5", 3)).to_have_accessible_description(
        "“25.oo5” is not a number. It has the letter o, which looks like the digit 0. Type it again."
    )
    check_page("calibration-grid-error")
    page.keyboard.press("Escape")

    # A sixth reading must not end up as a standard's name.
    cell(page, "Readings l 5", 2).evaluate(PASTE, "10,001\t10,000\n")
    page.get_by_role("button", name="Take the extra numbers as readings").click()
    expect(cell(page, "Readings l 6", 2)).to_have_value("10,000")
    expect(cell(page, "Standard lw", 2)).to_have_value(standard.serial_number)

    page.get_by_role("button", name="Add as-left points").click()
    as_left = page.locator("[data-stage=as_left]")
    for _row in range(2):
        cell(as_left, "Nominal", 1).click()
        as_left.get_by_role("button", name="Remove row").click()
    cell(as_left, "Readings l 1", 1).evaluate(PASTE, "25.001\t25.000\t25.001\t25.000\t25.000")
    expect(as_left).to_contain_text("Pass")
    check_page("calibration-grid")
    cell(as_left, "Label", 1).fill("after adjustment")
    page.get_by_role("button", name="Submit for review").click()

    expect(page.locator("h1")).to_contain_text("In review")
    calibration = Calibration.objects.latest("pk")
    stored = [(point.stage, point.nominal, point.label) for point in calibration.points.all()]
    assert stored == [*(("as_found", n, "") for n in ("20", "10", "25")), ("as_left", "25", "after adjustment")]
    sign_in(reviewer)
    page.goto(calibration.get_absolute_url())
    expect(page.get_by_role("link", name="Issue certificate")).to_be_visible()
    check_page("calibration-review")
    page.get_by_role("link", name="10 mm").click()
    expect(page.locator("main")).to_contain_text("raised to the CMC")
    check_page("calibration-point")
    page.goto(instrument.get_absolute_url())
    page.get_by_label("Point to plot").select_option("0")
    expect(page.locator("#drift")).to_contain_text("Tolerance")
    check_page("calibrations-of-instrument")
    page.goto("/calibrations/")
    check_page("calibrations")


def test_typed_text_survives_a_second_editor_a_lost_sign_in_and_a_closed_tab(
    page, sign_in, console_errors, technician, reviewer, revision, standard
):
    calibration = draft_calibration(technician, reviewer, [micrometer_point(standard)], revision=revision)
    address = f"/calibrations/{calibration.pk}/edit/"
    sign_in(technician)
    page.goto(address)
    saved(page)

    page.context.set_offline(True)  # so that this page cannot learn of the other's change before it is typed over
    cell(page, "Tolerance", 1).fill("3")
    workflow.save_points(reviewer, calibration, [micrometer_point(standard, tolerance="4", label="theirs")])
    page.context.set_offline(False)
    page.keyboard.press("Enter")
    expect(page.locator(".message")).to_contain_text("Sample reviewer has meanwhile changed this cell to “4”.")
    expect(cell(page, "Tolerance", 1)).to_have_value("3")
    expect(cell(page, "Label", 1)).to_have_value("theirs")
    page.get_by_role("button", name="Keep mine").click()
    saved(page)
    assert calibration.points.get().tolerance == "3"

    page.context.clear_cookies(name="sessionid")
    cell(page, "Nominal", 2).fill("1o")
    page.keyboard.press("Tab")
    expect(page.locator("#connection-trouble")).to_contain_text("sign-in has expired")
    expect(page.locator("#saving")).to_contain_text("kept in this browser")
    reopened = page.context.new_page()
    page.close()
    sign_in(technician, on=reopened)
    reopened.goto(address)
    expect(cell(reopened, "Nominal", 2)).to_have_value("1o")
    saved(reopened)
    assert [point.nominal for point in calibration.points.all()] == ["20", "1o"]

    cell(reopened, "Nominal", 2).fill("10")
    reopened.goto("/calibrations/")
    wait_until(lambda: calibration.points.last().nominal == "10", "the save that leaves with the page")
    assert all("401" in error or "ERR_INTERNET_DISCONNECTED" in error for error in console_errors)
    console_errors.clear()


def test_a_warning_stands_at_its_cell_until_the_cell_is_corrected(page, sign_in, check_page, technician, reviewer):
    rows = [micrometer_point(tolerance="0.05"), micrometer_point(readings={"l": ["20.001", "30.002"]})]
    calibration = draft_calibration(technician, reviewer, rows)
    sign_in(technician)
    page.goto(f"/calibrations/{calibration.pk}/edit/")
    tolerance = cell(page, "Tolerance", 1)
    expect(tolerance).to_have_accessible_description(re.compile("tolerance"))
    expect(tolerance).to_have_attribute("aria-invalid", "false")
    check_page("calibration-grid-warnings")
    tolerance.fill("50")
    saved(page)
    expect(tolerance).to_have_accessible_description("")


def test_nonlinear_points_go_to_the_workers_under_one_progress_bar(page, sign_in, check_page, technician, reviewer):
    x = {"symbol": "x", "distribution": "rectangular", "value": 2, "half_width": 1, "source": "point"}
    document = {"title": "Square", "model": "y = x^2", "inputs": [x], "monte_carlo": {"trials": 20_000}}
    calibration = draft_calibration(technician, reviewer, [], revision=approved_budget(technician, reviewer, document))
    sign_in(technician)
    page.goto(f"/calibrations/{calibration.pk}/edit/")
    cell(page, "Nominal", 1).evaluate(PASTE, "4\t2\t<= 10\n9\t3\t<= 8\n")
    expect(page.locator("#runs")).to_contain_text("2 of 2 points finished")
    expect(outcome(page, 1)).to_have_text("4.0[1.1, 8.7]–Pass")  # 1.05² and 2.95²
    expect(outcome(page, 2)).to_contain_text("Fail")
    check_page("calibration-grid-sampled")

    page.get_by_role("link", name="Details").click()
    page.get_by_label("Decision rule", exact=False).first.select_option("guard_band")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#div_id_reason")).to_contain_text("chosen before measuring")
    page.get_by_label("Why the decision rule changes").fill("The order asks for it")
    page.get_by_role("button", name="Save").click()
    expect(page.locator(".page-head")).to_contain_text("Guard band")
