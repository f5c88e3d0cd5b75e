from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from tests.support.calibrations import draft_calibration
from tests.support.certificates import issue, issued_certificate, ready_laboratory
from tests.support.jobs import make_job
from tests.support.registry import make_customer, make_instrument
from tests.support.runs import finish_runs
from uncertainty_app.calibrations import workflow as calibrations
from uncertainty_app.certificates import workflow as certificates
from uncertainty_app.common.errors import Refused
from uncertainty_app.jobs import delivering, workflow
from uncertainty_app.jobs.contents import calibrations_of, certificate_of, certificates_of, items_of, job_of
from uncertainty_app.jobs.models import Job
from uncertainty_app.registry import workflow as registry
from uncertainty_app.registry.models import Customer, Instrument

pytestmark = pytest.mark.usefixtures("unprinted")


def days_ago(days):
    return timezone.localdate() - timedelta(days)


def state_of(job):
    return Job.objects.with_state().get(pk=job.pk).state


def submit(technician, calibration):
    finish_runs()
    calibration.refresh_from_db()
    return calibrations.submit(technician, calibration)


@pytest.fixture
def instrument(technician):
    return make_instrument(technician)


@pytest.fixture
def job(technician, instrument):
    return make_job(technician, [instrument], "Scratched", received_on=days_ago(3))


def test_the_state_follows_the_calibration_to_the_delivery(technician, reviewer, instrument, job):
    ready_laboratory()
    assert state_of(job) == "received"
    calibrations.delete_draft(technician, draft_calibration(technician, reviewer, instrument=instrument))
    assert state_of(job) == "received"
    calibration = draft_calibration(technician, reviewer, instrument=instrument)
    assert (state_of(job), job_of(calibration)) == ("in_progress", job)
    assert (calibration.received_on, calibration.item_condition) == (days_ago(3), "Scratched")
    submit(technician, calibration)
    assert state_of(job) == "in_review"
    with pytest.raises(Refused, match="not ready"):
        delivering.deliver(technician, job, job.items.all())
    calibrations.return_to_technician(reviewer, calibration, "Look again.")
    assert state_of(job) == "in_progress"
    certificate = issue(reviewer, submit(technician, calibration))
    assert (state_of(job), list(certificates_of(job))) == ("ready", [certificate])
    delivering.deliver(technician, job, job.items.all())
    assert state_of(job) == "delivered"
    assert not Job.objects.in_the_house().exists()


def test_an_item_follows_amendment_and_withdrawal(technician, reviewer, instrument, job):
    first = issued_certificate(technician, reviewer, instrument=instrument)
    abandoned = certificates.amend(technician, first, "A slip.")
    assert (state_of(job), list(calibrations_of(job))) == ("in_progress", [abandoned])
    assert list(certificates_of(job)) == [first] == [certificate_of(items_of(job).get())]
    calibrations.delete_draft(technician, abandoned)
    assert (state_of(job), list(calibrations_of(job))) == ("ready", [first.calibration])
    second = issue(reviewer, submit(technician, certificates.amend(technician, first, "A slip.")))
    first.calibration.refresh_from_db()
    assert (list(certificates_of(job)), job_of(first.calibration)) == ([second], job)
    certificates.withdraw(reviewer, second, "The standard was damaged.")
    assert (state_of(job), list(certificates_of(job))) == ("in_progress", [])
    again = draft_calibration(technician, reviewer, instrument=instrument)
    assert list(calibrations_of(job)) == [again]


def test_a_draft_joins_only_the_job_that_it_is_for(technician, reviewer, instrument):
    begun = draft_calibration(technician, reviewer, instrument=instrument)
    job = make_job(technician, [instrument])
    assert job_of(begun) == job
    assert job_of(draft_calibration(technician, reviewer, instrument=instrument)) is None
    calibrations.delete_draft(technician, begun)
    assert job_of(draft_calibration(technician, reviewer, instrument=instrument, calibrated_on=days_ago(400))) is None


def test_a_job_that_is_entered_late_takes_up_a_certificate_since_its_receipt(technician, reviewer, instrument):
    certificate = issued_certificate(technician, reviewer, instrument=instrument, calibrated_on=days_ago(2))
    later = make_job(technician, [instrument], received_on=days_ago(1))
    assert state_of(later) == "received"
    workflow.cancel_job(technician, later, "The wrong day.")
    assert list(certificates_of(make_job(technician, [instrument], received_on=days_ago(3)))) == [certificate]


def test_a_job_finishes_in_parts_without_any_calibration(technician, reviewer, instrument, job):
    [second] = workflow.add_items(technician, job, [Instrument(name="Gauge", serial_number="G1")])
    draft = draft_calibration(technician, reviewer, instrument=instrument)
    first = job.items.first()
    with pytest.raises(Refused, match="Say why"):
        workflow.return_uncalibrated(technician, first, " ")
    workflow.return_uncalibrated(technician, first, "The spindle is bent.")
    workflow.calibrate_after_all(technician, first)
    assert job_of(draft) == job
    workflow.return_uncalibrated(technician, first, "The spindle is bent.")
    delivery = delivering.deliver(technician, job, [first])
    assert (str(delivery), state_of(job), job_of(draft)) == (f"{job}/1", "received", None)
    with pytest.raises(Refused, match="already been delivered"):
        delivering.deliver(technician, job, [first])
    with pytest.raises(Refused, match="has a delivery"):
        workflow.cancel_job(technician, job, "No order.")
    delivering.undo_delivery(technician, delivery)
    workflow.remove_item(technician, second)
    assert str(delivering.deliver(technician, job, [first])) == f"{job}/2"
    assert state_of(job) == "delivered"


def test_an_instrument_is_in_one_open_job_and_numbers_have_no_gaps(technician, instrument, job):
    with pytest.raises(Refused, match=f"already in job {job}"):
        make_job(technician, [instrument])
    workflow.cancel_job(technician, job, "Entered twice.")
    second = make_job(technician, [instrument])
    year = timezone.localdate().year
    assert [job.number, second.number] == [f"J-{year}-0001", f"J-{year}-0002"]
    assert state_of(job) == "cancelled"
    with pytest.raises(Refused, match=f"already in job {second}"):
        workflow.reopen_job(technician, job)
    with pytest.raises(Refused, match="rely on it"):
        registry.delete(technician, instrument)


def test_corrections_reach_the_drafts(technician, reviewer, instrument, job):
    draft = draft_calibration(technician, reviewer, instrument=instrument)
    workflow.set_condition(technician, job.items.get(), "Rusty")
    job.received_on = days_ago(5)
    workflow.update_job(technician, job)
    draft.refresh_from_db()
    assert (draft.item_condition, draft.received_on) == ("Rusty", days_ago(5))


def test_another_customer_takes_along_only_instruments_with_no_past(technician, reviewer, instrument, job):
    job.customer = make_customer(technician, "Sample works")
    workflow.update_job(technician, job)
    instrument.refresh_from_db()
    assert instrument.customer == job.customer
    issued_certificate(technician, reviewer, instrument=instrument)
    job.customer = make_customer(technician)
    with pytest.raises(Refused, match="has other records"):
        workflow.update_job(technician, job)
    with pytest.raises(Refused, match="valid certificate"):
        workflow.remove_item(technician, job.items.get())


def test_a_refused_job_leaves_nothing(technician, viewer, instrument):
    with pytest.raises(Refused, match="does not belong"):
        make_job(technician, [Instrument(name="Gauge", serial_number="G1"), instrument], customer=Customer(name="New"))
    with pytest.raises(PermissionDenied):
        make_job(viewer, [instrument])
    assert (Job.objects.count(), Instrument.objects.count(), Customer.objects.count()) == (0, 1, 1)


def test_an_item_waits_again_if_a_restore_dropped_its_amendment(technician, reviewer, instrument, job):
    replaced = issued_certificate(technician, reviewer, instrument=instrument).calibration
    calibrations.mark_ended_again(replaced, replaced.State.SUPERSEDED, "Carried over a restore")
    assert state_of(job) == "in_progress"
    with pytest.raises(Refused, match="not ready"):
        delivering.deliver(technician, job, job.items.all())
    assert job_of(draft_calibration(technician, reviewer, instrument=instrument)) == job
