"""What failed sign-ins leave behind, and how long they lock."""

import sqlite3
from contextlib import closing
from datetime import timedelta
from importlib import import_module
from pathlib import Path

import pytest
from axes.models import AccessAttempt
from django.db import connection
from django.db.models import F
from django.test import Client

from tests.support.users import PASSWORD

SECRET = "typed-in-the-wrong-field"


def sign_in(username, password):
    return Client().post("/accounts/sign-in/", {"username": username, "password": password}).status_code


def test_the_lock_ends_although_one_keeps_trying(technician):
    assert [sign_in("technician", "wrong") for _ in range(5)][-1] == 429

    for _ in range(2):
        AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=7))
        assert sign_in("technician", "wrong") == sign_in("technician", PASSWORD) == 429
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=2))

    assert sign_in("technician", PASSWORD) == 302


def test_a_password_in_either_field_is_neither_stored_nor_logged(technician, caplog):
    sign_in("technician", SECRET)
    assert [sign_in(SECRET, "technician") for _ in range(5)] == [200, 200, 200, 200, 429]  # as for a real account

    assert AccessAttempt.objects.count() == 2
    assert "login failure" in caplog.text
    assert SECRET not in caplog.text + str(list(AccessAttempt.objects.values()))


@pytest.mark.skipif(connection.vendor != "sqlite", reason="about SQLite's files")
def test_the_upgrade_leaves_no_trace_of_them_in_the_files(transactional_db):
    database = connection.settings_dict["NAME"]

    def traces():
        # Through SQLite, because closing a file of the database would drop this process's locks on it.
        with closing(sqlite3.connect(database)) as reader:
            return reader.serialize().count(SECRET.encode())

    purge = import_module("uncertainty_app.accounts.migrations.0002_passwords").purge_failed_sign_ins
    connection.cursor().execute("PRAGMA secure_delete=OFF")  # as most builds have it
    for number in range(200):
        AccessAttempt.objects.create(username=f"{SECRET}{number}", failures_since_start=1)
    AccessAttempt.objects.exclude(username=f"{SECRET}0").delete()
    assert traces() > 100

    with connection.schema_editor() as editor:
        purge(None, editor)

    assert traces() == Path(f"{database}-wal").stat().st_size == 0
