"""A laboratory that seals, moved to a new computer by the real commands."""

import sys

import pytest

from tests.support.certificates import ready_laboratory
from tests.support.processes import Installation
from tests.support.seals import KEY_PASSWORD, make_key_file, own_data_folder  # noqa: F401
from uncertainty_app.backups.backup import write_backup
from uncertainty_app.certificates.sealing import workflow as sealing

ASK = """
import sys, django
django.setup()
import uncertainty_app.urls
from uncertainty_app.certificates.sealing import workflow
print(workflow.notice().code, "pyhanko" in sys.modules)
"""


@pytest.mark.usefixtures("own_data_folder", "transactional_db")
def test_a_restore_onto_a_new_computer_brings_no_key_and_does_not_go_on_unsealed(tmp_path):
    sealing.set_up(ready_laboratory(), make_key_file(), KEY_PASSWORD)
    write_backup(backup := tmp_path / "laboratory.plateau")

    with Installation(tmp_path / "new") as new:
        new.succeed("plateau", "restore", backup)
        answer = new.succeed(sys.executable, "-c", ASK, DJANGO_SETTINGS_MODULE="uncertainty_app.settings")

    assert answer.split() == ["missing", "False"]
