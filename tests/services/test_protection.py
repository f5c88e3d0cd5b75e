"""The content security policy, sign-in throttling and the password of last resort."""

import re
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.db.models import F
from django.test import Client

from tests.support.users import PASSWORD
from uncertainty_app.proxy import client_address


def sign_in(password, username="technician", path="/accounts/sign-in/", **headers):
    return Client().post(path, {"username": username, "password": password}, headers=headers).status_code


@pytest.mark.parametrize("path", ["/", "/accounts/sign-in/", "/admin/", "/no-such-page/"])
def test_pages_allow_nothing_inline_and_nothing_from_another_host(client_of, reviewer, path):
    headers = client_of(reviewer).get(path).headers
    policy = dict(directive.strip().split(" ", 1) for directive in headers["Content-Security-Policy"].split(";"))

    assert policy.pop("img-src") in ("'self' data:", "data: 'self'")
    assert set(policy.values()) == {"'self'", "'none'"}
    assert {"default-src", "base-uri", "form-action", "frame-ancestors"} <= set(policy)
    assert headers["X-Content-Type-Options"] == "nosniff"


def test_five_wrong_passwords_lock_that_name_for_a_quarter_of_an_hour(technician, reviewer):
    assert [sign_in("wrong") for _ in range(5)] == [200, 200, 200, 200, 429]

    assert sign_in(PASSWORD) == 429
    assert sign_in(PASSWORD, "reviewer") == 302
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=16))
    assert sign_in(PASSWORD) == 302


def test_without_a_proxy_a_forwarding_header_does_not_escape_the_lock(technician):
    answers = [sign_in("wrong", x_forwarded_for=f"192.0.2.{n}") for n in range(5)]

    assert answers[-1] == 429


def test_behind_a_proxy_the_lock_falls_on_the_computer_that_guessed(technician, settings):
    settings.PROXIES = 1

    answers = [sign_in("wrong", x_forwarded_for=f"198.51.100.{n}, 192.0.2.1") for n in range(5)]

    assert answers[-1] == 429
    assert sign_in(PASSWORD, x_forwarded_for="192.0.2.2") == 302


@pytest.mark.parametrize(
    ("proxies", "header", "address"),
    [
        (1, "192.0.2.1:51234", "192.0.2.1"),
        (1, "[2001:db8::1]:51234", "2001:db8::1"),
        (1, "2001:db8::1", "2001:db8::1"),
        (2, "198.51.100.1, 192.0.2.1, 192.0.2.200", "192.0.2.1"),
        (2, "192.0.2.1", "127.0.0.1"),
        (1, "unknown", "127.0.0.1"),
        (1, "", "127.0.0.1"),
    ],
)
def test_the_client_is_whom_the_outermost_trusted_proxy_saw(rf, settings, proxies, header, address):
    settings.PROXIES = proxies

    assert client_address(rf.get("/", headers={"X-Forwarded-For": header})) == address


def test_a_locked_out_administrator_gets_back_in_from_the_command_line(laboratory, administrator, settings):
    settings.PASSWORD_HASHERS = [*settings.PASSWORD_HASHERS, "django.contrib.auth.hashers.PBKDF2PasswordHasher"]
    assert [sign_in("forgotten", "administrator") for _ in range(5)][-1] == 429

    assert "Administrators: administrator." in laboratory.refuse("plateau", "reset-password", "root")
    password = re.search(r"is now (\S+)", laboratory.succeed("plateau", "reset-password", "Administrator"))[1]

    assert administrator.history.latest().history_change_reason == "Password reset from the command line"
    assert sign_in(password, "administrator") == 302
