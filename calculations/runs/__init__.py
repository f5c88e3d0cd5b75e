"""Starting, cancelling and executing runs."""

import hashlib
import json
import time
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from django.conf import settings
from django.contrib.auth import get_user_model
from django.db import transaction
from django.db.models.functions import Now
from django.utils.translation import gettext as _

from calculations import engine
from calculations.engine import ENGINE_VERSION
from calculations.models import Run
from calculations.runs import dispatch
from calculations.runs.attempt import execute_run
from calculations.runs.queue import requeue_abandoned

if TYPE_CHECKING:
    from django.contrib.auth.base_user import AbstractBaseUser

__all__ = ["QueueFull", "budget_hash", "cancel_run", "execute_run", "finish_run", "start_run"]


class QueueFull(Exception):
    """The user has as many runs waiting as one person may."""


def budget_hash(document: Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps(document, sort_keys=True, separators=(",", ":")).encode("ascii")).hexdigest()


def start_run(document: Mapping[str, Any], user: "AbstractBaseUser", methods: Sequence[str] | None = None) -> Run:
    """Queue a run, which starts once the caller's transaction commits. Raises QueueFull or BudgetError."""
    seed = engine.Budget.from_dict(document).monte_carlo.seed
    with transaction.atomic(savepoint=False):
        # The lock keeps two requests at once from both taking the last place.
        get_user_model()._default_manager.select_for_update(no_key=True).filter(pk=user.pk).exists()
        has_room = Run.objects.filter(requested_by=user.pk, state__in=Run.ACTIVE).count() < settings.RUNS_PER_USER
        if has_room:
            run = Run.objects.create(
                budget=document,
                methods=methods,
                budget_hash=budget_hash(document),
                seed=str(seed),
                engine_version=ENGINE_VERSION,
                requested_by_id=user.pk,
            )
            transaction.on_commit(dispatch.wake)
            return run
    raise QueueFull(
        _("You already have %(limit)d Monte Carlo runs waiting. Let some finish, or cancel them, and try again.")
        % {"limit": settings.RUNS_PER_USER}
    )


def cancel_run(run: Run) -> None:
    """A run that has already ended stays as it is."""
    Run.objects.filter(pk=run.pk, state__in=Run.ACTIVE).update(
        state=Run.State.CANCELLED, waiting_reason="", finished_at=Now()
    )
    run.refresh_from_db()


def finish_run(run: Run) -> None:
    """Execute the run in this thread, or wait for whoever took it first. For commands that need the result now."""
    while True:
        execute_run(run.pk)
        run.refresh_from_db()
        if not run.is_active:
            return
        time.sleep(0.05)
        requeue_abandoned()
