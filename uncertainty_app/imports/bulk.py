"""What `save_as` does, for thousands of records: their values are made ready first, and written in few statements.

Django's bulk_create spends most of its time in Python, which would be inside the transaction.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from django.db import connections
from django.db.models import Max
from django.utils import timezone

from uncertainty_app.accounts.models import User


class Batch:
    """New and changed records of one model, each with the reason for its history."""

    def __init__(self, model: Any) -> None:
        self._model = model
        self._database = connections["default"]
        self._fields = [field for field in model._meta.concrete_fields if not field.primary_key]
        self._new: list[tuple[Any, dict[str, Any], str]] = []
        self._changes: dict[tuple[str, ...], list[list[Any]]] = defaultdict(list)  # by the columns that change
        self._change_reasons: list[tuple[str, int]] = []

    def add(self, record: Any, reason: str) -> None:
        record.set_keys()
        self._new.append((record, self._values(record, self._fields), reason))

    def change(self, record: Any, values: dict[str, Any], reason: str) -> None:
        before = vars(record).copy()
        for name, value in values.items():
            setattr(record, name, value)
        record.set_keys()
        fields = [field for field in self._fields if getattr(record, field.attname) != before[field.attname]]
        changed = self._values(record, fields)
        self._changes[tuple(changed)].append([*changed.values(), record.pk])
        self._change_reasons.append((reason, record.pk))

    def replace_ids(self, column: str, ids: dict[int, int]) -> None:
        """For new records that refer to others which had no real id yet."""
        for record, values, _reason in self._new:
            if values[column] in ids:
                values[column] = ids[values[column]]
                setattr(record, column, values[column])

    def write(self, user: User) -> None:
        """The caller holds the registry's lock, so the ids above the highest so far are those of the new records."""
        table = self._model._meta.db_table
        highest = self._model.objects.aggregate(highest=Max("pk", default=0))["highest"]
        columns = self._quoted(field.column for field in self._fields)
        self._execute(
            f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({', '.join(['%s'] * len(columns))})",
            [list(values.values()) for _record, values, _reason in self._new],
        )
        ids = self._model.objects.filter(pk__gt=highest).order_by("pk").values_list("pk", flat=True)
        for (record, _values, _reason), pk in zip(self._new, ids, strict=True):
            record.pk, record._state.adding = pk, False
        self._write_history(user, "+", [(reason, record.pk) for record, _values, reason in self._new])

        for changed, rows in self._changes.items():
            assignments = ", ".join(f"{column} = %s" for column in self._quoted(changed))
            self._execute(f"UPDATE {table} SET {assignments} WHERE id = %s", rows)
        self._write_history(user, "~", self._change_reasons)

    def _write_history(self, user: User, kind: str, reasons: list[tuple[str, int]]) -> None:
        history = self._model.history.model
        columns = ", ".join(self._quoted(field.column for field in history.tracked_fields))
        now = self._database.ops.adapt_datetimefield_value(timezone.now())
        signature = (kind, now, user.pk, str(user))
        self._execute(
            f"INSERT INTO {history._meta.db_table} "
            f"({columns}, history_type, history_date, history_user_id, history_user_name, history_change_reason) "
            f"SELECT {columns}, %s, %s, %s, %s, %s FROM {self._model._meta.db_table} WHERE id = %s",
            [(*signature, reason, pk) for reason, pk in reasons],
        )

    def _values(self, record: Any, fields: list[Any]) -> dict[str, Any]:
        return {
            field.column: field.get_db_prep_save(getattr(record, field.attname), self._database) for field in fields
        }

    def _quoted(self, columns: Iterable[str]) -> list[str]:
        return [self._database.ops.quote_name(column) for column in columns]

    def _execute(self, statement: str, rows: Sequence[Sequence[Any]]) -> None:
        if rows:
            with self._database.cursor() as cursor:
                cursor.executemany(statement, rows)
