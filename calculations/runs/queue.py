"""The queue is the table of runs: whose turn it is, and what becomes of a run whose process died."""

import logging
from collections import Counter
from datetime import timedelta

from django.conf import settings
from django.db.models import DateTimeField, Expression, ExpressionWrapper, F, Min, QuerySet
from django.db.models.functions import Now
from django.utils.translation import gettext as _

from calculations.models import Run

logger = logging.getLogger(__name__)

MOST_INTERRUPTIONS = 3


def queued() -> QuerySet[Run]:
    return Run.objects.filter(state=Run.State.QUEUED)


def running() -> QuerySet[Run]:
    return Run.objects.filter(state=Run.State.RUNNING)


def seconds_ago(seconds: float) -> Expression:
    """By the database's clock, since the clocks of two machines may differ."""
    return ExpressionWrapper(Now() - timedelta(seconds=seconds), DateTimeField())


def next_run_id() -> int | None:
    """Users take turns: first whoever has the fewest runs going, then whoever was served longest ago."""
    oldest_of_user = dict(queued().values_list("requested_by").annotate(Min("pk")))
    if len(oldest_of_user) < 2:
        return next(iter(oldest_of_user.values()), None)
    going = Counter(running().values_list("requested_by", flat=True))

    def turn(user_id: int) -> tuple[int, float, int]:
        started = Run.objects.filter(requested_by=user_id, started_at__isnull=False).order_by("-started_at")
        last_served = started.values_list("started_at", flat=True).first()
        return going[user_id], last_served.timestamp() if last_served else 0, oldest_of_user[user_id]

    return int(oldest_of_user[min(oldest_of_user, key=turn)])


def should_give_way(run: Run) -> bool:
    """Whether this run's owner holds a second worker while someone else, who holds none, is kept waiting."""
    own = list(running().filter(requested_by=run.requested_by_id).order_by("started_at", "pk").only("pk"))
    if len(own) < 2 or own[-1] != run:  # the latest has the least to lose
        return False
    kept_waiting = queued().filter(created_at__lt=seconds_ago(settings.RUN_SWEEP_SECONDS))
    return kept_waiting.exclude(requested_by__in=running().values("requested_by")).exists()


def requeue_abandoned() -> None:
    """Queue again each run whose heartbeat has stopped, unless it seems to be what kills the processes."""
    abandoned = running().filter(heartbeat_at__lt=seconds_ago(settings.RUN_SILENCE_SECONDS))
    if not abandoned.exists():  # reading takes no lock
        return
    failed = abandoned.filter(interruptions__gte=MOST_INTERRUPTIONS - 1).update(
        state=Run.State.FAILED,
        interruptions=F("interruptions") + 1,
        finished_at=Now(),
        error=_("The process doing this run stopped %(count)d times, perhaps for lack of memory. Try fewer trials.")
        % {"count": MOST_INTERRUPTIONS},
    )
    requeued = abandoned.filter(interruptions__lt=MOST_INTERRUPTIONS - 1).update(
        state=Run.State.QUEUED,
        interruptions=F("interruptions") + 1,
        progress=0,
        waiting_reason=_("The run was interrupted, and will start again from its seed."),
    )
    if failed or requeued:
        logger.warning("Runs that lost their process: %d queued again, %d given up", requeued, failed)


def is_stalled() -> bool:
    """Whether runs have waited a good while with none being worked on."""
    lately = seconds_ago(settings.RUN_SILENCE_SECONDS)
    return queued().filter(created_at__lt=lately).exists() and not Run.objects.filter(heartbeat_at__gt=lately).exists()


def explain(runs: QuerySet[Run], reason: str) -> bool:
    """Say why these runs wait. True if that is news."""
    untold = runs.exclude(waiting_reason=reason)
    return untold.exists() and untold.update(waiting_reason=reason) > 0
