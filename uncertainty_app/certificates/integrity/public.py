"""What the public page says of a certificate. The chain is believed before the register."""

from dataclasses import dataclass
from datetime import date, datetime
from urllib.parse import urlsplit

from django.conf import settings

from uncertainty_app.certificates.models import Certificate
from uncertainty_app.ledger import chain, numbers, outside, steps
from uncertainty_app.ledger.models import ENDINGS, Kind


@dataclass(frozen=True)
class PublicFacts:
    number: str
    issued_on: date
    issuer: str
    sha256: str
    status: str
    is_lost: bool = False
    xml_sha256: str = ""  # only the chain holds it

    @property
    def status_label(self) -> str:
        return str(Certificate.Status(self.status).label)


def public_facts(token: str) -> PublicFacts | None:
    stored = Certificate.objects.filter(token=token).first()
    chained = steps.chained(token)
    issue, statuses = chained.issue, {chained.status, stored.status if stored else ""}
    for path in outside.contradicting():
        for link in outside.read(path):
            if link.token == token:
                statuses.add(link.kind)
                if link.kind == Kind.ISSUED:
                    issue = link
    if issue is None and stored:
        issue = steps.issue_link(stored, is_sample=False)
    if issue is None:
        return None
    status = next((ending for ending in reversed(ENDINGS) if ending in statuses), Certificate.Status.VALID)
    facts = issue.facts
    issued_on = date.fromisoformat(facts["issued_on"])
    xml_sha256 = facts.get("parts", {}).get("xml", "")
    return PublicFacts(issue.number, issued_on, facts["issuer"], facts["sha256"], status, stored is None, xml_sha256)


def is_local() -> bool:
    """Whether its address, which certificates and labels print, answers on this computer alone."""
    return urlsplit(settings.PUBLIC_URL).hostname in ("127.0.0.1", "localhost", "::1")


def known_until() -> datetime | None:
    """The time of the backup, while nobody has said what happened after it."""
    restore = numbers.unconfirmed_restore()
    return datetime.fromisoformat(restore.facts["made_at"]) if restore else None


def has_gap() -> bool:
    """Whether certificates may have been issued of which nothing is left."""
    return any(link.facts["needs_confirming"] for link in chain.sound_links(kind=Kind.RESTORED))
