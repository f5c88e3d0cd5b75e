"""A procedure in words, for its page and for what changed. A draft may have any shape."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from calculations.calibration import Column, Lookup, Procedure, Table

Facts = dict[str, str]  # text by its label

_LABELS = {
    "title": gettext_lazy("Title"),
    "description": gettext_lazy("Description"),
    "method": gettext_lazy("Method, as printed"),
    "error_sign": gettext_lazy("Sign of the error"),
    "tur": gettext_lazy("Prints the TUR"),
    "conformance_probability": gettext_lazy("Prints the probability of conformity"),
    "plot": gettext_lazy("Prints the plot"),
    "nominal": gettext_lazy("Column of the nominal"),
    "order": gettext_lazy("Readings go along the"),
    "type": gettext_lazy("Holds"),
    "unit_from": gettext_lazy("Takes its unit from"),
    "difference": gettext_lazy("A difference of temperatures"),
    "count": gettext_lazy("Usual readings"),
    "fewest": gettext_lazy("Fewest readings"),
    "descending": gettext_lazy("Read from the last row up"),
    "at": gettext_lazy("Used at"),
    "none_at_zero": gettext_lazy("Needs none at zero"),
    "fill": gettext_lazy("Fills"),
    "least_U": gettext_lazy("Least U"),
    "cmc": gettext_lazy("The CMC applies"),
    "upper_only": gettext_lazy("Upper limit only"),
    "near": gettext_lazy("Expected near"),
    "within": gettext_lazy("Expected within"),
    "digits": gettext_lazy("Printed digits"),
}
_NESTED = ("format", "budgets", "constants", "tables", "lookups", "printing", "columns", "rows", "name")


@dataclass
class Part:
    """The procedure itself, its constants, a table or a look-up table."""

    name: str
    facts: Facts = field(default_factory=dict)
    columns: dict[str, Facts] = field(default_factory=dict)
    rows: list[str] = field(default_factory=list)

    def named_columns(self) -> list[tuple[str, Facts]]:
        """For a template, in which `columns.items` would find a column of that name."""
        return list(self.columns.items())


def parts_of(content: Mapping[str, Any]) -> list[Part]:
    parts = [Part(_("General"), _facts(content, Procedure)), Part(_("Certificate"), _facts(content.get("printing")))]
    parts.append(Part(_("Constants"), columns=_columns(content.get("constants"))))
    for name, table in _by_name(content.get("tables")).items():
        rows = [as_text(row) for row in _listed(table.get("rows"))]
        heading = _("Table %(name)s") % {"name": name}
        parts.append(Part(heading, _facts(table, Table), _columns(table.get("columns")), rows))
    for name, lookup in _by_name(content.get("lookups")).items():
        facts = _facts(lookup, Lookup)
        if columns := as_text(lookup.get("columns")):
            facts[_("Columns")] = columns
        rows = [as_text(row) for row in _listed(lookup.get("rows"))]
        parts.append(Part(_("Look-up table %(name)s") % {"name": name}, facts, rows=rows))
    return parts


def as_text(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return _("yes") if value else _("no")
        case list() | tuple():
            return " | ".join(map(as_text, value))
        case dict():
            texts = {name: as_text(item) for name, item in value.items()}
            if texts.keys() <= {"en", "pl"}:
                return " / ".join(filter(None, (texts.get("en"), texts.get("pl"))))
            return "; ".join(f"{name}: {text}" for name, text in texts.items() if text)
        case _:
            return str(value).strip()


def _columns(columns: object) -> dict[str, Facts]:
    return {name: _facts(column, Column) for name, column in _by_name(columns).items()}


def _facts(fields: object, schema: type[Procedure | Table | Column | Lookup] | None = None) -> Facts:
    """Without what is at its default, so that writing a default out is no change."""
    facts: Facts = {}
    for name, value in fields.items() if isinstance(fields, Mapping) else ():
        known = schema.model_fields.get(name) if schema else None
        default = known.default if known else False
        if name in _NESTED or value == default:
            continue
        label = str(_LABELS.get(name, name.replace("_", " ").capitalize()))
        if name == "fill" and isinstance(value, dict):
            facts |= {f"{label} {target}": as_text(formula) for target, formula in value.items()}
        elif name == "choices":
            facts[label] = "; ".join(map(_choice_text, _listed(value)))
        elif isinstance(value, dict) and value.keys() <= {"en", "pl"}:
            facts[label] = as_text(value.get("en"))
            facts[_("%(label)s, in Polish") % {"label": label}] = as_text(value.get("pl"))
        else:
            facts[label] = as_text(value)
    return {label: text for label, text in facts.items() if text}


def _choice_text(choice: object) -> str:
    if not isinstance(choice, Mapping):
        return as_text(choice)
    name, heading = as_text(choice.get("name")), as_text(choice.get("heading"))
    return f"{name} ({heading})" if heading else name


def _by_name(entries: object) -> dict[str, Mapping[str, Any]]:
    """In a draft, two may have one name."""
    named = {}
    uses: Counter[str] = Counter()
    for entry in _listed(entries):
        if isinstance(entry, Mapping):
            name = as_text(entry.get("name"))
            uses[name] += 1
            named[name if uses[name] == 1 else f"{name} ({uses[name]})"] = entry
    return named


def _listed(value: object) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else []
