"""Which automatic backups are kept. They are counted, not aged, so a jump of the clock expires none."""

import hashlib
from itertools import groupby
from pathlib import Path

from django.utils import timezone

from uncertainty_app.backups import BackupError, archive, state

DAYS = 7
WEEKS = 8


def surplus(backups: list[state.Backup]) -> list[state.Backup]:
    """All but the last backup of each recent day, each recent week and every year. They are given oldest first."""
    kept = [
        *_last_of_each(backups, "%Y-%m-%d")[-DAYS:],
        *_last_of_each(backups, "%G-%V")[-WEEKS:],
        *_last_of_each(backups, "%Y"),
    ]
    return [backup for backup in backups if backup not in kept and not backup.is_kept_for_good]


def thin_out(folder: Path, certificates: set[archive.CertificateKey]) -> None:
    """After a good backup that holds these certificates. Only files that are still as Plateau wrote them go."""
    here = [backup for backup in state.read().backups if backup.path.parent == folder and backup.path.is_file()]
    for backup in surplus(here):
        is_needed = not _is_superseded(backup, certificates)
        if not is_needed:
            backup.path.unlink()
        with state.changing() as known:
            if is_needed:
                known.backups[known.backups.index(backup)].is_kept_for_good = True
            else:
                known.backups.remove(backup)


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _is_superseded(backup: state.Backup, certificates: set[archive.CertificateKey]) -> bool:
    try:
        return checksum(backup.path) == backup.sha256 and archive.certificates_in(backup.path) <= certificates
    except (BackupError, OSError):
        return False


def _last_of_each(backups: list[state.Backup], period: str) -> list[state.Backup]:
    """A period that comes round again, after the clock was set back, counts as another one."""
    runs = groupby(backups, lambda backup: timezone.localtime(backup.made_at).strftime(period))
    return [list(run)[-1] for _, run in runs]
