"""A budget from an empty page to approval, by typing and clicking."""

import re

from playwright.sync_api import expect

from tests.support.budgets import approved_budget, edit_draft, submitted_budget
from tests.support.pages import describe, row
from uncertainty_app.budgets import workflow
from uncertainty_app.budgets.draft import Draft
from uncertainty_app.budgets.models import InputQuantity, Revision


def test_the_micrometer_is_typed_checked_returned_and_approved(page, sign_in, check_page, technician, reviewer):
    sign_in(technician)
    page.goto("/budgets/new/")
    page.get_by_label("Title").fill("Micrometer at 20 mm")
    page.get_by_role("button", name="Start the budget").click()
    equation = page.get_by_label("Equation", exact=True)
    expect(equation).to_be_focused()

    # Slowly enough for each half-typed symbol to get a row, which must leave again.
    page.keyboard.type("e = l + d")
    expect(row(page, "d")).to_be_visible()
    page.keyboard.type("l - l_")
    expect(row(page, "l_")).to_be_visible()
    page.keyboard.type("w - dl_t")
    expect(row(page, "dl_t")).to_be_visible()
    expect(page.locator(".input-row")).to_have_count(4)
    expect(equation).to_be_focused()
    expect(page.locator("#typeset sub")).to_have_text(["w", "t"])
    check_page("editor-new")

    page.get_by_label("Unit of the result").fill("µm")
    describe(page, "l", "Repeated readings", unit="mm", readings="20,001\n20,002\n20,001\n20,000\n20,001")
    describe(page, "dl", "A resolution", unit="µm", resolution="1", reads="twice", description="Resolution")
    describe(page, "l_w", "A certificate's U and k", unit="mm", value="20,0002", expanded_uncertainty="0,1 µm", k="2")
    describe(page, "dl_t", "Limits ±a", unit="µm", half_width="0,24 kg")
    expect(row(page, "dl_t").locator(".validation-error")).to_contain_text("kg")
    expect(row(page, "dl").locator(".outcome")).to_contain_text(re.compile(r"0\.408\sµm\s+triangular"))
    row(page, "dl_t").get_by_label("Description").focus()
    page.get_by_role("button", name="Submit for review").click()
    expect(row(page, "dl_t").locator("[name=half_width]")).to_be_focused()

    row(page, "dl_t").locator("[name=half_width]").fill("0,24")
    expect(page.locator("#statement")).to_contain_text(re.compile(r"\(0\.8 ± 1\.2\)\sµm\s+k = 2\.26"))
    expect(page.locator("#table tbody tr")).to_have_count(5)
    check_page("editor")

    # A row that holds text outlives its symbol in the equation, and a removed one can be brought back.
    equation.fill("e = l + dl - l_w")
    expect(row(page, "dl_t").locator(".validation-warning")).to_contain_text("not in the model")
    row(page, "dl_t").get_by_role("button", name="Move or remove").click()
    row(page, "dl_t").get_by_role("button", name="Remove", exact=True).click()
    expect(page.locator("#table tbody tr")).to_have_count(4)
    page.get_by_role("button", name="Bring back dl_t").click()
    equation.fill("e = l + dl - l_w - dl_t")

    page.get_by_role("button", name="Check by Monte Carlo").click()
    expect(page.locator("#runs")).to_contain_text("Finished")
    expect(page.locator("#result")).to_contain_text("k = 2.26")
    page.get_by_role("button", name="Repeat from its seed").click()
    expect(page.locator("#runs")).to_contain_text("Every figure is the same")
    check_page("revision")
    assert set(InputQuantity.history.values_list("symbol", flat=True)) == {"l", "dl", "l_w", "dl_t"}
    page.get_by_role("button", name="Submit for review").click()

    sign_in(reviewer)
    page.goto("/budgets/")
    check_page("budgets")
    page.get_by_role("link", name="Micrometer at 20 mm").click()
    page.get_by_role("link", name="Review this revision").click()
    page.get_by_role("button", name="Return to the author").click()
    expect(page.locator("#div_id_comment")).to_contain_text("Say what the author should change")
    page.get_by_role("button", name="Approve").click()
    expect(page.locator("h1")).to_contain_text("Approved")
    assert Revision.objects.get().inputs.get(symbol="l_w").expanded_uncertainty == "0,1 µm"


def test_a_reviewer_sees_the_changes_and_keeps_a_comment_while_the_check_runs(
    page, sign_in, check_page, technician, reviewer
):
    draft = workflow.new_revision(technician, approved_budget(technician, reviewer).budget)
    edit_draft(technician, draft, {"dlt": {"half_width": "0,5"}}, trials="100 000 000")
    workflow.submit(technician, draft)
    sign_in(reviewer)
    page.goto(f"/budgets/revisions/{draft.pk}/review/")
    expect(page.get_by_role("progressbar")).to_be_visible()
    expect(page.get_by_role("button", name="Approve")).to_be_disabled()
    expect(page.locator("#changes")).to_contain_text("0.2400024 → 0,5")
    page.get_by_label("What should the author change?").fill("Fewer trials will do.")

    workflow.cancel_run(technician, draft.current_run())
    expect(page.locator("#runs")).to_contain_text("Cancelled")
    expect(page.get_by_label("What should the author change?")).to_have_value("Fewer trials will do.")
    check_page("review")
    page.get_by_role("button", name="Check by Monte Carlo").click()
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_role("button", name="Check by Monte Carlo")).to_be_visible()
    expect(page.get_by_label("What should the author change?")).to_have_value("Fewer trials will do.")
    page.get_by_role("button", name="Return to the author").click()
    expect(page.get_by_text("Fewer trials will do.").first).to_be_visible()
    expect(page.locator("h1")).to_contain_text("Draft")


def test_the_admin_approves_under_the_content_security_policy(page, sign_in, check_page, technician, reviewer):
    revision = submitted_budget(technician)
    sign_in(reviewer)
    page.goto("/admin/")
    page.get_by_role("link", name="All revisions, by state").click()
    page.get_by_role("link", name="Micrometer at 20 mm, revision 1").click()
    check_page("admin-review")
    page.get_by_role("button", name="Approve").click()
    expect(page.locator("#content")).to_contain_text("Nothing awaits your review")
    revision.refresh_from_db()
    assert (revision.state, revision.reviewer) == ("approved", reviewer)


def test_a_budget_without_an_equation_is_entered_from_the_keyboard(page, sign_in, technician):
    draft = workflow.create_draft(technician, Draft().with_settings(unit="mm"))
    sign_in(technician)
    page.goto(f"/budgets/revisions/{draft.pk}/edit/")
    page.get_by_role("button", name="Add an input", exact=True).press("Enter")
    # Enter moves on and replaces the preset sensitivity; the letter L chooses “Limits ±a”.
    page.keyboard.type("a\nFirst\nmm\n2\nL")
    page.keyboard.press("Tab")
    page.keyboard.type("5\n0,1")
    # A lone rectangle of ±0.2 mm holds 95 % within ±0.19 mm.
    expect(page.locator("#statement")).to_contain_text("(10.00 ± 0.19)")

    page.get_by_role("button", name="δ", exact=True).click()
    page.keyboard.type("x + a")
    expect(row(page, "δx")).to_be_visible()
    expect(row(page, "a").get_by_label("Sensitivity")).to_be_hidden()


def test_a_model_of_several_equations_is_built_with_a_function_and_two_results(page, sign_in, check_page, technician):
    draft = workflow.create_draft(technician, Draft().with_settings(title="Flask, by weighing", trials="20000"))
    sign_in(technician)
    page.goto(f"{draft.get_absolute_url()}edit/")
    equation = page.get_by_label("Equation", exact=True)
    expect(equation).to_be_focused()
    page.keyboard.type("rho = ")
    page.keyboard.press("Tab")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    page.keyboard.type("water dens")
    expect(page.get_by_role("button", name="water_density(t)")).to_contain_text("40")
    check_page("editor-functions")
    page.keyboard.press("Enter")
    page.keyboard.type("t_w")
    page.keyboard.press("End")
    page.keyboard.type("\nV = m / rho\ne = V - (100,0 [mL]")
    expect(page.locator("#typeset li").nth(2).locator(".validation-error")).to_contain_text("Equation e")
    check_page("editor-equation-error")
    page.keyboard.type(")")
    expect(row(page, "m")).to_be_visible()
    expect(page.locator(".input-row")).to_have_count(2)

    page.get_by_label("Result: V").check()
    page.get_by_label("Result: e").check()
    page.get_by_label("Result: rho").uncheck()
    page.keyboard.press("Control+z")
    expect(page.get_by_label("Result: rho")).to_be_checked()
    page.keyboard.press("Control+y")
    results = page.get_by_role("group", name="Result", exact=True)
    expect(results).to_have_count(2)
    results.nth(0).get_by_label("Unit").fill("mL")
    results.nth(0).get_by_label("Description").fill("Volume")
    results.nth(1).get_by_label("Unit").fill("µL")
    describe(page, "t_w", "A resolution", unit="°C", value="20", resolution="0,1")
    describe(
        page, "m", "A certificate's U and k", unit="g", value="99,85", expanded_uncertainty="0,01", confidence="99"
    )

    # Water at 20 °C has 998.2067 kg/m³ (Tanaka), which falls by 0.2065 kg/m³ a kelvin.
    expect(page.locator("#typeset li").first).to_contain_text(re.compile(r"998\.206\d*\skg/m³,\s+u = 0\.0059\d"))
    expect(page.locator("#table .budget-table")).to_have_count(2)
    check_page("editor-equations")
    page.get_by_role("button", name="Check by Monte Carlo").click()
    expect(page.locator("#runs")).to_contain_text("Finished")
    expect(page.locator("#result .result-line")).to_contain_text([re.compile(r"\(100\.029\d ± 0\.007"), "µL"])
    check_page("revision-results")
