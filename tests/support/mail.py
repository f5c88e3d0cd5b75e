"""A real SMTP server on loopback, with STARTTLS or TLS and a sign-in, and Plateau set up to use it.

from tests.support.mail import mail_server, send_mail_now, set_up_mail  # noqa: F401

set_up_mail(administrator, mail_server)
...  # press "Send"
send_mail_now()  # a test's web server has no thread for mail
[received] = mail_server.received
"""

import asyncio
import socket
import ssl
import tempfile
import threading
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from email import message_from_bytes, policy
from functools import cache
from ipaddress import ip_address
from pathlib import Path

import pytest
from aiosmtpd.smtp import SMTP, AuthResult
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from django.conf import settings

from uncertainty_app.mail import dispatch, journal, setting_up
from uncertainty_app.mail.models import MailServer

HOST = "127.0.0.1"
USERNAME = "sample-sender"
MAIL_PASSWORD = " zażółć sample mail password"
SENDER = "laboratory@example.test"


@cache
def _keys(address):
    """A sample authority's certificate, and a context with the certificate that it gave a server at this address."""
    authority_key, key = (ec.generate_private_key(ec.SECP256R1()) for _ in range(2))

    def certified(name, its_key, extension):
        issuer, subject = (x509.Name.from_rfc4514_string(f"CN={text}") for text in ("Sample authority", name))
        days = [datetime.now(UTC) + timedelta(days=offset) for offset in (-1, 30)]
        builder = x509.CertificateBuilder(issuer, subject, its_key.public_key(), x509.random_serial_number(), *days)
        signed = builder.add_extension(extension, critical=False).sign(authority_key, hashes.SHA256())
        return signed.public_bytes(serialization.Encoding.PEM)

    authority = certified("Sample authority", authority_key, x509.BasicConstraints(True, None))
    own = certified("Sample server", key, x509.SubjectAlternativeName([x509.IPAddress(ip_address(address))]))
    secret = key.private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "key.pem").write_bytes(own + secret)
        context.load_cert_chain(Path(folder, "key.pem"))
    return authority.decode(), context


@dataclass
class Received:
    sender: str
    recipients: list
    raw: bytes

    @property
    def message(self):
        return message_from_bytes(self.raw, policy=policy.default)

    @property
    def subject(self):
        return str(self.message["Subject"])

    @property
    def text(self):
        return self.message.get_body().get_content().replace("\r\n", "\n")

    @property
    def attachments(self):
        """Each file's bytes, by its name."""
        return {part.get_filename(): part.get_content() for part in self.message.iter_attachments()}


class LoopbackServer:
    """`answers` maps an address, or "DATA", to a refusal. `on_recipient` and `on_data` run in the server's thread."""

    def __init__(self, security="starttls", certified_address=HOST, **options):
        self.received, self.sign_ins, self.answers = [], [], {}
        self.on_recipient = self.on_data = lambda session: None
        self.security = security
        self.authority, context = _keys(certified_address)
        if security == "starttls":
            options |= {"tls_context": context, "require_starttls": True, "auth_required": True}
        else:
            options |= {"auth_require_tls": False}
        listener = socket.create_server((HOST, 0))
        self.port = listener.getsockname()[1]
        self._loop = asyncio.new_event_loop()

        def session():
            return SMTP(self, hostname="sample.test", authenticator=self._sign_in, loop=self._loop, **options)

        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()
        self._server = self._run(
            self._loop.create_server(session, sock=listener, ssl=context if security == "tls" else None)
        )

    def __enter__(self):
        return self

    def __exit__(self, *details):
        self.stop()

    def stop(self):
        async def close():
            self._server.close()
            sessions = asyncio.all_tasks() - {asyncio.current_task()}
            for session in sessions:
                session.cancel()
            await asyncio.gather(*sessions, return_exceptions=True)

        if not self._loop.is_closed():
            self._run(close())
            self._loop.call_soon_threadsafe(self._loop.stop)
            self._thread.join()
            self._loop.close()

    def _run(self, coroutine):
        return asyncio.run_coroutine_threadsafe(coroutine, self._loop).result(30)

    def _sign_in(self, server, session, envelope, mechanism, given):
        self.sign_ins.append((given.login.decode(), given.password.decode()))
        return AuthResult(success=self.sign_ins[-1] == (USERNAME, MAIL_PASSWORD), handled=False)

    async def handle_MAIL(self, server, session, envelope, address, options):
        if address not in self.answers:
            envelope.mail_from = address
        return self.answers.get(address, "250 OK")

    async def handle_RCPT(self, server, session, envelope, address, options):
        self.on_recipient(server)
        if address not in self.answers:
            envelope.rcpt_tos.append(address)
        return self.answers.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        if "DATA" not in self.answers:
            self.received.append(Received(envelope.mail_from, envelope.rcpt_tos, envelope.original_content))
        self.on_data(server)
        return self.answers.get("DATA", "250 OK")


@pytest.fixture
def mail_server():
    with LoopbackServer() as server:
        yield server
    for file in [*settings.DATA_DIR.glob(f"**/{journal.NAME}"), settings.DATA_DIR / "mail-password"]:
        file.unlink(missing_ok=True)


def settings_for(server, **changes):
    address = {"host": HOST, "port": server.port, "security": server.security, "authority": server.authority}
    return {**address, "username": USERNAME, "sender_address": SENDER, "sender_name": "Sample laboratory", **changes}


def set_up_mail(administrator, server, password=MAIL_PASSWORD, **changes):
    stored = MailServer.objects.first() or MailServer()
    for name, value in settings_for(server, **changes).items():
        setattr(stored, name, value)
    setting_up.save_server(administrator, stored, password)
    return stored


def send_mail_now():
    """One look of the thread that queues reminders and sends what waits."""
    dispatch.look()
