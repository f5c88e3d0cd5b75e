"""Which processes use an installation. The system holds these locks, so one that crashes leaves none behind."""

import secrets
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from django.conf import settings
from django.db import Error, OperationalError, connection, connections
from django.db.backends.base.base import BaseDatabaseWrapper
from filelock import FileLock, Timeout

from uncertainty_app.backups import BackupError, lost_database

IN_USE_LOCK = int.from_bytes(b"in use")  # PostgreSQL names its advisory locks by number
RESTORING = "A backup is being restored into this installation. Try again when that has finished."
RUNNING = (
    "Plateau is running on this laboratory, so nothing was changed. Stop the server and every worker, then try again."
)


class Presence:
    """A server's or worker's sign that it is running: a locked file, and for other machines a lock in PostgreSQL."""

    def __init__(self) -> None:
        self._session: BaseDatabaseWrapper | None = None
        with _holding("restore.lock", RESTORING, seconds=5):
            _running()  # clears away the files of processes that have ended
            self._file = FileLock(_running_folder() / f"{secrets.token_hex(8)}.lock", thread_local=False)
            self._file.acquire()
        self.renew()

    def renew(self) -> None:
        """PostgreSQL forgets its locks when it restarts."""
        if connection.vendor != "postgresql":
            return
        if self._session and self._session.is_usable():
            return
        self._session = None
        session = connections.create_connection("default")
        session.inc_thread_sharing()
        with suppress(Error), session.cursor() as cursor:  # while the database is down, nobody can restore either
            cursor.execute("SELECT pg_advisory_lock_shared(%s)", [IN_USE_LOCK])
            self._session = session


@contextmanager
def only_server() -> Iterator[None]:
    refused = (
        f"Plateau is already running on the data folder {settings.DATA_DIR}. Use that one, or stop it first. "
        "For a second laboratory, set PLATEAU_DATA_DIR to another folder."
    )
    with _holding("restore.lock", RESTORING, seconds=5):
        pass
    with _holding("serve.lock", refused, seconds=1):
        yield


@contextmanager
def alone() -> Iterator[None]:
    """For replacing the database: no server or worker is running, and none starts meanwhile."""
    with (
        _holding("serve.lock", RUNNING, seconds=1),
        _holding("restore.lock", RESTORING, seconds=5),
        ExitStack() as held,
    ):
        if _running():
            raise BackupError(RUNNING)
        if connection.vendor == "postgresql":
            session = held.enter_context(closing(connections.create_connection("default")))
            with session.cursor() as cursor:
                cursor.execute("SET lock_timeout = '1s'")
                try:
                    cursor.execute("SELECT pg_advisory_lock(%s)", [IN_USE_LOCK])
                except OperationalError as error:
                    raise BackupError(RUNNING) from error
        yield
        lost_database.note_replaced()


def is_held(path: Path) -> bool:
    try:
        with FileLock(path, timeout=0):
            return False
    except Timeout:
        return True


@contextmanager
def _holding(name: str, refused: str, *, seconds: float) -> Iterator[None]:
    lock = FileLock(settings.DATA_DIR / name, timeout=seconds)
    try:
        lock.acquire()
    except Timeout:
        raise BackupError(refused) from None
    try:
        yield
    finally:
        lock.release()


def _running() -> list[Path]:
    held = []
    for path in _running_folder().glob("*.lock"):
        if is_held(path):
            held.append(path)
        else:
            path.unlink(missing_ok=True)
    return held


def _running_folder() -> Path:
    folder: Path = settings.DATA_DIR / "running"
    folder.mkdir(exist_ok=True)
    return folder
