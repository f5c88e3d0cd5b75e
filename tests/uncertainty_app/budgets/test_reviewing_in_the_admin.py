import pytest
from django.urls import reverse

from tests.support.budgets import approved_budget, draft_budget, micrometer, submitted_budget
from uncertainty_app.budgets.models import Revision

LIST = "/admin/budgets/revision/"


def page_of(revision):
    return reverse("admin:budgets_revision_change", args=[revision.pk])


@pytest.mark.parametrize("address", ["/admin/", LIST])
def test_the_admin_opens_on_what_awaits_review(technician, reviewer, client_of, address):
    submitted_budget(technician, micrometer(title="Waiting"))
    draft_budget(technician, micrometer(title="Unfinished"))
    page = client_of(reviewer).get(address).text
    assert "Waiting, revision 1" in page
    assert "Unfinished" not in page


def test_the_admin_returns_with_a_comment(technician, reviewer, client_of):
    revision, client = submitted_budget(technician), client_of(reviewer)
    sent = {"decision": "return", "version": revision.version}
    assert "Say what the author should change" in client.post(page_of(revision), sent).text
    client.post(page_of(revision), sent | {"comment": "Add the flatness."})
    revision.refresh_from_db()
    assert (revision.state, revision.comment) == ("draft", "Add the flatness.")


def test_the_second_person_rule_holds_in_the_admin(reviewer, client_of):
    revision = submitted_budget(reviewer)
    page = client_of(reviewer).post(page_of(revision), {"decision": "approve", "version": revision.version})
    assert "another reviewer must approve" in page.text
    assert Revision.objects.get().state == "in_review"


def test_not_even_an_administrator_edits_adds_or_deletes(technician, reviewer, administrator, client_of):
    revision, client = approved_budget(technician, reviewer), client_of(administrator)
    assert "nothing can be edited here" in client.get(page_of(revision)).text
    for address in (page_of(revision), f"{LIST}add/", f"{LIST}{revision.pk}/delete/"):
        assert client.post(address, {"title": "Changed", "post": "yes"}).status_code == 403
    client.post(page_of(revision), {"decision": "return", "version": revision.version, "comment": "Again"})
    assert list(Revision.objects.values_list("title", "state")) == [("Micrometer at 20 mm", "approved")]


def test_a_stranger_is_sent_to_the_one_sign_in_page_and_a_technician_is_told_why_not(client, technician, client_of):
    assert client.get(LIST, follow=True).redirect_chain[-1][0] == f"{reverse('accounts:sign_in')}?next={LIST}"
    assert client_of(technician).get(LIST, follow=True).status_code == 403


@pytest.mark.parametrize("key", ["0", "x", "9" * 30])
def test_an_unknown_revision_is_not_found(reviewer, client_of, key):
    assert client_of(reviewer).get(f"{LIST}{key}/change/").status_code == 404
