"""The calibration file: a procedure, its standards and the typed cells, which need no database to be evaluated."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Annotated, Any

from pydantic import BeforeValidator, ConfigDict, Field, ValidationError

from calculations.calibration.capabilities import CapabilityRange
from calculations.calibration.conformity import Rule
from calculations.calibration.procedures.checking import read_procedure
from calculations.calibration.procedures.documents import errors_of
from calculations.calibration.procedures.evaluator import evaluate_calibration
from calculations.calibration.procedures.inputs import (
    AS_FOUND,
    AS_LEFT,
    Laboratory,
    MonteCarlo,
    Stage,
    Standard,
    TypedCalibration,
    TypedCell,
    TypedRow,
)
from calculations.calibration.procedures.results import Results
from calculations.calibration.procedures.schema import Column, Procedure, Table, Typed
from calculations.calibration.procedures.typed_cells import texts_of
from calculations.calibration.standards import Certificate, read_certificate
from calculations.calibration.stated_result import Frozen
from calculations.engine import BudgetError, evaluate, parse_number, quoted, suggestion

_Cells = dict[str, Annotated[list[Typed], BeforeValidator(lambda cell: cell if isinstance(cell, list) else [cell])]]
_MOST_GUARD_FACTOR = 10


class _File(Frozen):
    model_config = ConfigDict(title="calibration file")

    procedure: Any
    decision_rule: Rule = "simple"
    guard_factor: Typed = "1"
    constants: _Cells = Field(default_factory=dict)
    standards: dict[str, Any] = Field(default_factory=dict)
    tables: dict[str, list[_Cells]] = Field(default_factory=dict)
    as_left: dict[str, list[_Cells]] = Field(default_factory=dict)
    capabilities: dict[str, list[CapabilityRange]] = Field(default_factory=dict)


@dataclass(frozen=True)
class CalibrationFile:
    """`standards` are by the names that the cells use, and `capabilities` by the budget's name."""

    procedure: Procedure
    typed: TypedCalibration
    standards: Mapping[str, Certificate] = field(default_factory=dict)
    capabilities: Mapping[str, Sequence[CapabilityRange]] = field(default_factory=dict)

    @property
    def laboratory(self) -> Laboratory:
        """It runs Monte Carlo at once."""
        return Laboratory(self._standard, lambda budget: self.capabilities.get(budget, ()))

    def evaluate(self, monte_carlo: MonteCarlo = evaluate) -> Results:
        return evaluate_calibration(self.procedure, self.typed, replace(self.laboratory, monte_carlo=monte_carlo))

    def to_dict(self) -> dict[str, Any]:
        """It holds the whole procedure, so that it gives the same figures after a starter has changed."""
        stages: dict[Stage, dict[str, list[dict[str, Any]]]] = {AS_FOUND: {}, AS_LEFT: {}}
        for table in self.procedure.tables:
            stages[AS_FOUND][table.name] = []  # a table that is left out would have its default rows
            for row in self.typed.tables.get(table.name, ()):
                stages[row.stage].setdefault(table.name, []).append(_written(row.cells, table.columns))
        return {
            "procedure": self.procedure.to_dict(),
            "decision_rule": self.typed.decision_rule,
            "guard_factor": str(self.typed.guard_factor),
            "constants": _written(self.typed.constants, self.procedure.constants),
            "standards": {name: certificate.to_dict() for name, certificate in self.standards.items()},
            "tables": stages[AS_FOUND],
            "as_left": stages[AS_LEFT],
            "capabilities": {
                budget: [one.model_dump() | {"name": str(one)} for one in ranges]
                for budget, ranges in self.capabilities.items()
            },
        }

    def _standard(self, name: str) -> Standard:
        if name not in self.standards:
            message = f"No standard has the name {quoted(name)}.{suggestion(name, self.standards)}"
            raise BudgetError("", message, code="unknown_standard")
        return Standard(self.standards[name], name)


def read_calibration_file(document: object, starter: Callable[[str], object]) -> CalibrationFile:
    """`starter` gives a procedure's document by its name, or raises KeyError. This raises BudgetError."""
    try:
        file = _File.model_validate(document)
    except ValidationError as invalid:
        raise errors_of(invalid, None, [*_File.model_fields, *CapabilityRange.model_fields])[0] from None
    procedure = _procedure(file.procedure, starter)
    _require_known(file.constants, _typed_names(procedure.constants), "constants", "constant to type")
    _require_known(file.capabilities, list(procedure.budgets), "capabilities", "budget")
    for path, given in (("tables", file.tables), ("as_left", file.as_left)):
        _require_known(given, [table.name for table in procedure.tables], path, "table")
    standards = {}
    for name, certificate in file.standards.items():
        try:
            standards[name] = read_certificate(certificate)
        except BudgetError as error:
            raise error.at(f"standards.{name}.{error.field}".rstrip("."), f"Standard {name}: ") from None
    tables = {table.name: _rows(table, file) for table in procedure.tables}
    typed = TypedCalibration(file.constants, tables, file.decision_rule, _guard_factor(file.guard_factor))
    return CalibrationFile(procedure, typed, standards, file.capabilities)


def default_rows(table: Table) -> list[TypedRow]:
    return [TypedRow(f"{AS_FOUND}.{place}", dict(cells)) for place, cells in enumerate(table.rows)]


def _procedure(given: object, starter: Callable[[str], object]) -> Procedure:
    if isinstance(given, str):
        try:
            given = starter(given)
        except KeyError:
            message = f"No starter procedure is called {quoted(given)}."
            raise BudgetError("procedure", message, code="unknown_choice") from None
    try:
        return read_procedure(given)
    except BudgetError as error:
        raise error.at(f"procedure.{error.field}".rstrip(".")) from None


def _guard_factor(text: str) -> Decimal:
    try:
        factor = parse_number(text)
    except ValueError:
        factor = Decimal(0)
    if not 0 < factor <= _MOST_GUARD_FACTOR:
        message = f"The guard factor must be a number above 0 and up to {_MOST_GUARD_FACTOR}, not {quoted(text)}."
        raise BudgetError("guard_factor", message, code="out_of_range", least=0, most=_MOST_GUARD_FACTOR)
    return factor


def _rows(table: Table, file: _File) -> list[TypedRow]:
    rows = [] if table.name in file.tables else default_rows(table)
    names = _typed_names(table.columns)
    for path, given, stage in (("tables", file.tables, AS_FOUND), ("as_left", file.as_left, AS_LEFT)):
        for place, cells in enumerate(given.get(table.name, ())):
            _require_known(cells, names, f"{path}.{table.name}.{place}", f"column to type in {table.name}")
            if not any(map(texts_of, cells.values())):
                message = f"Table {table.name}, row {place + 1}: It is empty. Remove it."
                raise BudgetError(f"{path}.{table.name}.{place}", message, code="missing")
            rows.append(TypedRow(f"{stage}.{place}", cells, stage))
    return rows


def _typed_names(columns: Sequence[Column]) -> list[str]:
    return [column.name for column in columns if column.is_typed]


def _require_known(given: Mapping[str, object], names: list[str], path: str, what: str) -> None:
    for name in given:
        if name not in names:
            advice = suggestion(name, names) or f" It has {', '.join(names) or 'none'}."
            message = f"The procedure has no {what} called {quoted(name)}.{advice}"
            raise BudgetError(f"{path}.{quoted(name)[1:-1]}", message, code="unknown_field")


def _written(cells: Mapping[str, TypedCell], columns: Sequence[Column]) -> dict[str, Any]:
    written: dict[str, Any] = {}
    for column in columns:
        if column.is_typed and (texts := texts_of(cells.get(column.name))):
            written[column.name] = texts if column.type == "series" or len(texts) > 1 else texts[0]
    return written
