"""The queue is the table of renderings: asking for one, whose turn it is, and when it is forgotten."""

import hashlib
import json
from collections.abc import Callable, Mapping
from typing import Any

from django.conf import settings
from django.db.models import Q, QuerySet
from django.db.models.functions import Now
from django.utils.translation import gettext as _

from calculations.runs.queue import seconds_ago
from uncertainty_app.common.errors import Refused
from uncertainty_app.renderings.models import Rendering

Job = Callable[..., bytes]

ABANDONED_AFTER_SECONDS = 10  # a waiting page asks every second
KEPT_SECONDS = 600
MOST_KEPT = 50  # of those that nobody waits for


def renderings() -> QuerySet[Rendering]:
    return Rendering.objects.defer("arguments", "pdf")


def wanted() -> QuerySet[Rendering]:
    """An abandoned rendering is passed over, and takes its place again if its page comes back."""
    return renderings().filter(state__in=Rendering.ACTIVE, wanted_at__gt=seconds_ago(ABANDONED_AFTER_SECONDS))


def waiting() -> QuerySet[Rendering]:
    """In turn, with those whose attempt has fallen silent."""
    is_free = Q(state=Rendering.State.QUEUED) | Q(heartbeat_at__lt=seconds_ago(settings.RUN_SILENCE_SECONDS))
    return wanted().filter(is_free).order_by("-is_urgent", "pk")


def count_ahead(rendering: Rendering) -> int:
    return waiting().filter(Q(is_urgent=True) | Q(pk__lt=rendering.pk)).exclude(pk=rendering.pk).count()


def add(
    job: Job, arguments: Mapping[str, Any], name: str, *, version: object = None, urgent: bool = False
) -> Rendering:
    """Queue a rendering, or join the same one under way. `version` changes with the records that the job reads.

    A finished rendering is never joined, as anything that it shows may have changed since.
    """
    path = f"{job.__module__}.{job.__qualname__}"
    key = hashlib.sha256(json.dumps([path, arguments, version], sort_keys=True, default=str).encode()).hexdigest()
    rendering, _is_new = renderings().get_or_create(
        key=key,
        state__in=Rendering.ACTIVE,
        defaults={"job": path, "arguments": arguments, "name": name, "is_urgent": urgent},
    )
    return ask_after(rendering.token) or rendering


def ask_after(token: str) -> Rendering | None:
    """The rendering as it stands, noting that someone still waits for it."""
    found = renderings().filter(token=token)
    unrenewed = found.filter(wanted_at__lt=seconds_ago(ABANDONED_AFTER_SECONDS / 4))
    if unrenewed.exists():  # reading takes no lock
        unrenewed.update(wanted_at=Now())
    return found.first()


def pdf_of(rendering: Rendering) -> bytes:
    """Of a rendering that has ended. Raises Refused with the reason if it failed."""
    if rendering.state == Rendering.State.FAILED:
        raise Refused(rendering.error)
    pdf = Rendering.objects.filter(pk=rendering.pk).values_list("pdf", flat=True).first()
    if pdf is None:
        raise no_longer_kept()
    return bytes(pdf)


def no_longer_kept() -> Refused:
    return Refused(_("This PDF is no longer kept. Go back and ask for it again."))


def forget_old() -> None:
    unwanted = Rendering.objects.filter(wanted_at__lt=seconds_ago(ABANDONED_AFTER_SECONDS))
    recent = unwanted.filter(wanted_at__gt=seconds_ago(KEPT_SECONDS)).order_by("-wanted_at")
    old = unwanted.exclude(pk__in=recent.values("pk")[:MOST_KEPT])
    # After the clock has been set back, these would neither be taken nor grow old.
    old |= Rendering.objects.filter(created_at__gt=seconds_ago(-ABANDONED_AFTER_SECONDS))
    if old.exists():
        old.delete()
