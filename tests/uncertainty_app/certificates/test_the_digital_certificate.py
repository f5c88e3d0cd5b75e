import io
import re
from concurrent.futures import ProcessPoolExecutor
from datetime import date
from decimal import Decimal
from multiprocessing import get_context

import pytest
from dsi_unit import DsiUnit
from pypdf import PdfReader

from calculations.calibration import read_calibration_file
from calculations.engine import amount_in, split_amount
from calculations.examples.procedures import STARTER_NAMES, get_starter, starter_procedure
from calculations.tables import read_digital
from tests.support.certificates import (
    amended,
    at,
    find,
    issue,
    issued_certificate,
    one_input,
    ready_laboratory,
    recompute,
    submitted_calliper,
    submitted_with,
    text_of,
    varied_tables,
)
from tests.support.dcc import faults_in
from tests.support.registry import make_instrument
from uncertainty_app.certificates.content import AmbientCondition
from uncertainty_app.certificates.dcc.document import certificate_xml
from uncertainty_app.certificates.dcc.units import dsi_unit, forms_of
from uncertainty_app.certificates.examples import example_content

pytestmark = [
    pytest.mark.filterwarnings("ignore:.*(D-SI|dsi string|identifier)"),
    pytest.mark.one_database,
    pytest.mark.xdist_group("digital"),
]
RESULTS = "//dcc:list/dcc:quantity[si:real/si:measurementUncertaintyUnivariate]"


@pytest.fixture(scope="module")
def faults():
    with ProcessPoolExecutor(1, get_context("spawn")) as apart:
        yield lambda xml: apart.submit(faults_in, xml).result()


@pytest.mark.usefixtures("unprinted")
def test_the_checks_notice_a_broken_file(technician, reviewer, faults):
    xml = issued_certificate(technician, reviewer, instrument=make_instrument(technician, serial_number="")).xml
    assert faults(xml) == []
    assert faults(xml.replace(b"coverageFactor", b"factor"))
    assert faults(re.sub(rb"<dcc:usedMethods>.*</dcc:usedMethods>", b"", xml, flags=re.DOTALL))
    assert faults(xml.replace(b"metre", b"metr"))


def test_the_calliper_and_its_amendment_are_valid_and_their_figures_are_those_of_the_pdf(technician, reviewer, faults):
    details = {"decision_rule": "guard_band", "received_on": date(2025, 3, 1), "recalibration_due": date(2026, 3, 4)}
    english = issue(reviewer, submitted_calliper(technician, reviewer, place="On site", **details))
    polish = amended(technician, reviewer, english, language="pl", remarks="Uwaga", deviations="Brak")

    for certificate, mark in ((english, "."), (polish, ",")):
        assert faults(certificate.xml) == []
        assert list(PdfReader(io.BytesIO(certificate.pdf)).attachments.values()) == [[certificate.xml]]
        printed = text_of(certificate.pdf).replace("−", "-").replace("†", "")
        points = find(certificate.xml, "//dcc:list")
        assert len(points) == 6
        for row, point in enumerate(points, start=1):
            tags = ("nominalValue", "referenceValue", "measuredValue", "measurementError")
            figures = [find(point, f"string(*[@refType='basic_{tag}']/si:real/si:value)") for tag in tags]
            figures += find(point, ".//si:valueExpandedMU/text() | .//si:coverageFactor/text()")
            _lower, tolerance, _accepted, acceptance, tur = find(point, ".//dcc:metaData//si:value/text()")[:5]
            assert f"{row} {' '.join(figures)}".replace(".", mark) in printed
            assert f"±{tolerance} ±{acceptance} {tur}".replace(".", mark) in printed
    assert find(english.xml, "//dcc:list//dcc:conformity/text()") == ["pass"] * 4 + ["fail", "pass"]
    assert find(english.xml, "//si:valueExpandedMU/text()")[4:] == ["12", "16"]
    assert set(find(english.xml, f"{RESULTS}/si:real/si:unit/text()")) == {r"\micro\metre"}


@pytest.mark.usefixtures("unprinted")
def test_stages_intervals_labels_and_all_four_verdicts_are_valid(technician, reviewer, faults):
    ready_laboratory(accreditation_number="SAMPLE 000")
    # A fixed k whose coverage is unknown, and a k below 1, which D-SI cannot hold.
    unusual = [
        (
            one_input(model="y = x^2", unit="", title="Ratio", method="fixed_k"),
            [at("50"), at("50", tolerance="0 to 2000")],
        ),
        (one_input(title="Probable error", coverage_probability=0.5), [at("3")]),
    ]
    calibration = submitted_with(technician, reviewer, varied_tables() + unusual, decision_rule="four_state")
    certificate = issue(reviewer, calibration)
    xml = certificate.xml

    assert faults(xml) == []
    assert set(find(xml, "//dcc:conformity/text()")) == {"pass", "conditionalPass", "conditionalFail", "fail"}
    assert find(xml, "//dcc:status/text()")[:2] == ["beforeAdjustment", "afterAdjustment"]
    assert find(xml, "//dcc:nonSIUnit/text()") == ["|LSB"]
    skewed, probable = find(xml, "//si:coverageIntervalMU")
    # x² with x normal about 1 is noncentral χ²: its standard deviation is √6, its 97.5 % point 8.77.
    assert [float(value) for value in find(skewed, "*/text()")] == pytest.approx([6**0.5, 0, 8.77, 0.95], abs=0.3)
    assert find(probable, "*/text()") == ["1.00", "2.33", "3.67", "0.5", "normal"]
    # Only the point with a tolerance was sampled, so only its coverage is known.
    whole, unknown, sampled = find(xml, "//si:expandedMU[si:coverageFactor='2.00']/si:coverageProbability/text()")
    assert (whole, unknown, float(sampled)) == ("0.9999", "NaN", pytest.approx(0.9545, abs=0.005))
    assert [result.differences for result in recompute(certificate.content) if not result.agrees] == []


@pytest.mark.parametrize(
    ("unit", "notation"),
    [
        ("", r"\one"),
        ("µm", r"\micro\metre"),
        ("μm", r"\micro\metre"),
        ("kg", r"\kilogram"),
        ("mg", r"\milli\gram"),
        ("k\N{OHM SIGN}", r"\kilo\ohm"),
        ("℃", r"\degreecelsius"),
        ("mm²/s", r"\milli\metre\tothe{2}\second\tothe{-1}"),
        ("J/(kg·K)", r"\joule\kilogram\tothe{-1}\kelvin\tothe{-1}"),
        ("1/min", r"\minute\tothe{-1}"),
        ("m s-2", r"\metre\second\tothe{-2}"),
        ("µV/V", r"\micro\volt\volt\tothe{-1}"),
        ("kNm", r"\kilo\newton\metre"),
        ("Pa", r"\pascal"),
        ("cd", r"\candela"),
        ("mbar", r"\milli\bar"),
        ("%", r"\percent"),
        ("dB", r"\decibel"),
        ("″", r"\arcsecond"),
        ("pH", "|pH"),
        ("%RH", "|%RH"),
        ("dBm", "|dBm"),
        ("psi", "|psi"),
        ("lbf ft", "|lbf_ft"),
        ("V/√Hz", "|V/√Hz"),
        ("(m/s)/s^2", r"\metre\second\tothe{-1}\second\tothe{-2}"),
        ("m/(s/kg)", "|m/(s/kg)"),
    ],
)
def test_a_unit_is_named_in_d_si_or_kept_as_it_is(unit, notation):
    assert dsi_unit(unit) == notation
    assert DsiUnit(notation).valid


def xml_of_the_example(name):
    ready_laboratory()
    file = read_calibration_file(get_starter(name).example, starter_procedure)
    issued = {
        "number": "1",
        "authorised_by": "Sample reviewer",
        "ambient": (AmbientCondition(quantity="humidity", low="40", high="50", unit="%"),),
    }
    return certificate_xml(example_content(file, file.evaluate()).model_copy(update=issued))


@pytest.mark.django_db
@pytest.mark.parametrize("name", STARTER_NAMES)
def test_every_starters_example_is_valid(name, faults):
    assert faults(xml_of_the_example(name)) == []


@pytest.mark.django_db
def test_our_own_importer_reads_a_thermometer_back():
    (result,) = read_digital(xml_of_the_example("thermometer")).results
    (point,) = result.points
    assert (result.tag, result.evident_sign, point.figure, point.U) == ("error", "error", "0.088 K", "0.026 K")
    assert split_amount(point.reading) == (pytest.approx(Decimal("100.0933"), abs=Decimal("0.001")), "°C")


@pytest.mark.django_db
def test_our_own_importer_reads_a_weight_back():
    (result,) = read_digital(xml_of_the_example("weight")).results
    (point,) = result.points
    # 1 kg + 1.441 mg, with U = 0.579 mg.
    mass = amount_in(point.figure, "g") + (0 if result.tag == "value" else 1000)
    assert (point.nominal, mass, amount_in(point.U, "mg")) == ("1 kg", Decimal("1000.00144"), Decimal("0.58"))


@pytest.mark.parametrize(
    ("unit", "difference", "printed", "in_si"),
    [
        ("bar", False, "2.5", ("250000", r"\pascal")),
        ("µL", False, "100", ("0.0000001", r"\metre\tothe{3}")),
        ("%", False, "45", ("0.45", r"\one")),
        ("°F", False, "212", ("373.15", r"\kelvin")),
        ("°F", True, "9", ("5", r"\kelvin")),
        ("°", False, "180", ("3.14159265358979", r"\radian")),
        ("°F", None, "9", None),
        ("mV", False, "1", None),
        ("LSB", False, "1", None),
    ],
)
def test_a_unit_outside_the_si_has_its_value_in_si_units_first(unit, difference, printed, in_si):
    forms = [(form.value(printed), form.unit) for form in forms_of(unit, difference)]
    assert forms == [*filter(None, [in_si]), (printed, dsi_unit(unit))]
