"""The sample laboratory, served on loopback from a folder that is thrown away afterwards."""

import os
import shutil
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from uncertainty_app.cli.installation import set_up_django

PLATEAU = [sys.executable, "-c", "import sys; from uncertainty_app.cli import main; sys.exit(main())"]
PRINTED_ADDRESS = "http://plateau.example"  # only shown and printed; nothing connects to it


@dataclass(frozen=True)
class Laboratory:
    url: str
    folder: Path


@contextmanager
def served_laboratory(keep: Path | None) -> Iterator[Laboratory]:
    """The scenes work on a copy, so a kept laboratory stays as `plateau demo` made it."""
    with TemporaryDirectory() as scratch:
        folder = Path(scratch, "plateau")
        _leave_the_real_installation(folder)
        original = keep or Path(scratch, "original")
        if not original.exists():
            subprocess.run([*PLATEAU, "demo"], check=True)
            shutil.move(folder, original)
        shutil.copytree(original, folder)
        set_up_django()
        _refuse_real_records()

        port = _free_port()
        with subprocess.Popen([*PLATEAU, "serve", "--port", str(port)], stdout=subprocess.PIPE) as server:
            try:
                assert server.stdout
                if not server.stdout.readline():  # its first line says that it is running
                    sys.exit("Plateau did not start.")
                yield Laboratory(f"http://127.0.0.1:{port}", folder)
            finally:
                server.terminate()


def _leave_the_real_installation(folder: Path) -> None:
    for name in list(os.environ):
        if name.startswith("PLATEAU_") or name in ("DATABASE_URL", "REDIS_URL"):
            del os.environ[name]
    os.environ["PLATEAU_DATA_DIR"] = str(folder)
    os.environ["PLATEAU_URL"] = PRINTED_ADDRESS
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"  # Playwright runs an event loop in the thread that reads the records


def _refuse_real_records() -> None:
    """A copy of a real laboratory would write to its folder for backups, and send its mail."""
    from uncertainty_app.accounts.models import User

    if User.objects.exclude(username__startswith="sample-").exists():
        sys.exit("That folder holds a laboratory that people use. Give --keep a new folder.")


def _free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])
