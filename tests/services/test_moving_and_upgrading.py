"""A laboratory goes between databases and between releases, by the real commands."""

import json
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import psycopg
import pytest

from calculations.runs import start_run
from tests.services import contents
from tests.support.budgets import micrometer
from tests.support.certificates import issued_certificate
from tests.support.registry import make_customer, make_standard, set_up_laboratory
from uncertainty_app.backups.backup import write_backup

LATER_SETTINGS = """
from uncertainty_app.settings import *
MIGRATION_MODULES = {"calculations": "later_migrations"}
"""
LATER_MIGRATIONS = "import calculations.migrations\n__path__ += calculations.migrations.__path__"
LATER_MIGRATION = """
from django.db import migrations, models

def mark_runs(apps, editor):
    apps.get_model("calculations", "Run").objects.update(old_seed=models.F("first_seed"))

class Migration(migrations.Migration):
    dependencies = [("calculations", "{last}")]
    operations = [
        migrations.RenameField("Run", "seed", "first_seed"),
        migrations.AddField("Run", "old_seed", models.TextField(default="")),
        migrations.RunPython(mark_runs),
    ]
"""


@pytest.fixture
def later_release(tmp_path):
    """The environment of a release with one more migration, which renames a column and copies its data."""
    last = max((Path(__file__).parents[2] / "calculations" / "migrations").glob("0*.py")).stem
    (package := tmp_path / "later_migrations").mkdir()
    (package / "__init__.py").write_text(LATER_MIGRATIONS, encoding="utf-8")
    (package / "9999_later.py").write_text(LATER_MIGRATION.format(last=last), encoding="utf-8")
    (tmp_path / "later_settings.py").write_text(LATER_SETTINGS, encoding="utf-8")
    return {"PYTHONPATH": str(tmp_path), "DJANGO_SETTINGS_MODULE": "later_settings"}


def held_by(installation, **variables):
    settings = {"DJANGO_SETTINGS_MODULE": "uncertainty_app.settings"}
    return json.loads(installation.succeed(sys.executable, "-P", contents.__file__, **settings, **variables))


def test_everything_moves_to_postgresql_and_back_over_a_damaged_sqlite_file(
    transactional_db, installation, postgres_server, technician, reviewer, administrator
):
    set_up_laboratory(administrator, name="Sample laboratory ąęłµΩ")
    make_customer(technician, "Sample \\N \t 😀")
    make_standard(technician)
    issued_certificate(technician, reviewer)
    start_run(micrometer(parameters={"zeta": 1e22, "a": "2"}), technician)
    deleted = make_customer(technician, "Deleted sample customer")
    next_id = deleted.pk + 1  # its history stays, so its id must never be given out again
    deleted.delete_as(technician)
    expected = [contents.contents(), next_id]
    server = {"DATABASE_URL": postgres_server.new_database()}
    write_backup(installation.folder / "first.plateau")

    installation.succeed("plateau", "restore", "first.plateau", **server)
    installation.succeed("plateau", "backup", "second.plateau", **server)
    assert held_by(installation, **server) == expected

    installation.database.write_bytes(b"no longer a database" * 100)
    kept = installation.succeed("plateau", "restore", "second.plateau", "--overwrite").split("kept in ")[1].strip()
    assert held_by(installation) == expected
    assert Path(kept).read_bytes() == b"no longer a database" * 100


def test_a_later_release_opens_this_ones_backup_and_backs_up_before_it_migrates(
    transactional_db, installation, postgres_server, technician, later_release
):
    start_run(micrometer(monte_carlo={"seed": 7}), technician)
    write_backup(installation.folder / "first.plateau")
    question = "SELECT first_seed, old_seed FROM calculations_run"

    url = postgres_server.new_database()
    installation.succeed("plateau", "restore", "first.plateau", DATABASE_URL=url, **later_release)
    with psycopg.connect(url) as database:
        assert database.execute(question).fetchall() == [("7", "7")]

    installation.succeed("plateau", "restore", "first.plateau")
    server = installation.serve(**later_release)
    server.kill()
    with closing(sqlite3.connect(installation.database)) as database:
        assert database.execute(question).fetchall() == [("7", "7")]
    (automatic,) = (installation.folder / "backups").glob("*-before-upgrade.plateau")
    assert str(automatic) in server.output

    assert "A newer Plateau has upgraded" in installation.refuse("plateau", "serve", "--port", 0)
    installation.succeed("plateau", "restore", automatic, "--overwrite")
    with closing(sqlite3.connect(installation.database)) as database:
        assert database.execute("SELECT seed FROM calculations_run").fetchall() == [("7",)]


def test_a_wrong_data_folder_is_not_backed_up_as_an_empty_laboratory(installation):
    assert "nothing to back up" in installation.refuse("plateau", "backup", "laboratory.plateau")
    assert not (installation.folder / "laboratory.plateau").exists()
