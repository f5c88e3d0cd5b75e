import hashlib

from django.core.serializers import serialize
from django.urls import reverse

from tests.support.api import Script, errors_of
from uncertainty_app.accounts.workflow import save_user
from uncertainty_app.api.models import Token


def test_a_token_is_shown_once_and_only_its_hash_is_kept(viewer, client_of):
    client, url = client_of(viewer), reverse("api:tokens")
    page = client.post(url, {"name": "<b>Bench</b>"})
    secret = page.context["secret"]
    assert secret in page.text
    assert "no-store" in page["Cache-Control"]
    assert "<b>" not in page.text
    assert secret not in client.get(url).text + serialize("json", [*Token.objects.all(), *Token.history.all()])
    assert Token.objects.get().digest == hashlib.sha256(secret.encode()).hexdigest()
    assert "already have a token" in client.post(url, {"name": "<b>Bench</b>"}).text


def test_only_its_owner_revokes_a_token_and_it_stops_at_once(technician, administrator, client_of):
    script = Script(technician)
    url = reverse("api:revoke_token", args=[Token.objects.get().pk])
    assert client_of(administrator).post(url).status_code == 404
    assert script("GET", "/budgets").status_code == 200
    assert Token.objects.get().last_used_on is not None
    client_of(technician).post(url)
    assert "not revoked" in errors_of(script("GET", "/budgets"), 401)[""]


def test_deactivating_a_user_ends_their_tokens_for_good(technician, administrator):
    script = Script(technician)
    for technician.is_active in (False, True):
        save_user(administrator, technician)
        assert script("GET", "/budgets").status_code == 401
    assert Token.history.latest().history_user == administrator


def test_a_token_has_the_role_that_its_owner_has_now(technician, administrator):
    script, instrument = Script(technician), {"name": "Balance", "serial_number": "1", "customer": None}
    assert script("POST", "/instruments", instrument).status_code == 201
    technician.role = "viewer"
    save_user(administrator, technician)
    assert "Technician" in errors_of(script("POST", "/instruments", instrument), 403)[""]


def test_a_token_opens_no_page(administrator):
    client = Script(administrator).client
    assert {client.get(reverse(name)).status_code for name in ("api:tokens", "api:openapi", "accounts:users")} == {302}
