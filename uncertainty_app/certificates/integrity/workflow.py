"""What an administrator tells Plateau when the records since a backup are gone."""

import re

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from uncertainty_app.accounts.access import Role, User, require
from uncertainty_app.certificates import workflow as certificates
from uncertainty_app.certificates.integrity import carrying_over
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.common.errors import Refused
from uncertainty_app.ledger import chain, numbers, outside, steps
from uncertainty_app.ledger.chain import Link
from uncertainty_app.ledger.models import Kind
from uncertainty_app.registry.models import Laboratory
from uncertainty_app.registry.workflow import lock_registry

_PARTS = {"year": r"\d{4}", "yy": r"\d\d", "month": "0[1-9]|1[0-2]", "number": r"\d{1,15}"}


def last_known() -> Link | None:
    """The last number that the database or a copy of the chain knows of."""
    known = [chain.last(kind__in=[Kind.ISSUED, Kind.CONFIRMED], sequence__gt=0)]
    for path in outside.contradicting():
        known += [link for link in outside.lacking(outside.read(path)) if link.sequence]
    return next(filter(None, reversed(known)), None)


@transaction.atomic
def confirm_last_number(user: User, number: str) -> None:
    """An empty number says that no certificate was ever issued."""
    require(user, Role.ADMINISTRATOR)
    lock_registry()
    if not numbers.obstacles():
        raise Refused(_("The last number has already been confirmed."))
    series, sequence = _place_of(number, last_known())
    if contradicting := outside.contradicting():
        for path in contradicting:
            carrying_over.take_over(outside.read(path))
        note = _("The database had lost entries of the chain. They were taken from the copy outside it.")
        carrying_over.record_restore(note, needs_confirming=False)
    confirmed = Link(Kind.CONFIRMED, chain.moment_text(), "", number, series, sequence)
    chain.append(confirmed.with_facts(by=str(user)))
    transaction.on_commit(outside.catch_up, robust=True)


@transaction.atomic
def record_withdrawal(user: User, number: str, reason: str) -> None:
    """Also of a certificate that a restore dropped, which has no page of its own."""
    require(user, Role.ADMINISTRATOR)
    lock_registry()
    if certificate := Certificate.objects.filter(number=number).first():
        certificates.withdraw(user, certificate, reason)
        return
    issue = chain.last(kind=Kind.ISSUED, number=number)
    if issue is None:
        message = _("Plateau has no record of %(number)s, so no public page calls it valid. Check the number.")
        raise Refused(message % {"number": number})
    if ending := steps.chained(issue.token).ending:
        raise Refused(
            _("Certificate %(number)s has already been %(status)s.") % {"number": number, "status": ending.kind}
        )
    chain.append(steps.link_for(issue, Kind.WITHDRAWN, reason=reason, by=str(user)))
    transaction.on_commit(outside.catch_up, robust=True)


def _place_of(number: str, known: Link | None) -> tuple[str, int]:
    if known is None and not number:
        return "", 0
    if known and number == known.number:
        return known.series, known.sequence
    laboratory, today = Laboratory.current(), timezone.localdate()
    example = laboratory.format_number(1, today)
    typed = _read(laboratory.numbering_pattern, number)
    if typed is None:
        raise Refused(_("Type the whole number as it is printed, such as %(example)s.") % {"example": example})
    if _period(typed) > _period(_read(laboratory.numbering_pattern, example)):
        raise Refused(_("The date in this number is still to come. Check the number, and the computer’s clock."))
    earlier = _read(laboratory.numbering_pattern, known.number) if known else None
    if known and earlier and (_period(typed), int(typed["number"])) < (_period(earlier), int(earlier["number"])):
        raise Refused(_("%(number)s has been used, so the last number cannot be earlier.") % {"number": known.number})
    start, end = typed.span("number")
    return f"{number[:start]}{{number}}{number[end:]}", int(typed["number"])


def _read(pattern: str, number: str) -> re.Match[str] | None:
    expression = ""
    for text, name in re.findall(r"([^{]*)(?:\{([a-z]+)[^}]*\})?", pattern):
        expression += re.escape(text)
        if f"(?P<{name}>" in expression:
            expression += f"(?P={name})"
        elif name:
            expression += f"(?P<{name}>{_PARTS[name]})"
    return re.fullmatch(expression, number, re.ASCII)


def _period(number: re.Match[str] | None) -> list[str]:
    parts = number.groupdict() if number else {}
    return [parts.get(name, "") for name in ("year", "yy", "month")]
