"""The instruments that are to be started: what each would start from, or why it cannot."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.calibrations.repeating import last_calibration
from uncertainty_app.jobs.contents import waiting_items
from uncertainty_app.jobs.models import Job, JobItem
from uncertainty_app.procedures.instrument_models import StartingCells, starting_cells
from uncertainty_app.procedures.models import ProcedureRevision
from uncertainty_app.registry.models import Instrument


@dataclass
class Candidate:
    instrument: Instrument
    item: JobItem | None = None
    start: StartingCells | None = None  # from its model, or else from the procedure that the user chose
    last: Calibration | None = None  # repeated if there is no `start`
    needs_procedure: bool = False
    obstacle: str = ""

    @property
    def details(self) -> dict[str, Any]:
        """What its job has recorded already."""
        if self.item is None:
            return {}
        recorded = {"received_on": self.item.job.received_on, "item_condition": self.item.condition}
        return {name: value for name, value in recorded.items() if value}


def of_job(job: Job, procedure: ProcedureRevision | None = None) -> list[Candidate]:
    items = waiting_items(job).select_related("job")
    return _planned([Candidate(item.instrument, item) for item in items], procedure)


def of_instruments(instruments: Iterable[Instrument], procedure: ProcedureRevision | None = None) -> list[Candidate]:
    waiting = JobItem.objects.waiting().filter(instrument__in=instruments).select_related("job")
    items = {item.instrument_id: item for item in waiting}
    return _planned([Candidate(instrument, items.get(instrument.pk)) for instrument in instruments], procedure)


def open_calibration(instrument: Instrument) -> Calibration | None:
    """An amendment corrects old work, so it is not in the way of new work."""
    states = [Calibration.State.DRAFT, Calibration.State.IN_REVIEW]
    return instrument.calibrations.filter(state__in=states, amends=None).order_by("pk").last()


def already_open(calibration: Calibration) -> str:
    names = {"calibration": calibration, "state": calibration.get_state_display().lower()}
    return _("%(calibration)s of this instrument is still open (%(state)s).") % names


def _planned(candidates: list[Candidate], procedure: ProcedureRevision | None) -> list[Candidate]:
    by_model: dict[tuple[str, str], StartingCells | None] = {}
    for candidate in candidates:
        instrument = candidate.instrument
        model = instrument.manufacturer, instrument.model
        if model not in by_model:
            by_model[model] = starting_cells(instrument)
        candidate.start = by_model[model]
        if instrument.retired:
            candidate.obstacle = _("It is retired. Put it back in use to calibrate it.")
        elif begun := open_calibration(instrument):
            candidate.obstacle = already_open(begun)
        elif candidate.start is None:
            candidate.last = last_calibration(instrument)
            candidate.needs_procedure = candidate.last is None
            if procedure and candidate.needs_procedure:
                candidate.start = starting_cells(instrument, procedure)
    return candidates
