"""rediss:// against a real Redis with TLS."""

import subprocess

import pytest
from django.core.exceptions import ImproperlyConfigured
from kombu import Connection
from kombu.exceptions import OperationalError

from tests.support.services import find_program, free_port, wait_until
from uncertainty_app.environment import redis_url


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """Its port and its self-signed certificate, which is for the name localhost alone."""
    folder, port = tmp_path_factory.mktemp("redis & tls"), free_port()
    make = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -out ca.pem -subj /CN=sample"
    named = ["-addext", "subjectAltName=DNS:localhost"]
    subprocess.run([find_program("openssl"), *make.split(), *named], cwd=folder, check=True, capture_output=True)
    serve = f"--bind 127.0.0.1 --port 0 --tls-port {port} --tls-cert-file ca.pem --tls-key-file key.pem"
    command = [find_program("redis-server"), *serve.split(), "--tls-auth-clients", "no", "--logfile", "log"]
    with subprocess.Popen(command, cwd=folder) as process:
        try:
            wait_until(lambda: "Ready to accept" in (folder / "log").read_text(), "Redis", ignoring=FileNotFoundError)
            yield port, str(folder / "ca.pem")
        finally:
            process.kill()


def test_a_worker_reaches_a_server_of_the_laboratorys_own_ca(laboratory, server):
    port, authority = server

    laboratory.start_workers(REDIS_URL=f"rediss://localhost:{port}/0", PLATEAU_REDIS_CA=authority)


@pytest.mark.parametrize(
    ("host", "trusted", "cause"), [("localhost", False, "self.signed"), ("127.0.0.1", True, "mismatch")]
)
def test_an_unknown_certificate_or_another_name_is_refused(monkeypatch, server, host, trusted, cause):
    port, authority = server
    monkeypatch.setenv("REDIS_URL", f"rediss://{host}:{port}/0")
    monkeypatch.setenv("PLATEAU_REDIS_CA", authority if trusted else "")

    with Connection(redis_url()) as broker, pytest.raises(OperationalError, match=cause):
        broker.ensure_connection(max_retries=0)


@pytest.mark.parametrize(
    ("url", "authority", "cause"),
    [
        ("rediss://localhost/0?ssl_cert_reqs=CERT_NONE", "", "always checks"),
        ("rediss://localhost/0?ssl_check_hostname=false", "", "always checks"),
        ("rediss://localhost/0", "absent.pem", "PLATEAU_REDIS_CA must name"),
        ("rediss://localhost/0", __file__, "PLATEAU_REDIS_CA must name"),
        ("redis://localhost/0", __file__, "not encrypted"),
    ],
)
def test_a_setting_that_would_not_check_is_refused(monkeypatch, url, authority, cause):
    monkeypatch.setenv("REDIS_URL", url)
    monkeypatch.setenv("PLATEAU_REDIS_CA", authority)

    with pytest.raises(ImproperlyConfigured, match=cause):
        redis_url()
