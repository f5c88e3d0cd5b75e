"""Lists of instruments and customers, with a preview before anything is saved."""

from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from calculations.tables import CUSTOMER_FIELDS, INSTRUMENT_FIELDS, RegisterField, find_register, read_register
from uncertainty_app.accounts.access import Role, UserRequest, requires
from uncertainty_app.imports.registers import Entry, Listed, plan
from uncertainty_app.imports.uploads import Upload, column_choices, errors_shown, go_to, preview
from uncertainty_app.imports.workflow import import_records
from uncertainty_app.registry.models import Customer, Instrument

_ROWS_SHOWN = 200


@requires(Role.TECHNICIAN)
def import_instruments(request: UserRequest) -> HttpResponse:
    context = {
        "title": _("Import instruments"),
        "intro": _(
            "A list with a row for each instrument: its name, its serial or asset number and, if you have them, "
            "manufacturer, model, range, customer, interval and due date. One without a customer is your own."
        ),
        "back": {"url": reverse("registry:instruments"), "label": _("Instruments")},
        "of_instruments": True,
    }
    return _import(request, INSTRUMENT_FIELDS, Instrument, context)


@requires(Role.TECHNICIAN)
def import_customers(request: UserRequest) -> HttpResponse:
    context = {
        "title": _("Import customers"),
        "intro": _(
            "A list with a row for each customer: the name and, if you have them, address, country and contact."
        ),
        "back": {"url": reverse("registry:customers"), "label": _("Customers")},
    }
    return _import(request, CUSTOMER_FIELDS, Customer, context)


def _import(
    request: UserRequest, fields: dict[str, RegisterField], model: Listed, context: dict[str, Any]
) -> HttpResponse:
    if request.method == "POST":
        with errors_shown(context):
            upload = context["upload"] = Upload.posted(request)
            find = partial(find_register, upload.data, fields)
            register, prefix = upload.read_with_roles(find)
            labels = {name: field.label for name, field in fields.items()}
            context["columns"] = column_choices(register.columns, prefix, labels)
            found = upload.read(partial(read_register, register))
            update = context["update"] = "update" in request.POST
            if upload.is_confirmed:
                source = "".join(filter(str.isprintable, upload.name)) or _("pasted cells")
                entries = import_records(request.user, found.records, model, update=update, source=source)
                report = _("Added: %(new)d. Updated: %(updated)d. Left as they were: %(left)d.")
                messages.success(request, report % _counts(entries, update))
                return go_to(request, context["back"]["url"])
            entries = plan(found.records, model)
            entries.sort(key=lambda entry: (not entry.errors, not entry.changes))
            context |= {"entries": entries[:_ROWS_SHOWN], "counts": _counts(entries, update)}
            context |= {"warnings": found.warnings, "skipped": found.skipped}
    return preview(request, "imports/register.html", context)


def _counts(entries: list[Entry], update: bool) -> dict[str, int]:
    new, differing = sum(entry.is_new for entry in entries), sum(bool(entry.changes) for entry in entries)
    invalid = sum(bool(entry.errors) for entry in entries)
    return {
        "rows": len(entries),
        "new": new,
        "differing": differing,
        "invalid": invalid,
        "updated": differing * update,
        "left": len(entries) - new - invalid - differing * update,
        "new_customers": len({entry.new_customer.name for entry in entries if entry.is_new and entry.new_customer}),
    }
