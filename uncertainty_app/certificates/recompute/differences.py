"""The figures in which two results of one point differ, by name and in words."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from calculations.calibration import coverage_percent
from calculations.engine import METHODS
from uncertainty_app.certificates import sentences
from uncertainty_app.certificates.content import Point, as_printed
from uncertainty_app.presentation.numbers import SPACE, figure, with_unit

_IN_THE_UNIT = {"estimate", "U", "low", "high", "u", "U_calculated", "U_95", "low_95", "high_95"}


@dataclass(frozen=True)
class Change:
    name: str
    label: str
    old: str
    new: str


def figures_by_name(point: Point) -> dict[str, Any]:
    figures = as_printed(point)
    return (figures.pop("conformity") or {}) | figures


def differing(issued: Point, now: Point) -> list[str]:
    """A field that a later release added is no difference: the certificate said nothing of it."""
    stored = issued.model_fields_set | (issued.conformity.model_fields_set if issued.conformity else set())
    old, new = figures_by_name(issued), figures_by_name(now)
    return [name for name in old if name in stored and old[name] != new[name]]


def changes(issued: Point, now: Point, unit: str) -> list[Change]:
    """The verdict comes first. Figures that only follow U are left out when U is listed."""
    names = differing(issued, now)
    if {"estimate", "U"} & set(names) and issued.symmetric and now.symmetric:
        names = [name for name in names if name not in ("low", "high")]
    if "U" in names and not (issued.raised_to_cmc or now.raised_to_cmc):
        names = [name for name in names if name != "U_calculated"]
    old, new = figures_by_name(issued), figures_by_name(now)
    return [
        Change(name, label_of(name), _in_words(name, old[name], unit), _in_words(name, new[name], unit))
        for name in names
    ]


def label_of(name: str) -> str:
    return {
        "verdict": _("verdict"),
        "tolerance": _("tolerance limits"),
        "acceptance": _("acceptance limits"),
        "tur": _("TUR"),
        "probability": _("probability of conformance"),
        "estimate": _("estimate"),
        "low": _("lower end"),
        "high": _("upper end"),
        "symmetric": _("stated as ±U"),
        "u_from": _("source of u"),
        "coverage_probability": _("coverage probability"),
        "method": _("method"),
        "distribution": _("distribution"),
        "dof": _("degrees of freedom"),
        "U_calculated": _("U before the CMC"),
        "raised_to_cmc": _("raised to the CMC"),
        "U_95": _("U at 95 %"),
        "low_95": _("lower end at 95 %"),
        "high_95": _("upper end at 95 %"),
    }.get(name, name)


def _in_words(name: str, value: Any, unit: str) -> str:
    if value is None:
        return _("none")
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if name in _IN_THE_UNIT:
        return with_unit(figure(value), unit)
    match name:
        case "tolerance" | "acceptance":
            ends = (("≥", value["lower"]), ("≤", value["upper"]))
            return _(" and ").join(f"{sign}{SPACE}{with_unit(figure(end), unit)}" for sign, end in ends if end)
        case "verdict":
            return sentences.verdict_name(value)
        case "probability":
            return with_unit(value, "%")
        case "coverage_probability":
            return with_unit(coverage_percent(value), "%")
        case "method" if value in METHODS:
            return METHODS[value].label
        case "distribution" if value == "pn":
            return "P*N"
    return str(value).replace("_", " ")
