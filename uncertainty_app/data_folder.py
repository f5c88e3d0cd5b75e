"""The folder that holds an installation's database, secret key, log and automatic backups."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured
from platformdirs import user_data_path


def data_folder() -> Path:
    folder = Path(os.environ.get("PLATEAU_DATA_DIR") or user_data_path("plateau", appauthor=False)).expanduser()
    try:
        folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        # Not tempfile, which on Windows retries almost for ever in a folder that it may not write to.
        probe = folder / f"probe-{secrets.token_hex(8)}"
        probe.touch()
        probe.unlink()
    except OSError as error:
        raise ImproperlyConfigured(
            f"Cannot write to the data folder {folder}: {error.strerror}. "
            "Set PLATEAU_DATA_DIR to a folder that you may write to."
        ) from error
    return folder.resolve()


def secret_key(folder: Path) -> str:
    """The installation's key, made on first start."""
    path = folder / "secret-key"
    if not path.exists():
        # Written aside and then linked, so that a crash leaves no empty key and two first starts agree on one.
        handle, name = tempfile.mkstemp(dir=folder)
        with os.fdopen(handle, "w", encoding="ascii") as file:
            file.write(secrets.token_urlsafe(48))
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            path.hardlink_to(name)
        if path.exists():
            Path(name).unlink()
        else:  # a file system without links
            Path(name).replace(path)
    return path.read_text(encoding="ascii").strip()


def write_secret(path: Path, content: bytes) -> None:
    """Whole or not at all, and never readable by another account."""
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder, path.name)
        draft.touch(mode=0o600)
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
