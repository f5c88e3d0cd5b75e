from datetime import date

import pytest
from django.urls import reverse

from tests.support.budgets import approved_budget
from tests.support.calibrations import draft_calibration, micrometer_on_a_standard, micrometer_point
from tests.support.certificates import issue, ready_laboratory, warning_keys
from tests.support.registry import make_customer, make_instrument, make_standard
from tests.support.runs import finish_runs
from uncertainty_app.calibrations import workflow as calibrations
from uncertainty_app.calibrations.models import Acknowledgement
from uncertainty_app.certificates import workflow
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.common.errors import Refused
from uncertainty_app.registry.models import Instrument

pytestmark = pytest.mark.usefixtures("unprinted")
COMPLETE = {"conditions": "20 °C", "item_condition": "In working order", "received_on": date(2025, 3, 3)}


@pytest.fixture
def submit(technician, reviewer):
    """Without arguments, a calibration that has nothing to warn of."""
    ready_laboratory()
    standard = make_standard(technician)
    revision = approved_budget(technician, reviewer, micrometer_on_a_standard())

    def submitted(customer=None, item=None, point=None, **details):
        owner = make_customer(technician, **{"contact": "Sample contact"} | (customer or {}))
        instrument = make_instrument(technician, **{"customer": owner} | (item or {}))
        rows = [micrometer_point(standard, **{"tolerance": "±4.25"} | (point or {}))]
        details = COMPLETE | details
        draft = draft_calibration(technician, reviewer, rows, revision=revision, instrument=instrument, **details)
        finish_runs()
        return calibrations.submit(technician, draft)

    return submitted


def codes(calibration):
    return [warning.code for warning in calibrations.warnings_of(calibration)]


def test_without_warnings_the_page_shows_the_tolerance_and_asks_for_no_tick(submit, reviewer, client_of):
    client, address = client_of(reviewer), reverse("certificates:issue", args=[submit().pk])
    page = client.get(address)
    assert "±4.25" in page.text
    assert 'name="acknowledged"' not in page.text
    client.post(address, page.context["seen"].initial)
    assert (Certificate.objects.count(), Acknowledgement.objects.count()) == (1, 0)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"customer": {"address": ""}}, ["no_customer_address"]),
        ({"customer": {"contact": ""}}, ["no_customer_contact"]),
        ({"customer": {"contact": "", "phone": "123"}}, []),
        ({"item": {"serial_number": ""}}, ["no_identification"]),
        ({"item_condition": ""}, ["no_item_condition"]),
        ({"conditions": ""}, ["no_conditions"]),
        ({"received_on": None}, ["no_receipt_date"]),
        ({"received_on": None, "place": "On site"}, []),
        ({"received_on": None, "item": {"customer": None}}, []),
        ({"point": {"stage": "as_left"}}, ["no_as_found"]),
        ({"point": {"tolerance": "±1.3"}, "decision_rule": "guard_band", "guard_factor": "2"}, ["guard_bands_overlap"]),
    ],
)
@pytest.mark.one_database
def test_what_a_certificate_needs_is_not_left_out_in_silence(submit, changes, expected):
    assert codes(submit(**changes)) == expected


def test_each_warning_must_be_acknowledged_and_is_then_on_record(submit, reviewer, client_of):
    calibration = submit(customer={"address": ""}, point={"readings": {"l": ["20.001", "20.0012"]}})
    warnings, keys = calibrations.warnings_of(calibration), warning_keys(calibration)
    assert {"few_readings", "no_customer_address"} <= set(codes(calibration))
    for partial in ([], keys[1:], keys[:-1]):
        with pytest.raises(Refused, match="not acknowledged every warning"):
            workflow.issue(reviewer, calibration, acknowledged=partial)

    workflow.issue(reviewer, calibration, acknowledged=keys)

    recorded = calibration.acknowledgements.values_list("reviewer", "code", "message")
    assert list(recorded) == [(reviewer.pk, warning.code, warning.message) for warning in warnings]
    page, history = client_of(reviewer).get(calibration.get_absolute_url()).text.split("History of changes")
    assert "Acknowledged by Sample reviewer" in page
    assert "The customer has no address." in page
    assert "The customer has no address." in history


def test_a_warning_that_appears_after_the_page_was_opened_is_not_acknowledged(submit, reviewer, client_of):
    client, address = client_of(reviewer), reverse("certificates:issue", args=[submit(conditions="").pk])
    page = client.get(address).context
    Instrument.objects.filter(is_standard=True).update(retired=True)

    answer = client.post(address, page["seen"].initial | {"acknowledged": page["warning_keys"]}, follow=True)

    assert "not acknowledged every warning. The standard Gauge block set" in answer.text
    assert not Certificate.objects.exists()


def test_a_warning_that_appears_while_it_renders_is_not_acknowledged(submit, reviewer, monkeypatch):
    def render(content, xml):
        Instrument.objects.filter(is_standard=True).update(failure="fail", failed_on=date(2025, 1, 2))
        return b"%PDF"

    monkeypatch.setattr(workflow, "certificate_pdf", render)
    with pytest.raises(Refused, match="failed its own calibration on 2025-01-02"):
        issue(reviewer, submit())


def test_a_point_frozen_without_its_warning_still_gets_it(submit):
    calibration = submit(point={"readings": {"l": ["20.001", "20.0012"]}})
    calibration.points.update(stated=calibration.points.get().stated | {"warnings": []})
    assert "few_readings" in codes(calibration)


def test_a_failed_item_is_not_promised_the_agreed_date_of_recalibration(submit, reviewer):
    agreed = date(2099, 1, 1)
    failing = submit(point={"tolerance": "2 to 9"}, recalibration_due=agreed)
    assert codes(failing) == ["recalibration_left_out"]
    assert issue(reviewer, failing).content.recalibration_on is None
    assert issue(reviewer, submit(recalibration_due=agreed)).content.recalibration_on == agreed
