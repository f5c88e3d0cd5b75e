"""From a procedure's document to the designer's form, and back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from uncertainty_app.procedures.designer import fields
from uncertainty_app.procedures.designer.budgets import Budgets
from uncertainty_app.procedures.designer.form import Entry, Form, as_text

Document = dict[str, Any]
KEY = "key"  # the first cell of a look-up table's row


def read_document(document: Mapping[str, Any], budget_pks: Mapping[str, int]) -> Form:
    """`budget_pks` gives the revision behind each name. On the page, a column holds that in place of the name."""
    form = Form()
    procedure = form.procedure.read(fields.PROCEDURE, document)
    form.printing.read(fields.PRINTING, document.get("printing", {}))
    for constant in document.get("constants", ()):
        read_column(procedure.add("constants"), constant)
    for table in document.get("tables", ()):
        _read_table(procedure.add("tables"), table)
    for lookup in document.get("lookups", ()):
        read_lookup(procedure.add("lookups"), lookup)
    for column in form.columns:
        column["budget"] = str(budget_pks.get(column["budget"], ""))
    return form


def read_column(entry: Entry, column: Mapping[str, Any]) -> Entry:
    entry.read(fields.COLUMN, column)
    for choice in column.get("choices", ()):
        entry.add("choices").read(fields.CHOICE, choice if isinstance(choice, Mapping) else {"name": choice})
    for condition in column.get("conditions", ()):
        entry.add("conditions").read(fields.CONDITION, condition)
    for target, formula in column.get("fill", {}).items():
        entry.add("fill", target=target, formula=as_text(formula))
    return entry


def _read_table(entry: Entry, table: Mapping[str, Any]) -> None:
    entry.read(fields.TABLE, table)
    columns = [read_column(entry.add("columns"), column) for column in table.get("columns", ())]
    for row in table.get("rows", ()):
        read_cells(entry.add("rows"), columns, row)


def read_cells(row: Entry, columns: list[Entry], cells: Mapping[str, Any]) -> None:
    for column in columns:
        row[column.key] = as_text(cells.get(column.name))


def read_lookup(entry: Entry, lookup: Mapping[str, Any]) -> None:
    entry.read(fields.LOOKUP, lookup)
    for name in lookup.get("columns") or [""]:
        entry.add("columns", name=as_text(name))
    for row in lookup.get("rows", ()):
        entry.add("rows", **dict(zip(lookup_cells(entry), map(as_text, row), strict=False)))


def lookup_cells(lookup: Entry) -> list[str]:
    return [KEY, *(column.key for column in lookup.entries("columns"))]


def set_columns(table: Entry) -> list[Entry]:
    return [column for column in table.entries("columns") if column["kind"] == "set"]


@dataclass
class Written:
    """A form as a document, which has no budgets in it."""

    form: Form
    budgets: Budgets
    document: Document = field(init=False)
    places: dict[str, str] = field(default_factory=dict)  # an entry's key or a field's name, by its path

    def __post_init__(self) -> None:
        procedure = self.form.procedure
        document = {"format": 1} | self._part(procedure, fields.PROCEDURE, "")
        for listed, write in (("constants", self._column), ("tables", self._table), ("lookups", self._lookup)):
            document[listed] = [write(one, f"{listed}.{place}") for place, one in enumerate(procedure.entries(listed))]
        document["printing"] = self._part(self.form.printing, fields.PRINTING, "printing")
        self.document = _without_empty_lists(document)

    def place_of(self, path: str) -> str:
        """The nearest thing on the page."""
        while path and path not in self.places:
            path = path.rpartition(".")[0]
        return self.places[path]

    def _part(self, entry: Entry, own: tuple[fields.Field, ...], path: str) -> Document:
        self.places[path] = entry.key
        for one in entry.own(own):
            ending = ".en" if one.widget in ("words", "prose") else ""
            self.places[f"{path}.{one.name}".lstrip(".")] = entry.name_of(one.name + ending)
        return entry.written(own)

    def _column(self, entry: Entry, path: str) -> Document:
        column = self._part(entry, fields.COLUMN, path)
        if entry.cell_type == "number":
            column.pop("type", None)
        if entry.cell_type in fields.TYPES_WITH_CHOICES:
            column["choices"] = self._parts(entry, "choices", fields.CHOICE, path)
        column["conditions"] = self._parts(entry, "conditions", fields.CONDITION, path)
        if entry["kind"] == "result":
            column["budget"] = self.budgets.name_of(entry["budget"])
            self.places.setdefault(f"budgets.{column['budget']}", entry.name_of("budget"))
            column["fill"] = self._fill(entry, path)
        return _without_empty_lists(column)

    def _parts(self, owner: Entry, listed: str, own: tuple[fields.Field, ...], path: str) -> list[Document]:
        entries = enumerate(owner.entries(listed))
        return [self._part(entry, own, f"{path}.{listed}.{place}") for place, entry in entries]

    def _fill(self, column: Entry, path: str) -> dict[str, str]:
        if column["filled_as"].strip():
            return {}
        lines = column.entries("fill")
        self.places |= {f"{path}.fill.{line['target']}": line.name_of("formula") for line in lines}
        return {line["target"]: line["formula"].strip() for line in lines if line["formula"].strip()}

    def _table(self, entry: Entry, path: str) -> Document:
        table = self._part(entry, fields.TABLE, path)
        columns = enumerate(entry.entries("columns"))
        table["columns"] = [self._column(column, f"{path}.columns.{place}") for place, column in columns]
        table["rows"] = []
        own = set_columns(entry)
        for row in entry.entries("rows"):
            if cells := {column.name: row[column.key].strip() for column in own if row[column.key].strip()}:
                row_path = f"{path}.rows.{len(table['rows'])}"
                self.places |= {f"{row_path}.{column.name}": row.name_of(column.key) for column in own}
                table["rows"].append(cells)
        return _without_empty_lists(table)

    def _lookup(self, entry: Entry, path: str) -> Document:
        lookup = self._part(entry, fields.LOOKUP, path)
        names = [column.name for column in entry.entries("columns")]
        lookup["columns"] = [] if names == [""] else names
        lookup["rows"] = []
        cells = lookup_cells(entry)
        for row in entry.entries("rows"):
            if row.has_any(cells):
                self.places[f"{path}.rows.{len(lookup['rows'])}"] = row.name_of(KEY)
                lookup["rows"].append([row[cell].strip() for cell in cells])
        return _without_empty_lists(lookup)


def _without_empty_lists(part: Document) -> Document:
    return {name: value for name, value in part.items() if value not in ([], {})}
