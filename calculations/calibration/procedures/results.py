"""An evaluated calibration: its cells, what still blocks it, its warnings and its outcome."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from calculations.calibration.conformity import JudgedPoint, Verdict, final_verdict, worst_verdict
from calculations.calibration.nominals import place_of
from calculations.calibration.procedures.cells import Address, Cell, Message, StandardUse
from calculations.calibration.procedures.inputs import AS_FOUND, AS_LEFT, Stage, TypedCalibration
from calculations.calibration.procedures.layout import CountedRows
from calculations.calibration.procedures.plan import Plan, PlannedColumn
from calculations.calibration.procedures.printed import printed_figures
from calculations.calibration.procedures.schema import CONSTANTS, Procedure

_LABEL = "label"


@dataclass(frozen=True)
class Results:
    plan: Plan
    layout: CountedRows
    cells: dict[Address, Cell]
    changed: frozenset[Address]
    """Since this evaluator's last results. It includes the cells of rows that are gone."""

    @classmethod
    def restored(cls, procedure: Procedure, typed: TypedCalibration, cells: dict[Address, Cell]) -> "Results":
        """From cells that were stored, with nothing evaluated again."""
        plan = Plan(procedure)
        return cls(plan, CountedRows.of(plan.tables, typed, CountedRows()), cells, frozenset())

    @property
    def procedure(self) -> Procedure:
        return self.plan.procedure

    @property
    def stages(self) -> tuple[Stage, ...]:
        return (AS_FOUND, AS_LEFT) if self.rows(CONSTANTS, AS_LEFT) else (AS_FOUND,)

    def rows(self, table: str, stage: Stage = AS_FOUND) -> tuple[str, ...]:
        """The keys of the rows that count. An optional table that was left out has none."""
        return self.layout.keys[table, stage]

    def cell(self, table: str, row: str, column: str) -> Cell:
        return self.cells[Address(table, row, column)]

    def constant(self, name: str, stage: Stage = AS_FOUND) -> Cell:
        return self.cell(CONSTANTS, stage, name)

    def in_order(self) -> Iterator[tuple[Address, Cell]]:
        for stage in self.stages:
            for table, columns in self.plan.columns_of.items():
                for key in self.rows(table, stage):
                    for planned in columns:
                        address = Address(table, key, planned.name)
                        yield address, self.cells[address]

    def printed(self, address: Address) -> list[str]:
        """The digits to print, in the cell's unit: one text, or one for each place of a series."""
        planned = self.plan.named(address.table, address.column)
        model = None
        if other := self.plan.find(address.table, planned.column.rounded_like):
            stage = self.layout.rows[address.table, address.row].stage
            model = self.cell(other.table.name, stage if other.is_constant else address.row, other.name)
            if other.column.digits and model.value is not None:
                model = replace(model, value=Decimal(printed_figures(other.column, model, None)[0] or model.value))
        return printed_figures(planned.column, self.cells[address], model)

    @cached_property
    def errors(self) -> list[Message]:
        return self._gathered("errors", ("error",))

    @cached_property
    def missing(self) -> list[Message]:
        """Cells before whole columns, since those only follow from them."""
        found = self._gathered("missing", ("incomplete", "error"))
        for table in self.procedure.tables:
            if not table.optional and not self.layout.seen_from(table.name, AS_LEFT):
                found.append(Message("missing", "It has no rows.", Address(table.name, "", "")))
        if self.procedure.tables and not found and all(table == CONSTANTS for table, _key in self.layout.rows):
            found.append(Message("missing", "Nothing has been measured.", Address(CONSTANTS, "", "")))
        return sorted(found, key=lambda message: not message.address.row)

    @cached_property
    def warnings(self) -> list[Message]:
        return self._gathered("warnings", ("ready", "waiting", "incomplete", "error"))

    @cached_property
    def waiting(self) -> list[Address]:
        """The results whose `budget` needs a Monte Carlo run."""
        return [address for address, cell in self.cells.items() if cell.state == "waiting" and cell.budget]

    @property
    def is_complete(self) -> bool:
        return not (self.errors or self.missing or self.waiting)

    @cached_property
    def standards(self) -> dict[Address, StandardUse]:
        return {address: cell.standard for address, cell in self.in_order() if cell.standard and cell.standard.name}

    @cached_property
    def outcome(self) -> Verdict | None:
        """The worst verdict so far of the item as it leaves, or None where nothing has a limit."""
        if AS_LEFT not in self.stages:
            return self.outcome_as_found
        return final_verdict(self._judged(AS_FOUND), self._judged(AS_LEFT))

    @cached_property
    def outcome_as_found(self) -> Verdict | None:
        rows = self.layout.rows
        judged = [(address, cell.verdict) for address, cell in self.cells.items() if cell.verdict]
        return worst_verdict(
            verdict for address, verdict in judged if rows[address.table, address.row].stage == AS_FOUND
        )

    def _gathered(self, kind: str, states: tuple[str, ...]) -> list[Message]:
        """Each once. A constant that was typed is the same in both stages."""
        having = {address for address, cell in self.cells.items() if cell.state in states and getattr(cell, kind)}
        found: dict[Hashable, Message] = {}
        for address, cell in self.in_order() if having else ():
            for message in getattr(cell, kind) if address in having else ():
                at = message.address
                found.setdefault((at.table, at.table and at.row, at.column, message.reading, message.message), message)
        return list(found.values())

    def _judged(self, stage: Stage) -> list[JudgedPoint]:
        judged = []
        for table, columns in self.plan.columns_of.items():
            for key in self.rows(table, stage):
                cells = {planned: self.cell(table, key, planned.name) for planned in columns}
                place, label = _point(cells) if table != CONSTANTS else ((), "")
                judged += [
                    JudgedPoint((one, place), label, cell.verdict) for one, cell in cells.items() if cell.verdict
                ]
        return judged


def _point(cells: dict[PlannedColumn, Cell]) -> tuple[Hashable, str]:
    """What a row measures is told by its set cells, other than its tolerances. A nominal's label may be only a note."""
    place: list[Hashable] = []
    label = ""
    for planned, cell in cells.items():
        if planned.name == _LABEL and planned.nominal:
            label = cell.text
        elif planned.column.kind == "set" and planned.column.type != "tolerance":
            place.append(cell.text if cell.value is None else place_of(cell.value, cell.unit))
    return tuple(place), label
