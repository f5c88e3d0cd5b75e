"""Whether a certificate's file is the one that was issued."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from uncertainty_app.common.errors import Refused
from uncertainty_app.ledger.digests import digest_of_file
from uncertainty_app.ledger.steps import chained

NAMES = {"pdf": gettext_lazy("PDF"), "xml": gettext_lazy("XML"), "content": gettext_lazy("frozen data")}


class Damaged(Refused):
    """A stored file is missing, or is not as it was issued."""


def issued_digest(certificate: Any, part: str) -> str | None:
    """None if the chain has lost the certificate's entry. The register then still vouches for the PDF."""
    if known := chained(certificate.token).parts.get(part):
        return known[1]
    return str(certificate.sha256) if part == "pdf" else None


def require_sound(certificate: Any, part: str, file: bytes | memoryview | str | None) -> None:
    expected = issued_digest(certificate, part)
    if file is not None and digest_of_file(file) == expected:
        return
    if expected is None:
        message = _("The stored %(file)s of %(number)s cannot be checked, as its entry in the chain is damaged.")
    else:
        message = _(
            "The stored %(file)s of %(number)s is damaged: it does not match its SHA-256. "
            "An administrator can mend it from a backup, with “plateau check --mend”."
        )
    raise Damaged(message % {"file": NAMES[part], "number": certificate.number})
