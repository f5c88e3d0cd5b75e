"""What a certificate prints about the item, the customer and the technician is frozen at submission."""

import pytest
from django.urls import reverse

from calculations.tables.registers.reader import RegisterRow
from tests.support.calibrations import submitted_calibration
from tests.support.certificates import issue, ready_laboratory
from tests.support.registry import make_customer, make_instrument
from uncertainty_app.calibrations import workflow as calibrations
from uncertainty_app.certificates import workflow
from uncertainty_app.certificates.freezing import freeze
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.common.errors import Refused
from uncertainty_app.imports.workflow import import_records
from uncertainty_app.registry.models import Customer, Instrument

pytestmark = pytest.mark.usefixtures("unprinted")


@pytest.fixture
def submitted(technician, reviewer):
    ready_laboratory()
    instrument = make_instrument(technician, serial_number="A-123", asset_number="7")
    return submitted_calibration(technician, reviewer, instrument=instrument)


def test_every_printed_field_blocks_issue_until_it_is_changed_back(submitted, reviewer):
    content = freeze(submitted)
    item = content.item.model_dump(exclude={"condition", "identifier"}).keys() | {"asset_number"}
    printed = [(submitted.instrument, name) for name in item]
    printed += [(submitted.instrument.customer, name) for name in content.customer.model_dump()]
    printed += [(submitted.technician, "full_name")]
    for record, name in printed:
        stored = type(record).objects.filter(pk=record.pk)
        stored.update(**{name: "XY"})
        with pytest.raises(Refused, match=r"has changed since submission, from .* to “XY”"):
            issue(reviewer, submitted)
        assert freeze(submitted) == content
        stored.update(**{name: getattr(record, name)})
    assert issue(reviewer, submitted).identification == "A-123, 7"


def test_the_reviewer_who_edits_the_instrument_is_told_what_changed(submitted, reviewer, client_of):
    client, other = client_of(reviewer), make_customer(reviewer, "Other works", address="Elsewhere")
    typed = {"name": "Outside micrometer", "serial_number": "A-132", "asset_number": "7", "customer": other.pk}
    client.post(reverse("registry:instrument_edit", args=[submitted.instrument_id]), typed)

    page = client.get(reverse("certificates:issue", args=[submitted.pk]))

    assert page.context["obstacles"] == [
        "The instrument’s serial number has changed since submission, from “A-123” to “A-132”.",
        "The customer has changed since submission, from “Sample customer” to “Other works”.",
    ]
    client.post(
        page.request["PATH_INFO"], page.context["seen"].initial | {"acknowledged": page.context["warning_keys"]}
    )
    assert not Certificate.objects.exists()


def test_an_imported_list_blocks_issue_until_it_is_submitted_again(submitted, technician, reviewer):
    row = RegisterRow(2, {"name": "Sample customer", "address": "9 New Road"}, [])
    import_records(reviewer, [row], Customer, update=True, source="customers.csv")
    with pytest.raises(Refused, match="customer’s address has changed"):
        issue(reviewer, submitted)
    calibrations.return_to_technician(reviewer, submitted, "They have moved.")
    assert issue(reviewer, calibrations.submit(technician, submitted)).content.customer.address == "9 New Road"


def test_what_is_not_printed_may_change(submitted, reviewer):
    Instrument.objects.update(notes="Scratched box", interval_months=6)
    Customer.objects.update(address="2 Sample Road\r\n00-002 Sampletown")  # as a form sends it back
    assert issue(reviewer, submitted).is_valid


def test_an_amendment_is_frozen_when_it_is_submitted(submitted, technician, reviewer):
    amendment = workflow.amend(reviewer, issue(reviewer, submitted), "Wrong serial number")
    Instrument.objects.update(serial_number="A-124")
    calibrations.submit(technician, amendment)
    Instrument.objects.update(customer=None)
    with pytest.raises(Refused) as refusal:
        issue(reviewer, amendment)
    assert "to the laboratory itself" in str(refusal.value)
    assert "serial" not in str(refusal.value)


def test_a_change_while_it_renders_blocks_issue(submitted, reviewer, monkeypatch):
    def render(content, xml):
        Instrument.objects.update(serial_number="B-1")
        return b"%PDF"

    monkeypatch.setattr(workflow, "certificate_pdf", render)
    with pytest.raises(Refused, match="serial number has changed"):
        issue(reviewer, submitted)
