"""What was typed once is neither lost nor asked for again."""

from playwright.sync_api import expect

from tests.browser.test_registry import PASTE
from tests.support.budgets import approved_budget
from tests.support.calibrations import draft_calibration
from tests.support.procedures import approved_procedure
from tests.support.registry import make_instrument
from uncertainty_app.calibrations import workflow


def test_a_certificate_keeps_what_was_typed_under_another_kind(page, sign_in, technician):
    standard = make_instrument(technician, "PRT", customer=None, is_standard=True)
    asked = []
    page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.dismiss()))
    sign_in(technician)
    page.goto(f"/standards/{standard.pk}/new-certificate/")
    head = {"number": "T-7", "issuer": "Sample institute", "valid_from": "2024-01-01", "valid_until": "2099-01-01"}
    for name, text in (head | {"nominal": "100", "value": "0,02", "U": "0,01", "k": "2", "unit": "°C"}).items():
        page.locator(f"main [name={name}]").first.fill(text)
    for kind in ("Specification", "Certified values", "Corrections"):
        page.get_by_role("button", name=kind).click()
        expect(page.get_by_role("heading", name=kind)).to_be_visible()
        page.wait_for_load_state()
    expect(page.get_by_label("The second column gives")).to_have_value("")
    page.get_by_label("The second column gives").select_option("correction")
    assert (asked, standard.standard_certificates.count()) == ([], 0)

    page.locator("[name=number]").click()
    with page.expect_event("dialog"):
        page.evaluate("setTimeout(() => location.reload())")
    page.locator("[name=number]").press("Enter")
    expect(page.get_by_text("Saved.")).to_be_visible()
    saved = standard.standard_certificates.get()
    assert (asked, saved.number, saved.kind) == (["beforeunload"], "T-7", "corrections")
    assert list(saved.corrections.values_list("at", "correction", "unit")) == [("100", "0,02", "°C")]


def test_the_grid_offers_earlier_entries_and_names_missing_details(page, sign_in, check_page, technician, reviewer):
    balance = make_instrument(technician, measuring_range="0–220 g", resolution="0.1 mg")
    procedure = approved_procedure(technician, reviewer, "balance")
    draft = workflow.create_calibration(technician, balance, procedure=procedure)
    sign_in(technician)
    page.goto(f"/calibrations/{draft.pk}/edit/")
    page.get_by_role("button", name="Use 0.1 mg, from the instrument").click()
    expect(page.get_by_label("Maximum capacity")).to_have_value("")
    check_page("grid-offers")

    page.get_by_role("link", name="The condition of the item is not recorded.").click()
    page.locator("[name=item_condition]").fill("Clean")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_label("Scale interval")).to_have_value("0.1 mg")
    expect(page.get_by_text("The condition of the item")).to_have_count(0)


def test_the_notice_of_a_paste_typesets_a_symbol(page, sign_in, technician, reviewer):
    reading = {"symbol": "p_X", "unit": "bar", "readings": ["1.01", "1.02"]}
    budget = {"title": "Gauge", "model": "y = p_X", "unit": "bar", "inputs": [reading]}
    draft = draft_calibration(
        technician, reviewer, [], revision=approved_budget(technician, reviewer, budget, "Length")
    )
    sign_in(technician)
    page.goto(f"/calibrations/{draft.pk}/edit/")
    page.locator("[name=nominal]").first.focus()
    page.locator("[name=nominal]").first.evaluate(PASTE, "1\t1.01\t1.02")
    expect(page.locator("#notice sub")).to_have_text("X")
