"""Six everyday calibrations by their starters, from readings typed with Enter to the figures on the certificate."""

import os
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support.certificates import ready_laboratory, says, text_of
from tests.support.pages import cell, download
from tests.support.procedures import approved_procedure
from tests.support.registry import make_capability, make_instrument, named_standard
from uncertainty_app.calibrations import workflow

VALUES = ("nominal", "value", "U", "k")
RANGES = ("span", "width", "coverage")


class Job:
    """A technician at the bench, and a reviewer at another computer."""

    def __init__(self, bench, office, technician, reviewer):
        self.bench, self.office, self.technician, self.reviewer = bench, office, technician, reviewer

    def open(self, starter, constants, **tables):
        """The grid of a calibration whose set cells are filled in, and which has no observation yet."""
        self.starter = starter
        procedure = approved_procedure(self.technician, self.reviewer, starter)
        self.instrument = self.another_instrument()
        self.calibration = workflow.create_calibration(
            self.technician, self.instrument, procedure=procedure, temperature="20.1 to 20.5", humidity="45"
        )
        workflow.save_tables(self.technician, self.calibration, constants=constants, tables=tables)
        self.bench.goto(f"/calibrations/{self.calibration.pk}/edit/")

    def another_instrument(self):
        return make_instrument(self.technician, f"Sample {self.starter}", manufacturer="Sample maker", model="A1")

    def read(self, readings):
        """As an instrument types them, from wherever the grid has put the cursor."""
        expect(self.bench.locator("#grid :focus")).to_be_visible()
        for reading in readings.split():
            self.bench.keyboard.type(f"{reading}\n")

    def certificate(self, outcome):
        """The text of the PDF, once the technician has submitted and the reviewer has issued."""
        bench, office = self.bench, self.office
        expect(bench.locator("#saving")).to_have_text("All saved")
        expect(bench.locator("#runs:not([hidden]) progress:not([value='100'])")).to_have_count(0)
        expect(bench.locator("#outcome")).to_contain_text(outcome)
        folder = os.environ.get("PLATEAU_SCREENSHOTS")
        if folder:
            bench.screenshot(path=Path(folder, f"job-{self.starter}.png"), full_page=True, caret="initial")
        bench.get_by_role("button", name="Submit for review").click()
        expect(bench.locator("h1")).to_contain_text("In review")
        office.goto(bench.url)
        office.get_by_role("link", name="Issue certificate").click()
        issue = office.get_by_role("button", name="Issue the certificate")
        issue.wait_for()
        for acknowledgement in office.get_by_label("I acknowledge every warning").all():
            acknowledgement.check()
        issue.click()
        pdf = download(office, "Download PDF")
        if folder:
            Path(folder, f"job-{self.starter}.pdf").write_bytes(pdf)
        return text_of(pdf)


@pytest.fixture
def job(page, open_page, sign_in, technician, reviewer):
    ready_laboratory()
    office = open_page()
    sign_in(technician)
    sign_in(reviewer, on=office)
    return Job(page, office, technician, reviewer)


def missing(certificate, *lines):
    return [line for line in lines if not says(certificate, line)]


def observations(page):
    fields = page.locator("#grid :is(input, select).is-observed")
    fields.first.wait_for(state="attached")
    return {text for text in fields.evaluate_all("fields => fields.map((field) => field.value)") if text}


def test_a_balance_has_its_three_tests_and_needs_no_weight_at_zero(job, technician):
    """EURAMET cg-18, example H1."""
    weights = [
        ("20 g", "20.0000 g", "0.024 mg", "2", "0.08 mg"),
        ("50 g", "50.0000 g", "0.030 mg", "2", "0.10 mg"),
        ("100 g", "99.9999 g", "0.050 mg", "2", "0.16 mg"),
        ("200 g", "200.0001 g", "0.100 mg", "2", "0.30 mg"),
    ]
    named_standard(technician, "W", "values", (*VALUES, "mpe"), weights)
    constants = {"max": "220 g", "d": "0.1 mg", "permitted_error": "2 mg", "buoyancy": "room", "room_range": "5 K"}
    in_use = {"temperature_coefficient": "1.5", "use_range": "3 K", "requirement": "1 %", "safety_factor": "3"}
    loads = {"0": "", "50": "W", "100": "W", "150": "W @ 100 g + 50 g", "220": "W @ 200 g + 20 g"}
    job.open("balance", constants | in_use, errors=[{"nominal": load, "standard": on} for load, on in loads.items()])

    job.read("100.0006 100.0003 100.0005 100.0004 100.0005")
    job.read("100.0006 100.0004 100.0005 100.0007 100.0005")
    job.read("0.0000 50.0004 100.0006 150.0009 220.0014")

    assert not missing(
        job.certificate("Pass"),
        "The item conforms",
        "100 5 0.11",  # the load, the weighings and s
        "100.0007; 100.0005 0.2",
        "0.000 00 0.0000 0.00 0.34 2.87",
        "99.999 90 100.0006 0.70 0.50 2.03",
        "149.999 90 150.0009 1.00 0.69 2.01",
        "220.000 10 220.0014 1.30 0.98 2.00",
        "Minimum weight 0.0729 g",
    )


def test_a_pipette_with_too_much_scatter_fails(job, technician):
    named_standard(technician, "B", "specification", RANGES, [("0 to 20 g", "0.02 mg", "2")])
    limits = {"balance": "B", "systematic_limit": "8 µL", "random_limit": "3 µL"}
    job.open(
        "pipette", {"tips": "Sample tips"}, volumes=[{"nominal": "1000 µL", **limits}, {"nominal": "500 µL", **limits}]
    )

    job.read("20.3 19.6 1001 51 0.02")
    job.read("1004.79 1000.81 995.39 998.81 995.07 996.91 994.56 998.08 1003.20 1000.97")
    job.read("498.69 498.14 498.69 499.61 499.49 498.16 496.76 499.82 500.01 498.96")
    first_row = job.bench.locator(".is-wide tbody tr").first
    expect(first_row).to_have_attribute("data-summary", re.compile(r"Random error 3\.5\sµL, fail"))

    # The mean volumes are 1001.706 and 500.265 µL, and s is 3.531 and 0.985 µL.
    assert not missing(
        job.certificate("Fail"),
        "The item does not conform",
        "1000 1001.7 1.7",
        "±8 3.5 ≤3 fail",
        "500 500.3 0.3",
        "±8 0.98 ≤3 pass",
    )


def test_a_pressure_gauge_fails_falling_and_repeat_copies_no_reading(job, technician):
    named_standard(technician, "P", "specification", RANGES, [("0 to 25 bar", "0.8 mbar", "2")])
    points = [{"nominal": f"{nominal} bar", "standard": "P"} for nominal in (0, 2, 4, 6, 8)]
    job.open("pressure-c", {"resolution": "0.001 bar", "permitted_error": "10 mbar"}, points=points)

    job.read("0.000 2.000 4.000 6.000 8.000")
    job.read("8.000 6.016 4.004 2.002 0.000")

    # Sequence C states no U below 0.30 % of the span, and no error span below 0.60 %.
    assert not missing(
        job.certificate("Fail"),
        "The item does not conform",
        "6.000 6.008 0.008 0.000 0.016 0.024◊ ±0.010 fail",
        "Hysteresis",
        "fail 0.016 0.048 6.000 6.016",
    )
    job.bench.goto(job.instrument.get_absolute_url())
    job.bench.get_by_role("button", name="Repeat last calibration").click()
    job.bench.wait_for_url("/calibrations/**")
    job.bench.goto(f"/calibrations/{job.instrument.calibrations.latest('pk').pk}/edit/")
    expect(cell(job.bench, "Nominal pressure", 4)).to_have_value("6 bar")
    assert observations(job.bench) == set()


def test_a_thermometers_reference_is_interpolated_and_printed(job, technician):
    corrections = [
        ("0", "0.010", "°C", "0.010", "2"),
        ("50", "0.004", "°C", "0.012", "2"),
        ("100", "0.012", "°C", "0.016", "2"),
        ("200", "0.044", "°C", "0.024", "2"),
    ]
    named_standard(
        technician, "PRT", "corrections", ("at", "correction", "unit", "U", "k"), corrections, drift="0.01 K"
    )
    constants = {"resolution": "0.01 K", "permitted_error": "0.2 K", "reference_resolution": "0.001"}
    bath = {"stability": "0.01", "uniformity": "0.012", "immersion": "0.005"}
    points = [{"nominal": nominal, "standard": "PRT"} for nominal in ("37 °C", "121 °C")]
    job.open("thermometer", constants | bath, points=points)

    job.read("37.018 37.11 37.021 37.10 37.018 37.09 37.019 37.09 37.019 37.10")
    job.read("120.902 120.99 120.898 120.98 120.899 120.98 120.905 120.98 120.902 120.98")
    job.bench.get_by_label("ice point, before").focus()
    job.read("0.02 0.03")

    # 37.019 + 0.010 − 0.006 × 37.019/50 = 37.0246, and 120.9012 + 0.012 + 0.032 × 20.9012/100 = 120.9199.
    # u is 12.85 and 16.23 mK.
    assert not missing(
        job.certificate("Pass"),
        "The item conforms",
        "37.025 37.098 0.073 0.026",
        "120.920 120.982 0.062 0.032",
    )


def test_a_multimeter_takes_its_uncertainty_from_the_calibrators_specification(job, technician):
    specification = [
        ("0 to 0.33 V", "20 ppm + 1 µV", "99 %"),
        ("0 to 33 V", "12 ppm + 20 µV", "99 %"),
        ("0 to 1020 V", "18 ppm + 1500 µV", "99 %"),
    ]
    named_standard(technician, "CAL", "specification", RANGES, specification)
    usual = {"standard": "CAL", "tolerance": "0.0035 % of reading + 0.0005 % of range"}
    ranges = {"0.1 V": "0.1 µV", "10 V": "10 µV", "1000 V": "1 mV"}
    rows = [{"range": top, "resolution": step, "nominal": top, **usual} for top, step in ranges.items()]
    job.open("multimeter", {}, dc_voltage=rows)

    job.read("0.1000012 10.00052 1000.008")

    # The specification, 3 µV, 140 µV and 19.5 mV, outweighs the resolution: U is 1.96/2.58 of it.
    assert not missing(
        job.certificate("Fail"),
        "The item does not conform",
        "0.100 000 0 0.100 001 2 1.2 µV 2.3 µV ±4.0 µV",
        "10.000 00 10.000 52 0.52 mV 0.11 mV ±0.40 mV 3.6 fail",
        "1 000.000 1 000.008 8 mV 15 mV ±40 mV",
    )


def test_a_calliper_is_checked_on_wrung_blocks_and_the_second_opens_ready(job, technician):
    blocks = [
        ("20 mm", "20.00007 mm", "0.3 µm", "2"),
        ("50 mm", "50.00002 mm", "0.5 µm", "2"),
        ("100 mm", "100.00014 mm", "0.8 µm", "2"),
    ]
    named_standard(technician, "GB", "values", VALUES, blocks)
    make_capability(ready_laboratory(), "8 µm", "Length", "100", "200")
    constants = {"resolution": "0.01 mm", "permitted_error": "0.05 mm", "mechanical": "0.002"}
    stacks = {"20": "GB", "70": "GB @ 50 mm + 20 mm", "150": "GB @ 100 mm + 50 mm"}
    outside = [{"nominal": nominal, "standard": stack} for nominal, stack in stacks.items()]
    job.open("calliper", constants | {"temperature_difference": "0.5"}, outside=outside)

    job.read("y y y")
    job.read("20.01 70.02 149.99")

    # The stacks are 70.00009 and 150.00016 mm long. At 150 mm, u is 3.2 µm, so the CMC of 8 µm is stated.
    assert not missing(
        job.certificate("Pass"),
        "The item conforms",
        "Jaws undamaged yes pass",
        "70.0001 70.0200 0.0199",
        "150.0002 149.9900 −0.0102 0.0080†",
    )
    bench = job.bench
    bench.get_by_role("button", name="Keep this set-up for all Sample maker A1").click()
    bench.get_by_role("status").wait_for()
    bench.goto(f"/calibrations/new/?instrument={job.another_instrument().pk}")
    bench.get_by_role("button", name="Go to the readings").click()
    expect(cell(bench, "Satisfactory", 1)).to_be_focused()
    assert observations(bench) == set()
    job.read("y y y 20.00 70.00 150.08")
    expect(bench.locator("#outcome")).to_contain_text("Fail")
