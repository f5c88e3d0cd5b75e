"""The laboratories that releases stored, as they were and as today's migrations leave them."""

import gzip
import shutil
from pathlib import Path

import pytest
from filelock import FileLock

from tests.support.processes import Installation

RELEASES = Path(__file__).parents[1] / "releases"
FIRST_DATABASE = RELEASES / "1.0.0" / "plateau.sqlite3.gz"


@pytest.fixture
def upgraded_from(tmp_path, tmp_path_factory, worker_id):
    """upgraded_from("1.0.0") is a copy for this test. An upgrade is slow, so all the workers of a run share one."""
    of_the_run = tmp_path_factory.getbasetemp()
    if worker_id != "master":
        of_the_run = of_the_run.parent

    def copy(release):
        shared = of_the_run / f"upgraded-{release}"
        with FileLock(of_the_run / f"upgraded-{release}.lock"):
            if not shared.exists():
                first = Installation(tmp_path / "first")
                first.database.write_bytes(gzip.decompress((RELEASES / release / "plateau.sqlite3.gz").read_bytes()))
                first.succeed("plateau", "migrate")
                first.folder.rename(shared)
        return Installation(Path(shutil.copytree(shared, tmp_path / "data")))

    return copy


@pytest.fixture
def upgraded_installation(upgraded_from):
    with upgraded_from("1.0.0") as installation:
        yield installation
