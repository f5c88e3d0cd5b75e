"""The reference standards as they stood on the day of a calibration, found by what a technician calls them."""

from collections import defaultdict
from dataclasses import replace
from functools import cached_property

from django.db.models import prefetch_related_objects
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.calibrations.point_result import StandardUsed
from uncertainty_app.registry.models import Instrument, StandardCertificate
from uncertainty_app.registry.models.instruments import match_key
from uncertainty_app.registry.nominals import with_unit
from uncertainty_app.registry.standards import certificate_on, certified_value


class Shelf:
    """Every method raises ValueError with what to do. Each standard's certificates are read once."""

    def __init__(self, calibration: Calibration) -> None:
        self.calibration = calibration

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
        return sorted(
            (next((name for name in _names(one) if self._candidates(name) == [one]), str(one)), one.name)
            for one in standards
        )

    def _candidates(self, name: str) -> list[Instrument]:
        found = self._by_name.get(match_key(name), [])
        return [standard for standard in found if not standard.retired] or found

    def value_for(self, symbol: str, typed: str, nominal: str, nominal_unit: str) -> StandardUsed:
        """`typed` names the standard, and after an @ the certified value, where that is not the point's nominal."""
        name = typed
        if "@" in typed and not self._candidates(typed):
            name, _at, nominal = typed.rpartition("@")
        found = self._candidates(name)
        if not found:
            raise ValueError(_("No standard has the name or number “%(name)s”.") % {"name": name.strip()})
        if len(found) > 1:
            raise ValueError(_("Several standards are called that. Give the asset or serial number."))
        certificate = self._certificate(found[0])
        nominal = with_unit(nominal.strip(), nominal_unit)
        value = certified_value(certificate, nominal)
        if value is None:
            raise ValueError(
                _("Certificate %(number)s has no value at %(nominal)s. To use another, write: %(name)s @ its nominal.")
                % {"number": certificate.number, "nominal": nominal, "name": name.strip()}
            )
        return replace(
            self.used(found[0]),
            symbol=symbol,
            nominal=value.nominal_text,
            value=value.value_text,
            U=value.U_text,
            k=value.k,
        )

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
        if standard.pk == self.calibration.instrument_id:
            raise ValueError(_("An instrument cannot be its own standard."))
        if not hasattr(standard, "_prefetched_objects_cache"):
            prefetch_related_objects([standard], "standard_certificates__values")
        day = self.calibration.calibrated_on
        if certificate := certificate_on(standard, day):
            return certificate
        names = {"standard": standard, "day": date_format(day)}
        if last := next((one for one in standard.standard_certificates.all() if one.valid_from <= day), None):
            raise ValueError(
                _("%(standard)s was out of date on %(day)s: its certificate %(number)s ended on %(end)s.")
                % {**names, "number": last.number, "end": date_format(last.valid_until)}
            )
        raise ValueError(_("%(standard)s has no certificate that was valid on %(day)s.") % names)


def _names(standard: Instrument) -> list[str]:
    return [name for name in (standard.asset_number, standard.serial_number, standard.name, str(standard)) if name]
