"""The folder that holds an installation's database, secret key, log and automatic backups."""

import os
import secrets
import tempfile
from pathlib import Path

from platformdirs import user_data_path


def data_folder() -> Path:
    folder = Path(os.environ.get("PLATEAU_DATA_DIR") or user_data_path("plateau", appauthor=False)).expanduser()
    folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    return folder.resolve()


def secret_key(folder: Path) -> str:
    """The installation's key, made on first start."""
    path = folder / "secret-key"
    if not path.exists():
        # Written aside and then moved, so that a crash cannot leave an empty key.
        handle, draft = tempfile.mkstemp(dir=folder)
        with os.fdopen(handle, "w", encoding="ascii") as file:
            file.write(secrets.token_urlsafe(48))
        Path(draft).replace(path)
    return path.read_text(encoding="ascii").strip()
