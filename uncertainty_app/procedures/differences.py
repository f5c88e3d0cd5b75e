"""What changed between two procedures, or between two set-ups of an instrument model."""

from collections.abc import Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Any

from django.utils.translation import gettext as _

from uncertainty_app.common.changes import FieldChange
from uncertainty_app.procedures.description import Facts, Part, as_text, parts_of


def procedure_changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[FieldChange]:
    before = {part.name: part for part in parts_of(old)}
    after = {part.name: part for part in parts_of(new)}
    changes = list(_order(_("Order of the tables"), list(before), list(after)))
    for name in after | before:
        if name not in after:
            changes.append(FieldChange(_("Removed"), name, ""))
            continue
        if name not in before:
            changes.append(FieldChange(_("Added"), "", name))
        changes += _part_changes(before.get(name, Part(name)), after[name])
    return changes


def set_up_changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[FieldChange]:
    """Each holds `constants` and `tables`."""
    was, now = ({name: as_text(cell) for name, cell in one.get("constants", {}).items()} for one in (old, new))
    changes = list(_facts(_("Constants"), was, now))
    before, after = old.get("tables", {}), new.get("tables", {})
    for name in after | before:
        rows = ([as_text(row) for row in tables.get(name, ())] for tables in (before, after))
        changes += _rows(_("Table %(name)s") % {"name": name}, *rows)
    return changes


def _part_changes(old: Part, new: Part) -> Iterator[FieldChange]:
    yield from _facts(new.name, old.facts, new.facts)
    yield from _order(_("%(part)s: order") % {"part": new.name}, list(old.columns), list(new.columns))
    for name in new.columns | old.columns:
        place = f"{new.name}, {name}"
        if name not in old.columns:
            yield FieldChange(_("%(place)s: added") % {"place": place}, "", as_text(new.columns[name]))
        elif name not in new.columns:
            yield FieldChange(_("%(place)s: removed") % {"place": place}, as_text(old.columns[name]), "")
        else:
            yield from _facts(place, old.columns[name], new.columns[name])
    yield from _rows(new.name, old.rows, new.rows)


def _facts(place: str, old: Facts, new: Facts) -> Iterator[FieldChange]:
    for label in new | old:
        if old.get(label) != new.get(label):
            yield FieldChange(f"{place}: {label}", old.get(label, ""), new.get(label, ""))


def _order(label: str, old: Sequence[str], new: Sequence[str]) -> Iterator[FieldChange]:
    before = [name for name in old if name in new]
    after = [name for name in new if name in old]
    if before != after:
        yield FieldChange(label, ", ".join(before), ", ".join(after))


def _rows(place: str, old: Sequence[str], new: Sequence[str]) -> Iterator[FieldChange]:
    """A row that was put in does not make those after it count as changed."""
    old, new = ([row or _("(an empty row)") for row in rows] for rows in (old, new))
    for kind, old_start, old_end, start, end in SequenceMatcher(None, old, new).get_opcodes():
        if kind == "equal":
            continue
        for offset, (before, after) in enumerate(zip_longest(old[old_start:old_end], new[start:end], fillvalue="")):
            number = (start if after else old_start) + offset + 1
            yield FieldChange(_("%(place)s, row %(number)d") % {"place": place, "number": number}, before, after)
