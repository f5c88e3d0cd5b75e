"""What is done on a page before its scripts have loaded counts as if they had."""

from contextlib import contextmanager

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from tests.support.budgets import draft_budget, submitted_budget
from tests.support.calibrations import draft_calibration
from tests.support.pages import cell, paste, row
from tests.support.registry import make_customer, make_instrument
from uncertainty_app.budgets import workflow
from uncertainty_app.budgets.draft import Draft
from uncertainty_app.calibrations.cells import cells_of

CUSTOMERS = "Name\tAddress\nSample works\t1 Sample Street\n"


@pytest.fixture
def before(page, sign_in, technician):
    """Opens an address, and holds a script back for as long as the block lasts."""
    sign_in(technician)

    @contextmanager
    def loading(script, address):
        held = []
        page.route(f"**/{script}", lambda route: held.append(route))
        page.goto(address, wait_until="commit")
        page.wait_for_function("() => document.readyState === 'interactive'")
        yield
        assert page.evaluate("performance.getEntriesByType('navigation')[0].domContentLoadedEventStart") == 0
        held[0].continue_()
        page.unroute(f"**/{script}")

    return loading


@pytest.mark.parametrize("script", ["editor.js", "readings.js"])
def test_a_new_budget_keeps_its_equation_and_choices(page, before, technician, script):
    draft = workflow.create_draft(technician, Draft())
    with before(script, reverse("budgets:edit", args=[draft.pk])):
        page.get_by_text("Coverage, method and rounding").click()
        page.get_by_label("Method", exact=True).select_option("gum")
        page.get_by_label("Equation", exact=True).fill("e = a + b")
        page.keyboard.type("\na = 2 * c")
        page.keyboard.press("Tab")
        page.keyboard.type("mn")
        page.keyboard.press("Backspace")
        page.keyboard.type("m")
    expect(row(page, "b")).to_be_visible()
    expect(page.get_by_label("Unit of the result")).to_be_focused()
    expect(page.locator("#save-state")).to_have_text("Saved")
    draft.refresh_from_db()
    assert (draft.model, draft.unit, draft.method) == ("e = a + b\na = 2 * c", "mm", "gum")


def test_early_typing_adds_to_a_stored_title_and_is_submitted(page, before, technician):
    draft = draft_budget(technician)
    with before("editor.js", reverse("budgets:edit", args=[draft.pk])):
        page.get_by_label("Title", exact=True).press("End")
        page.keyboard.type(", outside")
        page.get_by_role("button", name="Submit for review").click()
    expect(page.locator("h1")).to_contain_text("In review")
    draft.refresh_from_db()
    assert draft.title == "Micrometer at 20 mm, outside"


def test_keys_for_the_grid_reach_its_first_cells(page, before, technician, reviewer):
    calibration = draft_calibration(technician, reviewer, [])
    with before("grid.js", f"/calibrations/{calibration.pk}/edit/"):
        page.keyboard.type("20")
        page.keyboard.press("Tab")
        page.keyboard.type("20,001")
        page.keyboard.press("ArrowDown")
        page.keyboard.press("ArrowLeft")
        paste(page, page, "10\t10,002\n")
    expect(cell(page, "Nominal", 2)).to_have_value("10")
    expect(page.locator("#saving")).to_have_text("All saved")
    assert [cells_of(point) for point in calibration.points.all()] == [
        {"nominal": "20", "readings.l.0": "20,001"},
        {"nominal": "10", "readings.l.0": "10,002"},
    ]


def test_the_certified_values_take_enter_and_a_block(page, before, technician):
    standard = make_instrument(technician, customer=None, is_standard=True)
    with before("values.js", f"/standards/{standard.pk}/new-certificate/"):
        nominals = page.get_by_label("Nominal", exact=True)
        count = nominals.count()
        nominals.last.fill("90")
        page.keyboard.type("\n100")
        page.keyboard.press("Tab")
        page.keyboard.type("100,1")
        nominals.first.click()
        paste(page, page, "1\t1,1\n2\t2,1\n")
    expect(nominals).to_have_count(count + 2)
    texts = page.locator("#values input").evaluate_all("all => all.map((input) => input.value)")
    assert [text for text in texts if text] == ["1", "1,1", "2", "2,1", "90", "100", "100,1"]


def test_a_picker_suggests_and_does_not_keep_the_record_that_was_typed_over(page, before, technician):
    instrument = make_instrument(technician)
    other = make_customer(technician, "Other works")
    address = f"/instruments/{instrument.pk}/edit/"
    with before("picker.js", address):
        page.locator("#id_customer").fill("Other")
        page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("Choose one of the suggestions")).to_be_visible()

    with before("picker.js", address):
        page.locator("#id_customer").fill("Other")
        page.keyboard.press("Enter")
    expect(page.get_by_role("option", name=other.name)).to_be_visible()
    page.keyboard.press("Enter")
    expect(page.locator("[name=customer]")).to_have_value(str(other.pk))


@pytest.mark.parametrize("script", ["import.js", "htmx*.js"])
def test_an_import_reads_the_last_of_text_and_file(page, before, script):
    address = reverse("imports:customers")
    with before(script, address):
        page.get_by_label("Or paste the cells").fill(CUSTOMERS)
    expect(page.get_by_text("To add: 1.")).to_be_visible()

    with before(script, address):
        page.get_by_label("Or paste the cells").fill(CUSTOMERS)
        longer = f"{CUSTOMERS}Other works\t2 Sample Street\n".encode()
        page.get_by_label("File", exact=True).set_input_files(
            {"name": "list.tsv", "mimeType": "text/plain", "buffer": longer}
        )
    expect(page.get_by_text("To add: 2.")).to_be_visible()


def test_an_early_click_on_delete_still_asks(page, before, technician):
    customer = make_customer(technician)
    with page.expect_event("dialog") as asked, before("plateau.js", customer.get_absolute_url()):
        page.get_by_role("button", name="Delete").click()
    assert customer.name in asked.value.message
    asked.value.dismiss()


def test_a_reviewers_early_words_join_the_unsent_comment(page, before, sign_in, technician, reviewer):
    address = f"/budgets/revisions/{submitted_budget(technician).pk}/review/"
    comment = page.get_by_label("What should the author change?")
    sign_in(reviewer)
    page.goto(address)
    comment.fill("First.")
    with before("comment.js", address):
        comment.fill("Second.")
    expect(comment).to_have_value("First.\nSecond.")
    page.reload()
    expect(comment).to_have_value("First.\nSecond.")
