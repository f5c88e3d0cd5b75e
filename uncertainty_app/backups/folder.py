"""The folder for automatic backups, which may be on a disk that is not always there."""

import secrets
import shutil
from pathlib import Path

from django.conf import settings
from django.utils.translation import gettext as _

from uncertainty_app.backups import BackupError, state

# An unplugged disk can leave an empty folder of the same name behind. That one lacks this file.
MARKER = "plateau-backups.txt"
NOTE = "Plateau writes its backups to this folder only while this file is in it.\n"
LEAST_FREE_BYTES = 500 * 1024**2


def choose(folder: Path | None) -> None:
    """None is the folder inside the data folder."""
    is_elsewhere = False
    if folder:
        _prepare(folder)
        is_elsewhere = _is_on_another_disk(folder)
    with state.changing() as known:
        known.chosen_folder, known.is_on_another_disk = folder, is_elsewhere


def require(known: state.State) -> Path:
    """The folder, if it is really there."""
    if not known.chosen_folder:
        known.folder.mkdir(exist_ok=True)
    elif is_missing(known):
        raise BackupError(
            _("The folder %(folder)s is not there, or is not the one that was chosen. Is its disk plugged in?")
            % {"folder": known.folder}
        )
    return known.folder


def is_missing(known: state.State) -> bool:
    if not known.chosen_folder:
        return False
    try:
        return not (known.folder / MARKER).is_file() or _has_lost_its_disk(known)
    except OSError:
        return True


def present() -> Path | None:
    """For the files that are copied beside the backups whenever their disk is there."""
    known = state.read()
    return known.folder if not is_missing(known) and known.folder.is_dir() else None


def is_nearly_full(folder: Path, known: state.State) -> bool:
    size = known.newest.size if known.newest else 0
    return shutil.disk_usage(folder).free < max(LEAST_FREE_BYTES, 3 * size)


def _prepare(folder: Path) -> None:
    if not folder.is_absolute():
        raise BackupError(_("Give the whole path, such as E:\\Backups or /mnt/backups."))
    known = state.read()
    try:
        if not folder.is_dir():
            raise BackupError(_("The computer that runs Plateau has no such folder. Plug the disk in, or create it."))
        if folder == known.chosen_folder and _has_lost_its_disk(known):
            raise BackupError(_("This folder was on another disk, and now is not. Plug that disk in."))
        probe = folder / f"plateau-probe-{secrets.token_hex(8)}"
        probe.touch()
        probe.unlink()
        if not (folder / MARKER).exists():
            (folder / MARKER).write_text(NOTE, encoding="utf-8")
    except OSError as error:
        raise BackupError(_("Plateau cannot write to this folder: %(cause)s.") % {"cause": error.strerror}) from error


def _has_lost_its_disk(known: state.State) -> bool:
    return known.is_on_another_disk and not _is_on_another_disk(known.folder)


def _is_on_another_disk(folder: Path) -> bool:
    return folder.stat().st_dev != Path(settings.DATA_DIR).stat().st_dev
