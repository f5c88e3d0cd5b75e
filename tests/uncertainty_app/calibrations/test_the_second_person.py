import pytest
from django.urls import reverse

from tests.support.calibrations import micrometer_point
from tests.support.users import make_user
from uncertainty_app.calibrations import workflow
from uncertainty_app.calibrations.points import Edits, apply_edits
from uncertainty_app.common.errors import Refused


def retype(user, draft, standard):
    point = draft.points.get()
    row = {"key": point.key, "table": point.table_name, "stage": point.stage}
    apply_edits(user, draft, Edits(rows=[row | {"cells": {"tolerance": "9"}, "seen": {"tolerance": "2"}}]))


CHANGES = {
    "a cell": retype,
    "all points": lambda user, draft, standard: workflow.save_points(user, draft, [micrometer_point(standard)]),
    "a detail": lambda user, draft, standard: workflow.update_details(user, draft, remarks="Mine"),
    "a further standard": lambda user, draft, standard: workflow.update_details(user, draft, standards=[standard]),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_reviewer_who_changed_it_cannot_issue_it(technician, reviewer, draft, standard, change):
    CHANGES[change](reviewer, draft, standard)
    workflow.submit(technician, draft)
    assert not workflow.awaiting_review(reviewer).exists()
    with pytest.raises(Refused, match="second person"):
        workflow.mark_issued(reviewer, draft)


def test_looking_returning_and_asking_for_an_amendment_change_nothing(technician, reviewer, draft, client_of):
    for page in ("edit", "details"):
        assert "another reviewer must" in client_of(reviewer).get(reverse(f"calibrations:{page}", args=[draft.pk])).text
    workflow.update_details(reviewer, draft, standards=[])
    workflow.return_to_technician(reviewer, workflow.submit(technician, draft), "Look again")
    workflow.mark_issued(reviewer, workflow.submit(technician, draft))
    amendment = workflow.submit(technician, workflow.start_amendment(reviewer, draft, "A slip"))
    assert list(workflow.awaiting_review(reviewer)) == [amendment]


def test_whoever_changed_the_original_cannot_issue_its_amendment(technician, reviewer, draft):
    workflow.update_details(reviewer, draft, remarks="Mine")
    workflow.mark_issued(make_user("reviewer", "other"), workflow.submit(technician, draft))
    assert not workflow.may_issue(reviewer, workflow.start_amendment(technician, draft, "A slip"))
