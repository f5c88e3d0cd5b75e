"""The pages around the grid, with the pipette starter and its example."""

from playwright.sync_api import expect

from calculations.examples.procedures import get_starter
from tests.support.procedures import approved_procedure
from tests.support.registry import make_instrument
from tests.support.runs import finish_runs
from uncertainty_app.calibrations import workflow
from uncertainty_app.calibrations.models import Calibration


def test_starting_reading_and_keeping_the_set_up(page, sign_in, check_page, technician, reviewer):
    procedure, example = approved_procedure(technician, reviewer, "pipette"), get_starter("pipette").example
    first, second = (make_instrument(technician, "Pipette", manufacturer="Sample maker", model="P100") for _ in "12")
    sign_in(technician)
    page.goto(f"/calibrations/new/?instrument={first.pk}&procedure={procedure.pk}")
    page.get_by_label("Air pressure").fill("100.3")
    page.get_by_role("button", name="Go to the readings").click()
    expect(page.get_by_text("This is not between 300 and 1200 hPa")).to_be_visible()
    check_page("new-calibration-by-procedure")

    calibration = workflow.create_calibration(technician, first, procedure=procedure, temperature="20.9 to 21.3")
    typed = {name: as_text(example[name]) for name in ("constants", "tables")}
    workflow.save_tables(technician, calibration, **typed)
    finish_runs()
    page.goto(calibration.get_absolute_url())
    check_page("calibration-by-procedure")
    page.get_by_role("button", name="Keep this set-up for all Sample maker P100").click()
    page.locator("td.figure a").first.click()
    expect(page.get_by_role("heading", name="Uncertainty budget")).to_be_visible()
    check_page("result-of-a-procedure")

    page.goto(f"/calibrations/new/?instrument={second.pk}")
    expect(page.get_by_text("its points, tolerances and standards are filled in")).to_be_visible()
    with page.expect_response(lambda response: response.request.method == "POST"):
        page.get_by_role("button", name="Go to the readings").click()
    assert Calibration.objects.get(instrument=second).procedure_revision == procedure


def as_text(value):
    if isinstance(value, dict):
        return {name: as_text(item) for name, item in value.items()}
    return [as_text(item) for item in value] if isinstance(value, list) else str(value)
