"""The program of a renderer's process. It ends when its parent does, in whatever way that ends."""

import gc
import os
import pickle
import signal
import tempfile
import threading
import traceback
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, BinaryIO

from uncertainty_app.renderings.renderer import Outcome

SIGN_OF_LIFE_SECONDS = 0.5


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C reaches every process; the parent ends this one
    incoming, outgoing = _take_pipes()
    messages: SimpleQueue[Any] = SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, messages), daemon=True).start()
    worker = ThreadPoolExecutor(1)
    with suppress(OSError):
        while True:
            outcome = worker.submit(_do, *messages.get())
            while wait([outcome], SIGN_OF_LIFE_SECONDS).not_done:
                _send(None, outgoing)
            _send(outcome.result(), outgoing)
    os._exit(0)


def _take_pipes() -> tuple[BinaryIO, BinaryIO]:
    """So that nothing that a library prints can get into a message."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(nothing, 1)
    return pipes


def _listen(incoming: BinaryIO, messages: SimpleQueue[Any]) -> None:
    try:
        while True:
            messages.put(pickle.load(incoming))
    finally:
        os._exit(0)


def _send(outcome: Outcome | None, outgoing: BinaryIO) -> None:
    pickle.dump(outcome, outgoing)
    outgoing.flush()


def _do(job: str, arguments: Mapping[str, Any], temporary_folder: str) -> Outcome:
    # Imported here, where signs of life are already being sent: it takes seconds on a slow computer.
    import django
    from django.apps import apps
    from django.db import connection
    from django.utils.module_loading import import_string

    from uncertainty_app.common.errors import Refused

    try:
        if not apps.ready:
            # What is imported lives to the end, so the collector is spared walking it, now and after each job.
            gc.disable()
            django.setup()
            gc.freeze()
            gc.enable()
        tempfile.tempdir = temporary_folder  # the parent removes it, even if this process is killed
        return Outcome(pdf=import_string(job)(**arguments))
    except Refused as refused:
        return Outcome(refused=str(refused))
    except Exception:
        return Outcome(traceback=traceback.format_exc())
    finally:
        connection.close()


if __name__ == "__main__":
    main()
