"""The daily backup. Every web process looks whether one is due, and the one that gets the lock makes it."""

import logging
import secrets
import shutil
import threading
import time
from datetime import timedelta
from pathlib import Path

from django.conf import settings
from django.db import Error, connection
from django.db.models.signals import post_save
from django.utils import timezone
from django.utils.translation import gettext as _
from filelock import FileLock, Timeout

from uncertainty_app.backups import BackupError, archive, checks, folder, in_use, lost_database, retention, state
from uncertainty_app.backups.backup import write_backup

logger = logging.getLogger(__name__)

LOOK_EVERY_SECONDS = 30
RETRY_AFTER = timedelta(minutes=10)
ROOM_FOR_RECORDS = 50 * 1024**2  # bytes that a backup must leave free on the database's disk


def start() -> None:
    """Called once by each process of the web server."""
    presence = in_use.Presence()
    try:
        lost_database.refuse_if_lost()
    except Error as error:
        logger.error("Cannot reach the database: %s", error)
    finally:
        connection.close()
    post_save.connect(lost_database.note_account, sender=settings.AUTH_USER_MODEL)
    threading.Thread(target=_watch, args=[presence], name="daily-backup", daemon=True).start()


def back_up_now(wait_seconds: float) -> None:
    """A long backup goes on after this has returned."""
    thread = threading.Thread(target=back_up, kwargs={"only_if_due": False}, name="backup", daemon=True)
    thread.start()
    thread.join(wait_seconds)


def is_running() -> bool:
    return in_use.is_held(lock_file())


def is_due(known: state.State) -> bool:
    """By the calendar and at no set hour, so a PC that is off at night makes it when it is switched on."""
    if known.unfinished:
        return True
    if known.failure and known.attempted_at:
        return abs(timezone.now() - known.attempted_at) >= RETRY_AFTER
    if not known.newest or known.newest.path.parent != known.folder:
        return True
    return timezone.localdate(known.newest.made_at) != timezone.localdate()


def back_up(*, only_if_due: bool) -> None:
    try:
        with FileLock(lock_file(), timeout=0.5):
            if not only_if_due or is_due(state.read()):
                _attempt()
    except Timeout:
        pass  # another process is making it
    except OSError as error:
        logger.error("Cannot record the backup in the data folder: %s", error)
    finally:
        connection.close()


def _watch(presence: in_use.Presence) -> None:
    while True:
        try:
            presence.renew()
            if is_due(state.read()):
                back_up(only_if_due=True)
        except Exception:
            logger.exception("The daily backup is held up; trying again shortly")
        time.sleep(LOOK_EVERY_SECONDS)


def _attempt() -> None:
    failure = ""
    try:
        lost_database.refuse_if_lost()
        if not lost_database.holds_laboratory():
            return
        checks.note(checks.run())
        _write()
    except Exception as error:
        is_foreseen = isinstance(error, BackupError | Error | OSError)
        logger.error("The backup failed: %s", error, exc_info=not is_foreseen)
        failure = str(error) or type(error).__name__
    with state.changing() as known:
        known.attempted_at, known.failure, known.unfinished = timezone.now(), failure, None


def _write() -> None:
    known = state.read()
    place = folder.require(known)
    path = place / f"plateau-{timezone.localtime():%Y-%m-%d-%H%M%S}-{secrets.token_hex(3)}.plateau"
    if known.unfinished:
        archive.remove_drafts(known.unfinished)
    _require_room(place, known)
    with state.changing() as known:
        if known.unfinished:
            known.failure = _("Plateau was stopped while it was making the backup.")
        known.unfinished = path

    manifest = write_backup(path)
    certificates = archive.certificates_in(path)
    made = state.Backup(
        path=path,
        made_at=manifest.created_at,
        size=path.stat().st_size,
        sha256=retention.checksum(path),
        certificates=len(certificates),
    )
    with state.changing() as known:
        known.backups.append(made)
    try:
        retention.thin_out(place, certificates)
    except OSError as error:
        logger.error("An old backup could not be deleted: %s", error)
    is_nearly_full = known.is_on_another_disk and folder.is_nearly_full(place, known)
    with state.changing() as known:
        known.is_folder_nearly_full = is_nearly_full


def _require_room(place: Path, known: state.State) -> None:
    needed = known.newest.size if known.newest else 0
    if not known.is_on_another_disk:
        needed += ROOM_FOR_RECORDS
    if shutil.disk_usage(place).free < needed:
        raise BackupError(_("The disk that holds %(folder)s has no room for another backup.") % {"folder": place})


def lock_file() -> Path:
    return Path(settings.DATA_DIR, "backing-up.lock")
