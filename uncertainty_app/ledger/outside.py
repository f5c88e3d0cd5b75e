"""The copies of the chain outside the database: a file in the data folder, and one in the folder for backups.

A copy is written after the commit, so it may be behind the database, and catches up at the next step or check. It is
never ahead of it or different from it, unless the database has lost entries. Each machine of a server keeps its own.
"""

import json
import logging
import os
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from django.conf import settings
from django.utils import timezone
from filelock import FileLock

from uncertainty_app.backups import folder
from uncertainty_app.ledger import chain
from uncertainty_app.ledger.chain import COLUMNS, Link
from uncertainty_app.ledger.models import ENDINGS, Entry, Kind
from uncertainty_app.ledger.steps import is_sample_laboratory

NAME = "chain.jsonl"
LASTING = (Kind.ISSUED, *ENDINGS, Kind.CONFIRMED)  # what no restore may undo
_LONGEST_LINE = 64 * 1024

logger = logging.getLogger(__name__)


def copies() -> list[Path]:
    folders = dict.fromkeys([Path(settings.DATA_DIR), folder.present()])
    return [place / NAME for place in folders if place]


def read(path: Path) -> Iterator[Link]:
    """Its sound lines."""
    return filter(None, _lines(path))


def catch_up(*, thorough: bool = False) -> list[str]:
    """Says why a copy could not be written: the step itself is already stored. `thorough` rewrites damaged lines."""
    failures = []
    for path in copies():
        try:
            with _lock():
                _catch_up(path, thorough)
        except OSError as error:
            logger.error("Cannot write %s: %s", path, error)
            failures.append(f"{path}: {error.strerror}")
    return failures


def contradicting() -> list[Path]:
    """The copies that hold entries which the database has lost, and which no restore has accounted for."""
    found = []
    for path in copies():
        with suppress(OSError):  # the check reports a copy that cannot be used
            if not _is_in_database(_head(path)) and not _is_accounted_for(path):
                found.append(path)
    return found


def lacking(links: Iterator[Link]) -> Iterator[Link]:
    """Those that must last, and that the database does not have. A real laboratory inherits no sample certificate."""
    keeps_samples, samples = is_sample_laboratory(), set()
    for link in links:
        if link.facts.get("sample") and not keeps_samples:
            samples.add(link.token)
        if link.kind not in LASTING or link.token in samples:
            continue
        same = chain.sound_links(token=link.token) if link.token else chain.sound_links(number=link.number)
        if not any(held.kind == link.kind for held in same):
            yield link


def set_aside_all(**signal: object) -> None:
    with _lock():
        for path in copies():
            _set_aside(path)


def _catch_up(path: Path, thorough: bool) -> None:
    head = _head(path)
    has_parted = not _is_in_database(head)
    if has_parted and not _is_accounted_for(path):
        return
    if has_parted or (thorough and None in _lines(path) and not any(lacking(read(path)))):
        _set_aside(path)
        head = None
    later = chain.sound_links(position__gt=head.position if head else 0)
    while batch := list(islice(later, chain.BATCH)):
        with open(path, "a+b", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            if file.tell() and file.seek(-1, os.SEEK_END) >= 0 and file.read(1) != b"\n":
                file.write(b"\n")  # a crash cut the last line short
            for link in batch:
                file.write(json.dumps({name: getattr(link, name) for name in COLUMNS}).encode("ascii") + b"\n")
            file.flush()
            os.fsync(file.fileno())


def _is_in_database(link: Link | None) -> bool:
    return link is None or Entry.objects.filter(position=link.position, digest=link.digest).exists()


def _is_accounted_for(path: Path) -> bool:
    """Whether a restore was recorded since the copy and the database parted, and took over all that must last."""
    restored = chain.last(kind=Kind.RESTORED)
    if restored is None:
        return False
    parted_at = next((link.position for link in read(path) if not _is_in_database(link)), 0)
    return restored.position >= parted_at and not any(lacking(read(path)))


def _head(path: Path) -> Link | None:
    if not path.exists():
        return None
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - _LONGEST_LINE))
        head = next(filter(None, map(_parsed, reversed(file.readlines()))), None)
    return head or max(read(path), key=lambda link: link.position, default=None)


def _lines(path: Path) -> Iterator[Link | None]:
    if path.is_file():
        with path.open("rb") as file:
            yield from map(_parsed, file)


def _parsed(line: bytes) -> Link | None:
    try:
        link = Link(**json.loads(line))
    except (ValueError, TypeError):
        return None
    return link if link.is_sound else None


def _set_aside(path: Path) -> None:
    if path.exists():
        path.rename(path.with_stem(f"{path.stem}-until-{timezone.localtime():%Y-%m-%d-%H%M%S-%f}"))


def _lock() -> FileLock:
    return FileLock(Path(settings.DATA_DIR, "chain.lock"))
