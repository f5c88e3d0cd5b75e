from datetime import timedelta

import pytest
from django.utils import timezone

from tests.support.calibrations import submitted_calibration
from tests.support.certificates import issue, issued_certificate, ready_laboratory, warning_keys
from uncertainty_app.calibrations.workflow import warnings_of
from uncertainty_app.certificates import workflow
from uncertainty_app.certificates.integrity.carrying_over import record_restore
from uncertainty_app.certificates.integrity.workflow import confirm_last_number
from uncertainty_app.common.errors import Refused
from uncertainty_app.ledger import chain

pytestmark = pytest.mark.usefixtures("unprinted")


def about_the_clock(calibration):
    return [warning.code for warning in warnings_of(calibration) if warning.code.startswith("clock")]


def test_a_jump_of_the_clock_is_asked_about_once(technician, reviewer, monkeypatch):
    issued_certificate(technician, reviewer)
    first, second, third = (submitted_calibration(technician, reviewer) for _ in range(3))
    seen_before, now = warning_keys(first), timezone.now()

    def move_clock(**by):
        monkeypatch.setattr(timezone, "now", lambda: now + timedelta(**by))

    for harmless in ({"minutes": -5}, {"days": 45}):
        move_clock(**harmless)
        assert about_the_clock(first) == []
    move_clock(hours=-1)
    assert about_the_clock(first) == ["clock_set_back"]

    move_clock(days=4000)
    with pytest.raises(Refused, match="Is today"):
        workflow.issue(reviewer, first, acknowledged=seen_before)
    issue(reviewer, first)
    assert first.acknowledgements.filter(code="clock_far_ahead").exists()
    assert about_the_clock(second) == []

    move_clock(minutes=1)
    assert about_the_clock(second) == ["clock_set_back"]
    issue(reviewer, second)
    assert about_the_clock(third) == []


@pytest.mark.parametrize(
    ("pattern", "typed", "following"),
    [
        ("{year}/{number:4}", "%Y/41", "%Y/0042"),
        ("{year}/{number:4}", "2001/0041", "%Y/0001"),
        ("{year}/{number:4}", "", "%Y/0001"),
        ("(C.{yy}{month}{number:3})-{yy}", "(C.%y%m999)-%y", "(C.%y%m1000)-%y"),
    ],
)
def test_the_numbers_go_on_from_the_one_that_is_confirmed(db, pattern, typed, following):
    administrator, today = ready_laboratory(numbering_pattern=pattern), timezone.localdate()
    record_restore("", needs_confirming=True, made_at=chain.moment_text())
    confirm_last_number(administrator, today.strftime(typed))
    assert workflow.next_number() == today.strftime(following)


def test_a_slip_in_the_last_number_is_refused(technician, reviewer):
    number = issued_certificate(technician, reviewer).number
    administrator = ready_laboratory()
    record_restore("", needs_confirming=True, made_at=chain.moment_text())
    slips = {"": "whole number", "7": "whole number", "2962/0007": "still to come", "2001/0900": "cannot be earlier"}
    for typed, message in slips.items():
        with pytest.raises(Refused, match=message):
            confirm_last_number(administrator, typed)
    confirm_last_number(administrator, number)
    with pytest.raises(Refused, match="already been confirmed"):
        confirm_last_number(administrator, number)
