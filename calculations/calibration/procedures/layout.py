"""Which rows of a calibration count, in which stage and in which order."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from calculations.calibration.procedures import limits
from calculations.calibration.procedures.inputs import AS_FOUND, AS_LEFT, Stage, TypedCalibration, TypedCell, TypedRow
from calculations.calibration.procedures.schema import CONSTANTS, Table
from calculations.calibration.procedures.typed_cells import texts_of
from calculations.engine import BudgetError


@dataclass(frozen=True)
class LaidRow:
    stage: Stage
    typed: Mapping[str, TypedCell]  # a copy, to tell quickly whether the row has changed
    texts: dict[str, list[str]]  # of the cells that hold something
    is_observed: bool


@dataclass
class CountedRows:
    """A row with nothing typed is no row, and the default rows of an optional table count only once one is observed."""

    rows: dict[tuple[str, str], LaidRow] = field(default_factory=dict)  # by table and key
    keys: dict[tuple[str, Stage], tuple[str, ...]] = field(default_factory=dict)  # by table and stage
    previous: dict[tuple[str, str], str | None] = field(default_factory=dict)

    @classmethod
    def of(cls, tables: Mapping[str, Table], typed: TypedCalibration, earlier: "CountedRows") -> "CountedRows":
        """Raises BudgetError beyond the limit of rows."""
        if sum(map(len, typed.tables.values())) > limits.ROWS:
            message = f"A calibration may have at most {limits.ROWS} rows."
            raise BudgetError("tables", message, code="limit_exceeded", limit=limits.ROWS)
        layout = cls()
        for table in tables.values():
            if table.name != CONSTANTS:
                layout._add(table, typed.tables.get(table.name, ()), earlier)
        is_adjusted = any(keys for (_table, stage), keys in layout.keys.items() if stage == AS_LEFT)
        stages = (AS_FOUND, AS_LEFT) if is_adjusted else (AS_FOUND,)
        layout._add(tables[CONSTANTS], [TypedRow(stage, typed.constants, stage) for stage in stages], earlier)
        return layout

    def seen_from(self, table: str, stage: Stage) -> tuple[str, ...]:
        """A table with no rows as left lends its rows as found."""
        return self.keys.get((table, stage)) or self.keys.get((table, AS_FOUND), ())

    def _add(self, table: Table, typed_rows: Sequence[TypedRow], earlier: "CountedRows") -> None:
        rows = {row.key: _laid(table, row, earlier.rows.get((table.name, row.key))) for row in typed_rows}
        if len(rows) < len(typed_rows):
            raise BudgetError("tables", f"Two rows of {table.name} have the same key.", code="duplicate")
        may_be_left_out = table.optional and table.rows and any(column.kind == "observed" for column in table.columns)
        for stage in (AS_FOUND, AS_LEFT):
            keys = [key for key, row in rows.items() if row.stage == stage and (row.texts or table.name == CONSTANTS)]
            if may_be_left_out and not any(rows[key].is_observed for key in keys):
                keys = []
            self.keys[table.name, stage] = tuple(keys)
            for before, key in zip([None, *keys], keys, strict=False):
                self.rows[table.name, key] = rows[key]
                self.previous[table.name, key] = before


def _laid(table: Table, row: TypedRow, earlier: LaidRow | None) -> LaidRow:
    if earlier and earlier.stage == row.stage and earlier.typed == row.cells:
        return earlier
    copy = {name: list(typed) if isinstance(typed, list) else typed for name, typed in row.cells.items()}
    texts = {column.name: texts_of(copy.get(column.name)) for column in table.columns if column.is_typed}
    is_observed = any(texts[column.name] for column in table.columns if column.kind == "observed")
    return LaidRow(row.stage, copy, {name: typed for name, typed in texts.items() if typed}, is_observed)
