"""A password that an administrator sets opens nothing but the page that changes it."""

from django.test import Client
from django.urls import reverse

from tests.support.users import PASSWORD
from uncertainty_app.accounts import workflow
from uncertainty_app.api.tokens import create_token, user_of

GIVEN, OWN = "given by the administrator", "known to the user alone"
CHANGE = "/accounts/password/"


def signed_in(username, password):
    client = Client()
    assert client.post(reverse("accounts:sign_in"), {"username": username, "password": password}).status_code == 302
    return client


def change(client, old, new):
    return client.post(CHANGE, {"old_password": old, "new_password1": new, "new_password2": new})


def test_a_new_user_can_do_nothing_before_choosing_another_password(client_of, administrator):
    fields = {"full_name": "Sample", "username": "new", "role": "reviewer", "password1": GIVEN, "password2": GIVEN}
    client_of(administrator).post(reverse("accounts:new_user"), fields)
    client = signed_in("new", GIVEN)

    for path in ("/", "/admin/", "/budgets/", reverse("api:tokens")):
        assert client.get(path).url == client.post(path).url == CHANGE
    assert client.get("/", headers={"HX-Request": "true"}).status_code == 401
    assert signed_in("new", GIVEN).post(reverse("accounts:sign_out")).url == reverse("accounts:sign_in")
    assert "differs from the old one" in change(client, GIVEN, GIVEN).text
    assert client.get("/").url == CHANGE

    change(client, GIVEN, OWN)
    assert client.get("/").status_code == 200


def test_a_reset_revokes_that_users_tokens_for_good(administrator, technician):
    revoked, kept = create_token(technician, "Bench"), create_token(administrator, "Bench")

    workflow.set_password(administrator, technician, GIVEN)

    client = signed_in("technician", GIVEN)
    assert client.get("/").url == CHANGE
    change(client, GIVEN, OWN)
    assert (user_of(revoked), user_of(kept)) == (None, administrator)


def test_a_reset_from_the_command_line_does_the_same(administrator):
    secret = create_token(administrator, "Bench")

    workflow.reset_password_from_command_line(administrator, GIVEN)

    assert user_of(secret) is None
    assert signed_in("administrator", GIVEN).get("/").url == CHANGE


def test_changing_ones_own_password_keeps_the_tokens(technician):
    secret = create_token(technician, "Bench")

    change(signed_in("technician", PASSWORD), PASSWORD, OWN)

    assert user_of(secret) == technician
    assert signed_in("technician", OWN).get("/").status_code == 200
