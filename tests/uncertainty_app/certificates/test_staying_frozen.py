import json
from pathlib import Path

import pytest
from django.db.models import ProtectedError
from django.urls import reverse

from tests.support.budgets import edit_draft
from tests.support.calibrations import micrometer_point
from tests.support.certificates import (
    CALLIPER_READINGS,
    at,
    issue,
    issued_certificate,
    one_input,
    ready_laboratory,
    recompute,
    submitted_calliper,
    submitted_with,
    text_of,
)
from tests.support.runs import finish_runs
from uncertainty_app.budgets import workflow as budgets
from uncertainty_app.budgets.models import Budget
from uncertainty_app.certificates.content import Content
from uncertainty_app.certificates.dcc.document import certificate_xml
from uncertainty_app.certificates.models import Certificate, Document
from uncertainty_app.certificates.printing.document import certificate_pdf
from uncertainty_app.common.errors import Refused
from uncertainty_app.registry import workflow as registry
from uncertainty_app.registry.models import Capability, StandardCertificate


def test_later_edits_leave_the_certificate_as_it_was(
    technician, reviewer, viewer, client_of, django_assert_num_queries
):
    calibration = submitted_calliper(technician, reviewer, decision_rule="four_state", budget_annex=True)
    certificate = issue(reviewer, calibration)
    client = client_of(viewer)

    def downloads():
        return [
            client.get(reverse(f"certificates:{name}", args=[certificate.pk])).content
            for name in ("pdf", "xml", "data")
        ]

    before = downloads()
    administrator = ready_laboratory(name="Edited laboratory", accreditation_number="")
    reference = StandardCertificate.objects.get()
    for record, save in (
        (calibration.instrument.customer, registry.save_customer),
        (calibration.instrument, registry.save_instrument),
        (reference.standard, registry.save_instrument),
    ):
        record.name = "Edited"
        save(technician, record)
    reference.number = "Edited"
    values = [
        {"nominal": size, "value": f"{size}.1", "unit": "mm", "U": "9 µm", "k": "2"} for size in CALLIPER_READINGS
    ]
    registry.save_standard_certificate(technician, reference, values, "Miscopied.")
    for capability in Capability.objects.all():
        registry.delete(administrator, capability)
    revision = budgets.new_revision(technician, Budget.objects.get())
    edit_draft(technician, revision, {"δl_M": {"half_width": "99"}}, title="Edited")
    budgets.submit(technician, revision)
    finish_runs()
    budgets.approve(reviewer, revision)
    reviewer.full_name = "Edited"
    reviewer.save_as(administrator)

    assert downloads() == before
    assert "Edited" not in client.get(certificate.get_absolute_url()).text
    with django_assert_num_queries(0):
        content = Content.model_validate_json(before[2])
        assert [result.agrees for result in recompute(content)] == [True] * 6
        assert certificate_xml(content) == before[1]
        assert text_of(certificate_pdf(content, before[1])) == text_of(before[0])

    with pytest.raises(Refused, match="cannot be deleted"):
        registry.delete(technician, reference)
    for relied_on in (calibration, calibration.instrument, reference.standard, reviewer):
        with pytest.raises(ProtectedError):
            relied_on.delete()


@pytest.mark.usefixtures("unprinted")
def test_an_issued_certificate_cannot_be_changed_or_deleted(technician, reviewer):
    certificate = issued_certificate(technician, reviewer)
    document = Document.objects.get()
    certificate.number, document.pdf = "Another", b"Another"
    for attempt in (certificate.save, certificate.delete, document.save, document.delete):
        with pytest.raises(Refused, match="never changed"):
            attempt()
    with pytest.raises(ProtectedError):
        Certificate.objects.all().delete()


@pytest.mark.usefixtures("unprinted")
def test_recomputing_notices_a_figure_that_does_not_follow_from_the_readings(technician, reviewer, client_of):
    certificate = issued_certificate(technician, reviewer, [micrometer_point(tolerance="±2")])
    client, address = client_of(reviewer), reverse("certificates:recompute", args=[certificate.pk])
    assert "Every result is the same" in client.get(address).text

    stored = json.loads(Document.objects.get().content)
    (point,) = stored["sections"][0]["points"]
    point["k"] = "2.00"
    point["conformity"]["probability"] += 1e-6  # below what is printed
    Document.objects.update(content=json.dumps(stored), pdf=b"damaged")
    page = client.get(address)
    assert "1 result differs" in page.text
    assert page.context["rows"][0][1].differences == ["k"]
    assert "no longer matches its SHA-256" in page.text


@pytest.mark.usefixtures("unprinted")
def test_a_sampled_result_is_recomputed_from_its_seed_in_the_background(technician, reviewer, viewer, client_of):
    ready_laboratory()
    square = one_input(model="A = x^2", unit="m²", input_unit="m")
    certificate = issue(reviewer, submitted_with(technician, reviewer, [(square, [at("1", "1 m²")])]))
    (point,) = certificate.content.points
    assert point.budget["monte_carlo"]["seed"] == point.evaluation["methods"]["monte_carlo"]["seed"]

    client, address = client_of(viewer), reverse("certificates:recompute", args=[certificate.pk])
    assert "Repeat the runs" in client.get(address).text
    assert "runs under way: 1" in client.post(address, follow=True).text
    finish_runs()
    assert "Every result is the same" in client.get(address).text


def test_content_of_the_first_format_can_still_be_read_and_recomputed():
    content = Content.model_validate_json(Path(__file__).with_name("content-format-1.json").read_bytes())
    (result,) = recompute(content)
    assert (result.again.estimate, result.again.U, result.again.k, result.agrees) == ("0.8", "1.2", "2.26", True)
