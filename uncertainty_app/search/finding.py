"""From what was typed or scanned to the records that it names."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse

from uncertainty_app.certificates.integrity.public import public_facts
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.common.searching import search
from uncertainty_app.common.templatetags.plateau import badge
from uncertainty_app.search.kinds import Kind, kinds

LONGEST_TEXT = 200  # no number or name is longer
SHOWN_OF_A_KIND = 8
# A label's code or a certificate's. The host does not count, as the laboratory's address may have changed since.
_SCANNED = re.compile(r"/(?:l|verify)/([a-z0-9_-]{22})/?$", re.IGNORECASE | re.ASCII)
_JOINERS = "\u200c\u200d"  # some scripts are spelt with them


@dataclass(frozen=True)
class Result:
    name: str
    address: str
    details: str
    state: str


@dataclass(frozen=True)
class Group:
    heading: str
    results: list[Result]
    has_more: bool
    list_address: str


def cleaned(text: str) -> str:
    """Without the control and formatting characters that scanners and pasting add, and with single spaces."""
    kept = (one for one in text if one.isspace() or one in _JOINERS or unicodedata.category(one) not in ("Cc", "Cf"))
    return " ".join("".join(kept).split())


def scanned_token(text: str) -> str:
    found = _SCANNED.search(text.replace(" ", ""))
    return found[1] if found else ""


def address_of_token(token: str) -> str:
    # A scanner types like a keyboard, so Caps Lock changes what it sends.
    if certificate := Certificate.objects.filter(token__iexact=token).first():
        return certificate.get_absolute_url()
    # The chain may know a certificate that a restore has dropped.
    return reverse("certificates:verify", args=[token]) if public_facts(token) else ""


def exact_matches(text: str) -> list[Group]:
    groups = [_group(kind, kind.records.filter(kind.exact), text) for kind in kinds(text)]
    return [group for group in groups if group.results]


def partial_matches(text: str) -> list[Group]:
    searched = [kind for kind in kinds(text) if kind.searched_fields]
    groups = [_group(kind, search(kind.records, kind.searched_fields, text), text) for kind in searched]
    return [group for group in groups if group.results]


def _group(kind: Kind, matching: QuerySet[Any], text: str) -> Group:
    newest = list(matching.order_by("-pk")[: SHOWN_OF_A_KIND + 1])
    has_more = len(newest) > SHOWN_OF_A_KIND
    return Group(
        heading=kind.heading,
        results=[_result(kind, record) for record in newest[:SHOWN_OF_A_KIND]],
        has_more=has_more,
        list_address=reverse(kind.list_route, query={"q": text}) if has_more and kind.list_route else "",
    )


def _result(kind: Kind, record: Any) -> Result:
    details = " · ".join(str(detail) for detail in kind.details(record) if detail)
    state = ""
    if field := kind.state_field:
        state = badge(getattr(record, field), getattr(record, f"get_{field}_display")())
    return Result(str(record), record.get_absolute_url(), details, state)
