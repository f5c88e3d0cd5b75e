"""A certificate's entries: writing them, and what they say of it. `certificate` may be a migration's model too."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from django.apps import apps as installed
from django.apps.registry import Apps
from django.db.models import QuerySet

from uncertainty_app.ledger import chain
from uncertainty_app.ledger.chain import Link
from uncertainty_app.ledger.digests import AT_ISSUE, ENDING, FORM, digest_of
from uncertainty_app.ledger.models import ENDINGS, Kind


@dataclass
class Chained:
    """What the chain says of one certificate."""

    issue: Link | None = None
    ending: Link | None = None
    parts: dict[str, tuple[int, str]] = field(default_factory=dict)  # the form, and the digest in it
    mendings: list[Link] = field(default_factory=list)

    @property
    def status(self) -> str:
        return self.ending.kind if self.ending else "valid"

    def altered(self, certificate: Any, among: Iterable[str], apps: Apps = installed) -> list[str]:
        altered = []
        for part in among:
            if part in self.parts:
                form, digest = self.parts[part]
                if not digest or digest_of(certificate, part, form, apps) != digest:
                    altered.append(part)
        return altered


def chained(token: str, apps: Apps = installed) -> Chained:
    found = Chained()
    for link in chain.sound_links(apps, token=token):
        found.parts |= {part: (link.facts["form"], digest) for part, digest in link.facts.get("parts", {}).items()}
        if link.kind == Kind.ISSUED:
            found.issue = link
        elif link.kind in ENDINGS and found.status != Kind.WITHDRAWN:
            found.ending = link
        elif link.kind == Kind.MENDED:
            found.mendings.append(link)
    return found


def oldest_first(certificates: QuerySet[Any]) -> Iterator[Any]:
    """With few in memory and no cursor left open."""
    after = 0
    while batch := list(certificates.filter(pk__gt=after).order_by("pk")[: chain.BATCH]):
        yield from batch
        after = batch[-1].pk


def is_sample_laboratory(apps: Apps = installed) -> bool:
    return bool(apps.get_model("registry.Laboratory")._base_manager.filter(is_sample=True).exists())


def link_for(certificate: Any, kind: str, **facts: Any) -> Link:
    return Link(kind, chain.moment_text(), certificate.token, certificate.number).with_facts(**facts)


def issue_link(certificate: Any, is_sample: bool) -> Link:
    """With all that the public page shows, so that this outlives the certificate's own row."""
    place = (certificate.number, certificate.series, certificate.sequence)
    link = Link(Kind.ISSUED, chain.moment_text(certificate.issued_at), certificate.token, *place)
    return link.with_facts(
        issued_on=certificate.issued_on.isoformat(),
        issuer=certificate.issuer,
        sha256=certificate.sha256,
        item=", ".join(filter(None, [certificate.item, certificate.identification, certificate.customer])),
        sample=is_sample,
    )


def record_issue(certificate: Any, apps: Apps = installed, form: int = FORM, **known: str) -> None:
    """`known` gives the digest of a part that has a better witness than the stored part itself."""
    parts = {part: digest_of(certificate, part, form, apps) for part in AT_ISSUE} | known
    chain.append(issue_link(certificate, is_sample_laboratory(apps)).with_facts(form=form, parts=parts), apps)


def record_ending(certificate: Any, ending: Link, apps: Apps = installed, form: int = FORM) -> None:
    """Only the ending is hashed now, so that it cannot vouch for what was altered since the issue."""
    chain.append(ending.with_facts(form=form, parts={ENDING: digest_of(certificate, ENDING, form, apps)}), apps)
