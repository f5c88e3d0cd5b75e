"""What an issued certificate took from its standards, beside what the registry says of them now.

Nothing is stored about a correction. Comparing finds one made by any release, and none where it has been undone.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any, Literal

from django.db.models import Q, QuerySet
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from calculations.calibration import same_nominal
from calculations.calibration.standards import Change, Reference, changes_since
from calculations.engine import amount_in, parse_number, plain_text, split_amount
from uncertainty_app.calibrations.models import AuxiliaryStandard, Point, StandardCertificateUse
from uncertainty_app.calibrations.point_result import StandardUsed, restored_standard
from uncertainty_app.certificates.models import Certificate, in_batches
from uncertainty_app.registry.corrections import Affected, Certification, Certifications, certifications_of
from uncertainty_app.registry.models import CertifiedValue, StandardCertificate
from uncertainty_app.registry.standards import latest_begun, versions_of

_MOST_SHOWN = 50


@dataclass(frozen=True)
class Edit:
    """An entry of the registry's history. Release 1.0.0 asked for no reason."""

    who: str
    when: datetime
    reason: str


@dataclass(frozen=True)
class Correction:
    """`value` is the line that the point would take today, where there is one."""

    kind: Literal["value", "nominal", "removed", "line", "dates", "superseded"]
    used: StandardUsed
    now: str
    value: CertifiedValue | None = None
    successor_id: int | None = None
    edits: tuple[Edit, ...] = ()
    change: Change | None = None  # of the kind "line": what a procedure looked up

    @property
    def line(self) -> str:
        return self.change.line if self.change else self.used.nominal

    @property
    def is_of_a_value(self) -> bool:
        return self.kind in ("value", "nominal", "removed", "line")

    @property
    def subject(self) -> str:
        standard = f"{self.used.name} ({self.used.identification})" if self.used.identification else self.used.name
        names = {"standard": standard, "number": self.used.certificate, "nominal": self.line}
        if self.is_of_a_value:
            return _("%(standard)s, certificate %(number)s, at %(nominal)s") % names
        return _("%(standard)s, certificate %(number)s") % names

    @property
    def was(self) -> str:
        if self.change:
            return _described(self.change.was)
        if self.is_of_a_value:
            return _stated(self.used.value, self.used.U, self.used.k)
        return _("in force on the day of calibration, and valid until %(day)s") % {
            "day": date_format(self.used.valid_until)
        }


def corrections_of(certificate: Certificate) -> list[Correction]:
    """Each once, with who made it, when and why."""
    used = _standards_used([certificate])[certificate.calibration_id]
    registry = {pk: certifications_of(pk) for pk in {one.standard_id for one in used}}
    found: dict[tuple[int, str], Correction] = {}
    for one in used:
        for correction in _compare(one, certificate.calibrated_on, registry[one.standard_id]):
            found[one.certificate_id, correction.line if correction.is_of_a_value else ""] = correction
    return [replace(one, edits=_edits(one, certificate.calibrated_on)) for one in found.values()]


def correction_of(used: StandardUsed, day: date) -> Correction | None:
    """The one that decides which value a point would take today."""
    corrections = _compare(used, day, certifications_of(used.standard_id))
    return corrections[0] if corrections else None


def flagged_by(reference: StandardCertificate) -> Affected:
    """The issued certificates that relied on this one as it no longer stands, or that it has taken from another."""
    registry = certifications_of(reference.standard_id)
    candidates = _relying_on([reference.pk]) | _relying_on(registry).filter(calibrated_on__gte=reference.valid_from)

    def is_flagged(used: StandardUsed, day: date) -> bool:
        corrections = _compare(used, day, registry)
        return any(reference.pk in (used.certificate_id, one.successor_id) for one in corrections)

    return _affected(candidates, registry, is_flagged)


def affected_by_change(before: Certifications, after: Certifications, **signal: Any) -> Affected:
    """The issued certificates for which the standard would no longer be what it is now."""
    candidates = Certificate.objects.none()
    for pk, changed in after.items():
        stored = before.get(pk)
        if stored is changed:
            continue
        starts = [one.certificate.valid_from for one in (stored, changed) if one]
        candidates |= _relying_on(before).filter(calibrated_on__gte=min(starts)) | _relying_on([pk])

    def is_changed(used: StandardUsed, day: date) -> bool:
        then, now = _compare(used, day, before), _compare(used, day, after)
        return len(then) != len(now) or not all(map(_is_same_correction, then, now))

    return _affected(candidates, before, is_changed)


def _relying_on(references: Iterable[int | None]) -> QuerySet[Certificate]:
    uses = StandardCertificateUse.objects.filter(certificate__in=[pk for pk in references if pk])
    return Certificate.objects.filter(calibration__in=uses.values("calibration"))


def _affected(
    candidates: QuerySet[Certificate], registry: Certifications, test: Callable[[StandardUsed, date], bool]
) -> Affected:
    count, newest = 0, list[Certificate]()
    test = lru_cache(maxsize=4096)(test)
    for batch in in_batches(candidates):
        standards = _standards_used(batch)
        for certificate in batch:
            used = [one for one in standards[certificate.calibration_id] if one.certificate_id in registry]
            if any(test(one, certificate.calibrated_on) for one in used):
                count += 1
                if len(newest) < _MOST_SHOWN:
                    newest.append(certificate)
    return Affected(count, newest)


def _standards_used(certificates: Iterable[Certificate]) -> dict[int, list[StandardUsed]]:
    """By calibration, as they were frozen at submission."""
    found: dict[int, list[StandardUsed]] = {certificate.calibration_id: [] for certificate in certificates}
    of_these = Q(calibration__in=found)
    for pk, stated in Point.objects.filter(of_these, stated__isnull=False).values_list("calibration", "stated"):
        found[pk] += map(restored_standard, stated["standards"])
    for pk, stated in AuxiliaryStandard.objects.filter(of_these).values_list("calibration", "stated"):
        assert stated is not None  # submitting has filled it in
        found[pk].append(restored_standard(stated))
    return found


def _compare(used: StandardUsed, day: date, registry: Certifications) -> list[Correction]:
    found = [_lost_force(used, day, registry), _changed_value(used, registry[used.certificate_id])]
    return [correction for correction in found if correction] + _changed_lines(used, registry[used.certificate_id])


def _changed_lines(used: StandardUsed, certification: Certification) -> list[Correction]:
    if used.certified is None:
        return []
    corrections = []
    for change in changes_since(used.certified, used.pieces, certification.certified):
        now = _described(change.now) if change.now else _("nothing at this point")
        corrections.append(Correction("line", used, now, change=change))
    return corrections


def _described(reference: Reference) -> str:
    def amount(number: Decimal, unit: str = reference.difference_unit) -> str:
        return f"{plain_text(Decimal(f'{number:.14g}'))} {unit}".strip()

    at = amount(reference.nominal, reference.unit)
    if reference.kind == "values":
        parts = [amount(reference.value, reference.unit)]
    elif reference.kind == "specification":
        parts = [_("at %(at)s") % {"at": at}]
    else:
        parts = [_("correction %(correction)s at %(at)s") % {"correction": amount(reference.correction), "at": at}]
    if reference.distribution == "rectangular":
        parts.append(_("limits ±%(limits)s") % {"limits": amount(reference.U)})
    else:
        parts.append(f"U = {amount(reference.U)}, k = {amount(reference.k, '')}")
    if reference.mpe is not None:
        parts.append(_("MPE ±%(mpe)s") % {"mpe": amount(reference.mpe)})
    if reference.drift is not None:
        parts.append(_("drift ±%(drift)s") % {"drift": amount(reference.drift)})
    return ", ".join(parts)


def _lost_force(used: StandardUsed, day: date, registry: Certifications) -> Correction | None:
    relied_on = registry[used.certificate_id].certificate
    latest = latest_begun([one.certificate for one in registry.values()], day)
    if latest is relied_on and relied_on.covers(day):
        return None
    value = _line_at(registry[latest.pk], used.nominal) if latest and latest.covers(day) else None
    if latest and relied_on.covers(day):
        now = _("replaced by certificate %(number)s, which had begun by %(day)s, the day of calibration")
        now %= {"number": latest.number, "day": date_format(day)}
        return Correction("superseded", used, now, value, latest.pk)
    days = {"start": relied_on.valid_from, "end": relied_on.valid_until, "day": day}
    now = _("valid from %(start)s until %(end)s, so not on %(day)s, the day of calibration")
    return Correction("dates", used, now % {name: date_format(one) for name, one in days.items()}, value)


def _changed_value(used: StandardUsed, certification: Certification) -> Correction | None:
    if not used.nominal:
        return None
    if value := _line_at(certification, used.nominal):
        if _is_as_used(value, used):
            return None
        return Correction("value", used, _stated(value.value_text, value.U_text, value.k), value)
    if moved := next((value for value in certification.values if _is_as_used(value, used)), None):
        return Correction("nominal", used, _("the same, but at the nominal %(nominal)s") % {"nominal": moved})
    return Correction("removed", used, _("no value at this nominal"))


def _line_at(certification: Certification, nominal: str) -> CertifiedValue | None:
    return next((value for value in certification.values if same_nominal(value.nominal_text, nominal)), None)


def _stated(value: str, U: str, k: str) -> str:
    return f"{value}, U = {U}, k = {k}"


def _is_as_used(value: CertifiedValue, used: StandardUsed) -> bool:
    return _mean_the_same((used.value, used.U, used.k), _texts(value))


def _is_same_correction(one: Correction, other: Correction) -> bool:
    if one.value and other.value:
        return one.kind == other.kind and _mean_the_same(_texts(one.value), _texts(other.value))
    return (one.kind, one.now, one.value) == (other.kind, other.now, other.value)


def _texts(value: CertifiedValue) -> tuple[str, str, str]:
    return value.value_text, value.U_text, value.k


def _mean_the_same(first: tuple[str, str, str], second: tuple[str, str, str]) -> bool:
    """Each is a value, its U and its k. 1.0 is 1,0 and 0.1 µm is 100 nm."""
    if first == second:
        return True
    try:
        number, unit = split_amount(first[0])
        U, other_U = (amount_in(texts[1], unit, percent_of=number) for texts in (first, second))
        return same_nominal(first[0], second[0]) and other_U == U and parse_number(first[2]) == parse_number(second[2])
    except ValueError:
        return False


def _edits(correction: Correction, day: date) -> tuple[Edit, ...]:
    if correction.change:
        entries = _edits_of_line(correction.used, correction.line)
    elif correction.is_of_a_value:
        entries = _edits_of_value(correction.used)
    else:
        entries = _edits_of_dates(correction, day)
    return tuple(Edit(one.history_user_name, one.history_date, one.history_change_reason or "") for one in entries)


def _edits_of_line(used: StandardUsed, line: str) -> list[Any]:
    """The saves that changed what this line gives, since it last stood as it was used."""
    assert used.certified is not None
    entries: list[Any] = []
    last = None
    for entry, held in versions_of(used.certificate_id):
        change = next((one for one in changes_since(used.certified, used.pieces, held) if one.line == line), None)
        if change is None:
            entries = []
        elif change != last:
            entries.append(entry)
        last = change
    # One save writes an entry for each line that it changes.
    return list({(one.history_user_name, one.history_change_reason): one for one in entries}.values())


def _edits_of_value(used: StandardUsed) -> list[Any]:
    """The history's entries since the value last stood as it was used, without those that only retyped it."""
    entries: list[Any] = []
    last = None
    for entry in CertifiedValue.history.filter(certificate_id=used.certificate_id).order_by("history_id"):
        line = entry.instance
        if not same_nominal(line.nominal_text, used.nominal):
            continue
        texts = None if entry.history_type == "-" else _texts(line)
        if texts and _is_as_used(line, used):
            entries = []
        elif not (texts and last and _mean_the_same(last, texts)):
            entries.append(entry)
        last = texts
    return entries


def _edits_of_dates(correction: Correction, day: date) -> list[Any]:
    """The history's entries since the dates last left the certificate in force on that day."""
    entries: list[Any] = []
    last = None
    history = StandardCertificate.history.filter(id=correction.successor_id or correction.used.certificate_id)
    for entry in history.order_by("history_id"):
        start, end = entry.valid_from, entry.valid_until
        is_harmless = day < start if correction.successor_id else start <= day <= end
        if is_harmless:
            entries = []
        elif last != (start, end):
            entries.append(entry)
        last = start, end
    return entries
