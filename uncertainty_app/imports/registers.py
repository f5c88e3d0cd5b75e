"""What a list of instruments or customers would change in the registry."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from calculations.tables import RegisterRow
from uncertainty_app.common.errors import Refused
from uncertainty_app.common.forms import validate_printable
from uncertainty_app.common.searching import match_key
from uncertainty_app.registry.identity import InstrumentIndex, with_keys
from uncertainty_app.registry.models import Customer, Instrument

Listed = type[Customer] | type[Instrument]


@dataclass
class Entry:
    """One row of the list. `values` are those that it gives: an empty cell never erases anything."""

    row: int
    values: dict[str, Any]
    errors: list[str]
    record: Any
    owner: str = ""
    stored: Any = None
    repeats: int | None = None  # an earlier row that says the same
    new_customer: Customer | None = None
    changes: list[tuple[str, str, Any, Any]] = field(default_factory=list)  # field, label, old, new

    @property
    def is_new(self) -> bool:
        return not (self.errors or self.stored or self.repeats)


def plan(records: Sequence[RegisterRow], model: Listed) -> list[Entry]:
    entries = check_rows(records, model)
    match_rows(entries, model.objects.all())
    return entries


def check_rows(records: Sequence[RegisterRow], model: Listed) -> list[Entry]:
    """The errors that a row has whatever the registry holds."""
    entries = []
    errors_of_owner: dict[str, list[str]] = {"": []}
    for record in records:
        values = {name: value.upper() if name == "country" else value for name, value in record.values.items()}
        owner = values.pop("customer", "")
        if owner not in errors_of_owner:
            errors_of_owner[owner] = _field_errors(Customer(name=owner), {"name": owner}, _("customer"))
        described = model(**values)
        errors = [*map(str, record.errors), *_field_errors(described, values), *errors_of_owner[owner]]
        if isinstance(described, Instrument) and not described.identification and not errors:
            errors.append(_("Give a serial number or an asset number: a certificate must identify its item."))
        entries.append(Entry(record.row, values, errors, described, owner))
    return entries


def match_rows(entries: list[Entry], stored: QuerySet[Any]) -> None:
    """Find each sound row among the stored records and the rows before it."""
    match = _match_customers if stored.model is Customer else _match_instruments
    match([entry for entry in entries if not entry.errors], stored)


def _match_customers(entries: list[Entry], stored: QuerySet[Customer]) -> None:
    keys = [match_key(entry.record.name) for entry in entries]
    known = {customer.name_key: customer for customer in with_keys(stored, "name_key", keys)}
    earlier: dict[str, Entry] = {}
    for entry, key in zip(entries, keys, strict=True):
        twin = earlier.setdefault(key, entry)
        _compare(entry, known.get(key), None if twin is entry else twin)


def _match_instruments(entries: list[Entry], stored: QuerySet[Instrument]) -> None:
    _find_owners([entry for entry in entries if entry.owner])
    known, listed = InstrumentIndex.like([entry.record for entry in entries], stored), InstrumentIndex()
    by_record = {id(entry.record): entry for entry in entries}
    by_stored: dict[int, Entry] = {}
    for entry in entries:
        try:
            found = known.find(entry.record)
        except Refused as error:
            entry.errors.append(str(error))
            continue
        twin = next((by_record[id(other)] for other in listed.same_as(entry.record)), None)
        if found and by_stored.setdefault(found.pk, entry) is not entry:
            twin = by_stored[found.pk]
        _compare(entry, found, twin)
        if twin is None:
            listed.add(entry.record)


def _find_owners(entries: list[Entry]) -> None:
    keys = [match_key(entry.owner) for entry in entries]
    customers = {customer.name_key: customer for customer in with_keys(Customer.objects.all(), "name_key", keys)}
    for entry, key in zip(entries, keys, strict=True):
        if key not in customers:
            # A customer who is not stored yet needs an id that tells their instruments from everyone else's.
            customers[key] = Customer(pk=-len(customers) - 1, name=entry.owner)
        entry.record.customer = customer = customers[key]
        entry.new_customer = customer if customer.pk < 0 else None


def _field_errors(model: Customer | Instrument, values: dict[str, Any], label: str = "") -> list[str]:
    errors = []
    for name in dict.fromkeys(["name", *values]):
        described: Any = model._meta.get_field(name)
        value = getattr(model, name)
        try:
            described.clean(value, model)
            if isinstance(value, str):
                validate_printable(value)
                if len(value) > described.max_length:
                    raise ValidationError(_("It may have at most %d characters.") % described.max_length)
        except ValidationError as error:
            message = error.messages[0] if value != "" else _("It is missing.")
            errors.append(f"{capfirst(label or described.verbose_name)}: {message}")
    return errors


def _compare(entry: Entry, stored: Any, twin: Entry | None) -> None:
    if twin and _changes(entry, twin.record):
        labels = ", ".join(change[1] for change in _changes(entry, twin.record))
        message = _("Row %(row)d is the same record but differs in: %(fields)s. Keep one of the two rows.")
        entry.errors.append(message % {"row": twin.row, "fields": labels})
    elif twin:
        entry.repeats = twin.row
    elif stored:
        entry.stored, entry.changes = stored, _changes(entry, stored)


def _changes(entry: Entry, other: Any) -> list[tuple[str, str, Any, Any]]:
    def key(value: object) -> str:
        return match_key(str(value).replace(",", "")) if len(str(value)) < 400 else str(value)

    return [
        (name, str(other._meta.get_field(name).verbose_name), getattr(other, name), value)
        for name, value in entry.values.items()
        if getattr(other, name) != value and key(getattr(other, name)) != key(value)
    ]
