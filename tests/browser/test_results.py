from playwright.sync_api import expect

from calculations.examples import starter
from tests.support.budgets import draft_budget


def test_the_explorer_redraws_as_a_probability_is_typed(page, sign_in, check_page, viewer):
    sign_in(viewer)
    page.get_by_role("button", name=str(viewer)).click()
    page.get_by_role("link", name="Explorer").click()
    expect(page.get_by_text("k = 1.8102")).to_be_visible()
    check_page("explorer")

    probability = page.get_by_label("Coverage probability")
    probability.fill("101")
    expect(page.get_by_text("Give a number from 50 to 99.9999.")).to_be_visible()
    probability.fill("99,73")
    expect(page.get_by_text("k = 2.4274")).to_be_visible()
    expect(page.get_by_text("Give a number")).to_be_hidden()
    expect(probability).to_be_focused()


def test_a_starter_is_copied_with_one_click(page, sign_in, check_page, technician):
    sign_in(technician)
    page.goto("/budgets/library/")
    check_page("library")
    page.get_by_role("button", name="Copy Micrometer").click()
    expect(page.get_by_text("e = (0.8 ± 1.2) µm").first).to_be_visible()


def test_u_is_plotted_across_a_range(page, sign_in, check_page, technician):
    revision = draft_budget(technician, starter("multimeter").budget)
    sign_in(technician)
    page.goto(f"/budgets/revisions/{revision.pk}/range/")
    page.get_by_label("From").fill("100")
    page.get_by_role("textbox", name="To").fill("1 kV")
    page.get_by_role("button", name="Calculate").click()
    expect(page.get_by_role("row", name="100 0.0296 0.051")).to_be_visible()
    check_page("range")
