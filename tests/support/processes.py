"""Plateau's own commands as real processes, each in an installation that the test owns."""

import json
import os
import re
import secrets
import signal
import subprocess
import sys
import time
from contextlib import suppress
from http.client import HTTPConnection
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlencode

from django.conf import settings
from django.db import connection
from django.test import Client

from tests.support.services import wait_until

PROGRAMS = Path(sys.executable).parent
# The shortest wait before a silent run is presumed dead, so that tests of faults are quick.
IMPATIENT = {"PLATEAU_RUN_SILENCE": "2"}


class Process:
    """A command in a process group of its own, with its output in a file."""

    def __init__(self, command, environment, folder):
        self.log = folder / f"output-{secrets.token_hex(4)}.txt"
        with self.log.open("wb") as output:
            self.popen = subprocess.Popen(
                command, env=environment, cwd=folder, stdout=output, stderr=output, start_new_session=True
            )

    @property
    def output(self):
        return self.log.read_text(encoding="utf-8")

    def wait_for(self, pattern):
        def printed():
            ended = self.popen.poll() is not None
            match = re.search(pattern, self.output)
            assert match or not ended, self.output
            return match

        return wait_until(printed, pattern, seconds=120)

    def children(self):
        listing = subprocess.run(["pgrep", "-P", str(self.popen.pid)], capture_output=True, check=False)
        return [int(pid) for pid in listing.stdout.split()]

    def renderers(self):
        """In the whole process group, since a worker's are its grandchildren."""
        command = ["pgrep", "-g", str(self.popen.pid), "-f", "renderings.process"]
        return [int(pid) for pid in subprocess.run(command, capture_output=True, check=False).stdout.split()]

    def signal_all(self, number):
        with suppress(ProcessLookupError):
            os.killpg(self.popen.pid, number)

    def kill(self):
        if self.popen.returncode is None:
            self.signal_all(signal.SIGKILL)
            self.popen.wait()

    def stop(self):
        self.popen.terminate()
        return self.popen.wait(timeout=60)


class Installation:
    """A data folder and an environment. As a context manager it kills what it started."""

    def __init__(self, folder, **variables):
        self.folder = folder
        self.database = folder / "plateau.sqlite3"
        folder.mkdir(parents=True, exist_ok=True)
        inherited = {name: value for name, value in os.environ.items() if not re.match("PLATEAU_|DJANGO_", name)}
        self.environment = inherited | {
            "PATH": os.pathsep.join([str(PROGRAMS), os.environ["PATH"]]),
            "PLATEAU_DATA_DIR": str(folder),
            **variables,
        }
        self.processes = []

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.kill_processes()
        while self.processes:
            process = self.processes.pop(0)
            print(process.popen.args, process.output, sep="\n")  # pytest shows it when the test has failed

    def kill_processes(self):
        for process in self.processes:
            process.kill()

    def share_test_database(self):
        """So that the test can prepare and inspect through the models. It needs transactional_db."""
        self.environment["PLATEAU_SECRET_KEY"] = settings.SECRET_KEY
        if connection.vendor == "postgresql":
            address = "postgresql://{USER}@{HOST}:{PORT}/{NAME}".format(**connection.settings_dict)
            self.environment["DATABASE_URL"] = address
        else:
            self.database.symlink_to(connection.settings_dict["NAME"])

    def run(self, *command, **variables):
        options = {"capture_output": True, "encoding": "utf-8", "timeout": 240, "cwd": self.folder}
        return subprocess.run(list(map(str, command)), env=self.environment | variables, check=False, **options)

    def succeed(self, *command, **variables):
        finished = self.run(*command, **variables)
        assert finished.returncode == 0, finished.stdout + finished.stderr
        return finished.stdout

    def refuse(self, *command, **variables):
        """The message of a command that must end with a plain error."""
        finished = self.run(*command, **variables)
        assert (finished.returncode, "Traceback" in finished.stderr) == (2, False), finished.stdout + finished.stderr
        return finished.stderr

    def start(self, *command, **variables):
        self.processes.append(Process(command, self.environment | variables, self.folder))
        return self.processes[-1]

    def serve(self, program=("plateau",), **variables):
        server = self.start(*program, "serve", "--port", "0", **variables)
        server.port = int(server.wait_for(r"running at http://127.0.0.1:(\d+)/")[1])
        return server

    def start_workers(self, count=1, processes=1, **variables):
        workers = [self.start("plateau", "worker", f"--processes={processes}", **variables) for _ in range(count)]
        for worker in workers:
            worker.wait_for("ready for runs")
        return workers


class Visitor:
    """Plain HTTP to a port on this computer, keeping cookies and following no redirect."""

    def __init__(self, port, user=None, headers=None):
        self.port = port
        self.headers = headers or {}
        self.cookies = {settings.CSRF_COOKIE_NAME: secrets.token_hex(16)}
        if user:
            client = Client()
            client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
            self.cookies[settings.SESSION_COOKIE_NAME] = client.session.session_key

    def get(self, path, headers=None):
        return self._ask("GET", path, None, headers or {})

    def post(self, path, fields=None, headers=None):
        body = urlencode({"csrfmiddlewaretoken": self.cookies[settings.CSRF_COOKIE_NAME], **(fields or {})}, doseq=True)
        return self._ask("POST", path, body, {"Content-Type": "application/x-www-form-urlencoded", **(headers or {})})

    def post_until_done(self, path, fields=None):
        """As a page of progress does, it asks again for as long as the work goes on."""
        while (response := self.post(path, fields)).status == 202:
            time.sleep(0.2)
        return response

    def post_json(self, path, content):
        headers = {"Content-Type": "application/json", "X-CSRFToken": self.cookies[settings.CSRF_COOKIE_NAME]}
        return self._ask("POST", path, json.dumps(content), headers)

    def _ask(self, method, path, body, headers):
        cookie = "; ".join(f"{name}={value}" for name, value in self.cookies.items())
        link = HTTPConnection("127.0.0.1", self.port, timeout=120)
        try:
            link.request(method, path, body, {"Cookie": cookie, **self.headers, **headers})
            response = link.getresponse()
            content = response.read()
        finally:
            link.close()
        for header in response.headers.get_all("Set-Cookie", []):
            name, value = header.split(";")[0].strip().split("=", 1)
            self.cookies[name] = value
        text = content.decode("utf-8", "replace")
        return SimpleNamespace(status=response.status, headers=response.headers, content=content, text=text)
