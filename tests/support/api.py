import json

from django.test import Client

from uncertainty_app.api.tokens import create_token


class Script:
    """A script with a new token of the user's. A body that is text or bytes is sent as it is."""

    def __init__(self, user):
        self.token = create_token(user, f"Bench {user.tokens.count()}")
        self.client = Client(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {self.token}"})

    def __call__(self, method, path, body=""):
        data = body if isinstance(body, str | bytes) else json.dumps(body)
        return self.client.generic(method, f"/api/v1{path}", data, content_type="application/json")


def errors_of(response, status):
    assert response.status_code == status, response.text
    return {error["field"]: error["message"] for error in response.json()["errors"]}
