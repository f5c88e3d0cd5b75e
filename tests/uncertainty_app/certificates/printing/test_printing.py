import io
import subprocess
from datetime import date
from html import unescape

import pytest
from django.urls import reverse
from django.utils import translation
from lxml import etree
from PIL import Image
from pypdf import PdfReader

from calculations.calibration.stated_result import conformance_percent
from tests.support.certificates import (
    amended,
    at,
    find,
    issue,
    issued_certificate,
    one_input,
    pages_of,
    ready_laboratory,
    says,
    submitted_calliper,
    submitted_with,
    text_of,
    varied_tables,
)
from tests.support.registry import make_customer, make_instrument, make_standard
from tests.support.services import find_program
from uncertainty_app.certificates.printing.tables import coverage_notes
from uncertainty_app.certificates.sentences import plain, row_ranges
from uncertainty_app.presentation.numbers import figure
from uncertainty_app.registry import workflow as registry
from uncertainty_app.registry.models import Laboratory, Wording

pytestmark = pytest.mark.one_database


def words_of(pdf):
    """Each word with its left and right edge in points, as Poppler finds them."""
    command = [find_program("pdftotext"), "-bbox", "-", "-"]
    page = etree.fromstring(subprocess.run(command, input=pdf, capture_output=True, check=True).stdout)
    return [(word.text, float(word.get("xMin")), float(word.get("xMax"))) for word in page.iter("{*}word")]


def test_the_calliper_certificate_holds_all_that_the_standard_asks_for(technician, reviewer):
    details = {
        "received_on": date(2025, 3, 1),
        "item_condition": "Clean",
        "method": "Procedure P-1",
        "deviations": "No depth rod",
        "decision_rule": "guard_band",
        "budget_annex": True,
    }
    calibration = submitted_calliper(technician, reviewer, **details)
    logo = io.BytesIO()
    Image.new("RGB", (40, 20)).save(logo, "PNG")
    Laboratory.objects.update(logo=logo.getvalue(), is_sample=True)
    certificate = issue(reviewer, calibration)
    pages, text = pages_of(certificate.pdf), text_of(certificate.pdf)

    for number, page in enumerate(pages, start=1):
        assert certificate.number in page
        assert f"Page {number} of {len(pages)}" in page
        assert "Sample data" in page
        assert ("End of certificate" in page) == (number == len(pages))
    for words in (
        *("Sample laboratory 1 Sample Street", "Accreditation number SAMPLE 000", "Sample customer 2 Sample Road"),
        *("Digital calliper", calibration.instrument.serial_number, "Condition on receipt Clean", "Procedure P-1"),
        *("No depth rod", "Date of receipt 1 March 2025", "Date of calibration 4 March 2025", "Date of issue"),
        *("The laboratory’s premises", "(20.0 ± 0.5) °C", "traceable to the International System", "Gauge block set"),
        *("relate only to the item", "Authorised by Sample reviewer", "guard band w = U (ILAC-G8", "pass: 5; fail: 1"),
        *("The item does not conform", "The error is the indication minus the reference value"),
        # U = 11.8 µm prints as 12, and the CMC of 15.4 µm as 16; the acceptance limits are 30 µm less those.
        *("5 120 120.000 120.050 50 12 1.81", "50 ±30 ±18 2.5 <0.1 fail", "10 16† 1.81", "±30 ±14 1.8 >99.9 pass"),
        *("has been raised to it", "shown for row 2 (30 mm)", "δlM 0 µm 5.77 µm rectangular ∞ 1 5.77"),
        certificate.content.verification_address,
    ):
        assert says(text, words), words
    assert "Next calibration" not in text
    assert "outside the" not in text
    reader = PdfReader(io.BytesIO(certificate.pdf))
    assert (reader.xmp_metadata.pdfaid_part, [image.image.size for image in reader.pages[0].images]) == (
        "3",
        [(40, 20)],
    )


def test_the_sentence_on_k_tells_the_truth_for_each_budget(technician, reviewer):
    ready_laboratory(accreditation_number="SAMPLE 000")
    tables = [*varied_tables(), (one_input("rectangular", title="Step"), [at("2")])]
    text = text_of(issue(reviewer, submitted_with(technician, reviewer, tables, decision_rule="four_state")).pdf)
    voltage, area, converter, mass, step = (
        text.partition(f"{number}. {title}")[2].partition(f"{number + 1}. ")[0]
        for number, title in enumerate(["Voltage", "Area", "Converter", "Mass", "Step"], start=1)
    )
    assert says(
        voltage, "k = 1.96, for a coverage probability of about 95 %. The factor is that of a normal distribution"
    )
    assert says(voltage, "As found, before adjustment")
    assert says(voltage, "As left, after adjustment")
    assert says(area, "Result: 1.0 m², with the coverage interval from 0.0 m² to 8.")
    assert says(area, "not symmetric about the estimate")
    # 2 × 1/√3 reaches past the rectangle's edge, so it covers everything and leaves no acceptance zone.
    assert says(converter, "k = 2.00, for a coverage probability of at least 99.99 %. The factor is fixed")
    assert says(converter, "conditional pass‡")
    assert says(mass, "Result: (10 000.000 120 ± 0.000 056) g")
    assert says(mass, "k = 2.78")
    assert says(mass, "t-distribution with νeff = 4 effective degrees of freedom")
    assert says(step, "k = 1.65, for a coverage probability of about 95 %. The factor is that of a rectangular")
    assert not any(says(part, "normal distribution") for part in (area, converter, mass, step))
    assert says(step, "* This result is outside the laboratory’s scope of accreditation.")


@pytest.mark.usefixtures("unprinted")
def test_rows_whose_k_has_another_source_are_named(technician, reviewer):
    (point,) = issued_certificate(technician, reviewer).content.points
    exact = point.model_copy(update={"method": "convolution", "distribution": "convolution", "k": "1.90"})
    skewed = point.model_copy(update={"method": "monte_carlo", "distribution": "sampled", "symmetric": False})
    with_k, interval = map(plain, coverage_notes(dict(enumerate([point, point, exact, skewed, point], 1))))
    assert with_k.startswith("No. 1–3, 5: The expanded uncertainty U")
    assert "k given in the table" in with_k
    assert "No. 1–2, 5: The factor was found by the P*N method" in with_k
    assert "No. 3: The factor is that of the result’s own distribution" in with_k
    assert interval.startswith("No. 4: The distribution of the result is not symmetric")


def test_a_polish_certificate_has_the_decimal_comma(technician, reviewer):
    days = {"calibrated_on": date(2025, 3, 4), "recalibration_due": date(2026, 3, 4)}
    certificate = issued_certificate(technician, reviewer, language="pl", budget_annex=True, **days)
    text = text_of(certificate.pdf).replace(certificate.content.verification_address, "")
    for words in ("Świadectwo wzorcowania", "Błąd: (0,8 ± 1,2) µm", "k = 2,26", "4 marca 2025 r.", "Strona 2 z 3"):
        assert says(text, words), words
    assert says(text, "4 marca 2026 r., w uzgodnieniu ze zgłaszającym")
    assert not [word for word in text.split() if word.replace(".", "").isdigit() and "." in word.strip(".")]
    assert translation.get_language() == "en-gb"


def test_a_long_table_repeats_its_heading_and_lines_up_its_decimal_marks(technician, reviewer):
    ready_laboratory()
    values = [f"{(-7) ** (n % 4) * 1.5 + n:.{n % 3 + 2}f}" for n in range(50)]
    rows = [at(value, str(n), stage="as_left") for n, value in enumerate(values)]
    pdf = issue(reviewer, submitted_with(technician, reviewer, [(one_input(), rows)])).pdf

    for heading in ("Expanded uncertainty", "As left, after adjustment No."):
        assert [heading in page for page in pages_of(pdf)] == [False, True, True]
    readings = {value.replace("-", "−") for value in values}
    # Digits are half an em wide, and the type is 9.5 pt.
    marks = [right - 4.75 * len(word.partition(".")[2]) for word, _left, right in words_of(pdf) if word in readings]
    assert len(marks) == 50
    assert max(marks) - min(marks) < 0.3


def test_the_longest_texts_and_widest_tables_stay_on_the_page(technician, reviewer):
    ready_laboratory(
        name="L" * 200, address="A" * 500, accreditation_number="N" * 50, numbering_pattern="W" * 40 + "{number}"
    )
    customer = make_customer(technician, "C" * 200, address="line\n" * 99)
    instrument = make_instrument(technician, "I" * 200, serial_number="S" * 100, customer=customer)
    names = [f"parameter_{n}" for n in range(12)]
    budget = one_input(model="y = x + " + " + ".join(names), title="T" * 200, parameters=dict.fromkeys(names, "0 V"))
    cells = {"parameters": dict.fromkeys(names, "1234567.1234567"), "label": "W" * 200, "tolerance": "1 to 1e9"}
    rows = [at("1." + "1" * 25, str(n), **cells) for n in range(2)]
    standards = [make_standard(technician, name="G" * 200, number="R" * 100, issuer="B" * 200)]
    details = {"method": "M" * 2000, "remarks": "word " * 799, "budget_annex": True, "decision_rule": "four_state"}
    calibration = submitted_with(
        technician, reviewer, [(budget, rows)], instrument=instrument, standards=standards, **details
    )
    pdf = issue(reviewer, calibration).pdf

    words = words_of(pdf)
    assert [word for word, left, right in words if left < 60 or right > 547] == []
    assert sum(word == "line" for word, _left, _right in words) == 99
    assert text_of(pdf).count("1 234 567.123 456 7") >= 2 * 12


def test_markup_addresses_and_foreign_letters_stay_text_in_page_pdf_and_xml(technician, reviewer, client_of):
    typed = []

    def text(field):
        typed.append(f'{field} <b>"&amp;$x$ {{0}}%s ąęłµΩ</b>')
        return typed[-1]

    address = '<img src="file:///picture.png"> http://example.org/?a=1&b=2 ]]> {{ 7 }} </style>'
    administrator = ready_laboratory(name=text("lab"), address=text("street"), accreditation_number=text("no"))
    sentences = ("traceability", "validity", "reproduction", "uncertainty_document", "conformity_document")
    registry.save_wording(administrator, Wording(language="en", **{name: text(name) for name in sentences}))
    for user in (technician, reviewer):
        user.full_name = text(user.username)
        user.save_as(administrator)
    customer = make_customer(technician, text("customer"), address=text("road"), contact=text("contact"))
    marks = {name: text(name) for name in ("manufacturer", "model", "serial_number", "asset_number")}
    marks |= {name: text(name) for name in ("measuring_range", "resolution")}
    details = {name: text(name) for name in ("place", "item_condition", "method", "deviations", "conditions")}
    calibration = submitted_with(
        technician,
        reviewer,
        [(one_input(title=text("title")), [at("1", label=text("label"), tolerance="±9"), at("2")])],
        instrument=make_instrument(technician, text("item"), customer=customer, **marks),
        standards=[make_standard(technician, name=text("standard"), number=text("number"), issuer=text("issuer"))],
        budget_annex=True,
        **details,
    )
    certificate = amended(technician, reviewer, issue(reviewer, calibration), None, text("why"), remarks=address)

    printed, digital = text_of(certificate.pdf), "\n".join(find(certificate.xml, "//text()"))
    assert [words for words in [*typed, address] if not says(printed, words) or words not in digital] == []
    client = client_of(reviewer)
    for name, key in (
        ("detail", [certificate.pk]),
        ("recompute", [certificate.pk]),
        ("list", []),
        ("verify", [certificate.token]),
    ):
        page = client.get(reverse(f"certificates:{name}", args=key)).text
        assert "<b>" not in page
        assert "ąęłµΩ</b>" in unescape(page)
    assert address in unescape(client.get(certificate.get_absolute_url()).text)


@pytest.mark.usefixtures("unprinted")
def test_the_laboratorys_own_instrument_names_the_laboratory_as_its_customer(technician, reviewer):
    instrument = make_instrument(technician, customer=None)
    assert issued_certificate(technician, reviewer, instrument=instrument).content.customer.name == "Sample laboratory"


@pytest.mark.parametrize(
    ("text", "english", "polish"),
    [
        ("-0.80", "−0.80", "−0,80"),
        ("1234.5678", "1234.5678", "1234,5678"),
        ("12345.6", "12 345.6", "12 345,6"),
        ("±0.000012", "±0.000 012", "±0,000 012"),
        ("1200000", "1 200 000", "1 200 000"),
    ],
)
def test_a_figure_keeps_its_digits(text, english, polish):
    for language, expected in (("en", english), ("pl", polish)):
        with translation.override(language):
            assert figure(text) == expected.replace(" ", "\N{NO-BREAK SPACE}")


def test_a_probability_of_conformance_is_never_printed_as_certain():
    assert [conformance_percent(p) for p in (0, 0.0009, 0.66, 0.9996, 1)] == ["<0.1", "<0.1", "66.0", ">99.9", ">99.9"]


def test_row_numbers_are_gathered_into_ranges():
    assert row_ranges([1, 2, 3, 6, 8, 9]) == "1–3, 6, 8–9"
