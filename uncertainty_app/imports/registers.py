"""What a list of instruments or customers would change in the registry, and making that change, whole or not at all."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from calculations.tables.registers import Record
from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.common.errors import Refused
from uncertainty_app.common.forms import validate_printable
from uncertainty_app.registry import workflow
from uncertainty_app.registry.identity import find_customer, find_instrument, is_same_instrument
from uncertainty_app.registry.models import Customer, Instrument
from uncertainty_app.registry.models.instruments import match_key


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


Planner = Callable[[Sequence[Record]], list[Entry]]


def plan_customers(records: Sequence[Record]) -> list[Entry]:
    entries = []
    earlier: dict[str, Entry] = {}
    for record in records:
        values = record.values | ({"country": record.values["country"].upper()} if "country" in record.values else {})
        entry = _checked(record, Customer(**values), values)
        entries.append(entry)
        if not entry.errors:
            twin = earlier.setdefault(match_key(values["name"]), entry)
            _compare(entry, find_customer(values["name"]), None if twin is entry else twin)
    return entries


def plan_instruments(records: Sequence[Record]) -> list[Entry]:
    entries = []
    customers: dict[str, Customer] = {}
    by_number: dict[str, list[Entry]] = defaultdict(list)
    by_stored: dict[int, Entry] = {}
    for record in records:
        values = {name: value for name, value in record.values.items() if name != "customer"}
        entry = _checked(record, Instrument(**values), values)
        entries.append(entry)
        owner = entry.owner = record.values.get("customer", "")
        if owner:
            entry.errors += _faults(Customer(name=owner), {"name": owner}, _("customer"))
        numbers = [match_key(values[name]) for name in ("serial_number", "asset_number") if name in values]
        if not numbers and not entry.errors:
            entry.errors.append(_("Give a serial number or an asset number: a certificate must identify its item."))
        if entry.errors:
            continue
        if owner:
            if match_key(owner) not in customers:
                # A customer who is not stored yet needs an id that tells their instruments from everyone else's.
                customers[match_key(owner)] = find_customer(owner) or Customer(pk=-len(customers) - 1, name=owner)
            entry.record.customer = customer = customers[match_key(owner)]
            entry.new_customer = customer if customer.pk < 0 else None
        try:
            stored = find_instrument(entry.record)
        except Refused as refusal:
            entry.errors.append(str(refusal))
            continue
        others = (other for number in numbers for other in by_number[number])
        twin = next((other for other in others if is_same_instrument(entry.record, other.record)), None)
        if stored and by_stored.setdefault(stored.pk, entry) is not entry:
            twin = by_stored[stored.pk]
        _compare(entry, stored, twin)
        for number in numbers if twin is None else ():
            by_number[number].append(entry)
    return entries


def _checked(record: Record, model: Customer | Instrument, values: dict[str, Any]) -> Entry:
    return Entry(record.row, values, [*record.errors, *_faults(model, values)], model)


def _faults(model: Customer | Instrument, values: dict[str, Any], label: str = "") -> list[str]:
    faults = []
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
            faults.append(f"{capfirst(label or described.verbose_name)}: {message}")
    return faults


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
        if key(getattr(other, name)) != key(value)
    ]


def import_records(user: User, records: Sequence[Record], plan: Planner, *, update: bool, source: str) -> list[Entry]:
    """Add the new records and, with `update`, change the stored ones. Raises Refused if any row is at fault."""
    require(user, Role.TECHNICIAN)
    with transaction.atomic():
        workflow.lock_registry()
        entries = plan(records)
        if faulty := next((entry for entry in entries if entry.errors), None):
            raise Refused(_refusal(faulty, faulty.errors[0]))
        for entry in entries:
            reason = _("Imported from row %(row)d of %(file)s") % {"row": entry.row, "file": source}
            try:
                _save(user, entry, update, reason)
            except Refused as refusal:
                raise Refused(_refusal(entry, str(refusal))) from refusal
    return entries


def _save(user: User, entry: Entry, update: bool, reason: str) -> None:
    if entry.is_new:
        record = entry.record
        if customer := entry.new_customer:
            if customer.pk < 0:
                customer.pk = None
                workflow.save_customer(user, customer, reason)
            record.customer = customer
    elif update and entry.changes:
        record = entry.stored
        for name, _label, _old, new in entry.changes:
            setattr(record, name, new)
    else:
        return
    if isinstance(record, Customer):
        workflow.save_customer(user, record, reason)
    else:
        workflow.save_instrument(user, record, reason)


def _refusal(entry: Entry, cause: str) -> str:
    return _("Nothing was imported. Row %(row)d: %(cause)s") % {"row": entry.row, "cause": cause}
