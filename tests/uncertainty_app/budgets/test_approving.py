import pytest
from django.core.exceptions import PermissionDenied

from tests.support.budgets import approved_budget, draft_budget, edit_draft, micrometer, submitted_budget
from tests.support.runs import finish_runs
from uncertainty_app.budgets import workflow
from uncertainty_app.budgets.models import Revision
from uncertainty_app.common.errors import Refused
from uncertainty_app.registry.models import Laboratory


def test_approval_records_the_reviewer_and_the_run_that_it_rests_on(technician, reviewer):
    revision = approved_budget(technician, reviewer)
    assert (revision.state, revision.reviewer, revision.self_approved) == ("approved", reviewer, False)
    assert revision.approved_run.budget == revision.document()
    assert revision.budget.approved_revision == revision


def test_submitting_starts_a_check_only_when_the_content_has_none(technician):
    revision = draft_budget(technician)
    workflow.start_check(technician, revision)
    workflow.submit(technician, revision)
    finish_runs()
    workflow.take_back(technician, revision)
    workflow.submit(technician, revision)
    assert revision.runs.count() == 1


def test_a_draft_without_a_result_cannot_be_submitted(technician):
    revision = draft_budget(technician)
    edit_draft(technician, revision, {"dl": {"half_width": "one"}})
    with pytest.raises(Refused, match=r"dl: .*one"):
        workflow.submit(technician, revision)


def test_a_draft_that_changed_since_its_page_was_opened_is_not_submitted(technician):
    revision = draft_budget(technician)
    edit_draft(technician, revision, title="Changed")
    with pytest.raises(Refused, match="after you opened it"):
        workflow.submit(technician, revision, version=1)


def test_a_check_of_earlier_content_does_not_count(technician, reviewer):
    revision = submitted_budget(technician)
    workflow.return_to_author(reviewer, revision, "Too narrow.")
    edit_draft(technician, revision, {"dl": {"half_width": "2"}})
    assert revision.current_run() is None
    workflow.submit(technician, revision)
    with pytest.raises(Refused, match="finished Monte Carlo check"):
        workflow.approve(reviewer, revision)
    workflow.cancel_run(technician, revision.current_run())
    with pytest.raises(Refused, match="finished Monte Carlo check"):
        workflow.approve(reviewer, revision)


def test_auto_is_not_approved_when_its_trials_leave_the_models_domain(technician, reviewer):
    inputs = [{"symbol": "x", "value": 1, "distribution": "normal", "standard_uncertainty": 1}]
    revision = submitted_budget(technician, micrometer(model="y = sqrt(x)", unit="", inputs=inputs))
    with pytest.raises(Refused, match="Monte Carlo check"):
        workflow.approve(reviewer, revision)


def test_content_that_changed_after_the_reviewer_saw_it_is_not_approved(technician, reviewer):
    revision = submitted_budget(technician)
    seen = Revision.objects.get(pk=revision.pk)
    workflow.take_back(technician, revision)
    edit_draft(technician, revision, {"dl": {"half_width": "2"}})
    workflow.submit(technician, revision)
    finish_runs()
    with pytest.raises(Refused, match="after you opened it"):
        workflow.approve(reviewer, seen)


@pytest.mark.parametrize("wrote_it", [True, False])
def test_neither_the_author_nor_an_editor_may_approve(technician, reviewer, administrator, wrote_it):
    revision = draft_budget(reviewer if wrote_it else technician)
    edit_draft(technician if wrote_it else reviewer, revision, title="Edited")
    workflow.submit(technician, revision)
    finish_runs()
    with pytest.raises(Refused, match="another reviewer"):
        workflow.approve(reviewer, revision)
    assert list(workflow.awaiting_review(reviewer)) == list(workflow.awaiting_review(technician)) == []
    assert list(workflow.awaiting_review(administrator)) == [revision]


def test_a_one_person_laboratory_approves_its_own_and_the_record_says_so(administrator, client_of):
    laboratory = Laboratory.current()
    laboratory.requires_second_person = False
    laboratory.save_as(administrator)
    revision = approved_budget(administrator, administrator)
    assert revision.self_approved
    assert "does not require a second person" in revision.history.first().history_change_reason
    assert "approved by someone who wrote it" in client_of(administrator).get(revision.get_absolute_url()).text


def test_a_technician_cannot_approve_return_or_retire_and_a_viewer_cannot_write(technician, viewer):
    revision = submitted_budget(technician)
    for step in (workflow.approve, workflow.retire, lambda *args: workflow.return_to_author(*args, "No.")):
        with pytest.raises(PermissionDenied):
            step(technician, revision)
    for step in (workflow.submit, workflow.start_check, workflow.discard, workflow.take_back):
        with pytest.raises(PermissionDenied):
            step(viewer, revision)


def test_a_return_needs_a_comment_and_keeps_it_in_the_history(technician, reviewer):
    revision = submitted_budget(technician)
    with pytest.raises(Refused, match="should change"):
        workflow.return_to_author(reviewer, revision, " ")
    workflow.return_to_author(reviewer, revision, "Add the flatness.")
    assert (revision.state, revision.comment) == ("draft", "Add the flatness.")
    assert revision.history.first().history_change_reason == "Returned: Add the flatness."


def test_the_approved_revision_stays_in_use_until_the_next_is_approved(technician, reviewer):
    first = approved_budget(technician, reviewer)
    document = first.document()
    second = workflow.new_revision(technician, first.budget)
    assert (second.number, second.document()) == (2, document)
    with pytest.raises(Refused, match="Revision 2 is still open"):
        workflow.new_revision(technician, first.budget)

    edit_draft(technician, second, {"dl": {"half_width": "2"}}, title="Renamed")
    first.refresh_from_db()
    assert (first.budget.approved_revision, first.budget.title) == (first, "Micrometer at 20 mm")
    workflow.submit(technician, second)
    finish_runs()
    workflow.approve(reviewer, second)
    first.refresh_from_db()
    assert (first.state, first.document(), first.budget.title) == ("retired", document, "Renamed")


def test_a_discarded_draft_makes_room_for_a_fresh_copy_of_the_approved_revision(technician, reviewer):
    first = approved_budget(technician, reviewer)
    second = workflow.new_revision(technician, first.budget)
    edit_draft(technician, second, title="A dead end")
    workflow.discard(technician, second)
    third = workflow.new_revision(technician, first.budget)
    assert (third.number, third.document()) == (3, first.document())
    with pytest.raises(Refused, match="Approved"):
        workflow.discard(technician, first)
