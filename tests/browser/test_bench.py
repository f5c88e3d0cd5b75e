"""Procedures at the bench, by keyboard alone and with instruments that type."""

from datetime import date

import pytest
from playwright.sync_api import expect

from tests.support.pages import cell, paste
from tests.support.procedures import approved_procedure, column, formula
from tests.support.registry import make_instrument
from uncertainty_app.calibrations import workflow
from uncertainty_app.calibrations.cells import cells_of
from uncertainty_app.registry.models import StandardCertificate
from uncertainty_app.registry.workflow import save_standard_certificate

IS_ON_TOP = """(element) => [...element.getClientRects()].every(({ left, right, top, bottom }) =>
  [[left + 2, top + 2], [right - 2, top + 2], [left + 2, bottom - 2], [right - 2, bottom - 2]]
    .every(([x, y]) => element.contains(document.elementFromPoint(x, y))))"""
NEXT_PICTURE = "() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"

GAUGE = {
    "constants": [column("most", "set", "bar", heading="Largest hysteresis")],
    "tables": [
        {
            "name": "checks",
            "columns": [
                column("what", "set", type="text", heading="Check"),
                column("passed", "observed", type="check", heading="Satisfactory"),
                column("remark", "observed", type="text", optional=True, heading="Remark"),
            ],
            "rows": [{"what": "Glass"}, {"what": "Pointer"}],
        },
        {
            "name": "leaks",
            "title": "Leak test",
            "optional": True,
            "columns": [column("nominal", "set", "bar"), column("drop", "observed", "bar", heading="Drop")],
            "rows": [{"nominal": "10"}],
        },
        {
            "name": "points",
            "order": "columns",
            "columns": [
                column("nominal", "set", "bar", heading="Nominal"),
                column("up", "observed", "bar", heading="Rising"),
                column("down", "observed", "bar", heading="Falling", descending=True),
                formula("h", "abs(down - up)", "mbar", heading="Hysteresis", limit="<= = most"),
            ],
            "rows": [{"nominal": "0"}, {"nominal": "5"}, {"nominal": "10"}],
        },
    ],
}


@pytest.fixture
def start(page, sign_in, technician, reviewer):
    def started(*procedure):
        revision = approved_procedure(technician, reviewer, *procedure)
        calibration = workflow.create_calibration(technician, make_instrument(technician), procedure=revision)
        sign_in(technician)
        page.goto(f"/calibrations/{calibration.pk}/edit/")
        return calibration

    return started


def table(page, name, stage="as_found"):
    return page.locator(f"[data-table={name}][data-stage={stage}]")


def stored(page, calibration, name, stage="as_found"):
    expect(page.locator("#saving")).to_have_text("All saved")
    return [cells_of(point) for point in calibration.points.filter(table=name, stage=stage)]


def test_a_balance_types_its_own_readings(page, start, check_page, technician):
    weights = make_instrument(technician, "W", customer=None, is_standard=True)
    certificate = StandardCertificate(
        standard=weights,
        number="1",
        issuer="Sample institute",
        valid_from=date(2000, 1, 1),
        valid_until=date(2099, 1, 1),
    )
    lines = [
        {"nominal": nominal, "value": value, "unit": "g", "U": "0.05 mg", "k": "2", "mpe": "0.16 mg"}
        for nominal, value in (("50", "50.0000"), ("100", "99.9999"), ("200", "200.0001"))
    ]
    save_standard_certificate(technician, certificate, lines)
    calibration = start("balance")
    expect(page.get_by_label("Maximum capacity")).to_be_focused()
    page.keyboard.type("220 g\n0.1 mg\n0.8 mg\n\n" + "adj\n" + "\n" * 6)
    page.keyboard.type("100.0006 g\n+ 100.0003 g\n100.0005g\n100.0004\n100,0005\n")
    page.keyboard.type("100.0006\n100.0004\n100.0005\n100.0007\n100.0005\n")
    page.keyboard.type("0.0000\n50.0004\n100.0006\n150.0009\n200.0014\n" + "7\n")
    expect(page.locator("#notice")).to_have_text("That was the last reading.")
    indications = [row["I"] for row in stored(page, calibration, "errors")]
    assert indications == ["0.0000", "50.0004", "100.0006", "150.0009", "200.0014"]
    expect(table(page, "repeatability").locator(".worked-out").nth(1)).to_have_text("0.11")  # √1.3 digits
    expect(table(page, "eccentricity").locator(".worked-out").first).to_have_text("0.2")

    errors = table(page, "errors")
    cell(errors, "Reference mass", 2).focus()
    page.keyboard.type("W\nW\nW @ 100 g + ")
    expect(page.locator("#standards option").first).to_have_attribute("value", "W @ 100 g + 50 g")
    page.keyboard.type("50 g\nW\n")
    check_page("bench-balance")
    expect(errors.locator(".outcome").nth(3).locator("span").first).to_contain_text("1.0")  # 150.0009 − 149.9999
    expect(page.locator("#outcome")).to_contain_text("Fail")


def test_enter_follows_a_rising_and_a_falling_series(page, start, check_page):
    calibration = start(GAUGE)
    page.keyboard.type("10 mbar\n" + "y\nn\n" + "0.000\n5.001\n10.002\n" + "10.004\n5.017\n0.001\n")
    assert [row["passed"] for row in stored(page, calibration, "checks")] == ["yes", "no"]
    expect(cell(page, "Drop", 1)).to_be_hidden()
    points = table(page, "points")
    expect(points.locator(".worked-out")).to_have_text(["1Pass", "16Fail", "2Pass", ""])

    cell(points, "Rising", 3).fill("")
    page.keyboard.press("Control+d")
    cell(points, "Rising", 2).click()
    points.get_by_role("button", name="Fill down").click()
    expect(page.locator("#notice")).to_contain_text("never copied")
    points.get_by_role("button", name="Move up").click()
    rising = [(row["nominal"], row.get("up")) for row in stored(page, calibration, "points")]
    assert rising == [("5", "5.001"), ("0", "0.000"), ("10", None)]
    page.keyboard.press("Control+z")
    page.get_by_role("button", name="Add as-left points").last.click()
    assert stored(page, calibration, "points", "as_left") == [{"nominal": text} for text in ("0", "5", "10")]

    with page.expect_file_chooser() as chooser:
        table(page, "points", "as_left").get_by_role("button", name="From a file").click()
    chooser.value.set_files({"name": "log.csv", "mimeType": "text/csv", "buffer": b"p (bar)\n0.001\n5.002\n10.003\n"})
    page.get_by_role("button", name="Use these readings").click()
    expect(cell(table(page, "points", "as_left"), "Rising", 3)).to_have_value("10.003")
    check_page("bench-gauge")


def test_a_save_carries_only_what_changed_and_a_removed_row_comes_back_whole(page, start, reviewer):
    calibration = start(GAUGE)
    points = table(page, "points")
    paste(page, cell(points, "Rising", 1), "0.000\t0.001\n5.001\t5.002\n")
    stored(page, calibration, "points")
    with page.expect_response(lambda response: response.request.method == "POST") as saved:
        cell(points, "Falling", 2).fill("5.003")
        page.keyboard.press("Enter")
    assert [row["cells"] for row in saved.value.request.post_data_json["rows"]] == [{"down": "5.003"}]
    assert [row["cells"]["nominal"] for row in saved.value.json()["rows"]] == ["5"]

    calibration.points.filter(table="points").first().delete_as(reviewer)
    page.keyboard.type("0.002\n")
    assert stored(page, calibration, "points")[0] == {"nominal": "0", "up": "0.000", "down": "0.002"}


def test_nothing_covers_the_cell_being_typed_or_its_message(page, start):
    readings = column("masses", "observed", "mg", type="series", count=14, heading="Mass")
    columns = [column("nominal", "set", "mg"), readings, formula("m", "mean(masses)", "mg")]
    start({"tables": [{"name": "points", "columns": columns, "rows": [{"nominal": str(n)} for n in range(1, 71)]}]})
    for width, last in ((820, 30), (1366, 70)):
        page.set_viewport_size({"width": width, "height": 700})
        for number, row in ((14, last), (1, last - 25), (9, last - 2)):
            field = cell(page, f"Mass {number}", row)
            field.evaluate("field => field.focus({ preventScroll: true })")
            page.keyboard.type("1.oo4 and a long slip")
            page.evaluate("dispatchEvent(new Event('focus'))")  # it saves at once
            expect(field).to_have_attribute("aria-invalid", "true")
            page.evaluate(NEXT_PICTURE)
            message = page.locator(f"[id='{field.get_attribute('aria-describedby')}']")
            assert field.evaluate(IS_ON_TOP), (width, number, row)
            assert message.evaluate(IS_ON_TOP), (width, number, row)
