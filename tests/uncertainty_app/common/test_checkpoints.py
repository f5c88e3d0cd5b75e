"""SQLite's race needs a checkpoint and a write at the same moment."""

import sqlite3
from contextlib import closing

import pytest
from django.db import connection
from django.db.backends.sqlite3.base import DatabaseWrapper

from uncertainty_app.common import checkpoints

pytestmark = [pytest.mark.django_db, pytest.mark.skipif(connection.vendor != "sqlite", reason="about SQLite")]
LARGE = 2 * checkpoints.LOG_BYTES


@pytest.fixture
def database(tmp_path):
    return tmp_path / "plateau.sqlite3"


def connect(database):
    wrapper = DatabaseWrapper(connection.settings_dict | {"NAME": database})
    wrapper.connect()
    return closing(wrapper.connection)


@pytest.fixture
def writer(database):
    with connect(database) as writer:
        writer.execute("CREATE TABLE files (data)")
        writer.execute("INSERT INTO files VALUES (zeroblob(?))", [LARGE])
        yield writer


def test_the_log_is_copied_only_when_nobody_writes_and_then_shrinks(database, writer):
    assert database.stat().st_size < LARGE  # the commit did not checkpoint

    writer.execute("BEGIN IMMEDIATE")
    with connect(database):
        assert database.stat().st_size < LARGE
    writer.execute("COMMIT")
    with connect(database):
        assert database.stat().st_size > LARGE

    writer.execute("INSERT INTO files VALUES (1)")
    assert database.with_name("plateau.sqlite3-wal").stat().st_size <= checkpoints.LOG_BYTES


def test_nobody_can_start_writing_during_a_checkpoint(database, writer):
    refusals = []

    def try_to_write(statement):
        try:
            writer.execute("INSERT INTO files VALUES (1)")
        except sqlite3.OperationalError as error:
            refusals.append(error.sqlite_errorname)

    writer.execute("PRAGMA busy_timeout=0")
    with closing(sqlite3.connect(database)) as copier:
        copier.set_trace_callback(try_to_write)
        checkpoints._checkpoint(copier, database)

    assert refusals == ["SQLITE_BUSY"]
