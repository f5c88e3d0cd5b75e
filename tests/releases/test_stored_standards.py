import gzip
import sqlite3
from contextlib import closing
from pathlib import Path

from tests.support.processes import Installation

VALUES = (
    "SELECT id, certificate_id, position, nominal, value, unit, expanded_uncertainty, k FROM registry_certifiedvalue"
)


def rows(installation, query):
    with closing(sqlite3.connect(installation.database)) as database:
        return sorted(database.execute(query))


def test_the_values_of_the_first_release_stay_values_and_their_uses_are_traced(tmp_path):
    installation = Installation(tmp_path)
    stored = Path(__file__).parent / "1.0.0" / "plateau.sqlite3.gz"
    installation.database.write_bytes(gzip.decompress(stored.read_bytes()))
    before = rows(installation, VALUES)
    used = rows(
        installation,
        "SELECT DISTINCT calibration_id, used.value ->> 'nominal' "
        "FROM calibrations_point, json_each(stated, '$.standards') AS used",
    )
    assert before
    assert used

    installation.succeed("plateau", "migrate")

    assert rows(installation, VALUES) == before
    assert rows(installation, "SELECT DISTINCT stated_as, mpe, drift FROM registry_certifiedvalue") == [
        ("value", "", "")
    ]
    assert rows(installation, "SELECT DISTINCT kind FROM registry_standardcertificate") == [("values",)]
    traced = "calibrations_pieceuse JOIN calibrations_standardcertificateuse AS used ON used.id = use_id"
    assert rows(installation, f"SELECT DISTINCT calibration_id, line FROM {traced}") == used
