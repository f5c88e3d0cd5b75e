import pytest
from django.contrib.auth import authenticate
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from tests.support.users import PASSWORD, make_user
from uncertainty_app.accounts import workflow
from uncertainty_app.accounts.models import User

NEW_PASSWORD = "another password for tests"


def edit(client, account, **changes):
    fields = {"full_name": account.full_name, "username": account.username, "role": account.role, "is_active": True}
    return client.post(account.get_absolute_url(), fields | changes)


@pytest.mark.parametrize("change", [{"role": "reviewer"}, {"is_active": False}])
def test_the_only_administrator_cannot_step_down(client_of, administrator, change):
    response = edit(client_of(administrator), administrator, **change)

    assert "only administrator" in response.text
    assert User.objects.get(pk=administrator.pk).is_administrator


def test_one_of_two_administrators_can_step_down(client_of, administrator):
    make_user("administrator", "deputy")

    edit(client_of(administrator), administrator, role="viewer")

    assert User.objects.get(pk=administrator.pk).role == "viewer"


def test_a_name_that_differs_only_in_case_is_taken(client_of, administrator, technician):
    response = edit(client_of(administrator), technician, username="ADMINISTRATOR")

    assert "That name is taken" in response.text


def test_a_deactivated_user_is_signed_out(client_of, administrator, technician):
    bench = client_of(technician)

    edit(client_of(administrator), technician, is_active=False)

    assert bench.get("/").url.startswith(reverse("accounts:sign_in"))


def test_only_an_administrator_changes_other_accounts(reviewer, technician):
    with pytest.raises(PermissionDenied):
        workflow.save_user(reviewer, technician)
    with pytest.raises(PermissionDenied):
        workflow.set_password(reviewer, technician, NEW_PASSWORD)


def test_a_reset_password_works_and_ends_the_old_sign_ins(client_of, administrator, technician, rf):
    bench = client_of(technician)

    client_of(administrator).post(
        reverse("accounts:reset_password", args=[technician.pk]),
        {"new_password1": NEW_PASSWORD, "new_password2": NEW_PASSWORD},
    )

    assert authenticate(rf.post("/"), username="technician", password=NEW_PASSWORD) == technician
    assert bench.get("/").status_code == 302
    assert technician.history.latest().history_user == administrator


def test_changing_my_password_needs_the_old_one_and_keeps_me_signed_in(client_of, viewer):
    client = client_of(viewer)
    new = {"new_password1": NEW_PASSWORD, "new_password2": NEW_PASSWORD}

    refused = client.post(reverse("accounts:change_password"), {"old_password": "wrong", **new})
    accepted = client.post(reverse("accounts:change_password"), {"old_password": PASSWORD, **new}, follow=True)

    assert "old_password" in refused.context["form"].errors
    assert "The password is changed" in accepted.text
    assert User.objects.get(pk=viewer.pk).check_password(NEW_PASSWORD)


def test_signing_in_is_noted_but_is_no_change_in_the_history(client, viewer):
    client.post(reverse("accounts:sign_in"), {"username": "viewer", "password": PASSWORD})

    assert User.objects.get(pk=viewer.pk).last_login is not None
    assert viewer.history.count() == 1


def test_a_script_whose_sign_in_has_expired_gets_401_not_the_sign_in_page(client, db):
    assert client.get("/", headers={"HX-Request": "true"}).status_code == 401
