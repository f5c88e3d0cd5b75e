import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from tests.support.budgets import approved_budget
from tests.support.calibrations import micrometer_on_a_standard, micrometer_point
from tests.support.certificates import amended, issued_certificate, ready_laboratory, visible
from tests.support.registry import make_customer, make_instrument, make_standard
from uncertainty_app.certificates import workflow

pytestmark = pytest.mark.usefixtures("unprinted")


def test_the_public_page_shows_a_stranger_the_status_and_nothing_of_the_work(technician, reviewer, client, settings):
    settings.PUBLIC_URL = "https://laboratory.example"
    first = issued_certificate(technician, reviewer)
    path = first.content.verification_address.removeprefix("https://laboratory.example")
    assert re.fullmatch(r"/verify/[\w-]{22}", path)
    facts = f"Number {first.number} Date of issue {first.issued_on} "
    assert f"Status Valid {facts}" in visible(client.get(path))

    second = amended(technician, reviewer, first, reason="A private reason")
    workflow.withdraw(reviewer, second, "A private reason")
    for certificate, status in ((first, "Replaced"), (second, "Withdrawn")):
        page = client.get(reverse("certificates:verify", args=[certificate.token]))
        assert f"Status {status} Number {certificate.number}" in visible(page)
        assert f"Issued by Sample laboratory SHA-256 {certificate.sha256}" in visible(page)
        assert not re.search("customer|micrometer|SN-|µm|private|technician|reviewer|/certificates/\\d", page.text)
        assert "no-store" in page.headers["Cache-Control"]
    for guess in ("1", first.token[:-1], first.token.swapcase()):
        assert client.get(f"/verify/{guess}").status_code == 404


def test_a_standard_lists_the_certificates_that_relied_on_it(technician, reviewer, viewer, client_of):
    blocks, thermometer, unused = (make_standard(technician, name=name) for name in ("Blocks", "Thermometer", "Unused"))
    revision = approved_budget(technician, reviewer, micrometer_on_a_standard())
    by_value = issued_certificate(technician, reviewer, [micrometer_point(blocks)] * 2, revision=revision)
    by_both = issued_certificate(
        technician, reviewer, [micrometer_point(blocks)], revision=revision, standards=[thermometer]
    )
    client = client_of(viewer)
    for standard, expected in ((blocks, [by_both, by_value]), (thermometer, [by_both]), (unused, [])):
        assert list(client.get(reverse("certificates:of_standard", args=[standard.pk])).context["newest"]) == expected
        register = client.get(reverse("certificates:list"), {"standard": standard.pk})
        assert list(register.context["table"].data) == expected


def test_the_register_is_searched_filtered_and_exported_in_a_fixed_number_of_queries(technician, reviewer, client_of):
    client, address = client_of(reviewer), reverse("certificates:list")
    assert "No certificate has been issued yet" in client.get(address).text
    counts, certificates = [], []
    for name in ("Łódź works", "=Other"):
        instrument = make_instrument(technician, customer=make_customer(technician, name))
        certificates.append(issued_certificate(technician, reviewer, instrument=instrument))
        with CaptureQueriesContext(connection) as queries:
            client.get(address)
        counts.append(len(queries))
    assert counts[0] == counts[1]
    first, second = certificates
    workflow.withdraw(reviewer, second, "Void")

    def found(**query):
        return list(client.get(address, query).context["table"].data)

    assert (found(), found(sort="number")) == ([second, first], [first, second])
    assert found(q="łódź micrometer") == found(q=first.number) == found(status="valid") == [first]
    assert (found(since=first.issued_on), found(until="2000-01-01")) == ([second, first], [])
    exported = client.get(address, {"export": "csv", "q": "łódź"}).content.decode("utf-8-sig")
    assert all(words in exported for words in (first.number, "Łódź works", first.issued_on.isoformat(), "Valid"))


@pytest.mark.parametrize("query", ["standard=x", f"standard={10**30}", "since=never", "status=%00", "sort=token"])
def test_a_mangled_address_does_not_break_the_register(viewer, client_of, query):
    assert client_of(viewer).get(f"{reverse('certificates:list')}?{query}").status_code == 200


def test_a_download_is_named_for_its_number(technician, reviewer, client_of):
    ready_laboratory(numbering_pattern="L1/M/{number}")
    certificate = issued_certificate(technician, reviewer)
    for extension in ("pdf", "xml"):
        answer = client_of(technician).get(reverse(f"certificates:{extension}", args=[certificate.pk]))
        assert answer.headers["Content-Disposition"] == f'attachment; filename="L1-M-1.{extension}"'
        assert answer.content == getattr(certificate, extension)
