"""Budgets evaluated at once, or by every method in the background. Neither makes a budget record."""

from datetime import datetime
from typing import Annotated, Any, Literal

from django.shortcuts import get_object_or_404
from ninja import Body, Router, Status
from pydantic import Field, field_validator

from calculations import engine, runs
from calculations.engine import ANALYTICAL
from calculations.models import Run as StoredRun
from uncertainty_app.accounts.access import Role, UserRequest, require
from uncertainty_app.api.v1.fields import OR_ERRORS, ResponseBody
from uncertainty_app.budgets import workflow

router = Router(tags=["Evaluating"])

_EXAMPLE = {
    "model": "e = l - lw",
    "unit": "µm",
    "inputs": [
        {"symbol": "l", "unit": "mm", "readings": ["20.001", "20.002", "20.001", "20.000"]},
        {"symbol": "lw", "unit": "mm", "value": "20.0002", "distribution": "rectangular", "half_width": "0.5 µm"},
    ],
}
Budget = Annotated[dict[str, Any], Body(description="A budget in the format of a budget file.", examples=[_EXAMPLE])]


class Run(ResponseBody):
    id: int
    state: Literal["queued", "running", "finished", "failed", "cancelled"]
    progress: float = Field(description="From 0 to 1.")
    waiting_reason: str = Field(description="Why a queued run is held up, if it is.")
    error: str = Field(description="Why it failed.")
    created_at: datetime
    finished_at: datetime | None
    result: dict[str, Any] | None = Field(description="Once finished: the evaluation, by every method.")

    @field_validator("result")
    @classmethod
    def _in_full(cls, stored: dict[str, Any] | None) -> dict[str, Any] | None:
        """What is stored leaves the first result out of `results`."""
        return None if stored is None else engine.Evaluation.from_dict(stored).to_dict()


@router.post("/evaluations", response={200: dict[str, Any], **OR_ERRORS})
def evaluate_budget(request: UserRequest, budget: Budget) -> dict[str, Any]:
    """By the analytical methods. `reported` is null when the result needs Monte Carlo: start a run for it."""
    return engine.evaluate(budget, ANALYTICAL).to_dict()


@router.post("/runs", response={202: Run, **OR_ERRORS})
def start_run(request: UserRequest, budget: Budget) -> Status[StoredRun]:
    """Evaluate by every method, Monte Carlo included, in the background. Needs a technician."""
    require(request.user, Role.TECHNICIAN)
    return Status(202, runs.start_run(engine.Budget.from_dict(budget).to_dict(), request.user))


@router.get("/runs/{int:id}", response={200: Run, **OR_ERRORS})
def get_run(request: UserRequest, id: int) -> StoredRun:
    """Ask again until the state is neither queued nor running."""
    return get_object_or_404(StoredRun.objects.defer("budget"), pk=id)


@router.post("/runs/{int:id}/cancel", response={200: Run, **OR_ERRORS})
def cancel_run(request: UserRequest, id: int) -> StoredRun:
    """A run that has ended stays as it is. Needs a technician."""
    run = get_object_or_404(StoredRun, pk=id)
    workflow.cancel_run(request.user, run)
    return run
