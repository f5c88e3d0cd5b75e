"""The lines of a standard's certificate, as typed: one model for each kind. `certified` gives a line its meaning."""

import re
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from calculations.calibration import same_nominal, with_default_unit
from calculations.calibration.standards import (
    Correction,
    Curve,
    Range,
    Value,
    correction_from,
    span_from,
    value_from,
    with_unit,
)
from uncertainty_app.common.history import Record, tracked
from uncertainty_app.registry.models.standards import StandardCertificate

_LIMITS = re.compile(r"limits?|rectangular|granice", re.IGNORECASE)


def _amount(label: Any, *, blank: bool = False, **options: Any) -> "models.CharField[Any, str]":
    return models.CharField(label, max_length=100, blank=blank, **options)


def _width(text: str, unit: str) -> str:
    return with_default_unit(text.removeprefix("±").strip(), unit)


class CertificateLine(Record):
    position = models.PositiveIntegerField(default=0, editable=False)

    class Meta:
        abstract = True
        ordering = ["position", "pk"]


class CertifiedValue(CertificateLine):
    """An amount that has no unit of its own is in `unit`."""

    class StatedAs(models.TextChoices):
        VALUE = "value", _("the value itself")
        DEVIATION = "deviation", _("a deviation: value = nominal + figure")
        ERROR = "error", _("an error of the nominal: value = nominal − figure")

    certificate = models.ForeignKey(StandardCertificate, models.CASCADE, related_name="values", editable=False)
    nominal = _amount(_("nominal"))
    value = _amount(_("value"))
    unit = models.CharField(_("unit"), max_length=40, blank=True)
    U = _amount("U", db_column="expanded_uncertainty")
    k = models.CharField(_("coverage factor"), max_length=20)
    mpe = _amount(_("MPE"), blank=True)
    drift = _amount(_("drift"), blank=True)
    stated_as = models.CharField(_("stated as"), max_length=20, choices=StatedAs, default=StatedAs.VALUE)

    history = tracked()
    history_label = "nominal"

    class Meta(CertificateLine.Meta):
        verbose_name = _("certified value")
        verbose_name_plural = _("certified values")

    def __str__(self) -> str:
        return self.nominal_text

    @property
    def nominal_text(self) -> str:
        return with_default_unit(self.nominal, self.unit)

    @property
    def figure_text(self) -> str:
        return with_default_unit(self.value, self.unit)

    @property
    def value_text(self) -> str:
        return value_from(with_unit(self.nominal, self.unit), self.figure_text, self.stated_as)

    @property
    def U_text(self) -> str:
        return _width(self.U, self.unit)

    def replaces(self, other: "Line") -> bool:
        return isinstance(other, CertifiedValue) and same_nominal(other.nominal_text, self.nominal_text)

    def certified(self) -> Value:
        return Value(
            nominal=with_unit(self.nominal, self.unit),
            value=self.value_text,
            U=self.U_text,
            k=self.k,
            mpe=_width(self.mpe, self.unit),
            drift=_width(self.drift, self.unit),
        )


class CertifiedCorrection(CertificateLine):
    """An amount that has no unit of its own is in `unit`."""

    class StatedAs(models.TextChoices):
        CORRECTION = "correction", _("a correction: true value = reading + figure")
        ERROR = "error", _("an error: true value = reading − figure")
        REFERENCE = "reference", _("the true value itself")

    certificate = models.ForeignKey(StandardCertificate, models.CASCADE, related_name="corrections", editable=False)
    at = _amount(_("reading"))
    correction = _amount(_("figure"))
    unit = models.CharField(_("unit"), max_length=40, blank=True)
    U = _amount("U", db_column="expanded_uncertainty")
    k = models.CharField(_("coverage factor"), max_length=20)
    drift = _amount(_("drift"), blank=True)
    stated_as = models.CharField(_("stated as"), max_length=20, choices=StatedAs, default=StatedAs.CORRECTION)

    history = tracked()
    history_label = "at"

    class Meta(CertificateLine.Meta):
        verbose_name = _("correction at")
        verbose_name_plural = _("corrections")

    def __str__(self) -> str:
        return with_default_unit(self.at, self.unit)

    @property
    def figure_text(self) -> str:
        return with_default_unit(self.correction, self.unit)

    def replaces(self, other: "Line") -> bool:
        return isinstance(other, CertifiedCorrection) and same_nominal(str(other), str(self))

    def certified(self) -> Correction:
        return Correction(
            at=str(self),
            correction=correction_from(str(self), self.figure_text, self.stated_as),
            U=_width(self.U, self.unit),
            k=self.k,
            drift=_width(self.drift, self.unit),
        )


class CorrectionCurve(CertificateLine):
    certificate = models.ForeignKey(StandardCertificate, models.CASCADE, related_name="curve", editable=False)
    span = _amount(_("range"))
    origin = _amount(_("origin"), blank=True)
    coefficients = models.CharField(_("coefficients"), max_length=500)  # between semicolons
    unit = models.CharField(_("unit"), max_length=40, blank=True)
    U = _amount("U", db_column="expanded_uncertainty")
    k = models.CharField(_("coverage factor"), max_length=20)

    history = tracked()

    class Meta(CertificateLine.Meta):
        verbose_name = _("correction curve")

    def __str__(self) -> str:
        return str(self.span)

    def replaces(self, other: "Line") -> bool:
        return isinstance(other, CorrectionCurve)

    def certified(self) -> Curve:
        start, end = span_from(self.span)
        coefficients = [text.strip() for text in self.coefficients.strip("; ").split(";")]
        fields = {"from": start, "up_to": end, "origin": self.origin, "coefficients": coefficients}
        return Curve.model_validate(fields | {"unit": self.unit, "U": _width(self.U, self.unit), "k": self.k})


class SpecifiedRange(CertificateLine):
    certificate = models.ForeignKey(StandardCertificate, models.CASCADE, related_name="specification", editable=False)
    function = _amount(_("function"), blank=True)
    span = _amount(_("range"))
    frequency = _amount(_("frequency"), blank=True)
    width = models.CharField(_("specification"), max_length=200)
    coverage = models.CharField(_("stated at"), max_length=20)  # a coverage factor, a confidence, or "limits"

    history = tracked()
    history_label = "span"

    class Meta(CertificateLine.Meta):
        verbose_name = _("range")

    def __str__(self) -> str:
        return ", ".join(part for part in (self.function, self.span, self.frequency) if part)

    def replaces(self, other: "Line") -> bool:
        return isinstance(other, SpecifiedRange) and str(other) == str(self)

    def certified(self) -> Range:
        start, end = span_from(self.span)
        fields = {"function": self.function, "from": start, "up_to": end}
        if self.frequency.upper() not in ("", "DC", "-", "–", "—"):
            lowest, highest = span_from(self.frequency)
            if not lowest and self.frequency[0] in ">≥":
                lowest, highest = highest, ""
            elif not lowest and self.frequency[0].isdigit():
                lowest = highest
            fields |= {"frequency_from": lowest, "frequency_to": highest}
        if _LIMITS.fullmatch(self.coverage):
            fields["limits"] = self.width
        elif "%" in self.coverage:
            fields |= {"U": self.width, "confidence": self.coverage}
        else:
            fields |= {"U": self.width, "k": self.coverage.removeprefix("k").strip(" =")}
        return Range.model_validate(fields)


Line = CertifiedValue | CertifiedCorrection | CorrectionCurve | SpecifiedRange
# A kind is also the name under which a certificate has these lines.
LINE_MODELS: dict[str, type[Line]] = {
    "values": CertifiedValue,
    "corrections": CertifiedCorrection,
    "curve": CorrectionCurve,
    "specification": SpecifiedRange,
}
