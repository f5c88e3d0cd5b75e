import gzip
import sqlite3
from contextlib import closing

from tests.support.processes import Installation
from tests.support.releases import FIRST_DATABASE

VALUES = (
    "SELECT id, certificate_id, position, nominal, value, unit, expanded_uncertainty, k FROM registry_certifiedvalue"
)


def rows(installation, query):
    with closing(sqlite3.connect(installation.database)) as database:
        return sorted(database.execute(query))


def test_the_values_of_the_first_release_stay_values_and_their_uses_are_traced(tmp_path, upgraded_installation):
    installation = Installation(tmp_path / "as stored")
    installation.database.write_bytes(gzip.decompress(FIRST_DATABASE.read_bytes()))
    before = rows(installation, VALUES)
    used = rows(
        installation,
        "SELECT DISTINCT calibration_id, used.value ->> 'nominal' "
        "FROM calibrations_point, json_each(stated, '$.standards') AS used",
    )
    assert before
    assert used

    installation = upgraded_installation

    assert rows(installation, VALUES) == before
    assert rows(installation, "SELECT DISTINCT stated_as, mpe, drift FROM registry_certifiedvalue") == [
        ("value", "", "")
    ]
    assert rows(installation, "SELECT DISTINCT kind FROM registry_standardcertificate") == [("values",)]
    traced = "calibrations_pieceuse JOIN calibrations_standardcertificateuse AS used ON used.id = use_id"
    assert rows(installation, f"SELECT DISTINCT calibration_id, line FROM {traced}") == used
