from datetime import date

import pytest
from django.urls import reverse

from tests.support.api import Script
from tests.support.calibrations import issued_calibration, micrometer_point
from tests.support.registry import certify, make_instrument
from uncertainty_app.calibrations import workflow
from uncertainty_app.registry.models import Instrument

# The error is (0.8 ± 1.2) µm.
PASSES, JUST_FAILS, FAILS = "±5", "1 to 9", "3 to 9"
MARCH, JUNE = date(2024, 3, 1), date(2024, 6, 1)


@pytest.fixture
def instrument(technician):
    return make_instrument(technician, "Worn micrometer", interval_months=12)


@pytest.fixture
def calibrate(technician, reviewer, revision, standard, instrument):
    def issued(day, found, left=None, **details):
        rows = [micrometer_point(standard, tolerance=found)]
        if left:
            rows.append(micrometer_point(standard, tolerance=left, stage="as_left"))
        options = {"revision": revision, "instrument": instrument, "calibrated_on": day}
        return issued_calibration(technician, reviewer, rows, **options, **details)

    return issued


@pytest.fixture
def amend(technician, reviewer, standard):
    def amended(calibration, tolerance):
        draft = workflow.start_amendment(technician, calibration, "Wrong tolerance")
        workflow.save_points(technician, draft, [micrometer_point(standard, tolerance=tolerance)])
        return workflow.mark_issued(reviewer, workflow.submit(technician, draft))

    return amended


def standing(instrument):
    instrument.refresh_from_db()
    return instrument.failure, instrument.due_on


@pytest.mark.parametrize(
    ("found", "left", "expected"),
    [
        (FAILS, None, ("fail", None)),
        (JUST_FAILS, None, ("conditional_fail", None)),
        ("±1.5", None, ("", date(2026, 1, 1))),
        (FAILS, PASSES, ("", date(2026, 1, 1))),
        (PASSES, FAILS, ("fail", None)),
    ],
)
def test_the_state_in_which_it_leaves_decides(calibrate, instrument, found, left, expected):
    calibrate(MARCH, found, left, decision_rule="four_state", recalibration_due=date(2026, 1, 1))
    assert standing(instrument) == expected


def test_a_failure_ends_the_earlier_due_date_and_withdrawal_undoes_each_step(calibrate, instrument, reviewer):
    calibrate(MARCH, PASSES)
    failed = calibrate(JUNE, FAILS)
    calibrate(date(2024, 1, 1), PASSES)  # an old record, entered late
    assert standing(instrument) == ("fail", JUNE)
    repaired = calibrate(date(2024, 7, 1), PASSES)
    assert standing(instrument) == ("", date(2025, 7, 1))
    workflow.mark_withdrawn(reviewer, repaired)
    assert standing(instrument) == ("fail", JUNE)
    workflow.mark_withdrawn(reviewer, failed)
    assert standing(instrument) == ("", date(2025, 3, 1))


def test_an_amendment_can_bring_a_failure_or_lift_it(calibrate, amend, instrument):
    failed = amend(calibrate(MARCH, PASSES), FAILS)
    assert standing(instrument) == ("fail", MARCH)
    amend(failed, PASSES)
    assert standing(instrument) == ("", date(2025, 3, 1))


def test_amending_a_failure_does_not_outdate_the_pass_of_the_same_day(calibrate, amend, instrument):
    failed = calibrate(MARCH, FAILS)
    calibrate(MARCH, PASSES)
    amend(failed, JUST_FAILS)
    assert standing(instrument) == ("", date(2025, 3, 1))


def test_a_failed_standard_is_marked_and_keeps_its_certificates_date(calibrate, instrument, technician):
    Instrument.objects.filter(pk=instrument.pk).update(is_standard=True)
    certify(technician, instrument, [])
    calibrate(MARCH, FAILS)
    assert standing(instrument) == ("fail", date(2099, 12, 31))


def test_every_list_shows_the_failure(calibrate, instrument, technician, client_of):
    calibrate(MARCH, FAILS)
    client, instruments = client_of(technician), reverse("registry:instruments")
    pages = ["/", instrument.get_absolute_url(), instrument.customer.get_absolute_url()]
    for address in [*pages, instruments, f"{instruments}?state=due", f"{instruments}?state=failed"]:
        assert client.get(address).text.count('state-fail">Failed<') == 1, address
    export = client.get(instruments, {"export": "csv", "state": "failed"}).content.decode().splitlines()
    assert [line.split(",")[-1] for line in export] == ["Failure", "Failed"]
    assert Script(technician)("GET", f"/instruments/{instrument.pk}").json()["failed_on"] == "2024-03-01"
