from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from tests.support.calibrations import draft_calibration, issued_calibration, micrometer_point
from tests.support.registry import certify, make_capability, make_instrument, make_standard, set_up_laboratory
from tests.support.users import make_user
from uncertainty_app.budgets.workflow import retire
from uncertainty_app.calibrations import workflow
from uncertainty_app.calibrations.results import results_of, standards_of
from uncertainty_app.common.errors import Refused
from uncertainty_app.registry.workflow import delete


@pytest.fixture
def submitted(technician, draft):
    return workflow.submit(technician, draft)


def test_what_is_submitted_is_what_the_draft_showed(technician, draft, standard):
    rows = [micrometer_point(standard, stage="as_left", tolerance="2"), {}, micrometer_point(standard, tolerance="0.5")]
    shown = results_of(workflow.save_points(technician, draft, rows))
    assert results_of(workflow.submit(technician, draft)) == shown
    assert [(result.stage, result.verdict) for result in shown] == [("as_found", "fail"), ("as_left", "pass")]
    assert (draft.outcome, workflow.obstacles(draft)) == ("pass", [])


def test_a_failed_point_that_was_not_measured_again_decides_the_outcome(technician, draft, standard):
    other = micrometer_point(standard, label="other jaw", tolerance="0.5")
    workflow.save_points(technician, draft, [other, micrometer_point(standard, stage="as_left", tolerance="2")])
    assert workflow.submit(technician, draft).outcome == "fail"


def test_a_note_on_an_as_left_point_does_not_make_it_another_point(technician, draft, standard):
    as_left = micrometer_point(standard, stage="as_left", nominal="20.0", label="adjusted", tolerance="2")
    workflow.save_points(technician, draft, [micrometer_point(standard, tolerance="0.5"), as_left])
    assert workflow.submit(technician, draft).outcome == "pass"


def test_a_standards_certificate_cannot_be_deleted_under_a_submitted_result(technician, submitted, standard):
    with pytest.raises(Refused, match="rely on it"):
        delete(technician, standard.standard_certificates.get())
    workflow.return_to_technician(technician, submitted, "Wrong standard")
    delete(technician, standard.standard_certificates.get())
    assert "no certificate" in workflow.obstacles(submitted)[0]


def test_a_due_date_that_has_been_met_is_cleared(technician, reviewer):
    instrument = make_instrument(technician, due_on=date(2020, 1, 1))
    issued_calibration(technician, reviewer, instrument=instrument)
    instrument.refresh_from_db()
    assert instrument.due_on is None


@pytest.mark.parametrize(("rows", "cause"), [([], "no points"), ([{"nominal": "20"}], "Point at 20 mm: Needs two")])
def test_an_unfinished_draft_is_not_submitted(technician, draft, rows, cause):
    with pytest.raises(Refused, match=cause):
        workflow.submit(technician, workflow.save_points(technician, draft, rows))


def test_a_draft_that_changed_since_it_was_seen_is_not_submitted(technician, draft):
    with pytest.raises(Refused, match="changed since"):
        workflow.submit(technician, draft, draft.version - 1)


def test_a_date_in_the_future_blocks(technician, draft):
    workflow.update_details(technician, draft, calibrated_on=timezone.localdate() + timedelta(days=1))
    assert workflow.obstacles(draft) == ["The date of calibration lies in the future."]


@pytest.mark.parametrize("is_further", [False, True])
def test_a_standard_is_good_up_to_its_last_day(technician, draft, is_further):
    old = make_standard(technician, name="Old set", valid_until=date(2020, 5, 31))
    if is_further:
        workflow.update_details(technician, draft, standards=[old])
    else:
        workflow.save_points(technician, draft, [micrometer_point(old)])
    with pytest.raises(Refused, match=r"Old set .* was out of date"):
        workflow.submit(technician, workflow.update_details(technician, draft, calibrated_on=date(2020, 6, 1)))
    workflow.submit(technician, workflow.update_details(technician, draft, calibrated_on=date(2020, 5, 31)))
    assert standards_of(draft)[-1].valid_until == date(2020, 5, 31)


@pytest.mark.parametrize(
    ("change", "reason"),
    [("value", "has changed since"), ("validity", "out of date"), ("cmc", "CMC has changed"), ("budget", "retired")],
)
def test_a_change_after_submission_blocks_issue(administrator, reviewer, submitted, standard, revision, change, reason):
    before = results_of(submitted)
    changes = {
        "value": lambda: standard.standard_certificates.get().values.update(value="20.00021"),
        "validity": lambda: standard.standard_certificates.update(valid_until=date(2001, 1, 1)),
        "cmc": lambda: make_capability(administrator, "2 µm"),
        "budget": lambda: retire(reviewer, revision),
    }
    changes[change]()
    assert reason in workflow.obstacles(submitted)[0]
    with pytest.raises(Refused, match=reason):
        workflow.mark_issued(reviewer, submitted)
    assert results_of(submitted) == before


def test_a_result_that_no_longer_comes_out_the_same_blocks_issue(submitted):
    submitted.points.update(stated=submitted.points.get().stated | {"U": "1.1"})
    assert workflow.obstacles(submitted) == ["Point at 20 mm: The result is no longer the one that was submitted."]


def test_a_standards_later_certificate_does_not_block(technician, submitted, standard):
    tomorrow = timezone.localdate() + timedelta(days=1)
    certify(technician, standard, [("20", "20.0005", "mm", "0.1 µm", "2")], valid_from=tomorrow)
    assert workflow.obstacles(submitted) == []


def test_an_issued_page_shows_what_was_issued(administrator, reviewer, submitted, standard, client_of):
    workflow.mark_issued(reviewer, submitted)
    before = results_of(submitted)
    certify(reviewer, standard, [("20", "20.0077", "mm", "0.1 µm", "2")], valid_from=date(2001, 1, 1), number="NEWER")
    make_capability(administrator, "8.8 µm")
    page = client_of(reviewer).get(submitted.get_absolute_url()).text
    assert results_of(submitted) == before
    assert [text in page for text in (">0.8<", ">1.2<", "8.8", "NEWER")] == [True, True, False, False]


def test_issuing_needs_a_second_person_unless_the_laboratory_says_otherwise(administrator, reviewer, draft):
    workflow.submit(reviewer, draft)
    assert (list(workflow.awaiting_review(reviewer)), list(workflow.awaiting_review(administrator))) == ([], [draft])
    with pytest.raises(Refused, match="second person"):
        workflow.mark_issued(reviewer, draft)
    set_up_laboratory(administrator, requires_second_person=False)
    assert workflow.mark_issued(reviewer, draft).self_reviewed


def test_a_calibration_is_issued_once_and_by_a_reviewer(technician, reviewer, submitted):
    with pytest.raises(PermissionDenied):
        workflow.mark_issued(technician, submitted)
    workflow.mark_issued(reviewer, submitted)
    with pytest.raises(Refused):
        workflow.mark_issued(reviewer, submitted)


def test_a_reviewer_cannot_issue_a_later_submission_than_they_saw(technician, reviewer, submitted):
    seen = submitted.version
    workflow.submit(technician, workflow.return_to_technician(technician, submitted, "I misread one."))
    with pytest.raises(Refused, match="changed since"):
        workflow.mark_issued(reviewer, submitted, seen)


def test_returning_needs_a_comment_and_a_reviewer_or_the_author(technician, reviewer, submitted):
    with pytest.raises(PermissionDenied):
        workflow.return_to_technician(make_user("technician", "other"), submitted, "No.")
    with pytest.raises(Refused, match="Say what"):
        workflow.return_to_technician(reviewer, submitted, " ")
    assert workflow.return_to_technician(reviewer, submitted, "Check 20 mm.").review_comment == "Check 20 mm."
    assert list(workflow.drafts_of(technician)) == [submitted]


def test_the_due_date_follows_the_newest_valid_calibration(technician, reviewer, revision, standard):
    instrument = make_instrument(technician, interval_months=6)

    def issue(day, **details):
        options = {"revision": revision, "instrument": instrument, "calibrated_on": day, **details}
        return issued_calibration(technician, reviewer, [micrometer_point(standard)], **options)

    def due():
        instrument.refresh_from_db()
        return instrument.due_on

    issue(date(2023, 8, 31))
    issue(date(2022, 1, 1))
    assert due() == date(2024, 2, 29)
    newest = issue(date(2024, 3, 1), recalibration_due=date(2026, 3, 1))
    assert due() == date(2026, 3, 1)
    workflow.mark_withdrawn(reviewer, newest)
    assert due() == date(2024, 2, 29)


def test_an_amendment_is_a_copy_that_supersedes_when_issued(technician, reviewer, submitted, revision, standard):
    original = workflow.mark_issued(reviewer, submitted)
    retire(reviewer, revision)
    amendment = workflow.start_amendment(technician, original, "Wrong tolerance")
    assert results_of(amendment) == results_of(original)
    with pytest.raises(Refused, match="already been started"):
        workflow.start_amendment(technician, original, "Again")
    workflow.save_points(technician, amendment, [micrometer_point(standard, tolerance="0.5")])
    workflow.mark_issued(reviewer, workflow.submit(technician, amendment))
    original.refresh_from_db()
    assert (original.state, results_of(original)[0].verdict, amendment.outcome) == ("superseded", "pass", "fail")


def test_the_amendment_of_a_withdrawn_calibration_is_blocked(technician, reviewer):
    original = workflow.mark_issued(reviewer, workflow.submit(technician, draft_calibration(technician, reviewer)))
    amendment = workflow.submit(technician, workflow.start_amendment(technician, original, "Typing error"))
    workflow.mark_withdrawn(reviewer, original)
    assert workflow.obstacles(amendment) == ["The certificate that this amends has been withdrawn."]
