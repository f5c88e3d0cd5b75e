"""What has been sent, outside the database, so that no restore can forget it.

It is a file in the data folder, with a copy in the folder for backups. A line holds a key and a time: the key of a
mail or of a reminder, and nothing that names a customer.
"""

import logging
import os
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from django.conf import settings
from django.utils import timezone
from filelock import FileLock

from uncertainty_app.backups import folder, state

NAME = "sent-mail.txt"

logger = logging.getLogger(__name__)


def read() -> dict[str, datetime]:
    return _read(_own_file())


def note(keys: Iterable[str]) -> None:
    _append(_own_file(), dict.fromkeys(keys, timezone.now()))


def copy_to_backups() -> None:
    if place := folder.present():
        _copy(_own_file(), place / NAME)


def take_over(backup: Path) -> None:
    """From the copy beside a backup, and from the one in this computer's folder for backups."""
    for copy in (backup.with_name(NAME), state.read().folder / NAME):
        _copy(copy, _own_file())


def _copy(source: Path, target: Path) -> None:
    try:
        lacking = _read(source)
        for key in _read(target):
            lacking.pop(key, None)
    except OSError as error:
        logger.error("Cannot read %s: %s", error.filename, error.strerror)
    else:
        _append(target, lacking)


def _read(path: Path) -> dict[str, datetime]:
    sent = {}
    with suppress(FileNotFoundError), path.open(encoding="ascii", errors="ignore") as file:
        for line in file:
            with suppress(ValueError):  # a crash cut the line short
                key, moment = line.split()
                sent[key] = datetime.strptime(moment, "%Y-%m-%dT%H:%M:%S%z")
    return sent


def _append(path: Path, sent: dict[str, datetime]) -> None:
    """A failure is only logged, as the database still knows what was sent."""
    if not sent:
        return
    # Each line begins with its line break, so that it never joins one that was cut short.
    lines = "".join(f"\n{key} {moment.isoformat(timespec='seconds')}" for key, moment in sent.items())
    try:
        with FileLock(_own_file().with_suffix(".lock")), path.open("a", encoding="ascii") as file:
            file.write(lines)
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        logger.error("Cannot write %s: %s", path, error)


def _own_file() -> Path:
    return Path(settings.DATA_DIR, NAME)
