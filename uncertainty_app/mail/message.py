"""A mail as the bytes that go to the server."""

import re
from email import policy
from email.header import Header
from email.message import EmailMessage
from email.utils import format_datetime, formataddr

from django.utils import timezone

from uncertainty_app.certificates.models import Certificate
from uncertainty_app.common.characters import marked
from uncertainty_app.common.downloads import file_stem
from uncertainty_app.common.forms import CONTROL_CHARACTERS
from uncertainty_app.mail.models import Mail, MailServer

# Headers with users' text are encoded here and passed on as they are. The library would decode whatever looks like
# an encoded word in them, even into a line break.
_POLICY = policy.SMTP.clone(refold_source="none", cte_type="7bit")
_NEEDS_NO_ENCODING = re.compile(r"(?!.*=\?)[ -~]{0,200}")


def one_line(text: str) -> str:
    return marked(" ".join(CONTROL_CHARACTERS.sub(" ", text).split()))


def compose(mail: Mail, server: MailServer, certificates: list[Certificate]) -> bytes:
    """Raises `Damaged` if a certificate's file is not as it was issued."""
    message = EmailMessage(_POLICY)
    message.set_raw("From", _sender(server))
    message.set_raw("To", ",\n ".join(mail.addresses))
    message.set_raw("Subject", _subject(mail))
    message.set_raw("Date", format_datetime(timezone.localtime()))
    message.set_raw("Message-ID", f"<{mail.token}@{server.sender_address.rpartition('@')[2]}>")
    if mail.created_by_id is None:
        message.set_raw("Auto-Submitted", "auto-generated")  # spares the sender out-of-office answers
    message.set_content(mail.body, cte="quoted-printable")
    for certificate in certificates:
        name = file_stem(certificate.number)
        message.add_attachment(certificate.pdf, "application", "pdf", filename=f"{name}.pdf")
        if mail.with_xml:  # not as text/xml, whose line ends a mail program may change
            message.add_attachment(certificate.xml, "application", "xml", filename=f"{name}.xml")
    return message.as_bytes()


def _subject(mail: Mail) -> str:
    subject = one_line(mail.subject)
    return subject if _NEEDS_NO_ENCODING.fullmatch(subject) else _encoded(subject, "Subject")


def _sender(server: MailServer) -> str:
    name = one_line(server.sender_name)
    if _NEEDS_NO_ENCODING.fullmatch(name):
        return formataddr((name, server.sender_address))
    return f"{_encoded(name, 'From')}\n <{server.sender_address}>"


def _encoded(text: str, header: str) -> str:
    return Header(text, "utf-8", maxlinelen=76, header_name=header).encode()
