"""The one evaluator of a calibration.

It goes through the columns in the plan's order. Each cell notes what it read, so that the next time only those are
worked out again whose sources have really changed.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

from calculations.calibration.procedures.cell_kinds import worked_out
from calculations.calibration.procedures.cells import Address, Cell
from calculations.calibration.procedures.formulas import FormulaScope
from calculations.calibration.procedures.inputs import AS_FOUND, AS_LEFT, Laboratory, Stage, Standard, TypedCalibration
from calculations.calibration.procedures.layout import CountedRows
from calculations.calibration.procedures.naming import called
from calculations.calibration.procedures.plan import Plan, PlannedColumn
from calculations.calibration.procedures.result_cells import Terms
from calculations.calibration.procedures.results import Results
from calculations.calibration.procedures.rows import RowView
from calculations.calibration.procedures.schema import Procedure
from calculations.calibration.procedures.values import Blocked, Number, Series, Value
from calculations.engine import BudgetError, Call, Node, precise

Question = tuple[str, str]  # to the laboratory: "standard", "capabilities" or "rule", and a name


class _Shared(NamedTuple):
    """A part of a formula that is the same in every row of a stage, such as max(points.nominal)."""

    planned: PlannedColumn
    stage: Stage
    call: int


_Reader = Address | _Shared


def evaluate_calibration(procedure: Procedure, typed: TypedCalibration, laboratory: Laboratory) -> Results:
    return Evaluator(procedure).evaluate(typed, laboratory)


class Evaluator:
    """Keep one for a calibration that is being typed, and give it the whole calibration each time.

    Its results never depend on what it was given before. It serves one thread at a time.
    """

    def __init__(self, procedure: Procedure) -> None:
        self.plan = Plan(procedure)
        if self.plan.errors:
            raise self.plan.errors[0]
        self._forget()

    def _forget(self) -> None:
        self.layout = CountedRows()
        self.cells: dict[Address, Cell] = {}
        self.readers: dict[Hashable, set[_Reader]] = defaultdict(set)
        self.shared: dict[_Shared, tuple[Callable[[FormulaScope], Value], Value | ValueError | Blocked]] = {}
        self.series_results: dict[tuple[Stage, int], dict[Hashable, Number]] = defaultdict(dict)
        self._answers: dict[Question, Any] = {}
        self._stale: dict[tuple[str, str], set[_Reader]] = defaultdict(set)  # by table and column
        self._failed: set[Address] = set()  # their Monte Carlo run failed, and may be repeated
        self._awaited: dict[tuple[str, str], dict[Address, dict[str, Any]]] = defaultdict(dict)  # budgets, by column

    @precise
    def evaluate(self, typed: TypedCalibration, laboratory: Laboratory) -> Results:
        """It raises BudgetError only for too many rows, never for what is typed in a cell."""
        self._typed, self._laboratory = typed, laboratory
        self.whole_columns: dict[tuple[PlannedColumn, Stage], Series] = {}
        try:
            changed = self._take_rows(CountedRows.of(self.plan.tables, typed, self.layout))
            self._ask_again()
            for planned in self.plan.order:
                changed |= self._work_out(planned)
        except BaseException:
            self._forget()  # it stopped half way
            raise
        return Results(self.plan, self.layout, dict(self.cells), frozenset(changed))

    def answer(self, question: Question) -> Any:
        if question not in self._answers:
            self._answers[question] = self._ask(question)
        return self._answers[question]

    def _ask(self, question: Question) -> Any:
        what, name = question
        if what == "rule":
            return self._typed.decision_rule, self._typed.guard_factor
        if what == "capabilities":
            return tuple(self._laboratory.capabilities(name))
        try:
            return self._laboratory.standard(name)
        except ValueError as error:
            return error.code if isinstance(error, BudgetError) else "standard_unavailable", str(error)

    def _ask_again(self) -> None:
        for question, earlier in list(self._answers.items()):
            if not self.readers.get(question):
                del self._answers[question]
            elif (answer := self._ask(question)) != earlier:
                self._answers[question] = answer
                self._has_changed(question)
        while self._failed:
            self._mark(self._failed.pop())

    def _ask_for_runs(self, column: tuple[str, str]) -> None:
        """A cell that waits for Monte Carlo is worked out again only when its run has ended."""
        awaited = self._awaited[column]
        for address, document in list(awaited.items()):
            is_current = address in self.cells and address not in self._stale[column]
            if not is_current or self._has_ended(document):
                del awaited[address]
                self._mark(address)

    def _has_ended(self, document: dict[str, Any]) -> bool:
        try:
            return self._laboratory.monte_carlo(document) is not None
        except BudgetError:
            return True

    def _take_rows(self, layout: CountedRows) -> set[Address]:
        """Marks what the typing touches, and gives the cells that are gone."""
        earlier, self.layout = self.layout, layout
        gone = set()
        for table, key in earlier.rows.keys() - layout.rows.keys():
            gone |= {Address(table, key, planned.name) for planned in self.plan.columns_of[table]}
        for address in gone:
            del self.cells[address]
            self._has_changed(address)
        for (table, key), row in layout.rows.items():
            before = earlier.rows.get((table, key))
            if before is not row:
                is_new = before is None or before.stage != row.stage
                for planned in self.plan.columns_of[table]:
                    if is_new or (before and before.texts.get(planned.name) != row.texts.get(planned.name)):
                        self._mark(Address(table, key, planned.name))
            if layout.previous[table, key] != earlier.previous.get((table, key)):
                self._has_changed(("previous", table, key, None))
        for table in self.plan.tables:
            for stage in (AS_FOUND, AS_LEFT):
                keys, old_keys = layout.seen_from(table, stage), earlier.seen_from(table, stage)
                for which, part in (("rows", slice(None)), ("first", slice(1)), ("last", slice(-1, None))):
                    if keys[part] != old_keys[part]:
                        self._has_changed((which, table, stage, None))
        return gone

    def _has_changed(self, source: Hashable) -> None:
        for reader in self.readers.pop(source, ()):
            self._mark(reader)

    def _mark(self, reader: _Reader) -> None:
        if isinstance(reader, Address):
            self._stale[reader.table, reader.column].add(reader)
        else:
            self._stale[reader.planned.table.name, reader.planned.name].add(reader)

    def _work_out(self, planned: PlannedColumn) -> set[Address]:
        key = planned.table.name, planned.name
        for shared in [reader for reader in self._stale[key] if isinstance(reader, _Shared)]:
            work, earlier = self.shared[shared]
            if _comparable(self.work_out_shared(shared, work)) != _comparable(earlier):
                self._has_changed(shared)
        self._ask_for_runs(key)
        changed = set()
        for address in self._stale.pop(key):
            if isinstance(address, Address) and (address.table, address.row) in self.layout.rows:
                cell = self._cell(planned, address)
                if not _is_same(cell, self.cells.get(address)):
                    self.cells[address] = cell
                    changed.add(address)
        for address in changed:
            self._has_changed(address)
        if changed:
            self._has_changed(planned)
        return changed

    def work_out_shared(self, shared: _Shared, work: Callable[[FormulaScope], Value]) -> Value | ValueError | Blocked:
        address = Address(shared.planned.table.name, "", shared.planned.name)
        outcome: Value | ValueError | Blocked
        try:
            outcome = work(_Row(self, shared.planned, address, shared.stage, shared))
        except (Blocked, ValueError) as cause:
            outcome = cause.with_traceback(None)
        self.shared[shared] = work, outcome
        return outcome

    def _cell(self, planned: PlannedColumn, address: Address) -> Cell:
        laid = self.layout.rows[address.table, address.row]
        row = _Row(self, planned, address, laid.stage, address)

        def monte_carlo(document: dict[str, Any]) -> Any:
            self._failed.add(address)
            evaluation = self._laboratory.monte_carlo(document)
            self._failed.remove(address)
            if evaluation is None:
                self._awaited[address.table, address.column][address] = document
            return evaluation

        def terms() -> Terms:
            rule, guard_factor = row.ask("rule", "")
            return Terms(rule, guard_factor, row.ask("capabilities", planned.column.budget), monte_carlo)

        return worked_out(row, laid.texts.get(planned.name, []), row.standard, terms)


class _Row(RowView):
    def __init__(
        self, evaluator: Evaluator, planned: PlannedColumn, address: Address, stage: Stage, reader: _Reader
    ) -> None:
        super().__init__(evaluator.plan, planned, address)
        self._evaluator, self._stage, self._reader = evaluator, stage, reader

    def cell(self, planned: PlannedColumn) -> tuple[Address, Cell]:
        return self._read(planned, self._stage if planned.is_constant else self.address.row)

    def series(self, planned: PlannedColumn) -> Series:
        """A column is finished before anything reads it, so one reading of it serves all."""
        self._note(planned)
        self._keys("rows", planned)
        known = self._evaluator.whole_columns
        if (planned, self._stage) not in known:
            known[planned, self._stage] = super().series(planned)
        return known[planned, self._stage]

    def whole(self, planned: PlannedColumn) -> list[tuple[Address, Cell]]:
        addresses = [Address(planned.table.name, key, planned.name) for key in self._keys("rows", planned)]
        return [(address, self._evaluator.cells[address]) for address in addresses]

    def end_cell(self, which: str, planned: PlannedColumn) -> tuple[Address, Cell] | None:
        keys = self._keys(which, planned)
        if not keys:
            return None
        return self._read(planned, keys[0] if which == "first" else keys[-1])

    def previous(self) -> RowView:
        table, key, column = self.address
        self._note(("previous", table, key, None))
        before = self._evaluator.layout.previous[table, key]
        if before is None:
            message = f"{called(self.column)} needs a previous row, and this is the first."
            raise Blocked.by_missing(message, self.address, "empty")
        return _Row(self._evaluator, self.planned, Address(table, before, column), self._stage, self._reader)

    def once(self, call: Call, work: Callable[[FormulaScope], Value]) -> Value:
        if id(call) not in self.plan.same_in_every_row or isinstance(self._reader, _Shared):
            return work(self)
        shared = _Shared(self.planned, self._stage, id(call))
        self._note(shared)
        if shared in self._evaluator.shared:
            outcome = self._evaluator.shared[shared][1]
        else:
            outcome = self._evaluator.work_out_shared(shared, work)
        if isinstance(outcome, Exception):
            raise outcome.with_traceback(None)
        return outcome

    def earlier_results(self, node: Node) -> dict[Hashable, Number]:
        is_over_columns = self.planned.is_constant or isinstance(self._reader, _Shared)
        return self._evaluator.series_results[self._stage, id(node)] if is_over_columns else {}

    def ask(self, what: str, name: str) -> Any:
        self._note((what, name))
        return self._evaluator.answer((what, name))

    def standard(self, name: str) -> Standard:
        answer = self.ask("standard", name)
        if isinstance(answer, Standard):
            return answer
        code, message = answer
        raise BudgetError("", message, code=code, standard=name)

    def _keys(self, which: str, planned: PlannedColumn) -> tuple[str, ...]:
        self._note((which, planned.table.name, self._stage, None))
        return self._evaluator.layout.seen_from(planned.table.name, self._stage)

    def _read(self, planned: PlannedColumn, key: str) -> tuple[Address, Cell]:
        address = Address(planned.table.name, key, planned.name)
        self._note(address)
        if address not in self._evaluator.cells:  # a constant of the stage as left, which has just been removed
            raise Blocked("empty")
        return address, self._evaluator.cells[address]

    def _note(self, source: Hashable) -> None:
        self._evaluator.readers[source].add(self._reader)


def _is_same(cell: Cell, earlier: Cell | None) -> bool:
    """Decimals that print differently compare as equal, and a trailing zero that was typed is printed."""
    if earlier is None or cell != earlier:
        return False
    return repr((cell.value, cell.series, cell.typed)) == repr((earlier.value, earlier.series, earlier.typed))


def _comparable(outcome: Value | ValueError | Blocked) -> object:
    if isinstance(outcome, Blocked):
        return outcome.state, outcome.errors, outcome.missing
    return repr(outcome) if isinstance(outcome, ValueError) else (outcome, repr(getattr(outcome, "value", None)))
