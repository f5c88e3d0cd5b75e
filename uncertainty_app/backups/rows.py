"""A table's rows and its id counter, out of either database and into either."""

from base64 import b64decode, b64encode
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeAlias

from django.db import connections
from django.db.models import AutoField, Field, Max, Model, TextField
from django.db.models.functions import Cast, Length
from django.utils.duration import duration_iso_string

Convert = Callable[[Any], Any]
Column: TypeAlias = "Field[Any, Any]"

# A batch ends at whichever it reaches first, because one row may hold a whole file.
BATCH_ROWS = 1000
BATCH_BYTES = 8 * 1024 * 1024
AS_TEXT: dict[str, Convert] = {
    "BinaryField": lambda value: b64encode(value).decode("ascii"),
    "DateField": lambda value: value.isoformat(),
    "DateTimeField": lambda value: value.isoformat(),
    "TimeField": lambda value: value.isoformat(),
    "DurationField": duration_iso_string,
    "DecimalField": str,
    "UUIDField": str,
}


def columns(model: type[Model]) -> dict[str, Column]:
    fields = model._meta.local_fields
    return {field.column: field for field in fields if field.column and not field.generated}


def read_rows(model: type[Model]) -> Iterator[list[Any]]:
    fields = columns(model).values()
    rows = model._base_manager.order_by("pk").values_list(*(field.attname for field in fields))
    converters = [AS_TEXT.get(_stored_as(field).get_internal_type()) for field in fields]
    return _converted(rows.iterator(rows_a_batch(model)), converters)


def rows_a_batch(model: type[Model]) -> int:
    """How many rows can be fetched at once, were each as long as the longest values in the table."""
    lengths = []
    for field in columns(model).values():
        if field.get_internal_type() in ("BinaryField", "TextField"):
            lengths.append(Length(field.attname))
        elif field.get_internal_type() == "JSONField":
            lengths.append(Length(Cast(field.attname, TextField())))
    longest = model._base_manager.aggregate(**{f"longest_{place}": Max(one) for place, one in enumerate(lengths)})
    widest_row: int = sum(length or 0 for length in longest.values())
    return max(1, min(BATCH_ROWS, BATCH_BYTES // max(widest_row, 1)))


def batches(rows: Iterable[list[Any]]) -> Iterator[list[list[Any]]]:
    batch, size = [], 0
    for row in rows:
        batch.append(row)
        size += sum(map(_size, row))
        if len(batch) == BATCH_ROWS or size >= BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def insert_rows(model: type[Model], names: list[str], rows: Iterable[list[Any]]) -> int:
    """In plain SQL, as the ORM would stamp new times on the rows. Returns how many there were."""
    connection = connections["default"]
    quote, fields = connection.ops.quote_name, columns(model)
    target = f"{quote(model._meta.db_table)} ({', '.join(map(quote, names))})"
    converters = [_for_database(_stored_as(fields[name])) for name in names]
    with connection.cursor() as cursor:
        for batch in batches(rows):
            values = _converted(batch, converters)
            if connection.vendor == "postgresql":
                # One COPY a batch: within one, the driver would hoard whatever the server has not taken yet.
                with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
                    for row in values:
                        copy.write_row(row)
            else:
                cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(names))})", list(values))
    return model._base_manager.count()


def last_id(model: type[Model]) -> int | None:
    """The last id that the table handed out."""
    key, connection = model._meta.pk, connections["default"]
    if not isinstance(key, AutoField):
        return None
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))", [model._meta.db_table, key.column]
            )
        else:
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [model._meta.db_table])
        counter = cursor.fetchone()[0] or 0
    highest = model._base_manager.order_by("-pk").values_list("pk", flat=True).first() or 0
    return max(counter, highest) or None


def set_last_id(model: type[Model], value: int) -> None:
    table, connection = model._meta.db_table, connections["default"]
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [table, model._meta.pk.column, value])
        else:
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table, value])


def _size(value: Any) -> int:
    """Roughly, of a value as a backup holds it."""
    if isinstance(value, str):
        return len(value)
    return len(repr(value)) if isinstance(value, dict | list) else 0


def _stored_as(field: Any) -> Any:
    return _stored_as(field.target_field) if field.is_relation else field


def _for_database(field: Column) -> Convert | None:
    kind, connection = field.get_internal_type(), connections["default"]
    if kind == "BinaryField":
        return b64decode
    if kind in AS_TEXT:
        return lambda text: field.get_db_prep_save(field.to_python(text), connection)
    if hasattr(field, "from_db_value"):  # JSON
        return lambda value: field.get_db_prep_save(value, connection)
    return None


def _converted(rows: Iterable[Iterable[Any]], converters: list[Convert | None]) -> Iterator[list[Any]]:
    needed = [(index, convert) for index, convert in enumerate(converters) if convert]
    for row in map(list, rows):
        for index, convert in needed:
            if row[index] is not None:
                row[index] = convert(row[index])
        yield row
