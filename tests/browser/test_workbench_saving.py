"""Work in the editor is never lost."""

import re

from playwright.sync_api import expect

from tests.support.budgets import draft_budget
from tests.support.users import make_user
from uncertainty_app.budgets import workflow
from uncertainty_app.budgets.models import Revision


def editor_of(draft):
    return f"/budgets/revisions/{draft.pk}/edit/"


def limit_of(page, symbol):
    return page.get_by_role("group", name=f"Input {symbol}", exact=True).locator("[name=half_width]")


def expect_state(page, state):
    expect(page.locator("#save-state")).to_have_text(state)


def stored_limit(draft, symbol):
    return draft.inputs.get(symbol=symbol).half_width


def test_text_survives_an_expired_sign_in_a_closed_tab_and_a_slow_answer(page, sign_in, technician, console_errors):
    draft = draft_budget(technician)
    sign_in(technician)
    page.goto(editor_of(draft))

    # The first answer is held back until more has been typed.
    held = []
    page.route("**/save/", lambda route: held.append(route), times=1)
    with page.expect_request("**/save/"):
        limit_of(page, "dl").fill("5")
    page.keyboard.type("0 kg")
    held[0].continue_()
    expect_state(page, "Saved")
    expect(limit_of(page, "dl")).to_have_value("50 kg")
    expect(limit_of(page, "dl")).to_be_focused()
    expect(page.locator("#statement")).to_contain_text("No result yet")
    assert stored_limit(draft, "dl") == "50 kg"

    page.context.clear_cookies(name="sessionid")
    limit_of(page, "dl").fill("2")
    expect(page.locator("#connection-trouble")).to_contain_text("sign-in has expired")
    expect_state(page, "Not saved")
    other_tab = page.context.new_page()
    sign_in(technician, on=other_tab)
    expect_state(page, "Saved")
    expect(page.locator("#connection-trouble")).to_be_hidden()
    assert stored_limit(draft, "dl") == "2"

    page.context.clear_cookies(name="sessionid")
    limit_of(page, "dlt").fill("0,75")
    expect_state(page, "Not saved")
    page.close()
    sign_in(technician, on=other_tab)
    other_tab.goto(draft.get_absolute_url())
    other_tab.get_by_role("link", name="Open it").click()
    expect(other_tab.locator("#restored")).to_be_visible()
    expect(limit_of(other_tab, "dlt")).to_have_value("0,75")
    expect_state(other_tab, "Saved")
    assert stored_limit(draft, "dlt") == "0,75"

    assert all(re.search("40[13]", error) for error in console_errors)
    console_errors.clear()


def test_a_second_editor_is_told_and_keeps_their_text(page, open_page, sign_in, check_page, technician):
    draft = draft_budget(technician)
    first = open_page()
    sign_in(technician, on=first)
    sign_in(make_user("technician", "second_technician"))
    first.goto(editor_of(draft))
    page.goto(editor_of(draft))

    limit_of(first, "dl").fill("2")
    expect_state(first, "Saved")
    limit_of(page, "dlt").fill("3")
    expect(page.locator("#conflict")).to_contain_text("Sample technician changed this draft")
    expect_state(page, "Not saved")
    page.reload()
    page.get_by_text("How yours differs").click()
    expect(page.locator("#conflict")).to_contain_text("0.2400024 → 3")
    expect(limit_of(page, "dlt")).to_have_value("3")
    assert (stored_limit(draft, "dl"), stored_limit(draft, "dlt")) == ("2", "0.2400024")
    check_page("editor-conflict")

    page.get_by_role("button", name="Save mine over it").click()
    expect_state(page, "Saved")
    assert (stored_limit(draft, "dl"), stored_limit(draft, "dlt")) == ("1", "3")

    workflow.submit(technician, draft)
    limit_of(first, "dl").fill("4")
    expect(first.locator("#conflict")).to_contain_text("no longer a draft")
    first.get_by_role("button", name="Save mine as a new budget").click()
    expect(first.locator("h1")).to_contain_text("(copy)")
    assert stored_limit(Revision.objects.latest("pk"), "dl") == "4"


def test_every_kind_of_input_passes_through_the_editor_unchanged(page, sign_in, check_page, technician):
    document = {
        "title": "Power <b>ąę</b>",
        "description": "First line\nsecond line",
        "model": "P = (V + dV + dV_T + dV_d) * (I + dI) * c",
        "unit": "W",
        "parameters": {"nominal": "10 V"},
        "inputs": [
            {"symbol": "V", "unit": "V", "readings": ["10,01", "10,03", "10,02"], "description": "Two\nlines"},
            {"symbol": "I", "unit": "mA", "readings": [100.1, 100.3, 100.1]},
            {"symbol": "dV_T", "unit": "mV", "distribution": "trapezoidal", "limits": [-1, 3], "beta": 0.5},
            {"symbol": "dV_d", "unit": "V", "distribution": "arcsine", "half_width": "= 1e-4 * nominal + 2 [mV]"},
            {"symbol": "dV", "unit": "V", "distribution": "student", "standard_uncertainty": 0.01, "dof": 9},
            {
                "symbol": "dI",
                "unit": "mA",
                "distribution": "normal",
                "expanded_uncertainty": 0.1,
                "k": 2,
                "source": "standard",
            },
            {"symbol": "c", "distribution": "constant", "value": 1},
        ],
        "correlations": [["dV", "dI", 0.5]],
        "paired": [["V", "I"]],
    }
    draft = draft_budget(technician, document)
    before = draft.document()
    sign_in(technician)
    page.goto(editor_of(draft))
    page.get_by_label("Title", exact=True).fill("Power")
    expect_state(page, "Saved")
    assert Revision.objects.get().document() == before | {"title": "Power"}

    voltmeter = page.get_by_role("group", name="Input dV", exact=True)
    voltmeter.get_by_label("What do you know?").select_option(label="A data-sheet specification")
    voltmeter.get_by_label("% of reading").fill("0,05")
    page.keyboard.press("Enter")
    page.keyboard.type("nominal")
    voltmeter.get_by_label("Digits").fill("2")
    voltmeter.get_by_label("One digit is").fill("1 mV")
    # (0.05 % of 10 V + 2 mV) / √3
    expect(voltmeter.locator(".outcome")).to_contain_text("0.00404")

    current = page.get_by_role("group", name="Input I", exact=True)
    with page.expect_file_chooser() as chooser:
        current.get_by_role("button", name="From a file").click()
    readings = "No;I [A]\n1;0,2001\n2;0,2002\n3;0,2006\n"
    chooser.value.set_files({"name": "meter.csv", "mimeType": "text/csv", "buffer": readings.encode()})
    page.locator("#readings-dialog [data-use]").click()
    expect(current.locator(".outcome")).to_contain_text(re.compile(r"mean of 3: 200\.3\smA"))

    page.get_by_label("Equation", exact=True).fill(document["model"] + " * L")
    page.get_by_role("button", name="Make it a parameter").click()
    page.keyboard.type("2")
    expect(page.locator("#statement")).to_contain_text("Monte Carlo")
    expect(page.locator(".input-row")).to_have_count(7)
    for section in ("Coverage, method and rounding", "Notes"):
        page.locator("summary", has_text=section).click()
    check_page("editor-everything")
    assert Revision.objects.get().document()["parameters"] == {"nominal": "10 V", "L": "2"}


def test_unsent_text_that_the_first_release_left_in_the_browser_is_recovered(page, sign_in, technician):
    revision = draft_budget(technician)
    typed = revision.as_draft().with_settings(title="Typed before the upgrade").to_dict()
    kept = {"version": revision.version, "sitting": "old", "step": 3, "content": typed, "format": 1, "at": 1}
    sign_in(technician)
    page.goto("/budgets/")
    key = f"plateau-draft:{technician.pk}:{revision.pk}:old"
    page.evaluate("([key, kept]) => localStorage.setItem(key, JSON.stringify(kept))", [key, kept])
    page.goto(editor_of(revision))
    expect(page.locator("#restored")).to_be_visible()
    expect_state(page, "Saved")
    assert Revision.objects.get().title == "Typed before the upgrade"
