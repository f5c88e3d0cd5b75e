"""Time and peak memory of a backup, a restore and a check, with files at the size limit.

    .venv/bin/python -m benchmarks.attachments 4 16 200 [--postgresql]

Each number is a count of files. The peaks should not grow with it. The database is a temporary one.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from io import BytesIO
from pathlib import Path

import django

from tests.support.services import running_postgres
from uncertainty_app.attachments.limits import LARGEST_FILE

PLATEAU = str(Path(sys.executable).with_name("plateau"))


def fill(count: int) -> None:
    """Up to so many files of random bytes, which do not compress, as photos do not."""
    django.setup()
    from uncertainty_app.accounts.models import User
    from uncertainty_app.attachments import workflow
    from uncertainty_app.attachments.models import Attachment
    from uncertainty_app.registry.models import Instrument

    user, _is_new = User.objects.get_or_create(username="sample", full_name="Sample technician", role="technician")
    instrument, _is_new = Instrument.objects.get_or_create(name="Sample balance", serial_number="1")
    for _file in range(count - Attachment.objects.count()):
        workflow.attach(user, instrument, "sample.bin", BytesIO(os.urandom(LARGEST_FILE)))


def measured(*arguments: str) -> str:
    started = time.perf_counter()
    process = subprocess.Popen([PLATEAU, *arguments], stdout=subprocess.DEVNULL)
    _pid, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"plateau {arguments[0]} failed")
    return f"{arguments[0]} {time.perf_counter() - started:.1f} s, {usage.ru_maxrss / 1024:.0f} MB"


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("counts", type=int, nargs="*", default=[4, 16])
    parser.add_argument("--postgresql", action="store_true")
    args = parser.parse_args()
    with ExitStack() as held:
        folder = held.enter_context(tempfile.TemporaryDirectory())
        os.environ["PLATEAU_DATA_DIR"] = folder
        os.environ["DJANGO_SETTINGS_MODULE"] = "uncertainty_app.settings"
        os.environ["DATABASE_URL"] = held.enter_context(running_postgres()).new_database() if args.postgresql else ""
        subprocess.run([PLATEAU, "migrate"], check=True, stdout=subprocess.DEVNULL)
        backup = str(Path(folder, "sample.plateau"))
        for count in sorted(args.counts):
            # In a process of its own, as a child's peak starts at its parent's size.
            filling = f"from benchmarks.attachments import fill; fill({count})"
            subprocess.run([sys.executable, "-c", filling], check=True)
            figures = [measured("backup", backup), measured("restore", backup, "--overwrite"), measured("check")]
            print(f"{count} files:", "; ".join(figures), flush=True)


if __name__ == "__main__":
    main()
