"""Saving a list of instruments or customers, whole or not at all.

On SQLite everyone else waits while it is written, so rows are checked beforehand and written in bulk.
"""

from collections.abc import Sequence
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.tables import RegisterRow
from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.common.errors import Refused
from uncertainty_app.imports.registers import Entry, Listed, check_rows, match_rows
from uncertainty_app.registry.identity import InstrumentIndex, with_keys
from uncertainty_app.registry.models import Instrument
from uncertainty_app.registry.workflow import lock_registry

_IDENTIFYING = {"name", "manufacturer", "model", "serial_number", "asset_number"}
_BATCH = 1000


def import_records(
    user: User, records: Sequence[RegisterRow], model: Listed, *, update: bool, source: str
) -> list[Entry]:
    """Add the new records and, with `update`, change the stored ones. Raises Refused if any row has an error."""
    require(user, Role.TECHNICIAN)
    entries = check_rows(records, model)
    with transaction.atomic():
        lock_registry()
        match_rows(entries, model.objects.select_for_update())
        if invalid := next((entry for entry in entries if entry.errors), None):
            raise _row_error(invalid, invalid.errors[0])
        new = [entry for entry in entries if entry.is_new]
        _add_owners(user, [entry for entry in new if entry.new_customer], source)
        _write(user, [(entry.row, entry.record) for entry in new], source, update=False)
        changed = [entry for entry in entries if update and entry.changes]
        for entry in changed:
            for name, _label, _old, value in entry.changes:
                setattr(entry.stored, name, value)
        _write(user, [(entry.row, entry.stored) for entry in changed], source, update=True)
        if model is Instrument:
            _check_changed_instruments(changed)
    return entries


def _add_owners(user: User, entries: list[Entry], source: str) -> None:
    first_named = {entry.record.customer_id: (entry.row, entry.record.customer) for entry in reversed(entries)}
    for _row, customer in first_named.values():
        customer.pk = None
    _write(user, sorted(first_named.values()), source, update=False)
    for entry in entries:
        entry.record.customer = entry.new_customer


def _write(user: User, rows: list[tuple[int, Any]], source: str, *, update: bool) -> None:
    """What `save_as` does for each record, which comes with the number of its row."""
    if not rows:
        return
    reason = _("Imported from row %(row)d of %(file)s")
    for row, record in rows:
        record.set_keys()
        record._change_reason = reason % {"row": row, "file": source}
    records = [record for _row, record in rows]
    model = type(records[0])
    # Inserting over the stored rows is many times faster than bulk_update.
    fields = [field.name for field in model._meta.concrete_fields if not field.primary_key]
    over_stored = {"update_conflicts": True, "unique_fields": ["pk"], "update_fields": fields} if update else {}
    model.objects.bulk_create(records, batch_size=_BATCH, **over_stored)
    model.history.bulk_history_create(
        records,
        batch_size=_BATCH,
        update=update,
        default_user=user,
        default_date=timezone.now(),
        custom_historical_attrs={"history_user_name": str(user)},
    )


def _check_changed_instruments(changed: list[Entry]) -> None:
    """The checks of `save_instrument` that depend on what an instrument has become."""
    renamed = [entry for entry in changed if any(change[0] in _IDENTIFYING for change in entry.changes)]
    index = InstrumentIndex.like([entry.stored for entry in renamed], Instrument.objects.all())
    for entry in renamed:
        if twins := index.same_as(entry.stored):
            raise _row_error(entry, _("This instrument is already registered, as %(twin)s.") % {"twin": twins[0]})
    ordinary = {entry.stored.pk: entry for entry in changed if not entry.stored.is_standard}
    if standard := next(
        with_keys(Instrument.objects.filter(standard_certificates__isnull=False), "pk", ordinary), None
    ):
        cause = _("It has certificates as a reference standard, so it stays one. Retire it instead.")
        raise _row_error(ordinary[standard.pk], cause)


def _row_error(entry: Entry, cause: str) -> Refused:
    return Refused(_("Nothing was imported. Row %(row)d: %(cause)s") % {"row": entry.row, "cause": cause})
