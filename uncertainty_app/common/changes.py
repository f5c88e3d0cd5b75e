"""History rows turned into what a reader wants: who, when, and each field's old and new value."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db import models
from django.db.models import OuterRef, QuerySet, Subquery
from django.utils import formats, timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

RelatedNames = dict[type[models.Model], dict[Any, str]]


@dataclass(frozen=True)
class FieldChange:
    label: str
    old: str
    new: str


@dataclass(frozen=True)
class Change:
    when: datetime
    who: str
    what: str
    reason: str
    fields: list[FieldChange]


def recent_changes(histories: Sequence[QuerySet[Any]], limit: int | None = None) -> list[Change]:
    """The newest changes across several history tables, in a number of queries that does not grow with them.

    A table may hold the changes themselves rather than whole records. Its rows then have `as_change`.
    """
    logs = [history for history in histories if hasattr(history.model, "as_change")]
    logged = [row.as_change() for log in logs for row in log.order_by("-pk")[:limit]]
    pairs = [pair for history in histories if history not in logs for pair in _rows_with_predecessors(history, limit)]
    pairs.sort(key=lambda pair: (pair[0].history_date, pair[0].history_id), reverse=True)
    pairs = pairs[:limit]
    names = _related_names([row for pair in pairs for row in pair if row is not None])
    changes = logged + [_describe(row, previous, names) for row, previous in pairs]
    return sorted(changes, key=lambda change: change.when, reverse=True)[:limit]


def _rows_with_predecessors(history: QuerySet[Any], limit: int | None) -> list[tuple[Any, Any]]:
    table = history.model._default_manager
    earlier = table.filter(id=OuterRef("id"), history_id__lt=OuterRef("history_id")).order_by("-history_id")
    rows = list(
        history.annotate(previous_id=Subquery(earlier.values("history_id")[:1])).order_by("-history_id")[:limit]
    )
    previous = table.in_bulk([row.previous_id for row in rows if row.previous_id])
    return [(row, previous.get(row.previous_id)) for row in rows]


def _fields(row: Any) -> list[Any]:
    # Fields that nobody edits (version counters, cached results) are bookkeeping, not changes.
    return [field for field in row.tracked_fields if not field.primary_key and field.editable]


def _related_names(rows: list[Any]) -> RelatedNames:
    keys = defaultdict(set)
    for row in rows:
        for field in _fields(row):
            if field.is_relation and (key := getattr(row, field.attname)) is not None:
                keys[field.related_model].add(key)
    return {
        model: {key: str(record) for key, record in model._default_manager.select_related().in_bulk(wanted).items()}
        for model, wanted in keys.items()
    }


def _describe(row: Any, previous: Any, names: RelatedNames) -> Change:
    model = row.instance_type
    subject = capfirst(str(model._meta.verbose_name))
    if model.history_label:
        subject = f"{subject} {getattr(row, model.history_label)}"
    what = {"+": _("%(subject)s added"), "~": _("%(subject)s changed"), "-": _("%(subject)s removed")}
    before, after = (row, None) if row.history_type == "-" else (previous, row)
    old, new = _texts(before, names), _texts(after, names)
    fields = [
        FieldChange(label, old.get(label, ""), new.get(label, ""))
        for label in new | old
        if old.get(label, "") != new.get(label, "")
    ]
    return Change(
        when=row.history_date,
        who=row.history_user_name,
        what=what[row.history_type] % {"subject": subject},
        reason=row.history_change_reason or "",
        fields=fields + model.document_changes(before, after),
    )


def _texts(row: Any, names: RelatedNames) -> dict[str, str]:
    texts: dict[str, str] = {}
    for field in _fields(row) if row else ():
        value = getattr(row, field.attname)
        if field.is_relation and value is not None:
            value = names[field.related_model].get(value, _("(removed)"))
        elif field.choices:
            value = dict(field.flatchoices).get(value, value)
        texts.update(_flatten(capfirst(str(field.verbose_name)), value))
    return texts


def _flatten(label: str, value: Any) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _flatten(f"{label}: {key}", item)
    else:
        yield label, _text(value)


def _text(value: Any) -> str:
    match value:
        case None:
            return ""
        case bool():
            return _("yes") if value else _("no")
        case datetime():
            return formats.date_format(timezone.localtime(value), "DATETIME_FORMAT")
        case list():
            return "; ".join(map(_text, value))
        case dict():
            return ", ".join(f"{key} = {_text(item)}" for key, item in value.items())
        case _:
            return str(value)
