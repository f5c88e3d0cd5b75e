"""A calibration's rows against the standards, capabilities and Monte Carlo runs as they are recorded now."""

from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from calculations.calibration import Address, CalibrationFile, CapabilityRange, Laboratory, Results
from calculations.engine import ENGINE_VERSION, BudgetError, Evaluation
from calculations.models import Run
from calculations.runs import budget_hash
from uncertainty_app.budgets.models import Revision
from uncertainty_app.calibrations.cell_results import result_addresses, result_in
from uncertainty_app.calibrations.evaluators import Changes, Evaluated, StoredRow, evaluated, typed_calibration
from uncertainty_app.calibrations.models import CONSTANTS_KEY, Calibration
from uncertainty_app.calibrations.point_result import PointResult, StandardUsed
from uncertainty_app.calibrations.reference_values import ReferenceValues
from uncertainty_app.calibrations.tables import BenchTable, BudgetTable, SetUp
from uncertainty_app.procedures.models import ProcedureRevision
from uncertainty_app.procedures.workflow import usable_revisions
from uncertainty_app.registry.capabilities import Scope


class RunState(NamedTuple):
    pk: int
    budget_hash: str
    state: str
    progress: float
    error: str
    waiting_reason: str


class Worksheet:
    """It reads nothing until it is asked, and each thing only once."""

    def __init__(self, calibration: Calibration) -> None:
        self.calibration = calibration
        self.reference_values = ReferenceValues(calibration)
        self._unsampled: dict[str, dict[str, Any]] = {}
        self._sampled: dict[int, Evaluation | None] = {}  # by the run's key

    @cached_property
    def set_up(self) -> SetUp:
        return SetUp.of(self.calibration)

    @property
    def tables(self) -> dict[str, BenchTable]:
        return self.set_up.tables

    @property
    def rows(self) -> dict[str, StoredRow]:
        return self._evaluated.rows

    @property
    def figures(self) -> Results:
        return self._evaluated.figures

    def changes_since(self, token: str) -> Changes:
        return self._evaluated.changes_since(token)

    @cached_property
    def results(self) -> dict[str, PointResult]:
        """Every result of a budget, in order. A ticked budget's row has one, and that is under the row's key."""
        found = (self.result_at(address) for address in result_addresses(self.figures))
        return {result.name: result for result in found}

    def result_at(self, address: Address) -> PointResult:
        row = self.rows[address.row if address.table else CONSTANTS_KEY]
        result = result_in(self.set_up, self.figures, row, address, self.standards_in(address.table, address.row))
        if result.status != "waiting":
            return result
        run = self.runs.get(budget_hash(result.budget)) if result.budget else None
        if result.budget is None or (run and run.state in Run.ACTIVE):
            return replace(result, obstacle=_("Waiting for its Monte Carlo run."))
        return replace(result, obstacle=_("Its Monte Carlo run has not been started."))

    def standards_in(self, table: str, row: str) -> list[StandardUsed]:
        """What each cell of this row took from a standard."""
        values = self.reference_values
        take = values.taken_by_input if self.tables[table].revision else values.taken
        used = []
        for column in self.tables[table].columns:
            cell = self.figures.cells.get(Address(table, row, column.name)) if column.kind == "standard" else None
            if cell and cell.standard:
                symbol = self.tables[table].cell_name(column.name).removeprefix("standards.")
                used += take(symbol, cell.standard)
        return used

    def further_standards(self) -> tuple[list[StandardUsed], list[str]]:
        """Those that were in date, and what is wrong with the others."""
        used, obstacles = [], []
        for row in self.calibration.auxiliary_standards.select_related("standard"):
            try:
                used.append(self.reference_values.used(row.standard))
            except ValueError as cause:
                obstacles.append(str(cause))
        return used, obstacles

    @property
    def retired(self) -> list[Revision | ProcedureRevision]:
        """The procedure's revision, or those of the ticked budgets, that are no longer approved."""
        if revision := self.calibration.procedure_revision:
            return [] if usable_revisions().filter(pk=revision.pk).exists() else [revision]
        ticked = [table.revision for table in self.tables.values() if isinstance(table, BudgetTable)]
        return [revision for revision in ticked if revision.state != Revision.State.APPROVED]

    def file(self) -> dict[str, Any]:
        """The calibration file that gives these figures with no database."""
        names = {name: one for use in self.figures.standards.values() for name, one in use.certificate_ids.items()}
        standards = {name: self.reference_values.held[one] for name, one in names.items()}
        capabilities = {budget: self._capabilities(budget) for budget in self.set_up.procedure.budgets}
        typed = typed_calibration(self.calibration, self.rows)
        return CalibrationFile(self.set_up.procedure, typed, standards, capabilities).to_dict()

    @cached_property
    def runs(self) -> dict[str, RunState]:
        """The latest run of each point's budget by this engine, by the budget's hash."""
        stored = self.calibration.runs.filter(engine_version=ENGINE_VERSION).exclude(state=Run.State.CANCELLED)
        states = map(RunState._make, stored.order_by("pk").values_list(*RunState._fields))
        return {run.budget_hash: run for run in states}

    @property
    def unsampled(self) -> dict[str, dict[str, Any]]:
        """The budgets that need a run and have no finished one, by their hashes."""
        assert self._evaluated  # it is what asks for them
        return self._unsampled

    def forget_runs(self, *, figures: bool = False) -> None:
        """When runs may have been started. The figures change too if a failed one is repeated."""
        for name in ("runs", "results", "_evaluated") if figures else ("runs", "results"):
            vars(self).pop(name, None)

    @cached_property
    def _evaluated(self) -> Evaluated:
        self._unsampled = {}
        laboratory = Laboratory(self.reference_values.standard, self._capabilities, self._monte_carlo)
        return evaluated(self.calibration, self.set_up, laboratory)

    @cached_property
    def _scope(self) -> Scope:
        return Scope()

    def _capabilities(self, budget: str) -> list[CapabilityRange]:
        return self._scope.of_quantity(self.set_up.budgets[budget].quantity)

    def _monte_carlo(self, document: dict[str, Any]) -> Evaluation | None:
        hashed = budget_hash(document)
        run = self.runs.get(hashed)
        if run and run.state == Run.State.FINISHED:
            if run.pk not in self._sampled:
                self._sampled[run.pk] = Run.objects.only("result").get(pk=run.pk).evaluation
            return self._sampled[run.pk]
        self._unsampled[hashed] = document
        if run and run.state == Run.State.FAILED:
            raise BudgetError("", _("Its Monte Carlo run failed: %(cause)s") % {"cause": run.error}, code="run_failed")
        return None
