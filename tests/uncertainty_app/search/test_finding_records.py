import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from tests.support.certificates import issued_certificate, visible
from tests.support.jobs import make_job
from tests.support.procedures import draft_procedure
from tests.support.registry import make_customer, make_instrument, make_standard
from uncertainty_app.certificates import workflow


@pytest.fixture
def find(viewer, client_of):
    client = client_of(viewer)
    return lambda text: client.get(reverse("search:find"), {"q": text})


@pytest.fixture
def certificate(technician, reviewer, monkeypatch):
    monkeypatch.setattr(workflow, "certificate_pdf", lambda content, xml: b"%PDF-1.7 " + xml)
    return issued_certificate(technician, reviewer)


def listed(response):
    return {group.heading: [result.name for result in group.results] for group in response.context["groups"]}


def test_any_number_opens_its_record_whatever_its_capitals_and_spaces(find, certificate, technician):
    customer = make_customer(technician, "Zakłady Łódź")
    instrument = make_instrument(technician, serial_number="Ab 77-x", asset_number="ŻÓŁĆ/5", customer=customer)
    make_instrument(technician, serial_number="Ab 77-x2")
    standard = make_standard(technician, number="Św 12/A")
    calibration, procedure = certificate.calibration, draft_procedure(technician).procedure
    budget = calibration.points.get().revision.budget
    job = make_job(technician, [instrument], order_number="PO 4500-17")
    records = {
        job.number: job,
        f"{job.number}/1": job,
        "PO 4500-17": job,
        certificate.number: certificate,
        "Ab 77-x": instrument,
        "ŻÓŁĆ/5": instrument,
        "Zakłady Łódź": customer,
        standard.serial_number: standard,
        "Św 12/A": standard.standard_certificates.get(),
        f"Calibration {calibration.pk}": calibration,
        f"Procedure #{procedure.pk}": procedure,
        f"Budget {budget.pk}": budget,
    }

    for number, record in records.items():
        for typed in (number, number.lower(), f"\t{' '.join(number.upper())}\u00a0\r\n", f"\x02{number}\u200e"):
            assert find(typed).get("Location") == record.get_absolute_url(), typed


def test_a_scanned_code_opens_its_certificate_from_any_address(find, certificate):
    token = certificate.token
    codes = [
        certificate.content.verification_address,
        f"https://former.example:8443/l/{token}",
        f"]Q1https://former.example/l/{token}\r",  # a scanner may name the kind of code first
        f"https://former.example/l/{token}".swapcase(),  # Caps Lock
    ]

    assert [find(code).get("Location") for code in codes] == [certificate.get_absolute_url()] * 4
    assert "No certificate of this laboratory has the code" in visible(find("https://other.example/l/" + "a" * 22))


def test_several_matches_are_grouped_and_a_near_miss_is_never_opened(find, certificate, technician):
    number = certificate.calibration.pk
    make_instrument(technician, "Balance", serial_number=str(number))
    padded = make_instrument(technician, "Gauge", serial_number=f"00{number}")
    make_instrument(technician, "Pipette", serial_number="XK-4711")

    several = listed(find(str(number)))

    assert (several["Instruments"], several["Calibrations"]) == ([f"Balance ({number})"], [f"Calibration {number}"])
    assert find(f"00{number}")["Location"] == padded.get_absolute_url()
    assert listed(find("xk-47")) == {"Instruments": ["Pipette (XK-4711)"]}


def test_many_matches_give_a_short_page_with_no_more_queries(find, technician):
    def queries(text):
        with CaptureQueriesContext(connection) as made:
            find(text)
        return len(made)

    for name in "AB":
        make_instrument(technician, name, serial_number="none")
    with_few = queries("none"), queries("non")
    for name in "CDEFGHIJKL":
        make_instrument(technician, name, serial_number="none", customer=make_customer(technician, name))

    assert (queries("none"), queries("non")) == with_few
    assert len(listed(find("none"))["Instruments"]) == 8
    assert 'href="/instruments/?q=none"' in find("none").text


def test_odd_text_is_only_text(find, technician):
    make_instrument(technician, serial_number="A1")
    odd = ["", " ", "\x00", "%", "_", "A_", "\\", "*", "'; --", "9" * 30, "A" * 100_000, "ﷺ" * 200, "q " * 99, "<b>x"]

    assert [listed(find(text)) for text in odd] == [{}] * len(odd)
    assert "Nothing was found for “&lt;b&gt;x”" in find("<b>x").text


def test_the_icon_is_served_to_anyone(client):
    response = client.get("/favicon.ico")

    assert (response.status_code, response.content[:4]) == (200, b"\0\0\1\0")
