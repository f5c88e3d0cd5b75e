import pytest

from tests.support.jobs import make_job
from tests.support.processes import Installation
from tests.support.registry import make_instrument
from uncertainty_app.backups.backup import write_backup
from uncertainty_app.jobs.models import Job


@pytest.mark.one_database
def test_a_restore_keeps_the_number_of_a_lost_job_used(transactional_db, technician, tmp_path):
    make_job(technician, [make_instrument(technician)])
    write_backup(backup := tmp_path / "older.plateau")
    lost = make_job(technician, [make_instrument(technician)])

    with Installation(tmp_path / "data") as installation:
        installation.share_test_database()
        told = installation.succeed("plateau", "restore", backup, "--overwrite")

    assert f"Job {lost} is not in the backup. Its number stays used." in told
    assert Job.objects.count() == 1
    assert make_job(technician, [make_instrument(technician)]).number == f"J-{lost.year}-0003"
