"""A procedure built in the browser alone. All figures are sample data."""

import re
from datetime import date

from playwright.sync_api import expect

from tests.support.certificates import ready_laboratory, says, text_of
from tests.support.pages import cell, describe, download, paste, row
from tests.support.procedures import draft_procedure
from tests.support.registry import make_instrument
from uncertainty_app.procedures.models import ProcedureRevision
from uncertainty_app.registry.models import StandardCertificate
from uncertainty_app.registry.workflow import save_standard_certificate


def add_column(page, kind, name, heading="", unit="", holds="", noun="column"):
    page.get_by_role("group", name=f"Add a {noun}").get_by_role("button", name=kind).click()
    column = page.locator("#procedure .column > details[open]")
    expect(column.get_by_label("Name in formulas")).to_be_focused()
    page.keyboard.type(name)
    column.get_by_label("Heading in English").fill(heading)
    column.get_by_label("Unit", exact=True).fill(unit)
    if holds:
        column.get_by_label("Holds").select_option(label=holds)
    return column


def open_column(page, name):
    column = page.locator("#procedure .column").filter(has=page.locator("summary .column-name", has_text=name)).first
    column.locator("summary").first.click()
    return column


def saved(page):
    expect(page.locator("#save-state")).to_have_text("Saved")


def build_hygrometer(page):
    page.goto("/procedures/")
    page.get_by_role("link", name="Start from nothing").click()
    page.get_by_label("Title").fill("Hygrometer")
    page.get_by_role("button", name="Begin").click()
    page.get_by_label("Title in Polish").fill("Higrometr")
    page.get_by_role("button", name="Constants").click()
    add_column(page, "Set before measuring", "resolution", "Resolution", "%RH", noun="constant")
    page.get_by_label("Default", exact=True).fill("0.1")

    page.get_by_role("button", name="Add a table").click()
    expect(page.get_by_label("Title in English")).to_be_focused()
    page.keyboard.type("Relative humidity")
    nominal = open_column(page, "nominal")
    nominal.get_by_label("Unit", exact=True).fill("%RH")
    nominal.get_by_label("Heading in English").fill("Set point")
    paste(page, page.get_by_label("nominal, row 1", exact=True), "40\n60\n")
    expect(page.get_by_label("nominal, row 2", exact=True)).to_have_value("60")
    add_column(page, "Read or seen", "shown", "Reference reading", "%RH")
    add_column(page, "From a standard", "REF", "Reference hygrometer", "%RH")
    add_column(page, "Read or seen", "readings", "Indications", "%RH", holds="Several numbers")
    page.locator("details[open]").get_by_label("Usual number of readings").fill("3")

    reference = add_column(page, "Calculated", "reference", "Reference humidity", "%RH")
    reference.get_by_label("Printed on the certificate").check()
    reference.get_by_label("Formula", exact=True).press_sequentially("shwon + corr")
    page.get_by_role("button", name="correction()").click()
    page.keyboard.type("REF")
    expect(reference.locator(".said-error")).to_contain_text("shwon")
    expect(reference.get_by_label("Formula", exact=True)).to_have_value("shwon + correction(REF)")
    reference.get_by_label("Formula", exact=True).fill("shown + correction(REF)")

    error = add_column(page, "Result with uncertainty", "E", "Error", "%RH")
    error.get_by_label("Heading in Polish").fill("Błąd")
    error.get_by_label("Limit", exact=True).fill("±2")
    error.get_by_role("button", name="Start a new budget").click()
    page.get_by_label("Equation", exact=True).fill("E = h + dh - h_ref - c_ref")
    describe(page, "h", "A standard uncertainty", unit="%RH", value="50", standard_uncertainty="0.1", source="point")
    describe(page, "dh", "A resolution", unit="%RH", resolution="0.1")
    describe(page, "h_ref", "An exact value", unit="%RH", value="50", source="point")
    certified = {"value": "0", "expanded_uncertainty": "1", "k": "2", "source": "standard"}
    describe(page, "c_ref", "A certificate's U and k", unit="%RH", **certified)
    expect(row(page, "c_ref").locator(".outcome")).to_contain_text("0.5")
    page.get_by_role("link", name="Back to the procedure").click()

    expect(error.locator(".said-error")).to_have_count(3)
    error.get_by_role("button", name="Use mean(readings)").first.click()
    error.get_by_role("row", name="h_ref").get_by_role("button", name="Use shown").click()
    error.get_by_role("button", name="Use correction(REF)").click()
    error.get_by_label("Fill one figure of an input").select_option("h.standard_uncertainty")
    error.get_by_label("Fill h.standard_uncertainty with").fill("sd(readings)/sqrt(count(readings))")
    error.get_by_label("Fill one figure of an input").select_option("dh.resolution")
    error.get_by_label("Fill dh.resolution with").fill("resolution")

    page.get_by_role("button", name="Add a sample standard").click()
    page.get_by_label("Its certificate gives").select_option(label="Corrections")
    paste(page, page.get_by_label("At, row 1"), "30 %RH\t0.2 %RH\t0.8 %RH\t2\n70 %RH\t-0.2 %RH\t0.8 %RH\t2\n")
    page.get_by_label("Sample shown, row 1").fill("40.2")
    page.keyboard.press("Enter")
    page.keyboard.type("REF")
    page.keyboard.press("Enter")
    page.keyboard.type("40.4 40.6 40.8")


def test_a_hygrometer_is_built_from_nothing_approved_and_used(page, sign_in, check_page, technician, reviewer):
    ready_laboratory()
    page.context.route("**/favicon.ico", lambda route: route.fulfill(status=204))  # the PDF's tab asks for one
    sign_in(technician)
    build_hygrometer(page)

    # The correction at 40 %RH is 0.1 %RH, so E = 40.6 - 40.3. U = 1.96·√(0.4² + 0.2²/3 + 0.05²/3) = 0.818.
    expect(page.locator("#example")).to_contain_text(re.compile(r"\(0\.30 ± 0\.82\)\s%RH\s+k\s=\s1\.96\s+Pass"))
    check_page("designer")
    page.get_by_role("button", name="Certificate", exact=True).click()
    page.get_by_label("Method in English").fill("Comparison with a reference hygrometer in a climatic chamber.")
    check_page("designer-certificate")
    with page.context.expect_event("request", lambda request: "/preview/" in request.url) as asked:
        page.get_by_role("button", name="In Polish").click()
    headers = {"Content-Type": asked.value.headers["content-type"]}
    preview = page.request.post(asked.value.url, data=asked.value.post_data, headers=headers).body()
    assert "Błąd" in text_of(preview)
    assert says(text_of(preview), "0,30 0,82")
    page.get_by_role("link", name="Done").click()
    page.get_by_role("button", name="Submit for review").click()

    sign_in(reviewer)
    page.locator("#awaiting").get_by_role("link", name="Hygrometer", exact=True).click()
    page.get_by_role("button", name="Approve").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Hygrometer Approved")

    standard = make_instrument(technician, "Reference hygrometer", customer=None, is_standard=True)
    valid = {"valid_from": date(2000, 1, 1), "valid_until": date(2099, 1, 1)}
    certificate = StandardCertificate(standard=standard, kind="corrections", number="1", issuer="Sample", **valid)
    lines = [
        {"at": at, "correction": correction, "unit": "%RH", "U": "0.8", "k": "2"}
        for at, correction in (("30", "0.2"), ("70", "-0.2"))
    ]
    save_standard_certificate(technician, certificate, lines)
    sign_in(technician)
    page.goto(make_instrument(technician, "Hygrometer").get_absolute_url())
    page.get_by_role("link", name="New calibration").click()
    page.get_by_label("Procedure", exact=True).select_option(str(ProcedureRevision.objects.get().pk))
    page.get_by_role("button", name="Go to the readings").click()
    for number, (shown, readings) in enumerate([("40.2", "40.4 40.6 40.8"), ("60.0", "61.0 61.2 61.4")], 1):
        cell(page, "Reference reading", number).fill(shown)
        cell(page, "Reference hygrometer", number).fill(standard.serial_number)
        for place, reading in enumerate(readings.split(), 1):
            cell(page, f"Indications {place}", number).fill(reading)
    page.get_by_role("button", name="Submit for review").click()
    expect(page.locator("h1")).to_contain_text("In review")
    submitted = page.url

    sign_in(reviewer)
    page.goto(submitted)
    page.get_by_role("link", name="Issue certificate").click()
    page.get_by_label("I acknowledge every warning").check()
    page.get_by_role("button", name="Issue the certificate").click()
    pdf = download(page, "Download PDF")
    printed = text_of(pdf)
    assert says(printed, "Comparison with a reference hygrometer")
    assert says(printed, "0.30 0.82")
    assert says(printed, "1.30 0.82")  # 61.2 - (60.0 - 0.1)


def test_a_removal_is_undone_and_a_renaming_carries_its_formulas(page, sign_in, technician):
    revision = draft_procedure(technician)
    before = revision.as_procedure()
    sign_in(technician)
    page.goto(f"/procedures/revisions/{revision.pk}/design/?section=table-1")
    page.get_by_role("button", name="Remove the table").click()
    saved(page)
    revision.refresh_from_db()
    assert len(revision.content["tables"]) == len(before.tables) - 1

    page.keyboard.press("Enter")  # the focus is on Undo
    expect(page.get_by_role("button", name="Remove the table")).to_be_visible()
    page.get_by_label("Name in formulas").first.fill("other")
    page.keyboard.press("Tab")
    saved(page)
    revision.refresh_from_db()
    assert revision.as_procedure().tables[0].name == "other"

    page.keyboard.press("Control+Z")
    saved(page)
    revision.refresh_from_db()
    assert revision.as_procedure() == before


def test_no_typing_is_lost_to_slow_scripts_a_closed_tab_or_a_second_editor(
    page, open_page, sign_in, console_errors, technician, reviewer
):
    revision = draft_procedure(technician, {"title": "Ours"})
    url = f"/procedures/revisions/{revision.pk}/design/"
    sign_in(technician)
    held = []
    page.route("**/procedures/designer.js", lambda route: held.append(route), times=1)
    page.goto(url, wait_until="commit")
    page.get_by_label("Title in Polish").fill("Wcześnie")
    held[0].continue_()
    page.wait_for_load_state()
    saved(page)

    page.context.route("**/design/save/", lambda route: route.abort())
    page.get_by_label("Description in English").fill("Typed with no network")
    expect(page.locator("#save-state")).to_have_text("Not saved")
    page.reload()
    page.context.unroute("**/design/save/")
    expect(page.get_by_label("Description in English")).to_have_value("Typed with no network")
    saved(page)
    console_errors[:] = [error for error in console_errors if "ERR_FAILED" not in error]

    other = open_page()
    sign_in(reviewer, on=other)
    other.goto(url)
    expect(other.get_by_label("Title in Polish")).to_have_value("Wcześnie")
    other.get_by_label("Title in English").fill("Theirs")
    saved(other)
    page.get_by_label("Title in English").fill("Mine")
    expect(page.locator("#conflict")).to_contain_text(f"{reviewer} changed this draft")
    page.get_by_role("button", name="Save mine in its place").click()
    saved(page)
    assert [entry.title for entry in revision.history.all()[:2]] == ["Mine", "Theirs"]
