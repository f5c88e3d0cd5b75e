from tests.support.users import PASSWORD
from uncertainty_app.accounts.models import User
from uncertainty_app.accounts.workflow import set_up_link, set_up_token

ANSWERS = {"full_name": "Sample head", "username": "head", "password1": PASSWORD, "password2": PASSWORD}


def test_the_link_makes_one_administrator_and_then_stops_working(client, db):
    link = f"/set-up/{set_up_token()}/"

    client.post(link, ANSWERS)
    second = client.post(link, ANSWERS | {"username": "intruder"})

    assert [(user.username, user.role) for user in User.objects.all()] == [("head", "administrator")]
    assert second.status_code == 404
    assert set_up_link() is None


def test_a_guessed_link_does_nothing(client, db):
    assert client.post("/set-up/guess/", ANSWERS).status_code == 404
    assert not User.objects.exists()


def test_each_installation_has_its_own_link(db, settings):
    first = set_up_token()
    settings.SECRET_KEY = "the key of another installation"

    assert set_up_token() != first


def test_a_weak_password_is_refused_beside_its_field(client, db):
    response = client.post(f"/set-up/{set_up_token()}/", ANSWERS | {"password1": "12345", "password2": "12345"})

    assert "password2" in response.context["form"].errors
    assert 'value="Sample head"' in response.text
