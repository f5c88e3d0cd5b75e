import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from tests.support.budgets import approved_budget
from tests.support.calibrations import (
    draft_calibration,
    micrometer_on_a_standard,
    micrometer_point,
    submitted_calibration,
)
from tests.support.registry import make_capability, make_instrument, make_standard
from uncertainty_app.common.errors import Refused
from uncertainty_app.registry import workflow
from uncertainty_app.registry.models import CertifiedValue, Customer, Instrument


def test_what_nothing_relies_on_is_deleted_with_a_trace(technician, client_of):
    standard, client = make_standard(technician), client_of(technician)
    url = reverse("registry:standard_certificate_delete", args=[standard.standard_certificates.get().pk])
    page = client.post(url, follow=True)
    assert "Certified value 20 removed" in page.text
    assert page.context["instrument"].due_on is None
    client.post(reverse("registry:instrument_delete", args=[standard.pk]))
    assert not Instrument.objects.exists()
    assert {model.history.latest().history_user for model in (Instrument, CertifiedValue)} == {technician}


def test_a_calibration_keeps_its_instrument_and_the_instrument_its_customer(technician, reviewer, client_of):
    instrument, client = draft_calibration(technician, reviewer).instrument, client_of(technician)
    for route, record in (("instrument_delete", instrument), ("customer_delete", instrument.customer)):
        page = client.post(reverse(f"registry:{route}", args=[record.pk]), follow=True)
        assert "cannot be deleted" in page.text
        assert not page.context["can_delete"]
    assert (Instrument.objects.count(), Customer.objects.count()) == (1, 1)


def test_a_submitted_calibration_keeps_the_standard_its_certificate_and_its_values(technician, reviewer):
    standard = make_standard(technician)
    revision = approved_budget(technician, reviewer, micrometer_on_a_standard())
    submitted_calibration(technician, reviewer, [micrometer_point(standard)], revision=revision)
    certificate = standard.standard_certificates.get()
    for record in (certificate, standard):
        with pytest.raises(Refused, match="cannot be deleted"):
            workflow.delete(technician, record)
    with pytest.raises(Refused, match="corrected but not removed"):
        workflow.save_standard_certificate(technician, certificate, [])
    standard.is_standard = False
    with pytest.raises(Refused, match="stays one"):
        workflow.save_instrument(technician, standard)
    assert CertifiedValue.objects.get().value == "20.0002"


def test_deleting_needs_the_role_that_made_the_record(viewer, reviewer, administrator):
    for user, record in ((viewer, make_instrument(reviewer)), (reviewer, make_capability(administrator))):
        with pytest.raises(PermissionDenied):
            workflow.delete(user, record)
