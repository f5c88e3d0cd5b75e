"""The procedure's half of the page: its sections, of which one is open."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from calculations.calibration import TYPES_OF_KINDS
from calculations.engine import symbol_key
from uncertainty_app.procedures.designer import documents, fields
from uncertainty_app.procedures.designer.budgets import Target, suggestions
from uncertainty_app.procedures.designer.checking import Checked
from uncertainty_app.procedures.designer.controls import cell_control, control, controls, folded_controls, in_row
from uncertainty_app.procedures.designer.form import Entry

Context = dict[str, Any]
_FIXED_SECTIONS = {"constants": "constants", "lookups": "lookups", "printing": "certificate"}


@dataclass
class Sections:
    """A section is one of the fixed ones, or a table's key."""

    written: documents.Written
    checked: Checked

    def __post_init__(self) -> None:
        self.form = self.written.form
        self.errors = self.checked.errors
        self.constants = self.form.procedure.entries("constants")
        self.tables = self.form.procedure.entries("tables")

    def context(self, section: str) -> Context:
        titles = {"about": _("About"), "constants": _("Constants")}
        titles |= {table.key: title_of(table) for table in self.tables}
        titles |= {"lookups": _("Look-up tables"), "certificate": _("Certificate")}
        if section not in titles:
            section = "about"
        to_mend = [self._to_mend(place, path) for place, path in self.checked.paths.items()]
        tabs = [
            {"section": key, "title": title, "errors": sum(one["section"] == key for one in to_mend)}
            for key, title in titles.items()
        ]
        to_mend += [
            {"section": section, "place": place, "owner": _("Example"), "messages": messages}
            for place, messages in self.errors.items()
            if place not in self.checked.paths
        ]
        context = {"section": section, "tabs": tabs, "to_mend": to_mend, "has_tables": bool(self.tables)}
        return context | self._section(section)

    def _section(self, section: str) -> Context:
        if section == "about":
            return {"part": folded_controls(self.form.procedure, fields.PROCEDURE, self.errors)}
        if section == "constants":
            return {"columns": [self._column(one, []) for one in self.constants], "names": self._names([])}
        if section == "lookups":
            return {"lookups": [self._lookup(one) for one in self.form.procedure.entries("lookups")]}
        if section == "certificate":
            return self._certificate()
        return self._table(Entry(self.form, section))

    def _to_mend(self, place: str, path: str) -> Context:
        if path.startswith("budgets."):
            path = next(one for one, name in self.written.places.items() if name == place and one.endswith(".budget"))
        parts = path.split(".")
        section = _FIXED_SECTIONS.get(parts[0], "about")
        if parts[0] == "tables" and len(parts) > 1:
            section = self.written.places[f"tables.{parts[1]}"]
        owner_path = ".".join(parts[:4] if parts[2:3] == ["columns"] else parts[:2])
        owner = Entry(self.form, self.written.places.get(owner_path, ""))
        return {"section": section, "place": place, "owner": owner.name, "messages": self.errors[place]}

    def _table(self, table: Entry) -> Context:
        columns, own = table.entries("columns"), documents.set_columns(table)
        rows = [
            {"key": row.key, "cells": [cell_control(row, one, in_row(one.name, place), self.errors) for one in own]}
            for place, row in enumerate(table.entries("rows"))
        ]
        return {
            "part": folded_controls(table, fields.TABLE, self.errors),
            "columns": [self._column(column, columns) for column in columns],
            "grid": {"headings": [with_unit(column) for column in own], "rows": rows},
            "names": self._names(columns),
        }

    def _names(self, columns: list[Entry]) -> list[tuple[str, str]]:
        """What a formula beside these columns may use, with each one's heading."""
        names = [(one.name, one["heading.en"]) for one in columns + self.constants if one.name]
        names += [(one.name, one["title.en"]) for one in self.form.procedure.entries("lookups") if one.name]
        for table in self.tables:
            names += [(f"{table.name}.{one.name}", one["heading.en"]) for one in table.entries("columns") if one.name]
        return names

    def _column(self, column: Entry, neighbours: list[Entry]) -> Context:
        drawn = folded_controls(column, fields.COLUMN, self.errors)
        for one in drawn["controls"]:
            if one.name == column.name_of("type"):
                one.options = {name: fields.TYPES[name] for name in TYPES_OF_KINDS[column["kind"]]}
                one.text = column.cell_type
            elif one.widget == "budget":
                one.options = self.written.budgets.options
        if column.cell_type in fields.TYPES_WITH_CHOICES:
            drawn["choices"] = [folded_controls(one, fields.CHOICE, self.errors) for one in column.entries("choices")]
        if column["kind"] == "result":
            drawn |= self._fill(column, [one for one in neighbours + self.constants if one.key != column.key])
        parts = [column, *(one for listed in ("choices", "conditions", "fill") for one in column.entries(listed))]
        wrong = {place.partition(".")[0] for place in self.checked.paths}
        conditions = column.entries("conditions")
        return drawn | {
            "name": column.name,
            "heading": column["heading.en"] or column["heading.pl"],
            "kind": column["kind"],
            "kind_label": fields.KINDS.get(column["kind"], ""),
            "kind_help": fields.HELP_OF_KINDS.get(column["kind"], ""),
            "type": column.cell_type,
            "written": column.written(fields.COLUMN),
            "conditions": [folded_controls(one, fields.CONDITION, self.errors) for one in conditions],
            "has_errors": any(part.key in wrong for part in parts),
            "more_has_errors": drawn["more_has_errors"] or any(one.key in wrong for one in conditions),
        }

    def _fill(self, column: Entry, others: list[Entry]) -> Context:
        budgets = self.written.budgets
        name = budgets.name_of(column["budget"])
        drawn: Context = {"budget": budgets.by_name.get(name), "equation": budgets.documents.get(name, {}).get("model")}
        if column["filled_as"].strip():
            return drawn
        unlisted = budgets.targets(column)
        drawn["fill"] = []
        order = {key: place for place, key in enumerate(unlisted)}
        for line in sorted(column.entries("fill"), key=lambda line: order.get(symbol_key(line["target"]), len(order))):
            target = unlisted.pop(symbol_key(line["target"]), None)
            if target is None and not line["formula"]:
                continue
            target = target or Target(line["target"], _("not in this budget"))
            label = _("Fill %(name)s with") % {"name": target.name}
            formula = control(line, "formula", label, self.errors, widget="formula")
            formula.placeholder = "" if target.is_needed else _("as in the budget")
            offered = [] if line["formula"] else suggestions(target, others)
            drawn["fill"].append({"key": line.key, "target": target, "control": formula, "suggestions": offered})
        options = {one.name: f"{one.name.partition('.')[0]}: {one.description}" for one in unlisted.values()}
        if options:
            label = _("Fill one figure of an input")
            options = {"": f"{label}…"} | options
            drawn["also_fill"] = control(column, "also_fill", label, self.errors, widget="select", options=options)
        return drawn

    def _lookup(self, lookup: Entry) -> Context:
        columns = lookup.entries("columns")
        labels = [_("Key"), *(column.name or _("Amount") for column in columns)]
        cells = list(zip(documents.lookup_cells(lookup), labels, strict=True))
        rows = [
            {"key": row.key, "cells": [control(row, cell, in_row(label, place), self.errors) for cell, label in cells]}
            for place, row in enumerate(lookup.entries("rows"))
        ]
        named = []
        for number, column in enumerate(columns, 1):
            heading = control(column, "name", _("Choice of column %d") % number, self.errors)
            heading.placeholder = _("Choice") if len(columns) > 1 else _("Amount")
            named.append({"key": column.key, "control": heading})
        drawn = folded_controls(lookup, fields.LOOKUP, self.errors)
        return drawn | {"name": lookup.name, "grid": {"headings": labels[:1], "columns": named, "rows": rows}}

    def _certificate(self) -> Context:
        groups = [(_("Constants"), self.constants), *((title_of(one), one.entries("columns")) for one in self.tables)]
        printed = [{"title": title, "rows": [self._printed(one) for one in columns]} for title, columns in groups]
        return {"part": folded_controls(self.form.printing, fields.PRINTING, self.errors), "printed": printed}

    def _printed(self, column: Entry) -> Context:
        cells = controls(column, [one for one in fields.COLUMN if one.name in ("printed", "heading")], self.errors)
        for cell in cells:
            cell.label = f"{column.name}: {cell.label}"
        return {"name": column.name, "cells": cells}


def title_of(table: Entry) -> str:
    return table["title.en"].strip() or table.name or _("Table")


def with_unit(column: Entry) -> str:
    unit = column["unit"].strip() if column.cell_type in fields.NUMBERS else ""
    return f"{column.name} ({unit})" if unit else column.name
