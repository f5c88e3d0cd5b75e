"""The Monte Carlo runs of a draft: one for each point that needs it, and none for what has since been retyped."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.db import transaction

from calculations.models import Run
from calculations.runs import QueueFull, cancel_run, start_run
from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.calibrations.models import Calibration, Point
from uncertainty_app.calibrations.results import Worksheet, current_run


@dataclass(frozen=True)
class Progress:
    total: int
    finished: int
    percent: int
    is_active: bool
    can_start: bool  # some run is missing, cancelled or failed
    waiting_reason: str


def start_runs(user: User, calibration: Calibration, *, again: bool = False, sheet: Worksheet | None = None) -> str:
    """Bring the runs in line with the points. `again` repeats failed ones. Returns why some must wait, if they must."""
    require(user, Role.TECHNICIAN)
    sheet = sheet or Worksheet(calibration)
    changes = []
    for point in sheet.points:
        result = sheet.results.get(point.key)
        document = result.budget if result else None
        run = current_run(point, document) if document else None
        has_failed = run is not None and run.state == Run.State.FAILED
        if (result and result.status == "waiting" and not (run and run.is_active)) or (again and has_failed):
            changes.append((point, document))
        elif point.run and point.run.is_active and run is None:
            changes.append((point, None))
    if not changes:
        return ""
    reason = ""
    with transaction.atomic():
        locked = Calibration.objects.select_for_update().get(pk=calibration.pk)
        if not locked.is_draft or locked.version != calibration.version:
            return ""  # whoever changed it meanwhile starts the runs
        runs = dict(locked.points.values_list("pk", "run"))
        changes = [(point, document) for point, document in changes if runs.get(point.pk) == point.run_id]
        cancel_runs_of(point for point, _document in changes)
        for point, document in changes:
            try:
                run = start_run(document, user) if document and not reason else None
            except QueueFull as full:
                run, reason = None, str(full)
            Point.objects.filter(pk=point.pk).update(run=run)
            point.run = run
    del sheet.results  # they are worked out again, with these runs, when next asked for
    return reason


def cancel_runs_of(points: Iterable[Point]) -> None:
    for run in Run.objects.filter(pk__in=[point.run_id for point in points if point.run_id], state__in=Run.ACTIVE):
        cancel_run(run)


def progress_of(sheet: Worksheet) -> Progress | None:
    """All of a draft's runs as one, or None when no point needs any."""
    runs = []
    for key, result in sheet.results.items():
        run = current_run(sheet.point_budgets[key].point, result.budget) if result.budget else None
        if run or result.status == "waiting":
            runs.append(run)
    if not runs:
        return None
    finished = sum(1 for run in runs if run and run.state == Run.State.FINISHED)
    active = [run for run in runs if run and run.is_active]
    return Progress(
        total=len(runs),
        finished=finished,
        percent=int(100 * (finished + sum(run.progress for run in active)) / len(runs)),
        is_active=bool(active),
        can_start=finished + len(active) < len(runs),
        waiting_reason=next((run.waiting_reason for run in active if run.waiting_reason), ""),
    )
