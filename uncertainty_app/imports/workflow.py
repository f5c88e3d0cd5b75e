"""Saving a list of instruments or customers, whole or not at all.

On SQLite everyone else waits while it is written. So all is worked out beforehand, and written only if the registry
has not changed meanwhile.
"""

from collections.abc import Sequence

from django.db import transaction
from django.utils.translation import gettext as _

from calculations.tables import RegisterRow
from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.common.errors import Refused
from uncertainty_app.imports.bulk import Batch
from uncertainty_app.imports.registers import Entry, Listed, plan
from uncertainty_app.registry.identity import InstrumentIndex
from uncertainty_app.registry.models import Customer, Instrument
from uncertainty_app.registry.workflow import lock_registry

_IDENTIFYING = {"name", "manufacturer", "model", "serial_number", "asset_number"}
_TRIES_WITHOUT_THE_LOCK = 2


def import_records(
    user: User, records: Sequence[RegisterRow], model: Listed, *, update: bool, source: str
) -> list[Entry]:
    """Add the new records and, with `update`, change the stored ones. Raises Refused if any row has an error."""
    require(user, Role.TECHNICIAN)
    for _try in range(_TRIES_WITHOUT_THE_LOCK):
        seen = _changes_so_far()
        ready = _Import(records, model, update, source)
        with transaction.atomic():
            lock_registry()
            if _changes_so_far() == seen:
                return ready.write(user)
    with transaction.atomic():  # others keep changing the registry, so this time they wait
        lock_registry()
        return _Import(records, model, update, source).write(user)


def _changes_so_far() -> int:
    return int(Customer.history.count() + Instrument.history.count())


class _Import:
    def __init__(self, records: Sequence[RegisterRow], model: Listed, update: bool, source: str) -> None:
        self.entries = plan(records, model)
        if invalid := next((entry for entry in self.entries if entry.errors), None):
            raise _row_error(invalid, invalid.errors[0])
        new = [entry for entry in self.entries if entry.is_new]
        changed = [entry for entry in self.entries if update and entry.changes]

        reason = _("Imported from row %(row)d of %(file)s")
        self.owner_batch, self.batch = Batch(Customer), Batch(model)
        self.new_owners: dict[int, Customer] = {}  # by the stand-in id that the plan gave them
        for entry in new:
            why = reason % {"row": entry.row, "file": source}
            self.batch.add(entry.record, why)
            if entry.new_customer and entry.new_customer.pk not in self.new_owners:
                self.new_owners[entry.new_customer.pk] = entry.new_customer
                self.owner_batch.add(entry.new_customer, why)
        for entry in changed:
            values = {name: value for name, _label, _old, value in entry.changes}
            self.batch.change(entry.stored, values, reason % {"row": entry.row, "file": source})

        self.changed_instruments = changed if model is Instrument else []
        _refuse_twins(self.changed_instruments, new)

    def write(self, user: User) -> list[Entry]:
        if self.new_owners:
            self.owner_batch.write(user)
            self.batch.replace_ids("customer_id", {stand_in: owner.pk for stand_in, owner in self.new_owners.items()})
        self.batch.write(user)
        _keep_certified_standards(self.changed_instruments)
        return self.entries


def _refuse_twins(changed: list[Entry], new: list[Entry]) -> None:
    """No instrument may become the same as another one, as that will be after the import."""
    renamed = [entry for entry in changed if any(change[0] in _IDENTIFYING for change in entry.changes)]
    if not renamed:
        return
    outdated = {entry.stored.pk for entry in changed}
    stored = InstrumentIndex.like([entry.stored for entry in renamed], Instrument.objects.all())
    listed = InstrumentIndex()
    for instrument in [*(entry.stored for entry in changed), *(entry.record for entry in new)]:
        listed.add(instrument)
    for entry in renamed:
        untouched = [other for other in stored.same_as(entry.stored) if other.pk not in outdated]
        if twins := untouched + listed.same_as(entry.stored):
            raise _row_error(entry, _("This instrument is already registered, as %(twin)s.") % {"twin": twins[0]})


def _keep_certified_standards(changed: list[Entry]) -> None:
    demoted = Instrument.objects.filter(is_standard=False, standard_certificates__isnull=False)
    ids = set(demoted.values_list("pk", flat=True))
    if entry := next((entry for entry in changed if entry.stored.pk in ids), None):
        raise _row_error(entry, _("It has certificates as a reference standard, so it stays one. Retire it instead."))


def _row_error(entry: Entry, cause: str) -> Refused:
    return Refused(_("Nothing was imported. Row %(row)d: %(cause)s") % {"row": entry.row, "cause": cause})
