"""Ticked rows, with no job, from the list of instruments to a ZIP."""

from zipfile import ZipFile

import pytest
from playwright.sync_api import expect

from tests.support.batches import calliper_laboratory, callipers
from tests.support.registry import make_instrument
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.certificates.models import Certificate


def press(page, *keys):
    page.wait_for_load_state()
    for key in keys:
        page.keyboard.press(key)


def act_on_all(page, address, action):
    page.goto(address)
    page.get_by_label("Tick all rows").check()
    page.get_by_role("button", name=action).click()


@pytest.mark.one_database
def test_ticked_rows_go_through_every_step(page, sign_in, check_page, technician, reviewer):
    calliper_laboratory(technician, reviewer, sizes=[20], standard="")
    first, second = callipers(technician, 2)
    make_instrument(technician, "Height gauge")
    sign_in(technician)
    page.goto("/instruments/?sort=name")
    actions = page.get_by_role("form", name="Ticked rows")
    expect(actions).to_be_hidden()
    page.get_by_label(f"Tick {first}").click()
    page.get_by_label("Tick Height gauge").click(modifiers=["Shift"])
    expect(actions).to_contain_text("3 ticked")
    check_page("batch-ticked")
    press(page, "Escape")
    expect(actions).to_be_hidden()
    press(page, "Shift+ArrowUp", "ArrowUp", "Space", "Enter", "Enter")

    page.get_by_label("Standard for “Outside measurement”").select_option("GB")
    page.get_by_label("Procedure for the instruments").select_option(index=1)
    expect(page.get_by_label("Resolution")).to_be_visible()
    expect(page.get_by_label("Standard for “Outside measurement”")).to_have_value("GB")
    check_page("batch-start")
    page.get_by_label("Height gauge").uncheck()
    page.get_by_role("button", name="Start and go").click()
    for instrument in (first, second):
        expect(page.locator("h1")).to_contain_text(instrument.serial_number)
        press(page, *"20.01", "Control+Enter")
    expect(page.locator("#warnings")).to_contain_text("No ambient conditions")
    check_page("batch-submit")
    page.get_by_role("link", name="Set shared details").click()
    page.get_by_label("Ambient temperature").fill("20.1 °C")
    check_page("batch-details")
    page.get_by_role("button", name="Set the details").click()
    expect(page.get_by_text("The details are set on 2 drafts.")).to_be_visible()
    page.get_by_role("button", name="Submit for review").click()
    expect(page.get_by_text("2 calibrations were submitted.")).to_be_visible()

    sign_in(reviewer)
    act_on_all(page, "/calibrations/", "Review and issue")
    page.get_by_role("link", name="Review 2").click()
    expect(page.locator("h1")).to_contain_text(first.serial_number)
    press(page, "Control+Enter")
    expect(page.get_by_label("I acknowledge every warning")).to_be_focused()
    press(page, "Space", "Control+Enter")
    expect(page.locator("#place")).to_contain_text("2 of 2, 1 seen")
    press(page, "p")
    expect(page.locator("h1")).to_contain_text("Seen")
    press(page, "n")
    expect(page.locator("h1")).to_contain_text(second.serial_number)
    press(page, "r")
    expect(page.get_by_label("What should change")).to_be_focused()
    check_page("batch-step")
    press(page, *"Repeat", "Control+Enter")
    expect(page.locator("h1")).to_have_text("Review and issue")
    check_page("batch-review")
    page.get_by_role("button", name="Issue 1 certificate").dblclick()
    expect(page.locator("h1")).to_have_text("Issuing has finished")
    check_page("batch-issued")
    with page.expect_download() as saved:
        act_on_all(page, "/certificates/", "Download ZIP")

    assert ZipFile(saved.value.path()).read("C-1.pdf") == Certificate.objects.get(calibration__instrument=first).pdf
    assert Calibration.objects.get(instrument=second).review_comment == "Repeat"
