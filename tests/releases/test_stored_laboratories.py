"""Each folder here is a sample laboratory as a release stored it, with what it said then. None may be remade."""

import gzip
import json
import sys
from pathlib import Path

import pytest

from tests.support.processes import Installation

HERE = Path(__file__).parent
RELEASES = sorted(path.parent.name for path in HERE.glob("*/laboratory.plateau"))


def said_by(installation):
    program = [sys.executable, "-P", HERE / "reopen.py"]
    return json.loads(installation.succeed(*program, DJANGO_SETTINGS_MODULE="uncertainty_app.settings", PYTHONUTF8="1"))


def said_at_release(release):
    return json.loads((HERE / release / "said.json").read_text(encoding="utf-8"))


def test_the_first_release_holds_the_published_micrometer_and_nothing_broken():
    said = said_at_release(RELEASES[0])

    assert said["budgets"]["Micrometer, revision 1"]["evaluated today"] == "e = (0.8 ± 1.2) µm"
    assert {certificate["recomputes"] for certificate in said["certificates"].values()} == {True}
    assert said["pages that fail"] == []


@pytest.mark.parametrize("release", RELEASES)
def test_a_released_database_opens_unchanged(release, tmp_path):
    installation = Installation(tmp_path)
    installation.database.write_bytes(gzip.decompress((HERE / release / "plateau.sqlite3.gz").read_bytes()))

    installation.succeed("plateau", "migrate")

    assert said_by(installation) == said_at_release(release)


@pytest.mark.parametrize("release", RELEASES)
def test_a_released_backup_restores_unchanged_into_postgresql(release, tmp_path, postgres_server):
    installation = Installation(tmp_path, DATABASE_URL=postgres_server.new_database())

    installation.succeed("plateau", "restore", HERE / release / "laboratory.plateau")

    assert said_by(installation) == said_at_release(release)
