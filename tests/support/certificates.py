"""Certificates for tests, made through the real workflow, and ways to read them back."""

import io
import re
from datetime import date

from lxml import etree
from pypdf import PdfReader

from tests.support.budgets import approved_budget
from tests.support.calibrations import submitted_calibration
from tests.support.registry import make_capability, make_instrument, make_standard, set_up_laboratory
from tests.support.runs import finish_runs
from tests.support.users import make_user
from uncertainty_app.accounts.models import User
from uncertainty_app.calibrations import workflow as calibrations
from uncertainty_app.certificates import workflow
from uncertainty_app.certificates.recompute.points import recompute_point

NAMESPACES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
FEW_TRIALS = {"trials": 20_000}

# Two rectangles of half-widths 10 and 5 µm make a trapezoid, whose 95 % half-width is 15 − √10 = 11.8 µm.
# The gauge blocks add too little to show.
CALLIPER = {
    "title": "Calliper, outside jaws",
    "model": "E = l_X + δl_X + δl_M - l_S",
    "unit": "µm",
    "monte_carlo": FEW_TRIALS,
    "inputs": [
        {"symbol": "l_X", "description": "Readings", "unit": "mm", "readings": ["50.00", "50.01", "50.00"]},
        {"symbol": "δl_X", "description": "Resolution", "unit": "µm", "distribution": "rectangular", "half_width": 5},
        {"symbol": "δl_M", "description": "Jaws", "unit": "µm", "distribution": "rectangular", "half_width": 10},
        {
            "symbol": "l_S",
            "description": "Gauge block",
            "unit": "mm",
            "distribution": "normal",
            "value": "50",
            "expanded_uncertainty": "0.1 µm",
            "k": 2,
            "source": "standard",
        },
    ],
}
CALLIPER_READINGS = {
    "10": ["10.00", "10.00", "10.00"],
    "30": ["30.00", "30.01", "30.01"],
    "50": ["49.99", "49.99", "49.99"],
    "80": ["80.01", "80.01", "80.01"],
    "120": ["120.05", "120.05", "120.05"],
    "150": ["150.01", "150.01", "150.01"],
}


def ready_laboratory(**details):
    """The laboratory's details, without which nothing can be issued. Returns the administrator who entered them."""
    administrator = User.objects.filter(username="administrator").first() or make_user("administrator")
    set_up_laboratory(administrator, **details)
    return administrator


def warning_keys(calibration):
    return [warning.key for warning in calibrations.warnings_of(calibration)]


def issue(reviewer, calibration, *seen):
    """As a reviewer who acknowledges every warning."""
    return workflow.issue(reviewer, calibration, *seen, acknowledged=warning_keys(calibration))


def issued_certificate(technician, reviewer, rows=None, **options):
    """By default the micrometer's."""
    ready_laboratory()
    return issue(reviewer, submitted_calibration(technician, reviewer, rows, **options))


def calliper_bench(technician, reviewer):
    """An accredited laboratory whose CMC is 5 µm, but 15.4 µm above 140 mm; its gauge blocks; the approved budget."""
    administrator = ready_laboratory(accreditation_number="SAMPLE 000")
    make_capability(administrator, "5 µm", upper="140")
    make_capability(administrator, "15.4 µm", lower="140.001", upper="200")
    blocks = make_standard(technician, [(size, size, "mm", "0.1 µm", "2") for size in CALLIPER_READINGS])
    return blocks, approved_budget(technician, reviewer, CALLIPER, "Length")


def calliper_rows(blocks, readings=CALLIPER_READINGS, **cells):
    standards = {"l_S": blocks.serial_number}
    return [
        {"nominal": f"{size} mm", "readings": {"l_X": values}, "standards": standards, "tolerance": "±30 µm", **cells}
        for size, values in readings.items()
    ]


def submitted_calliper(technician, reviewer, **details):
    """Six points: the one at 120 mm fails, and the one at 150 mm is raised to the CMC."""
    blocks, revision = calliper_bench(technician, reviewer)
    instrument = make_instrument(technician, "Digital calliper", manufacturer="Sample maker", model="DC-150")
    details = {"conditions": "(20.0 ± 0.5) °C", "calibrated_on": date(2025, 3, 4), **details}
    rows = calliper_rows(blocks)
    return submitted_calibration(technician, reviewer, rows, revision=revision, instrument=instrument, **details)


def amended(technician, reviewer, certificate, rows=None, reason="A reading was miscopied.", **details):
    """The certificate that replaces this one."""
    draft = workflow.amend(technician, certificate, reason)
    calibrations.update_details(technician, draft, **details)
    if rows is not None:
        calibrations.save_points(technician, draft, rows)
    finish_runs()
    return issue(reviewer, calibrations.submit(technician, draft))


def submitted_with(technician, reviewer, tables, **details):
    """One calibration on several budgets. `tables` pairs each budget document with its rows."""
    revisions = [approved_budget(technician, reviewer, document, "Length") for document, _rows in tables]
    instrument = details.pop("instrument", None) or make_instrument(technician, "Multifunction meter")
    calibration = calibrations.create_calibration(technician, instrument, revisions, **details)
    rows = [{**row, "revision": one.pk} for one, (_budget, rows) in zip(revisions, tables, strict=True) for row in rows]
    calibrations.save_points(technician, calibration, rows)
    finish_runs()
    return calibrations.submit(technician, calibration)


def one_input(
    distribution="normal", *, model="y = x", unit="V", title="Voltage", input_unit=None, width=None, **settings
):
    """A budget whose only input takes its value from the point, so that its result has a closed form."""
    width = width or ({"standard_uncertainty": 1} if distribution in ("normal", "student") else {"half_width": 1})
    source = {"symbol": "x", "unit": input_unit or unit, "value": 1, "distribution": distribution, "source": "point"}
    return {
        "title": title,
        "model": model,
        "unit": unit,
        "monte_carlo": FEW_TRIALS,
        "inputs": [source | width],
        **settings,
    }


def varied_tables():
    """A bit of everything: two stages, a skewed result, a label for a unit, a fixed k and Student's k."""
    voltage = [
        at("1.5", "1", tolerance="-2 to 4"),
        at("-10.25", "-10", tolerance="-12 to -10", label="Rear"),
        at("1000.5", "1000", tolerance="990 to 1000"),
        at("1.0", "1", tolerance="-1 to 3.5", stage="as_left"),
    ]
    student = {"standard_uncertainty": "0.00002", "dof": 4}
    return [
        (one_input(), voltage),
        (one_input(model="A = x^2", unit="m²", input_unit="m", title="Area"), [at("1", "1 m²", tolerance="<= 10")]),
        (one_input("rectangular", unit="LSB", title="Converter", method="fixed_k"), [at("0.3", tolerance="±1")]),
        (one_input("student", unit="g", title="Mass", method="gum", width=student), [at("10000.00012", "10000")]),
    ]


def at(value, nominal=None, **cells):
    """A row for a `one_input` budget."""
    return {"nominal": nominal or value, "readings": {"x": [value]}, **cells}


def pages_of(pdf):
    """Each page's text, with every run of white space as one space."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


def text_of(pdf):
    return " ".join(pages_of(pdf))


def visible(response):
    return " ".join(re.sub(r"(?s)<head>.*</head>|<[^>]+>", " ", response.text).split())


def says(text, words):
    """Whether the words stand in the text, wherever its lines were broken."""
    return re.sub(r"\s", "", words) in re.sub(r"\s", "", text)


def find(xml, path):
    return (etree.fromstring(xml) if isinstance(xml, bytes) else xml).xpath(path, namespaces=NAMESPACES)


def recompute(content):
    """Each point from the content alone, which does not say which inputs shared a certified value."""
    return [recompute_point(content, section, point, ()) for section in content.sections for point in section.points]
