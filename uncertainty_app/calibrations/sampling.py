"""The Monte Carlo runs of a draft: one for each result that needs it, and none for what has since been retyped."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django.db import transaction

from calculations.engine import ANALYTICAL, ENGINE_VERSION
from calculations.models import Run
from calculations.runs import QueueFull, budget_hash, cancel_run, start_run
from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.calibrations.cell_results import result_addresses
from uncertainty_app.calibrations.locking import locked
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.calibrations.worksheet import Worksheet


@dataclass(frozen=True)
class Progress:
    total: int
    finished: int
    percent: int
    is_active: bool
    can_start: bool  # some run is missing, cancelled or failed
    waiting_reason: str


def start_runs(user: User, calibration: Calibration, *, again: bool = False, sheet: Worksheet | None = None) -> str:
    """Bring the runs in line with the rows. `again` repeats failed ones. Returns why some must wait, if they must."""
    require(user, Role.TECHNICIAN)
    sheet = sheet or Worksheet(calibration)
    active = calibration.runs.filter(state__in=Run.ACTIVE).only("budget_hash", "engine_version")
    needless = [run for run in active if run.budget_hash not in sheet.unsampled or run.engine_version != ENGINE_VERSION]
    if not needless and not _unstarted(sheet, again):
        return ""
    reason, started = "", []
    with transaction.atomic():
        stored = Calibration.objects.select_for_update().filter(pk=calibration.pk).first()
        if stored is None or not stored.is_draft or stored.version != calibration.version:
            return ""  # whoever changed it meanwhile starts the runs
        for run in needless:
            cancel_run(run)
        sheet.forget_runs()  # another request may have started some
        try:
            for hashed in _in_row_order(sheet, _unstarted(sheet, again)):
                document = sheet.unsampled[hashed]
                started.append(start_run(document, user, _methods_for(document)))
        except QueueFull as full:
            reason = str(full)
        stored.runs.add(*started)
    sheet.forget_runs(figures=again)
    return reason


def _methods_for(document: dict[str, Any]) -> list[str] | None:
    """The sampled P*N method takes a third of a run, and a point has no use for it unless its budget names it."""
    named = [part.get("method") for part in (document, *document.get("results", ()))]
    return None if "pn_sampled" in named else [*ANALYTICAL, "monte_carlo"]


def _unstarted(sheet: Worksheet, again: bool) -> list[str]:
    runs = {hashed: sheet.runs.get(hashed) for hashed in sheet.unsampled}
    return [hashed for hashed, run in runs.items() if run is None or (again and run.state == Run.State.FAILED)]


def _in_row_order(sheet: Worksheet, hashes: list[str]) -> list[str]:
    """So that the grid fills in from the top."""
    cells = [sheet.figures.cells[address] for address in result_addresses(sheet.figures)]
    waiting = [budget_hash(cell.budget) for cell in cells if cell.state == "waiting" and cell.budget]
    places = {hashed: place for place, hashed in enumerate(waiting)}
    return sorted(hashes, key=lambda hashed: places.get(hashed, 0))


def cancel_runs_of(calibration: Calibration) -> None:
    for run in calibration.runs.filter(state__in=Run.ACTIVE):
        cancel_run(run)


def progress_of(sheet: Worksheet) -> Progress | None:
    """All of a draft's runs as one, or None when no result needs any."""
    evaluations = [cell.evaluation for cell in sheet.figures.cells.values() if cell.evaluation]
    finished = sum(1 for evaluation in evaluations if evaluation.methods.keys() - ANALYTICAL)
    total = finished + len(sheet.unsampled)
    if not total:
        return None
    runs = [sheet.runs[hashed] for hashed in sheet.unsampled if hashed in sheet.runs]
    # One that has finished since the rows were evaluated counts as going, so that the page asks once more.
    going = [run for run in runs if run.state != Run.State.FAILED]
    return Progress(
        total=total,
        finished=finished,
        percent=int(100 * (finished + sum(run.progress for run in going)) / total),
        is_active=bool(going),
        can_start=finished + len(going) < total,
        waiting_reason=next((run.waiting_reason for run in going if run.waiting_reason), ""),
    )


@contextmanager
def changing_draft(user: User, calibration: Calibration) -> Iterator[Calibration]:
    """Gives the stored draft, locked. Afterwards `calibration` is brought up to date, and its runs are started."""
    require(user, Role.TECHNICIAN)
    with transaction.atomic():
        yield locked(calibration, Calibration.State.DRAFT)
    calibration.refresh_from_db()
    start_runs(user, calibration)
