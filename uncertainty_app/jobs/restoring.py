"""The numbers of jobs that were made after a backup stay used when that backup is restored."""

from contextlib import suppress

from django.db import DatabaseError

from uncertainty_app.accounts.access import User
from uncertainty_app.backups import archive
from uncertainty_app.jobs.models import Job, LostJob
from uncertainty_app.ledger.steps import is_sample_laboratory


def lost_jobs(reader: archive.Reader) -> list[LostJob]:
    """To be read before the database is replaced."""
    used: set[tuple[int, int]] = set()
    with suppress(DatabaseError):  # it may be damaged, or older than jobs
        if not is_sample_laboratory():
            used.update(Job.objects.values_list("year", "sequence"))
            used.update(LostJob.objects.values_list("year", "sequence"))
    for model in (Job, LostJob):
        used -= {(year, sequence) for year, sequence in reader.values(model._meta.db_table, "year", "sequence")}
    return [LostJob(year=year, sequence=sequence) for year, sequence in sorted(used)]


def keep_numbers(lost: list[LostJob]) -> None:
    """In the restored database, before it takes the other's place. That of an empty installation stays empty."""
    if User.objects.exists():
        LostJob.objects.bulk_create(lost)
