"""A real server on a small disk of its own, which the test fills."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from django.conf import settings
from django.db import DatabaseError, connection, transaction

from tests.support.api import Script
from tests.support.budgets import micrometer
from tests.support.processes import Visitor
from uncertainty_app.common.full_disk import is_disk_full

PRIVATE_MOUNTS = ["unshare", "--map-root-user", "--mount"]
ON_A_SMALL_DISK = 'mount -t tmpfs -o size=16m none disk && cp copy.sqlite3 disk/plateau.sqlite3 && exec plateau "$@"'


def test_pages_and_the_api_say_that_the_disk_is_full_and_work_again_afterwards(
    transactional_db, installation, technician
):
    if connection.vendor != "sqlite":
        pytest.skip("the disk is SQLite's")
    (disk := installation.folder / "disk").mkdir()
    if not shutil.which("unshare") or installation.run(*PRIVATE_MOUNTS, "mount", "-t", "tmpfs", "x", disk).returncode:
        pytest.skip("this system lets no process mount a disk of its own")
    visitor = Visitor(None, technician, {"Authorization": f"Bearer {Script(technician).token}"})
    with closing(sqlite3.connect(installation.folder / "copy.sqlite3")) as copy:
        connection.connection.backup(copy)
    server = installation.serve(
        [*PRIVATE_MOUNTS, "sh", "-c", ON_A_SMALL_DISK, "sh"],
        PLATEAU_DATA_DIR=str(disk),
        PLATEAU_SECRET_KEY=settings.SECRET_KEY,
    )
    visitor.port = server.port
    server.wait_for("no room for another backup")
    assert "nearly full" in visitor.get("/").text
    assert visitor.post("/customers/new/", {"name": "Sample customer before"}).status == 302

    filler = Path(f"/proc/{server.popen.pid}/root{disk}/filler")
    with pytest.raises(OSError, match="No space"):
        filler.write_bytes(bytes(17 * 1024**2))
    page = visitor.post("/customers/new/", {"name": "Sample customer during"})
    answer = visitor.post_json("/api/v1/runs", micrometer())
    assert (page.status, "<h1>The disk is full</h1>" in page.text) == (507, True)
    assert "<p>The disk that Plateau writes to is full" in page.text
    assert answer.status == 507, answer.text
    assert "Nothing that was saved before is lost" in json.loads(answer.text)["errors"][0]["message"]

    filler.unlink()
    assert visitor.post("/customers/new/", {"name": "Sample customer after"}).status == 302
    listed = visitor.get("/customers/").text
    assert [f"Sample customer {when}" in listed for when in ("before", "during", "after")] == [True, False, True]


def test_only_a_full_disk_is_called_one(db):
    def error_of(statement):
        with pytest.raises(DatabaseError) as raised, transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(statement)
        return raised.value

    assert not is_disk_full(error_of("SELECT * FROM nowhere"))
    if connection.vendor == "postgresql":
        assert is_disk_full(error_of("DO 'BEGIN RAISE disk_full; END'"))
