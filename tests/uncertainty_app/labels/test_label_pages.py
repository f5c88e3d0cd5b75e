import pytest
from django.urls import reverse

from tests.support.budgets import approved_budget
from tests.support.certificates import amended, at, issued_certificate, one_input, pages_of, text_of, visible
from tests.support.jobs import make_job
from tests.support.registry import make_instrument
from uncertainty_app.certificates import workflow
from uncertainty_app.certificates.content import Content
from uncertainty_app.certificates.models import Document
from uncertainty_app.jobs.models import JobItem
from uncertainty_app.labels.content import label_of
from uncertainty_app.registry.workflow import save_instrument

PASSING, FAILING = at("1", tolerance="-10 to 10"), at("1", tolerance="20 to 30")


@pytest.fixture
def issue(technician, reviewer, monkeypatch):
    monkeypatch.setattr(workflow, "certificate_pdf", lambda content, xml: b"%PDF-1.7 " + xml)
    revision = approved_budget(technician, reviewer, one_input(), "Length")
    return lambda rows=(PASSING,), **details: issued_certificate(
        technician, reviewer, list(rows), revision=revision, **details
    )


def address(*certificates, route="labels:choose", **query):
    return reverse(route, query={"id": [certificate.pk for certificate in certificates], **query})


def test_a_label_says_what_was_issued_and_not_what_the_register_says_today(issue, technician, client_of):
    instrument = make_instrument(technician, serial_number="AS-ISSUED", interval_months=12)
    certificate = issue(instrument=instrument, language="pl")
    instrument.refresh_from_db()
    instrument.serial_number = "RETYPED"
    save_instrument(technician, instrument)

    text = text_of(client_of(technician).post(address(certificate), {"format": "zebra-2x1"}, follow=True).content)

    assert instrument.due_on  # from its interval, which nobody agreed with the customer
    day = certificate.calibrated_on
    assert text == f"WZORCOWANO S/N AS-ISSUED Świad. {certificate.number} Data {day} Sample laboratory"


def test_an_item_is_labelled_as_it_leaves(issue):
    failed = label_of(issue([FAILING], recalibration_due="2099-01-01"))
    mended = label_of(issue([FAILING, PASSING | {"stage": "as_left"}], recalibration_due="2099-01-01"))

    assert (failed.heading, len(failed.facts)) == ("FAILED", 2)
    assert (mended.heading, mended.notes, mended.facts[2].value) == ("CALIBRATED", ["after adjustment"], "2099-01-01")


def test_a_failure_is_seen_in_content_that_states_no_outcome_as_that_of_release_1_0_0(issue, monkeypatch):
    certificate = issue([FAILING])
    old = certificate.content.model_dump() | {"outcome": None, "recalibration_on": "2099-01-01"}
    monkeypatch.setattr(certificate, "sound", lambda part: Content.model_validate(old).model_dump_json())

    label = label_of(certificate)

    assert (label.heading, len(label.facts)) == ("FAILED", 2)


def test_a_certificate_that_is_no_longer_valid_gets_no_label_and_its_old_one_says_so(
    issue, technician, reviewer, client, client_of
):
    replaced, withdrawn = issue(), issue()
    codes = [label_of(certificate).address for certificate in (replaced, withdrawn)]
    valid = amended(technician, reviewer, replaced, remarks="Corrected.")
    workflow.withdraw(reviewer, withdrawn, "The wrong item.")
    staff, all_three = client_of(technician), address(replaced, withdrawn, valid)

    page = visible(staff.get(all_three))
    [only] = pages_of(staff.post(all_three, {"format": "zebra-2x1"}, follow=True).content)

    assert f"gets no label: {replaced.number} (replaced); {withdrawn.number} (withdrawn)." in page
    assert valid.number in only
    assert staff.get(address(withdrawn, route="labels:pdf", format="zebra-2x1")).status_code == 409
    assert f"It was replaced by {valid.number}" in visible(staff.get(codes[0], follow=True))
    assert "has been withdrawn" in visible(staff.get(codes[1], follow=True))
    assert "A corrected certificate has taken its place" in visible(client.get(codes[0], follow=True))
    assert "Do not rely on it" in visible(client.get(codes[1], follow=True))


def test_a_new_label_carries_the_address_of_today(issue, settings):
    certificate = issue()
    settings.PUBLIC_URL = "https://moved.example"

    assert label_of(certificate).address == f"https://moved.example/l/{certificate.token}"


def test_the_sheet_and_its_next_free_position_are_remembered(issue, viewer, client_of):
    client, both = client_of(viewer), address(issue(), issue())

    client.post(both, {"format": "avery-l7160", "first_position": 21})

    assert client.get(both).context["form"].initial == {"format": "avery-l7160", "first_position": 2}


def test_slips_are_named(issue, viewer, client_of):
    instrument = issue(calibrated_on="2025-01-01").calibration.instrument
    older, newer = instrument.calibrations.get().certificate, issue(instrument=instrument)
    client = client_of(viewer)
    client.cookies["plateau_labels"] = "format=gone&first_position=x"

    assert "Has a newer certificate" in visible(client.get(address(older)))
    assert "Has a newer certificate" not in visible(client.get(address(newer)))
    assert "Choose the roll or sheet" in visible(client.post(address(newer)))
    assert "has 21 labels" in visible(client.post(address(newer), {"format": "avery-l7160", "first_position": 22}))
    assert client.post(address(newer), {"format": "zebra-2x1", "first_position": "x"}).status_code == 302
    Document.objects.filter(certificate=newer).update(content="{}")
    assert "is damaged" in visible(client.get(address(newer, route="labels:pdf", format="zebra-2x1")))
    assert "At most 200" in visible(client.get(address(id=range(1, 202))))


def test_a_jobs_labels_come_in_the_order_of_its_items(issue, technician, client_of):
    instruments = [make_instrument(technician, serial_number=serial) for serial in ("FIRST", "SECOND", "WAITING")]
    job = make_job(technician, instruments)
    client = client_of(technician)
    assert address(job=job.pk) not in client.get(job.get_absolute_url()).text
    for instrument in (instruments[1], instruments[0]):
        JobItem.objects.filter(instrument=instrument).update(calibration=issue(instrument=instrument).calibration)
    assert address(job=job.pk) in client.get(job.get_absolute_url()).text

    first, second = pages_of(client.post(address(job=job.pk), {"format": "zebra-2x1"}, follow=True).content)

    assert "S/N FIRST" in first
    assert "S/N SECOND" in second
    assert "One instrument of this job has no valid certificate" in visible(client.get(address(job=job.pk)))
