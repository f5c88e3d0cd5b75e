"""From pasted columns to a stated inverse result. The points are sample data."""

import re

import GTC
from playwright.sync_api import expect

from tests.support.pages import describe
from uncertainty_app.budgets.models import Revision

FORCES = [10, 20, 30, 40, 50, 60]
SIGNALS = [0.4012, 0.7995, 1.2021, 1.5988, 2.0016, 2.3992]
PASTED = "F [kN]\tS [mV/V]\n" + "\n".join(f"{x}\t{y}".replace(".", ",") for x, y in zip(FORCES, SIGNALS, strict=True))


def test_pasted_points_give_a_force_from_a_signal(page, sign_in, check_page, technician):
    sign_in(technician)
    page.goto("/budgets/new/")
    page.get_by_label("Title").fill("Force from a load cell")
    page.get_by_role("button", name="Start the budget").click()
    page.get_by_role("button", name="Add a fit").click()
    page.keyboard.type("cell")
    fit, points = page.locator(".fit-row"), page.get_by_label("Points: x, y")
    points.fill(PASTED.replace("1,2021", "1,2O21"))
    expect(fit.locator(".validation-error:visible")).to_contain_text("Point 3")
    expect(page.locator("#save-state")).to_have_text("Saved")
    page.reload()
    expect(points).to_have_value(re.compile("1,2O21"))

    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Take from a file").click()
    content = PASTED.replace("\t", ";").encode("utf-16")
    chooser.value.set_files({"name": "points.csv", "mimeType": "text/csv", "buffer": content})
    expect(points).to_have_value(PASTED)
    expect(page.locator("#fitted .chart")).to_have_count(2)
    page.keyboard.press("Control+z")
    expect(points).to_have_value(re.compile("1,2O21"))
    points.fill(PASTED)
    fit.get_by_role("combobox").select_option("2")
    expect(page.locator("#fitted tbody tr")).to_have_count(3)
    fit.get_by_role("combobox").select_option("")

    page.locator("#id_model").fill("F = cell_inverse(S)")
    page.locator("#id_unit").fill("kN")
    describe(page, "S", "Limits ±a", unit="mV/V", value="1,5", half_width="0,0001")
    intercept, slope = GTC.type_a.line_fit(FORCES, SIGNALS).a_b
    force = (GTC.ureal(1.5, 0.0001 / 3**0.5) - intercept) / slope
    U = GTC.reporting.k_factor(4) * force.u  # the signal adds too little to change ν
    stated = re.compile(rf"\({force.x:.3f} ± {U:.3f}\)\skN")
    expect(page.locator("#statement")).to_contain_text(re.compile(rf"{force.x:.3f}\skN, U ≈ {U:.3f}\skN"))
    expect(page.locator("#editor .validation:visible")).to_have_count(0)
    check_page("editor-fit")

    page.get_by_role("button", name="Check by Monte Carlo").click()
    expect(page.locator("#runs")).to_contain_text("Finished")
    page.goto(Revision.objects.get().get_absolute_url())
    expect(page.locator("#result")).to_contain_text(stated)
    expect(page.locator(".fit-result .chart")).to_have_count(2)
    check_page("revision-fit")
