"""The reference standards as they stood on the day of a calibration, found by what a technician calls them."""

from collections import defaultdict
from dataclasses import replace
from functools import cached_property

from django.db.models import prefetch_related_objects
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from calculations.calibration import with_default_unit
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.calibrations.point_result import StandardUsed
from uncertainty_app.common.searching import match_key
from uncertainty_app.registry.models import Instrument, StandardCertificate
from uncertainty_app.registry.standards import certificate_on, certified_value

_LISTED_NOMINALS = 10


class ReferenceValues:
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
        return sorted((self._name_of(one), one.name) for one in standards)

    def renamed(self, typed: str, standard_id: int) -> str:
        """A cell's text that still means this standard, whatever it and others have been called since."""
        name, at, nominal = self._parts(typed)
        if [one.pk for one in self._candidates(name)] == [standard_id]:
            return typed
        return f"{self._name_of(Instrument.objects.get(pk=standard_id))} {at}{nominal}".strip()

    def _name_of(self, standard: Instrument) -> str:
        return next((name for name in _names(standard) if self._candidates(name) == [standard]), str(standard))

    def _parts(self, typed: str) -> tuple[str, str, str]:
        return typed.rpartition("@") if "@" in typed and not self._candidates(typed) else (typed, "", "")

    def _candidates(self, name: str) -> list[Instrument]:
        """A retired standard yields its name to another only if it cannot have been the one used that day."""
        found = self._by_name.get(match_key(name), [])
        return [standard for standard in found if not standard.retired or self._in_force(standard)] or found

    def _in_force(self, standard: Instrument) -> StandardCertificate | None:
        if not hasattr(standard, "_prefetched_objects_cache"):
            prefetch_related_objects([standard], "standard_certificates__values")
        return certificate_on(standard, self.calibration.calibrated_on)

    def value_for(self, symbol: str, typed: str, nominal: str, nominal_unit: str) -> StandardUsed:
        """`typed` names the standard, and after an @ the certified value, where that is not the point's nominal."""
        name, at, other_nominal = self._parts(typed)
        found = self._candidates(name)
        if not found:
            raise ValueError(_("No standard has the name or number “%(name)s”.") % {"name": name.strip()})
        if len(found) > 1:
            raise ValueError(_("Several standards are called that. Give the asset or serial number."))
        certificate = self._certificate(found[0])
        nominal = with_default_unit(other_nominal.strip() if at else nominal, nominal_unit)
        value = certified_value(certificate, nominal)
        if value is None:
            raise ValueError(_no_value_at(nominal, certificate))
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
        if certificate := self._in_force(standard):
            return certificate
        day = self.calibration.calibrated_on
        names = {"standard": standard, "day": date_format(day)}
        if last := next((one for one in standard.standard_certificates.all() if one.valid_from <= day), None):
            raise ValueError(
                _("%(standard)s was out of date on %(day)s: its certificate %(number)s ended on %(end)s.")
                % {**names, "number": last.number, "end": date_format(last.valid_until)}
            )
        raise ValueError(_("%(standard)s has no certificate that was valid on %(day)s.") % names)


def _no_value_at(nominal: str, certificate: StandardCertificate) -> str:
    """It never suggests another nominal's value, which most models would take for an error of the instrument."""
    message = _(
        "Certificate %(number)s has no value at %(nominal)s. "
        "Measure at a nominal value that it has, or use a standard that is certified at this one."
    ) % {"number": certificate.number, "nominal": nominal}
    certified = [value.nominal_text for value in certificate.values.all()]
    if not 0 < len(certified) <= _LISTED_NOMINALS:
        return message
    return " ".join([message, _("It has values at %(nominals)s.") % {"nominals": "; ".join(certified)}])


def _names(standard: Instrument) -> list[str]:
    return [name for name in (standard.asset_number, standard.serial_number, standard.name, str(standard)) if name]
