import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from tests.support.budgets import approved_budget, draft_budget, edit_draft, micrometer, submitted_budget
from tests.support.runs import finish_runs
from uncertainty_app.budgets import workflow
from uncertainty_app.budgets.draft import Draft
from uncertainty_app.budgets.models import Revision


def url(name, *records):
    return reverse(f"budgets:{name}", args=[record.pk for record in records])


def test_a_run_is_marked_stale_once_the_budget_changes_and_its_result_is_not_shown_as_the_result(technician, client_of):
    client, revision = client_of(technician), draft_budget(technician)
    client.post(url("check", revision))
    finish_runs()
    assert "Stale" not in client.get(url("revision", revision)).text
    edit_draft(technician, revision, {"dl": {"half_width": "100"}})
    page = client.get(url("revision", revision))
    assert "Stale" in page.text
    assert page.context["evaluation"].u > 40


def test_a_run_shows_its_progress_until_it_is_cancelled(technician, client_of):
    client, revision = client_of(technician), draft_budget(technician)
    for _double_click in range(2):
        client.post(url("check", revision))
    run = revision.runs.get()
    assert "<progress" in client.get(url("run_progress", revision, run)).text
    client.post(url("cancel_run", revision, run))
    assert "run-ended" in client.get(url("run_progress", revision, run)).headers["HX-Trigger"]
    assert revision.current_run().state == "cancelled"


def test_a_run_is_reached_only_through_its_own_revision(technician, client_of):
    run = workflow.start_check(technician, draft_budget(technician))
    assert client_of(technician).post(url("cancel_run", draft_budget(technician), run)).status_code == 404


def test_repeating_a_run_of_an_approved_revision_leaves_the_approval_as_it_was(technician, reviewer, client_of):
    client, revision = client_of(technician), approved_budget(technician, reviewer)
    first = revision.approved_run
    client.post(url("repeat_run", revision, first))
    finish_runs()
    assert f"Every figure is the same as in run {first.pk}" in client.get(url("revision", revision)).text
    assert Revision.objects.get().finished_run() == first


@pytest.mark.parametrize("page", ["revision", "edit"])
def test_an_empty_draft_says_what_to_do_next(technician, client_of, page):
    draft = workflow.create_draft(technician, Draft())
    assert "Type the equation, or add an input" in client_of(technician).get(url(page, draft)).text


def test_markup_is_shown_as_text_on_every_page(technician, reviewer, client_of):
    markup = "<i>ąę</i></script>"
    document = micrometer(title=markup, description=markup)
    document["inputs"][0]["description"] = markup
    revision = submitted_budget(technician, document, quantity=markup)
    client = client_of(reviewer)
    pages = [client.get(address) for address in (url("list"), url("revision", revision), url("review", revision))]
    workflow.return_to_author(reviewer, revision, markup)
    for page in [*pages, client.get(url("edit", revision))]:
        assert "&lt;i&gt;ąę" in page.text
        assert "<i>ąę" not in page.text


def test_the_editor_of_an_approved_revision_leads_to_its_page(technician, reviewer, client_of):
    revision = approved_budget(technician, reviewer)
    assert client_of(technician).get(url("edit", revision)).url == revision.get_absolute_url()


def test_a_refused_decision_keeps_the_comment_and_says_why(technician, reviewer, client_of):
    revision = submitted_budget(technician)
    workflow.take_back(technician, revision)
    edit_draft(technician, revision, title="Changed")
    workflow.submit(technician, revision)
    sent = {"decision": "return", "version": 1, "comment": "A long comment"}
    page = client_of(reviewer).post(url("review", revision), sent).text
    assert "A long comment" in page
    assert "changed this revision after you opened it" in page
    assert Revision.objects.get().state == "in_review"


def test_an_approval_that_does_not_say_what_was_seen_is_refused(technician, reviewer, client_of):
    revision = submitted_budget(technician)
    client_of(reviewer).post(url("review", revision), {"decision": "approve"})
    assert Revision.objects.get().state == "in_review"


def test_a_copy_is_a_new_budget_with_the_same_inputs(technician, reviewer, client_of):
    revision = approved_budget(technician, reviewer)
    client_of(technician).post(url("copy", revision))
    copy = Revision.objects.exclude(budget=revision.budget).get()
    assert copy.document() == revision.document() | {"title": "Micrometer at 20 mm (copy)"}


def test_the_list_hides_what_is_retired_until_it_is_asked_for(technician, reviewer, client_of):
    client = client_of(reviewer)
    client.post(url("retire", approved_budget(technician, reviewer)))
    assert "Micrometer" not in client.get(url("list")).text
    assert 'name="state"' in client.get(url("list")).text
    assert "Micrometer" in client.get(url("list"), {"state": "retired", "q": "micro"}).text
    assert "Retired" in client.get(url("list"), {"state": "retired", "export": "csv"}).content.decode()


def test_the_list_takes_as_many_queries_for_many_budgets_as_for_one(technician, client_of):
    client, counts = client_of(technician), []
    for more in (1, 4):
        for _each in range(more):
            draft_budget(technician)
        with CaptureQueriesContext(connection) as queries:
            client.get(url("list"))
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_the_editor_states_a_finished_monte_carlo_result_only_while_the_draft_is_the_one_that_ran(
    technician, client_of
):
    def statement():
        page = client_of(technician).get(url("edit", draft))
        return page.context["start"]["feedback"]["parts"]["statement"]

    draft = draft_budget(technician, micrometer(correlations=[["dl", "dlt", 0.5]]))
    workflow.start_check(technician, draft)
    assert "Provisional" in statement()
    finish_runs()
    assert "±" in statement()
    edit_draft(technician, draft, {"dl": {"half_width": "2"}})
    assert "Provisional" in statement()
