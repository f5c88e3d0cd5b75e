"""Switching the kind of a standard's certificate in its form. The lines of the other kinds wait in a hidden field."""

from collections.abc import Callable
from dataclasses import dataclass

from django.http import QueryDict
from pydantic import TypeAdapter, ValidationError

from uncertainty_app.registry.forms.standard_lines import LinesTable
from uncertainty_app.registry.forms.standards import StandardCertificateForm


@dataclass(frozen=True)
class _Lines:
    rows: list[dict[str, str]]
    stated_as: str
    seen: str  # each kind's lines have a history of their own


_BY_KIND = TypeAdapter(dict[str, _Lines])


def switched(
    typed: QueryDict, left: LinesTable, kind: str, starting_table: Callable[[str], LinesTable]
) -> tuple[LinesTable, dict[str, object]]:
    """The table of the new kind, and the form's initial values. Nothing is checked or saved."""
    try:
        set_aside = _BY_KIND.validate_json(typed.get("set_aside", ""))
    except ValidationError:
        set_aside = {}
    set_aside[left.kind] = _Lines([row.typed for row in left.rows], left.stated_as, typed.get("values_seen", ""))
    names = (*StandardCertificateForm.Meta.fields, "reason", "seen")
    initial: dict[str, object] = {name: typed[name] for name in names if name in typed}
    table = starting_table(kind)
    if kept := set_aside.pop(kind, None):
        table = LinesTable(kind, kept.rows, kept.stated_as)
        initial["values_seen"] = kept.seen
    if not table.rows and table.meanings and left.meanings:
        table = _carried_over(left, table)
    initial["set_aside"] = _BY_KIND.dump_json(set_aside).decode()
    return table, initial


def _carried_over(left: LinesTable, empty: LinesTable) -> LinesTable:
    """Values and corrections have like columns. What the second one means must be chosen anew."""
    (old_place, old_figure), (place, figure) = list(left.columns)[:2], list(empty.columns)[:2]
    filled = [row.typed for row in left.rows if row.typed[old_figure]]
    rows = [row | {place: row[old_place], figure: row[old_figure]} for row in filled]
    return LinesTable(empty.kind, rows, stated_as="") if rows else empty
