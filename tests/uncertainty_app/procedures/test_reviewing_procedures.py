from copy import deepcopy

import pytest
from django.urls import reverse

from calculations import runs
from tests.support.budgets import edit_draft
from tests.support.procedures import BALANCE, H1, approved_procedure, draft_procedure, save_draft, submitted_procedure
from tests.support.runs import finish_runs
from uncertainty_app.budgets import workflow as budgets
from uncertainty_app.common.errors import Refused
from uncertainty_app.procedures import workflow
from uncertainty_app.procedures.saving import use_budget
from uncertainty_app.review.editing import Conflict, Save

MARKUP = "<script>alert(1)</script>"


def budget_of(revision):
    return revision.budget_revisions()["error"]


def states(revision):
    revision.refresh_from_db()
    return revision.state, budget_of(revision).state


def page(client, revision):
    return " ".join(client.get(revision.get_absolute_url()).text.split())


def edit(user, revision, content, period="page", step=1):
    save_draft(user, revision, content, revision.example, Save(revision.version, period, step))
    revision.refresh_from_db()


def approve_wider_budget(technician, reviewer, budget):
    newer = budgets.new_revision(technician, budget.budget)
    edit_draft(technician, newer, {"air": {"half_width": "0.7"}})
    budgets.submit(technician, newer)
    finish_runs()
    budgets.approve(reviewer, newer)
    return newer


def test_one_review_approves_the_procedure_and_its_budgets(technician, reviewer):
    revision = approved_procedure(technician, reviewer)

    assert states(revision) == ("approved", "approved")
    assert budget_of(revision).reviewer == reviewer
    assert revision.as_procedure().budgets["error"] == budget_of(revision).document()
    assert list(workflow.usable_revisions()) == [revision]
    with pytest.raises(Conflict):
        edit(technician, revision, {"title": "Changed"})
    with pytest.raises(Refused):
        use_budget(technician, revision, "error", None)


def test_nothing_is_approved_before_the_checks_end_and_a_cancelled_one_can_start_again(technician, reviewer, client_of):
    revision = draft_procedure(technician)
    workflow.submit(technician, revision)
    client = client_of(reviewer)
    assert "<progress" in client.get(reverse("procedures:checks", args=[revision.pk])).text
    runs.cancel_run(budget_of(revision).current_run())

    with pytest.raises(Refused, match="finished Monte Carlo check"):
        workflow.approve(reviewer, revision)
    assert states(revision) == ("in_review", "in_review")

    client.post(reverse("procedures:check", args=[revision.pk]))
    finish_runs()
    workflow.approve(reviewer, revision)
    assert states(revision) == ("approved", "approved")


@pytest.mark.parametrize("edited", ["procedure", "budget"])
def test_whoever_edited_either_part_cannot_approve(technician, reviewer, edited):
    revision = draft_procedure(technician)
    if edited == "procedure":
        edit(reviewer, revision, revision.content | {"title": "Mine"})
    else:
        edit_draft(reviewer, budget_of(revision), title="Mine")
    workflow.submit(technician, revision)
    finish_runs()

    with pytest.raises(Refused, match="another reviewer"):
        workflow.approve(reviewer, revision)


def test_a_budget_that_changed_behind_the_reviewers_page_is_not_approved(technician, reviewer, client_of):
    revision = submitted_procedure(technician)
    seen = workflow.versions(revision)
    budget = budget_of(revision)
    budgets.take_back(technician, budget)
    edit_draft(technician, budget, {"air": {"half_width": "9"}})
    budgets.submit(technician, budget)
    finish_runs()

    answer = client_of(reviewer).post(
        reverse("procedures:review", args=[revision.pk]), {"decision": "approve", "version": seen}
    )

    assert "changed after you opened it" in answer.text
    assert states(revision) == ("in_review", "in_review")


def test_budgets_go_back_and_are_discarded_with_their_procedure(technician, reviewer):
    revision = submitted_procedure(technician)
    workflow.return_to_author(reviewer, revision, "Add a load.")
    assert states(revision) == ("draft", "draft")
    workflow.submit(technician, revision)
    workflow.take_back(technician, revision)
    assert states(revision) == ("draft", "draft")
    workflow.discard(technician, revision)
    assert states(revision) == ("discarded", "discarded")


def test_a_budget_that_was_edited_or_is_shared_outlives_a_discarded_procedure(technician):
    edited, shared = draft_procedure(technician), draft_procedure(technician)
    edit_draft(technician, budget_of(edited), title="Our own")
    workflow.copy_procedure(technician, shared)

    for revision in (edited, shared):
        workflow.discard(technician, revision)
        assert states(revision) == ("discarded", "draft")


@pytest.mark.parametrize(
    "content",
    [
        {"title": MARKUP, "tables": [{"name": MARKUP, "columns": [{"name": "items"}, {"name": "items"}, 3]}]},
        {"title": 3, "tables": "none", "printing": [], "constants": {"a": None}},
        {"title": "Nothing yet"},
    ],
)
def test_a_draft_holds_anything_but_is_not_submitted(technician, client_of, content):
    revision = draft_procedure(technician)
    edit(technician, revision, content)

    shown = page(client_of(technician), revision)

    assert revision.content == content
    assert "Before it can be submitted" in shown
    assert MARKUP not in shown
    with pytest.raises(Refused, match="cannot be submitted yet"):
        workflow.submit(technician, revision)
    assert states(revision) == ("draft", "draft")


def test_one_page_of_saves_is_one_entry_in_the_history_and_a_stale_page_is_refused(technician, reviewer):
    revision = draft_procedure(technician)
    for step, title in enumerate(["B", "Ba", "Bal"], 1):
        edit(technician, revision, revision.content | {"title": title}, step=step)

    assert [entry.title for entry in revision.history.all()] == ["Bal", "Balance"]
    with pytest.raises(Conflict):
        save_draft(reviewer, revision, {}, {}, Save(1, "other", 1))


def test_a_newer_budget_changes_nothing_until_the_procedure_is_revised(technician, reviewer, client_of):
    first = approved_procedure(technician, reviewer)
    approved_text = first.document()
    newer = approve_wider_budget(technician, reviewer, budget_of(first))
    first.refresh_from_db()

    assert first.document() == approved_text
    assert list(workflow.usable_revisions()) == [first]
    assert "has a newer approved revision, 2" in page(client_of(technician), first)

    second = workflow.new_revision(technician, first.procedure)
    assert budget_of(second) == newer
    workflow.submit(technician, second)
    workflow.approve(reviewer, second)
    assert list(workflow.usable_revisions()) == [second]
    assert states(first) == ("retired", "retired")


def test_a_retired_budget_stops_new_calibrations_until_it_is_revised(technician, reviewer, client_of):
    first = approved_procedure(technician, reviewer)
    budgets.retire(reviewer, budget_of(first))
    client = client_of(technician)

    assert not workflow.usable_revisions().exists()
    assert "no new calibration can use this procedure" in page(client, first)

    second = workflow.new_revision(technician, first.procedure)
    with pytest.raises(Refused, match="out of use"):
        workflow.submit(technician, second)
    client.post(reverse("procedures:revise_budget", args=[second.pk, budget_of(second).pk]))
    workflow.submit(technician, second)
    finish_runs()
    workflow.approve(reviewer, second)
    assert list(workflow.usable_revisions()) == [second]


def test_the_reviewer_reads_what_changed(technician, reviewer, client_of):
    first = approved_procedure(technician, reviewer)
    approve_wider_budget(technician, reviewer, budget_of(first))
    second = workflow.new_revision(technician, first.procedure)
    content = deepcopy(second.content)
    repeatability, _eccentricity, errors = content["tables"]
    repeatability["columns"][1] |= {"formula": "range(I)", "printed": False}
    errors["columns"][4]["fill"]["drift.half_width"] = "3*U(W)"
    errors["rows"] = [{"nominal": "10 g"}]
    edit(technician, second, content)

    changes = client_of(reviewer).get(second.get_absolute_url()).context["changes"]

    assert [(change.label, change.old, change.new) for change in changes] == [
        ("Table repeatability, s: Formula", "sd(I)", "range(I)"),
        ("Table errors, E: Fills drift.half_width", "1.25*U(W)", "3*U(W)"),
        ("Table errors, row 1", "", "nominal: 10 g"),
        ("Budget error", "Balance: error, revision 1", "Balance: error, revision 2"),
        ("Budget error, air: Limit ±a", "0.05", "0.7"),
    ]


def test_the_page_shows_the_examples_results(technician, client_of):
    revision = draft_procedure(technician, BALANCE, H1)

    example = client_of(technician).get(revision.get_absolute_url()).context["example"]

    # cg-18, H1: the balance indicates 220.0014 g for weights of 220.0001 g.
    assert any(cell.text.startswith("(1.30 ± ") for cell in example["tables"][-1]["rows"][-1])
    assert example["errors"] == []


def test_the_queue_and_the_home_page_list_a_procedure_once_with_its_budgets(technician, reviewer, client_of):
    submitted_procedure(technician)
    draft_procedure(technician)

    queue = client_of(reviewer).get(reverse("home:review")).context
    waiting = client_of(technician).get(reverse("home:review")).context
    home = client_of(technician).get(reverse("home:home")).context

    assert (queue["awaiting_count"], len(queue["my_procedures"])) == (1, 1)
    assert (len(waiting["other_procedures"]), len(waiting["other_budgets"])) == (1, 0)
    assert (len(home["draft_procedures"]), len(home["draft_budgets"])) == (1, 0)
