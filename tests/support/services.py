"""Throwaway Redis and PostgreSQL servers on loopback."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
import uuid
from contextlib import contextmanager
from pathlib import Path

import psycopg
import pytest
import redis


def find_program(*names, also_in=()):
    """The program's path. Without it the test is skipped, or fails under CI=true."""
    search_path = os.pathsep.join([os.environ["PATH"], *map(str, also_in)])
    for name in names:
        if path := shutil.which(name, path=search_path):
            return path
    reason = f"{names[0]} is not installed; scripts/bootstrap --dev installs or names it"
    if os.environ.get("CI") == "true":
        pytest.fail(reason)
    pytest.skip(reason)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, what, seconds=60, ignoring=()):
    """The condition's first true value. The limit only stops a hang; it measures nothing."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        try:
            if value := condition():
                return value
        except ignoring:
            pass
        time.sleep(0.05)
    pytest.fail(f"gave up waiting for {what}")


class RedisServer:
    def __init__(self):
        self.program = find_program("redis-server")
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def start(self):
        command = [self.program, "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        with redis.Redis.from_url(self.url) as client:
            wait_until(client.ping, "Redis", ignoring=redis.ConnectionError)

    def stop(self):
        self.process.kill()
        self.process.wait()


class PostgresServer:
    def __init__(self, port):
        self.port = port

    def url(self, database="postgres"):
        return f"postgresql://plateau@127.0.0.1:{self.port}/{database}"

    def connect(self):
        return psycopg.connect(self.url(), autocommit=True)

    def new_database(self):
        """The URL of a new, empty database."""
        name = f"laboratory_{uuid.uuid4().hex}"
        with self.connect() as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self.url(name)


@contextmanager
def running_postgres():
    programs = Path(find_program("initdb", also_in=Path("/usr/lib/postgresql").glob("*/bin"))).parent
    # PostgreSQL refuses to run as root.
    owner = "nobody" if hasattr(os, "geteuid") and os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory(prefix="plateau-postgres-") as folder:
        if owner:
            shutil.chown(folder, owner)
        quietly = {"user": owner, "cwd": folder, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        initialise = [programs / "initdb", "-D", "data", "-U", "plateau", "-A", "trust", "-E", "UTF8", "--no-sync"]
        subprocess.run([*initialise, "--locale=C.UTF-8"], check=True, **quietly)
        server = PostgresServer(free_port())
        serve = [programs / "postgres", "-D", "data", "-F", "-h", "127.0.0.1", "-p", str(server.port), "-k", ""]
        process = subprocess.Popen(serve, **quietly)
        try:
            wait_until(server.connect, "PostgreSQL", ignoring=psycopg.OperationalError).close()
            yield server
        finally:
            process.send_signal(signal.SIGINT)
            process.wait()
