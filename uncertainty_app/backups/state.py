"""What is known of the automatic backups. It is a file in the data folder, so that it outlasts the database."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings
from filelock import FileLock
from pydantic import AwareDatetime, BaseModel, ValidationError

logger = logging.getLogger(__name__)


class Backup(BaseModel):
    """A file that Plateau wrote by itself and verified."""

    path: Path
    made_at: AwareDatetime
    size: int
    sha256: str
    certificates: int
    is_kept_for_good: bool = False


class State(BaseModel):
    chosen_folder: Path | None = None
    is_on_another_disk: bool = False
    is_folder_nearly_full: bool = False
    backups: list[Backup] = []  # in the order of making, which a wrong clock cannot upset
    attempted_at: AwareDatetime | None = None
    unfinished: Path | None = None
    failure: str = ""
    findings: list[str] = []

    @property
    def folder(self) -> Path:
        return self.chosen_folder or Path(settings.DATA_DIR, "automatic-backups")

    @property
    def newest(self) -> Backup | None:
        return self.backups[-1] if self.backups else None


def read() -> State:
    with _lock():  # Windows cannot replace a file that is being read
        return _load()


@contextmanager
def changing() -> Iterator[State]:
    with _lock():
        known = _load()
        yield known
        draft = _file().with_suffix(".partial")
        with draft.open("w", encoding="utf-8") as file:
            file.write(known.model_dump_json(indent=1))
            file.flush()
            os.fsync(file.fileno())
        draft.replace(_file())


def _load() -> State:
    try:
        return State.model_validate_json(_file().read_bytes())
    except FileNotFoundError:
        return State()
    except ValidationError:
        logger.error("%s is damaged. Choose the folder for backups again.", _file())
        return State(failure="The list of backups was damaged. Choose the folder for backups again.")


def _file() -> Path:
    return Path(settings.DATA_DIR, "backups.json")


def _lock() -> FileLock:
    return FileLock(_file().with_suffix(".lock"))
