"""The plain procedure of ticked budgets: one table a budget, whose columns are what that budget asks of each point."""

from collections.abc import Iterable, Mapping
from typing import Any

from calculations.calibration.procedures.plan import stated_result_of
from calculations.calibration.procedures.schema import Column, Printing, Procedure, Table, Words
from calculations.engine import is_formula, split_amount, symbol_key, text_of

NOMINAL, TOLERANCE, LABEL, RESULT = "nominal", "tolerance", "label", "result"


class PlainTable:
    """`name` is both the table's and the budget's. A column has its symbol's name, unless that is taken."""

    def __init__(self, name: str, budget: Mapping[str, Any], title: str = "") -> None:
        self.name, self.budget = name, dict(budget)
        self.title = budget.get("title") or title
        # A point's cell, as release 1.0.0 names it, by the column's name.
        self.cell_names = {NOMINAL: NOMINAL, TOLERANCE: TOLERANCE, LABEL: LABEL, RESULT: ""}
        self._fill: dict[str, str] = {}
        # A parameter that is a formula of the others follows from them.
        typed = {name: text_of(amount) for name, amount in budget.get("parameters", {}).items()}
        units = {name: split_amount(text)[1] for name, text in typed.items() if not is_formula(text)}
        self._symbols = {symbol_key(name) for name in (*typed, *(entry["symbol"] for entry in budget["inputs"]))}

        parameters = [
            self._column("parameters", name, kind="set", unit=unit) for name, unit in units.items() if name != NOMINAL
        ]
        readings = [self._readings(entry) for entry in budget["inputs"] if _source(entry) == "point"]
        standards = [self._standard(entry) for entry in budget["inputs"] if _source(entry) == "standard"]
        supplied = [entry.get("unit", "") for kind in ("standard", "point") for entry in self._inputs_from(kind)]
        result_unit = str(stated_result_of(self.budget, "")["unit"])
        nominal_unit = units.get(NOMINAL, supplied[0] if supplied else result_unit)
        if NOMINAL in typed:
            self._fill[NOMINAL] = NOMINAL
        self.columns = (
            Column(name=LABEL, kind="set", type="text", optional=True, **_printed("Label", "Oznaczenie")),
            Column(
                name=NOMINAL,
                kind="set",
                unit=nominal_unit,
                any_unit=NOMINAL not in typed,
                **_printed("Nominal value", "Wartość nominalna"),
            ),
            *parameters,
            *standards,
            *readings,
            Column(name=TOLERANCE, kind="set", type="tolerance", optional=True, heading=Words(en="Tolerance")),
            Column(
                name=RESULT,
                kind="result",
                budget=name,
                fill=self._fill,
                limit=TOLERANCE,
                compare_methods=True,
                **_printed("Result", "Wynik"),
            ),
        )

    def cell_name(self, column: str, reading: int | None = None) -> str:
        """Such as "readings.l.0" or "tolerance". The result's is "", which stands for the row."""
        name = self.cell_names[column]
        return f"{name}.{reading or 0}" if name.startswith("readings.") else name

    def _inputs_from(self, source: str) -> list[Mapping[str, Any]]:
        return [entry for entry in self.budget["inputs"] if _source(entry) == source]

    def _readings(self, entry: Mapping[str, Any]) -> Column:
        fields = {"kind": "observed", "unit": entry.get("unit", ""), "heading": entry.get("description", "")}
        if readings := entry.get("readings"):
            fields |= {"type": "series", "count": len(readings), "fewest": 1 if "pooled_sd" in entry else 2}
        return self._column("readings", entry["symbol"], **fields)

    def _standard(self, entry: Mapping[str, Any]) -> Column:
        unit = entry.get("unit") or "1"  # with none, it would have the nominal's
        return self._column(
            "standards", entry["symbol"], kind="standard", unit=unit, heading=entry.get("description", "")
        )

    def _column(self, group: str, symbol: str, **fields: Any) -> Column:
        name = symbol
        while name in self.cell_names or (name != symbol and symbol_key(name) in self._symbols):
            name += "_"
        self.cell_names[name] = f"{group}.{symbol}"
        self._fill[symbol] = name
        return Column(name=name, **fields)


def plain_procedure(tables: Iterable[PlainTable]) -> Procedure:
    """It is not checked again: a later engine may refuse an approved budget's example and still accept its points."""
    made = []
    budgets: dict[str, Any] = {}
    for one in tables:
        table = Table(name=one.name, title=Words(en=one.title), optional=True)
        made.append(table.model_copy(update={"columns": one.columns}))
        budgets |= Procedure(budgets={one.name: one.budget}).budgets
    # A copy is not validated, so the limits of a written procedure do not hold for ticked budgets.
    procedure = Procedure(printing=Printing(tur=True, conformance_probability=True, plot=True))
    return procedure.model_copy(update={"tables": tuple(made), "budgets": budgets})


def _source(entry: Mapping[str, Any]) -> str:
    return entry.get("source") or ("point" if entry.get("readings") else "budget")


def _printed(english: str, polish: str) -> dict[str, Any]:
    return {"printed": True, "heading": Words(en=english, pl=polish)}
