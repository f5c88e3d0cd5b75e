"""The reference standards as they stood on the day of a calibration, found by what a technician calls them."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cached_property

from django.db.models import prefetch_related_objects
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from calculations.calibration import Standard, StandardUse
from calculations.calibration.standards import Certificate
from calculations.engine import BudgetError, plain_text
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.calibrations.point_result import StandardUsed
from uncertainty_app.common.searching import match_key
from uncertainty_app.registry.models import Instrument, StandardCertificate
from uncertainty_app.registry.standards import certificate_on, certified

# A sum may go on with another set, as in "W @ 100 g + V @ 2 g".
_NAMES = re.compile(r"^[^@]+?(?=\s*(?:@|$))|(?<=\+)[^@+]+?(?=\s*@)")


class ReferenceValues:
    """Every method raises BudgetError with what to do. Each standard's certificates are read once."""

    def __init__(self, calibration: Calibration) -> None:
        self.calibration = calibration
        self.held: dict[Hashable, Certificate] = {}  # by each StandardUsed that was asked for

    @cached_property
    def _by_name(self) -> dict[str, list[Instrument]]:
        found = defaultdict(list)
        for standard in Instrument.objects.filter(is_standard=True):
            for key in {match_key(name) for name in _names(standard)}:
                found[key].append(standard)
        return dict(found)

    def suggestions(self) -> list[tuple[str, str]]:
        """For each standard in use, the shortest text that finds it, and its name."""
        standards = {standard for group in self._by_name.values() for standard in group if not standard.retired}
        return sorted((self._name_of(one), one.name) for one in standards)

    def renamed(self, typed: str, standard_ids: Iterable[int]) -> str:
        """A cell's text that still means these standards, in this order, whatever they have been called since."""
        standard_ids = list(dict.fromkeys(standard_ids))
        for whole_name in (typed, typed.rpartition("@")[0]):  # it may hold an @ of its own
            if [one.pk for one in self._candidates(whole_name)] == standard_ids:
                return typed
        following = iter(standard_ids)
        meant: dict[str, int | None] = {}

        def name_today(found: re.Match[str]) -> str:
            name = found.group().strip()
            if match_key(name) not in meant:
                meant[match_key(name)] = next(following, None)
            pk = meant[match_key(name)]
            if pk is None or [one.pk for one in self._candidates(name)] == [pk]:
                return found.group()
            return found.group().replace(name, self._name_of(Instrument.objects.get(pk=pk)))

        return _NAMES.sub(name_today, typed)

    def _name_of(self, standard: Instrument) -> str:
        usable = (name for name in _names(standard) if "@" not in name and self._candidates(name) == [standard])
        return next(usable, str(standard))

    def _candidates(self, name: str) -> list[Instrument]:
        """A retired standard yields its name to another only if it cannot have been the one used that day."""
        found = self._by_name.get(match_key(name), [])
        return [standard for standard in found if not standard.retired or self._in_force(standard)] or found

    def _in_force(self, standard: Instrument) -> StandardCertificate | None:
        if not hasattr(standard, "_prefetched_objects_cache"):
            prefetch_related_objects([standard], "standard_certificates")
        return certificate_on(standard, self.calibration.calibrated_on)

    def standard(self, name: str) -> Standard:
        """For the evaluator. Its `certificate_id` is the StandardUsed, so that a cell tells whose value it took."""
        found = self._candidates(name)
        if not found:
            message = _("No standard has the name or number “%(name)s”.") % {"name": name.strip()}
            raise BudgetError("", message, code="unknown_standard")
        if len(found) > 1:
            message = _("Several standards are called that. Give the asset or serial number.")
            raise BudgetError("", message, code="ambiguous_standard")
        used = self.used(found[0])
        if used not in self.held:
            self.held[used] = certified(self._certificate(found[0]))
        return Standard(self.held[used], used)

    def taken(self, symbol: str, use: StandardUse) -> list[StandardUsed]:
        """Each standard of an evaluated cell, with its lines. The value, U and k are those of the whole cell."""
        reference = use.reference
        lines: dict[Hashable, list[str]] = {used: [] for used in use.certificate_ids.values()}
        for piece in reference.pieces:
            lines[use.certificate_ids[piece.standard]].append(piece.line)
        value = f"{plain_text(Decimal(f'{reference.value:.14g}'))} {reference.unit}".strip()
        U = f"{plain_text(Decimal(f'{reference.U:.6g}'))} {reference.difference_unit}".strip()
        return [
            replace(used, symbol=symbol, value=value, U=U, k=f"{float(reference.k):.4g}", pieces=tuple(pieces))
            for used, pieces in lines.items()
            if isinstance(used, StandardUsed)
        ]

    def taken_by_input(self, symbol: str, use: StandardUse) -> list[StandardUsed]:
        """For a ticked budget. One certified value is kept as its certificate has it."""
        found = [
            replace(one, certified=self.held[used])
            for one, used in zip(self.taken(symbol, use), dict.fromkeys(use.certificate_ids.values()), strict=True)
        ]
        if use.reference.kind != "values" or len(use.reference.pieces) != 1:
            return found
        (piece,) = use.reference.pieces
        used = use.certificate_ids[piece.standard]
        assert isinstance(used, StandardUsed)
        line = next(line for line in self.held[used].values if line.nominal == piece.line)
        return [replace(used, symbol=symbol, nominal=line.nominal, value=line.value, U=line.U, k=line.k)]

    def with_all_lines(self, uses: Iterable[StandardUse]) -> list[StandardUsed]:
        """Each standard once, with every line that these cells took and all that its certificate holds."""
        lines: dict[Hashable, dict[str, None]] = {}
        for use in uses:
            for name, used in use.certificate_ids.items():
                pieces = [piece.line for piece in use.reference.pieces if piece.standard == name]
                lines.setdefault(used, {}).update(dict.fromkeys(pieces))
        return [
            replace(used, pieces=tuple(pieces), certified=self.held[used])
            for used, pieces in lines.items()
            if isinstance(used, StandardUsed)
        ]

    def used(self, standard: Instrument) -> StandardUsed:
        certificate = self._certificate(standard)
        return StandardUsed(
            standard_id=standard.pk,
            name=standard.name,
            identification=standard.identification,
            certificate_id=certificate.pk,
            certificate=certificate.number,
            issuer=certificate.issuer,
            valid_until=certificate.valid_until,
        )

    def _certificate(self, standard: Instrument) -> StandardCertificate:
        """It must be the one in force on every day of the calibration."""
        if standard.pk == self.calibration.instrument_id:
            raise BudgetError("", _("An instrument cannot be its own standard."), code="own_standard")
        certificate = self._in_force(standard)
        if certificate is None:
            raise _out_of_date(standard, self.calibration.calibrated_on)
        first_day = self.calibration.started_on
        if first_day is None or certificate.covers(first_day):
            return certificate
        if certificate_on(standard, first_day) is None:
            raise _out_of_date(standard, first_day)
        message = _(
            "%(standard)s got its certificate %(number)s on %(day)s, during this calibration. "
            "One certificate must be valid throughout."
        ) % {"standard": standard, "number": certificate.number, "day": date_format(certificate.valid_from)}
        raise BudgetError("", message, code="standard_out_of_date")


def _out_of_date(standard: Instrument, day: date) -> BudgetError:
    names = {"standard": standard, "day": date_format(day)}
    message = _("%(standard)s has no certificate that was valid on %(day)s.") % names
    if last := next((one for one in standard.standard_certificates.all() if one.valid_from <= day), None):
        names |= {"number": last.number, "end": date_format(last.valid_until)}
        message = _("%(standard)s was out of date on %(day)s: its certificate %(number)s ended on %(end)s.") % names
    return BudgetError("", message, code="standard_out_of_date")


def _names(standard: Instrument) -> list[str]:
    return [name for name in (standard.asset_number, standard.serial_number, standard.name, str(standard)) if name]
