"""Email addresses as people type or paste them, several to a field."""

import re

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils.translation import gettext as _

MOST_ADDRESSES = 20
_WITH_A_NAME = re.compile(r'(?:^|[,;\n])\s*(?:"[^"]*"\s*|[^<>@]*)<([^<>]*)>')
# No quotes, brackets or question marks, so an address means the same in a header and in an SMTP command.
_PLAIN = re.compile(r"[\w.!#$%&'*+/=^`{|}~-]+@[a-z0-9.-]+", re.ASCII)


def read_addresses(text: str) -> list[str]:
    """Each address once, and without the name that a mail program puts before it."""
    bare = _WITH_A_NAME.sub(r",\1", text)
    found: dict[str, str] = {}
    for word in re.findall(r"[^\s,;]+", bare):
        address = _checked(word)
        found.setdefault(address.lower(), address)
    if len(found) > MOST_ADDRESSES:
        raise ValidationError(_("Give at most %(most)d addresses.") % {"most": MOST_ADDRESSES}, code="too_many")
    return list(found.values())


def validate_addresses(text: str) -> None:
    read_addresses(text)


def _checked(word: str) -> str:
    mailbox, _at, domain = word.removeprefix("mailto:").rpartition("@")
    address = f"{mailbox}@{_in_ascii(domain.lower())}"
    try:
        validate_email(address)
        if _PLAIN.fullmatch(address):
            return address
    except ValidationError:
        pass
    message = _("“%(text)s” is not an email address. Write it like name@example.com, with commas between addresses.")
    raise ValidationError(message % {"text": word[:80]}, code="invalid_address")


def _in_ascii(domain: str) -> str:
    """Unchanged, and so refused, where the ASCII form would name another domain, as ß becomes ss."""
    try:
        encoded = domain.encode("idna")
        return encoded.decode("ascii") if encoded.decode("idna") == domain else domain
    except UnicodeError:
        return domain
