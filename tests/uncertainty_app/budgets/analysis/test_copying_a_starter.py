import pytest
from django.urls import reverse

from calculations.engine import Budget, evaluate
from calculations.examples import STARTER_IDS, starter
from uncertainty_app.budgets.models import Revision

pytestmark = pytest.mark.one_database


@pytest.mark.parametrize("name", STARTER_IDS)
def test_the_copy_is_a_draft_with_the_same_result_sources_and_origin(name, client_of, technician):
    response = client_of(technician).post(reverse("budgets:copy_starter", args=[name]))
    draft = Revision.objects.get()
    assert response.url == reverse("budgets:edit", args=[draft.pk])
    copy, original = Budget.from_dict(draft.document()), Budget.from_dict(starter(name).budget)
    assert evaluate(copy, ["gum"]).contributions == evaluate(original, ["gum"]).contributions
    assert [entry.source for entry in copy.inputs] == [entry.source for entry in original.inputs]
    assert starter(name).source in draft.description


def test_a_viewer_sees_which_are_illustrative_but_cannot_copy(client_of, viewer):
    page = client_of(viewer).get(reverse("budgets:library")).text
    assert (page.count("Illustrative values"), page.count("Follows ")) == (5, 9)
    assert reverse("budgets:copy_starter", args=["weight"]) not in page
    assert client_of(viewer).post(reverse("budgets:copy_starter", args=["weight"])).status_code == 403


def test_an_unknown_starter_is_not_found(client_of, technician):
    assert client_of(technician).post(reverse("budgets:copy_starter", args=["sextant"])).status_code == 404
