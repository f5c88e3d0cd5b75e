"""A process that does jobs one after another, and can be ended at any moment because it writes nothing.

It is started afresh and not forked, so it works on Windows, from a threaded server, and inside a Celery worker.
Jobs go down its standard input. Up its standard output come None, as a sign of life, and then the Outcome.
"""

import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Outcome:
    pdf: bytes | None = None
    refused: str = ""
    traceback: str = ""


class Exchange(threading.Thread):
    """One job sent and its outcome read. A thread, since a frozen process would block either for ever."""

    def __init__(self, process: subprocess.Popen[bytes], message: object) -> None:
        super().__init__(name="renderer-exchange", daemon=True)
        self.process, self.message = process, message
        self.heard_at = time.monotonic()
        self.outcome: Outcome | None = None  # stays None if the process dies

    def run(self) -> None:
        assert self.process.stdin
        assert self.process.stdout
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            pickle.dump(self.message, self.process.stdin)
            self.process.stdin.flush()
            while self.outcome is None:
                self.outcome = pickle.load(self.process.stdout)
                self.heard_at = time.monotonic()


class Renderer:
    """Its process starts with the first job, and again after it has ended."""

    def __init__(self) -> None:
        self._exchange: Exchange | None = None

    @property
    def is_running(self) -> bool:
        return self._exchange is not None and self._exchange.process.poll() is None

    def begin(self, job: str, arguments: Mapping[str, Any], temporary_folder: str) -> Exchange:
        if self._exchange and self.is_running:
            process = self._exchange.process
        else:
            self.end()
            command = [sys.executable, "-P", "-m", "uncertainty_app.renderings.process"]
            process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._exchange = Exchange(process, (job, arguments, temporary_folder))
        self._exchange.start()
        return self._exchange

    def end(self) -> None:
        exchange, self._exchange = self._exchange, None
        if exchange:
            with suppress(OSError), exchange.process:  # closes the pipes, and waits for it
                exchange.process.kill()
                exchange.join()
