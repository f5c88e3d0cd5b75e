import pytest
from django.urls import reverse

from tests.support.budgets import draft_budget
from tests.support.registry import set_up_laboratory
from uncertainty_app.budgets.models import Revision


def newest_settings():
    document = Revision.objects.latest("pk").document()
    return document["method"], document["coverage_probability"]


@pytest.mark.parametrize(
    ("defaults", "blank", "starter"),
    [
        ({}, ("auto", 0.95), ("auto", 0.9545)),
        ({"default_method": "gum"}, ("gum", 0.95), ("gum", 0.9545)),
        ({"default_method": "fixed_k", "default_probability": "99 %"}, ("fixed_k", 0.99), ("fixed_k", 0.99)),
    ],
)
def test_a_new_budget_and_a_copied_starter_take_them(administrator, technician, client_of, defaults, blank, starter):
    set_up_laboratory(administrator, **defaults)
    client = client_of(technician)

    client.post(reverse("budgets:new"), {"title": "Scale"})
    assert newest_settings() == blank
    client.post(reverse("budgets:copy_starter", args=["balance"]))
    assert newest_settings() == starter


def test_a_budget_file_and_a_copy_keep_their_own(administrator, technician, client_of):
    set_up_laboratory(administrator, default_method="gum", default_probability="99 %")

    imported = draft_budget(technician)
    assert newest_settings() == ("auto", 0.95)
    client_of(technician).post(reverse("budgets:copy", args=[imported.pk]))
    assert Revision.objects.count() == 2
    assert newest_settings() == ("auto", 0.95)
