"""A database that has been emptied or deleted is not taken for a new laboratory."""

import shutil
from pathlib import Path

from uncertainty_app.backups import archive

RELEASE = Path(__file__).parents[1] / "releases" / "1.0.0"


def test_a_laboratory_from_the_first_release_loses_its_database(upgraded_installation):
    installation = upgraded_installation
    nightly = Path(shutil.copy(RELEASE / "laboratory.plateau", installation.folder))

    installation.database.write_bytes(b"")
    (log := installation.folder / "plateau.sqlite3-wal").write_bytes(b"the last changes")
    advice = installation.refuse("plateau", "serve", "--port", 0)
    assert all(words in advice for words in ("empty or missing", "plateau restore", "plateau migrate --start-anew"))
    assert (installation.database.read_bytes(), log.read_bytes()) == (b"", b"the last changes")
    installation.database.unlink()
    assert "empty or missing" in installation.refuse("plateau", "backup", nightly)

    assert "first administrator" in installation.succeed("plateau", "migrate", "--start-anew")
    assert "2026/0001, 2026/0002" in installation.refuse("plateau", "backup", nightly)
    assert archive.certificates_in(nightly) == archive.certificates_in(RELEASE / "laboratory.plateau")
