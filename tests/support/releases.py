"""The laboratory that release 1.0.0 stored, as it was and as today's migrations leave it."""

import gzip
import shutil
from pathlib import Path

import pytest
from filelock import FileLock

from tests.support.processes import Installation

FIRST_DATABASE = Path(__file__).parents[1] / "releases" / "1.0.0" / "plateau.sqlite3.gz"


@pytest.fixture
def upgraded_installation(tmp_path, tmp_path_factory, worker_id):
    """A copy for this test. The upgrade is slow, so all the workers of a run share one."""
    of_the_run = tmp_path_factory.getbasetemp()
    if worker_id != "master":
        of_the_run = of_the_run.parent
    shared = of_the_run / "upgraded"
    with FileLock(of_the_run / "upgraded.lock"):
        if not shared.exists():
            first = Installation(tmp_path / "first")
            first.database.write_bytes(gzip.decompress(FIRST_DATABASE.read_bytes()))
            first.succeed("plateau", "migrate")
            first.folder.rename(shared)
    with Installation(Path(shutil.copytree(shared, tmp_path / "data"))) as installation:
        yield installation
