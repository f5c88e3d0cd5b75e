"""Adding to the chain and reading it. Whoever adds holds the registry's lock, in the transaction of the step."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

from django.apps import apps as installed
from django.apps.registry import Apps
from django.utils import timezone

from uncertainty_app.ledger.models import Kind

BATCH = 500


@dataclass(frozen=True)
class Link:
    """An entry, in the database or outside it. What `computed_digest` takes in must never change."""

    kind: str
    at: str
    token: str = ""
    number: str = ""
    series: str = ""
    sequence: int = 0
    details: str = "{}"
    position: int = 0
    previous: str = ""
    digest: str = ""

    @property
    def computed_digest(self) -> str:
        place = [self.position, self.previous]
        step = [self.kind, self.at, self.token, self.number, self.series, self.sequence, self.details]
        return hashlib.sha256(json.dumps([*place, *step], default=repr).encode("ascii")).hexdigest()

    @property
    def is_sound(self) -> bool:
        return self.digest == self.computed_digest

    @cached_property
    def facts(self) -> dict[str, Any]:
        return dict(json.loads(self.details))

    @property
    def moment(self) -> datetime:
        return datetime.fromisoformat(self.at)

    @property
    def label(self) -> str:
        return str(Kind(self.kind).label)

    def follows(self, earlier: "Link | None") -> bool:
        return (self.position, self.previous) == _place_after(earlier)

    def with_facts(self, **facts: Any) -> "Link":
        return replace(self, details=json.dumps(self.facts | facts, sort_keys=True))


COLUMNS = [field.name for field in fields(Link)]


def moment_text(moment: datetime | None = None) -> str:
    return (moment or timezone.now()).astimezone(UTC).isoformat(timespec="microseconds")


def append(link: Link, apps: Apps = installed) -> Link:
    position, previous = _place_after(last(apps))
    placed = replace(link, position=position, previous=previous)
    hashed = replace(placed, digest=placed.computed_digest)
    _entries(apps).create(**{name: getattr(hashed, name) for name in COLUMNS})
    return hashed


def last(apps: Apps = installed, **filters: Any) -> Link | None:
    row = _entries(apps).filter(**filters).order_by("-position").values_list(*COLUMNS).first()
    return Link(*row) if row else None


def links(apps: Apps = installed, *, after: int = 0, **filters: Any) -> Iterator[Link]:
    """In order, with few in memory and no cursor left open."""
    rows = _entries(apps).filter(**filters).order_by("position").values_list(*COLUMNS)
    while True:
        batch = [Link(*row) for row in rows.filter(position__gt=after)[:BATCH]]
        yield from batch
        if len(batch) < BATCH:
            return
        after = batch[-1].position


def sound_links(apps: Apps = installed, **filters: Any) -> Iterator[Link]:
    return (link for link in links(apps, **filters) if link.is_sound)


def _place_after(earlier: Link | None) -> tuple[int, str]:
    return (earlier.position + 1, earlier.digest) if earlier else (1, "")


def _entries(apps: Apps) -> Any:
    return apps.get_model("ledger", "Entry")._base_manager
