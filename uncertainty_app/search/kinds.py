"""The kinds of record that the search box finds, and what counts as each one's number."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Q, QuerySet, TextField, Value
from django.db.models.functions import Replace
from django.db.models.lookups import IExact
from django.utils.translation import gettext as _

from uncertainty_app.budgets.models import Budget
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.common.searching import match_key
from uncertainty_app.jobs.models import Job
from uncertainty_app.procedures.models import Procedure
from uncertainty_app.registry.models import Customer, Instrument, StandardCertificate


@dataclass(frozen=True)
class Kind:
    heading: str
    records: QuerySet[Any]
    exact: Q
    searched_fields: Sequence[str]  # for the words, when nothing matches exactly
    details: Callable[[Any], Sequence[object]]  # what tells two results apart
    list_route: str = ""
    state_field: str = ""


def kinds(text: str) -> list[Kind]:
    """Every role may read all of these. A kind that some may not read must be left out for them here."""
    key = match_key(text)
    instruments = Instrument.objects.select_related("customer")
    by_own_number = Q(serial_key=key) | Q(asset_key=key)
    job_number = re.sub("/[0-9]+$", "", key)  # a delivery note adds its own count
    return [
        Kind(
            _("Certificates"),
            Certificate.objects.all(),
            Q(search_key__startswith=f"{key} "),  # the number is its first word
            ["search_key"],
            lambda one: [one.item, one.identification, one.customer],
            "certificates:list",
            "status",
        ),
        Kind(
            _("Jobs"),
            Job.objects.select_related("customer"),
            _equals("number", job_number) | _equals("order_number", text),
            ["number", "order_number"],
            lambda one: [one.customer, one.order_number],
            "jobs:list",
        ),
        Kind(
            _("Instruments"),
            instruments.filter(is_standard=False),
            by_own_number,
            ["search_key"],
            _instrument_details,
            "registry:instruments",
        ),
        Kind(
            _("Standards"),
            instruments.filter(is_standard=True),
            by_own_number,
            ["search_key"],
            _instrument_details,
            "registry:standards",
        ),
        Kind(
            _("Standards’ certificates"),
            StandardCertificate.objects.select_related("standard"),
            _equals("number", text),
            ["number"],
            lambda one: [one.standard, one.issuer],
        ),
        Kind(
            _("Customers"),
            Customer.objects.all(),
            Q(name_key=key),
            ["name_key"],
            lambda one: one.address.splitlines(),
            "registry:customers",
        ),
        Kind(
            _("Calibrations"),
            Calibration.objects.select_related("instrument"),
            _numbered(_("calibration"), key),
            [],
            lambda one: [one.instrument],
            state_field="state",
        ),
        Kind(
            _("Procedures"),
            Procedure.objects.all(),
            _numbered(_("procedure"), key) | _equals("title", text),
            ["title"],
            lambda one: [_("Procedure %(number)d") % {"number": one.pk}],
            "procedures:list",
        ),
        Kind(
            _("Budgets"),
            Budget.objects.all(),
            _numbered(_("budget"), key) | _equals("title", text),
            ["title"],
            lambda one: [_("Budget %(number)d") % {"number": one.pk}],
            "budgets:list",
        ),
    ]


def _instrument_details(instrument: Instrument) -> list[object]:
    asset_number = instrument.asset_number if instrument.serial_number else ""  # otherwise its name shows it
    retired = _("retired") if instrument.retired else ""
    return [asset_number, instrument.manufacturer, instrument.model, instrument.customer, retired]


def _equals(field: str, text: str) -> Q:
    """Whatever its capitals and spaces, for a field that has no key. SQLite ignores case in ASCII only."""
    compact = "".join(text.split())
    spellings = sorted({compact, compact.lower(), compact.upper(), compact.capitalize()})
    stored = Replace(field, Value(" "), output_field=TextField())
    return Q(*(IExact(stored, spelling) for spelling in spellings), _connector=Q.OR)


def _numbered(word: str, key: str) -> Q:
    """“12” or “calibration 12”, but not “0012”, which is some other number."""
    found = re.fullmatch("#?([1-9][0-9]{0,14})", key.removeprefix(match_key(word)))
    return Q(pk__in=[found[1]] if found else [])
