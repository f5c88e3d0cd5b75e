import json
import sqlite3
from contextlib import closing

import pytest
from django.urls import reverse

from tests.support.budgets import approved_budget, draft_budget
from uncertainty_app.budgets import budget_file, workflow
from uncertainty_app.budgets.models import Revision


@pytest.fixture
def change_the_converter(monkeypatch):
    return lambda: monkeypatch.setattr(budget_file, "split_readings", lambda text: ["1", "2"])


@pytest.mark.parametrize("retired", [False, True])
def test_a_change_to_the_converter_does_not_reach_an_approved_budget(
    technician, reviewer, client_of, change_the_converter, retired
):
    approved, draft = approved_budget(technician, reviewer), draft_budget(technician)
    if retired:
        workflow.retire(reviewer, approved)
    change_the_converter()

    approved = Revision.objects.get(pk=approved.pk)
    exported = client_of(technician).get(reverse("imports:budget_json", args=[approved.pk]))

    assert draft.document()["inputs"][0]["readings"] == ["1", "2"]
    assert json.loads(exported.content)["inputs"][0]["readings"] == ["20.001", "20.002", "20.001", "20.0", "20.001"]
    assert approved.current_run() == approved.approved_run


def test_a_new_revision_follows_its_own_text_again(technician, reviewer, change_the_converter):
    approved = approved_budget(technician, reviewer)
    change_the_converter()

    assert workflow.new_revision(technician, approved.budget).document()["inputs"][0]["readings"] == ["1", "2"]


@pytest.mark.one_database
def test_the_upgrade_keeps_the_document_that_each_revision_was_approved_on(upgraded_installation):
    with closing(sqlite3.connect(upgraded_installation.database)) as database:
        rows = database.execute(
            "SELECT approved_at, approved_document, run.budget FROM budgets_revision"
            " LEFT JOIN calculations_run run ON run.id = approved_run_id"
        ).fetchall()
    assert any(approved_at for approved_at, _kept, _checked in rows)
    for approved_at, kept, checked in rows:
        assert kept == checked
        assert (kept is None) == (approved_at is None)
