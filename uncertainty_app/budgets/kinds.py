"""What a technician may know about an input, and what each answer asks for."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from uncertainty_app.budgets.draft import TERMS


class Kind(models.TextChoices):
    READINGS = "readings", _("Repeated readings")
    CERTIFICATE = "certificate", _("A certificate's U and k")
    LIMITS = "limits", _("Limits ±a")
    RANGE = "range", _("Limits, low to high")
    RESOLUTION = "resolution", _("A resolution")
    SPECIFICATION = "specification", _("A data-sheet specification")
    SHAPED_SPECIFICATION = "shaped_specification", _("A specification with k or a shape")
    STANDARD_UNCERTAINTY = "standard_uncertainty", _("A standard uncertainty")
    EXACT = "exact", _("An exact value")


class Distribution(models.TextChoices):
    NORMAL = "normal", _("Normal")
    STUDENT = "student", _("Student's t")
    RECTANGULAR = "rectangular", _("Rectangular")
    TRIANGULAR = "triangular", _("Triangular")
    TRAPEZOIDAL = "trapezoidal", _("Trapezoidal")
    ARCSINE = "arcsine", _("U-shaped (arcsine)")
    CURVILINEAR_TRAPEZOIDAL = "curvilinear_trapezoidal", _("Rectangular, inexact limits")


class Source(models.TextChoices):
    BUDGET = "budget", _("Fixed, as typed here")
    POINT = "point", _("Read at each point")
    STANDARD = "standard", _("From the standard used")


class Reads(models.TextChoices):
    ONCE = "once", _("Once")
    TWICE = "twice", _("As a difference of two readings")


# Asked of every input, whatever is known about it.
NAMING = ("symbol", "description", "unit", "sensitivity", "kind")

ASKS: dict[str, tuple[str, ...]] = {
    "": (),
    Kind.READINGS: ("readings", "pooled_sd", "dof", "source"),
    Kind.CERTIFICATE: ("value", "expanded_uncertainty", "k", "confidence", "distribution", "dof", "source"),
    Kind.LIMITS: ("value", "half_width", "distribution", "dof", "source"),
    Kind.RANGE: ("low", "high", "distribution", "dof", "source"),
    Kind.RESOLUTION: ("value", "resolution", "reads", "dof", "source"),
    Kind.SPECIFICATION: ("value", *TERMS, "dof", "source"),
    Kind.SHAPED_SPECIFICATION: ("value", *TERMS, "k", "confidence", "distribution", "dof", "source"),
    Kind.STANDARD_UNCERTAINTY: ("value", "standard_uncertainty", "distribution", "dof", "source"),
    Kind.EXACT: ("value", "source"),
}
SPECIFICATIONS = (Kind.SPECIFICATION, Kind.SHAPED_SPECIFICATION)
NEEDS: dict[str, tuple[str, ...]] = {
    Kind.READINGS: ("readings",),
    Kind.CERTIFICATE: ("expanded_uncertainty",),
    Kind.LIMITS: ("half_width",),
    Kind.RANGE: ("low", "high"),
    Kind.RESOLUTION: ("resolution",),
    Kind.STANDARD_UNCERTAINTY: ("standard_uncertainty",),
}
SHAPE_ASKS: dict[str, str] = {Distribution.TRAPEZOIDAL: "beta", Distribution.CURVILINEAR_TRAPEZOIDAL: "limit_tolerance"}

# The choices that each kind offers. The first is the one that applies until another is chosen.
_BOUNDED = tuple(Distribution.values[2:])
DISTRIBUTIONS: dict[str, tuple[str, ...]] = {
    Kind.CERTIFICATE: tuple(Distribution.values),
    Kind.SHAPED_SPECIFICATION: tuple(Distribution.values),
    Kind.LIMITS: _BOUNDED,
    Kind.RANGE: _BOUNDED,
    Kind.STANDARD_UNCERTAINTY: tuple(Distribution.values),
}
SOURCES: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(Kind.values, tuple(Source.values)),
    Kind.READINGS: (Source.POINT, Source.BUDGET, Source.STANDARD),
}
OFFERS = {"distribution": DISTRIBUTIONS, "source": SOURCES, "reads": {Kind.RESOLUTION.value: tuple(Reads.values)}}


def answers(row: dict[str, str]) -> dict[str, str]:
    """The fields of a row that its kind asks for. Text typed under another kind stays, and does not count."""
    kind = row["kind"]
    asked = {name: row[name].strip() for name in (*NAMING, *ASKS[kind])}
    for name, offers in OFFERS.items():
        if name in asked and asked[name] not in offers[kind]:
            asked[name] = str(offers[kind][0])
    if extra := SHAPE_ASKS.get(asked.get("distribution", "")):
        asked[extra] = row[extra].strip()
    return asked
