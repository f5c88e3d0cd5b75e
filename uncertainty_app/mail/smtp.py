"""One conversation with the mail server. It is always encrypted, and never touches the database."""

import re
import smtplib
import socket
import ssl
from base64 import b64encode
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field

from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_variables

from uncertainty_app.mail.failures import Cause, Failure
from uncertainty_app.mail.message import one_line
from uncertainty_app.mail.models import MailServer

ANSWER_SECONDS = 30.0
UPLOAD_SECONDS = 300.0  # a server may scan the attachments before it answers
_LONGEST_ANSWER = 300
_SIGN_IN_FIRST = 530
_TOO_LARGE = 552


@dataclass(frozen=True)
class Answer:
    code: int
    text: bytes | str

    def __str__(self) -> str:
        text = self.text.decode(errors="replace") if isinstance(self.text, bytes) else self.text
        return one_line(f"{self.code} {text}")[:_LONGEST_ANSWER]

    @property
    def is_yes(self) -> bool:
        return 200 <= self.code < 400

    @property
    def is_final_no(self) -> bool:
        return self.code >= 500

    def failure(self, cause: Cause) -> Failure:
        return Failure(cause, _("It answered: %(answer)s") % {"answer": self}, is_passing=not self.is_final_no)

    def require_yes(self, cause: Cause) -> None:
        if not self.is_yes:
            raise self.failure(Cause.SIGN_IN if self.code == _SIGN_IN_FIRST else cause)


@dataclass
class Receipt:
    accepted: list[str] = field(default_factory=list)
    refused: dict[str, Answer] = field(default_factory=dict)


def tls_context(authority: str) -> ssl.SSLContext:
    """Trusts the laboratory's own authority if it names one, and otherwise the system's."""
    context = ssl.create_default_context(cadata=authority or None)
    # Python 3.13 turns the strict checks on, and many a home-made authority fails them.
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN
    return context


@sensitive_variables()
def send(
    server: MailServer,
    password: str,
    recipients: list[str],
    message: bytes,
    *,
    before_upload: Callable[[], None],
) -> Receipt:
    """Raises Failure. `before_upload` is called at the last moment at which an exception still stops the mail."""
    with _as_failures(), closing(_connect(server)) as session:
        _greet(session, server)
        if server.username:
            _sign_in(session, server.username, password)
        receipt = _address(session, server.sender_address, recipients, len(message))
        if receipt.accepted:
            before_upload()
            _upload(session, message)
        with suppress(OSError):
            session.putcmd("QUIT")  # its answer is not worth waiting for
        return receipt


@contextmanager
def _as_failures() -> Iterator[None]:
    try:
        yield
    except ssl.SSLCertVerificationError as error:
        raise Failure(Cause.CERTIFICATE, error.verify_message) from None
    except socket.gaierror:
        raise Failure(Cause.NAME, is_passing=True) from None
    except smtplib.SMTPResponseException as error:
        raise Answer(error.smtp_code, error.smtp_error).failure(Cause.TURNED_AWAY) from None
    except ssl.SSLError as error:
        raise Failure(Cause.ENCRYPTION, error.reason or "", is_passing=True) from None
    except OSError as error:
        # smtplib reports a timeout as a lost connection.
        if isinstance(error, TimeoutError) or isinstance(error.__context__, TimeoutError):
            raise Failure(Cause.SILENCE, is_passing=True) from None
        raise Failure(Cause.CONNECTION, one_line(error.strerror or str(error)), is_passing=True) from None


def _connect(server: MailServer) -> smtplib.SMTP:
    own_name = server.sender_address.rpartition("@")[2]  # smtplib would ask the DNS for one, which can take long
    if server.security == MailServer.Security.TLS:
        context = tls_context(server.authority)
        return smtplib.SMTP_SSL(server.host, server.port, own_name, timeout=ANSWER_SECONDS, context=context)
    return smtplib.SMTP(server.host, server.port, own_name, timeout=ANSWER_SECONDS)


def _greet(session: smtplib.SMTP, server: MailServer) -> None:
    Answer(*session.ehlo()).require_yes(Cause.TURNED_AWAY)
    if server.security == MailServer.Security.STARTTLS:
        if not session.has_extn("starttls"):
            raise Failure(Cause.ENCRYPTION, _("The server does not offer STARTTLS."))
        session.starttls(context=tls_context(server.authority))
        Answer(*session.ehlo()).require_yes(Cause.TURNED_AWAY)


@sensitive_variables()
def _sign_in(session: smtplib.SMTP, username: str, password: str) -> None:
    """smtplib's own takes ASCII only, and tries a wrong password once for each mechanism."""
    offered = session.esmtp_features.get("auth", "").upper().split()
    if "PLAIN" in offered:
        mechanism, responses = "PLAIN", [f"\0{username}\0{password}"]
    elif "LOGIN" in offered:
        mechanism, responses = "LOGIN", [username, password]
    else:
        raise Failure(Cause.SIGN_IN, _("The server offers no sign-in with a password."))
    answer = Answer(*session.docmd("AUTH", mechanism))
    for response in responses:
        answer.require_yes(Cause.SIGN_IN)
        encoded = b64encode(response.encode())
        code, text = session.docmd(encoded.decode())
        answer = Answer(code, text.replace(encoded, b"...").replace(password.encode(), b"..."))  # it may quote them
    answer.require_yes(Cause.SIGN_IN)


def _address(session: smtplib.SMTP, sender: str, recipients: list[str], size: int) -> Receipt:
    limit = session.esmtp_features.get("size", "")
    if limit.isdecimal() and 0 < int(limit) < size:
        raise Failure(Cause.TOO_LARGE, _("It takes %(limit).1f MB.") % {"limit": int(limit) / 1e6})
    Answer(*session.mail(sender)).require_yes(Cause.SENDER)
    receipt = Receipt()
    for address in recipients:
        answer = Answer(*session.rcpt(address))
        if answer.is_yes:
            receipt.accepted.append(address)
        elif answer.code == _SIGN_IN_FIRST:
            raise answer.failure(Cause.SIGN_IN)
        else:
            receipt.refused[address] = answer
    return receipt


def _upload(session: smtplib.SMTP, message: bytes) -> None:
    """Step by step, since a connection that is lost before the end is safe to try again, and after it is not."""
    Answer(*session.docmd("DATA")).require_yes(Cause.MESSAGE)
    assert session.sock
    session.sock.settimeout(UPLOAD_SECONDS)
    session.send(re.sub(rb"(?m)^\.", b"..", message) + b".\r\n")
    try:
        answer = Answer(*session.getreply())
    except OSError:
        raise Failure(Cause.INTERRUPTED) from None
    answer.require_yes(Cause.TOO_LARGE if answer.code == _TOO_LARGE else Cause.MESSAGE)
