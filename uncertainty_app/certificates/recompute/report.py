"""A certificate's check as `plateau recompute` reports it: as JSON, and as text."""

from collections.abc import Iterator
from typing import Any

from django.utils import timezone

from uncertainty_app.certificates import sentences
from uncertainty_app.certificates.content import Point
from uncertainty_app.certificates.recompute.check import Check, CheckedPoint
from uncertainty_app.certificates.recompute.corrected_values import Correction
from uncertainty_app.certificates.recompute.differences import figures_by_name
from uncertainty_app.certificates.recompute.points import Recomputed
from uncertainty_app.presentation.numbers import figure, with_unit


def as_json(check: Check) -> dict[str, Any]:
    certificate = check.certificate
    return {
        "id": certificate.pk,
        "number": certificate.number,
        "customer": certificate.customer,
        "item": certificate.item,
        "identification": certificate.identification,
        "issued_on": certificate.issued_on.isoformat(),
        "engine_version": check.engine_version or None,
        "verdict_changed": check.changes_a_verdict,
        "unexplained": check.is_alarming,
        "damage": check.damage,
        "warnings": [{"code": warning.code, "message": warning.message} for warning in check.warnings],
        "corrected_values": [_correction_json(correction) for correction in check.corrections],
        "figures": check.figures,
        "figures_with_corrected_values": check.corrected_figures,
        "points": [_point_json(point) for point in check.points if point.needs_attention],
    }


def _correction_json(correction: Correction) -> dict[str, Any]:
    used = correction.used
    return {
        "kind": correction.kind,
        "standard": used.name,
        "identification": used.identification,
        "certificate": used.certificate,
        "nominal": correction.line if correction.is_of_a_value else None,
        "old": correction.was,
        "new": correction.now,
        "edits": [{"who": one.who, "when": one.when.isoformat(), "reason": one.reason} for one in correction.edits],
    }


def _point_json(checked: CheckedPoint) -> dict[str, Any]:
    recomputed = checked.recomputed
    section, point = recomputed.section, recomputed.point
    return {
        "number": checked.number,
        "budget": section.title,
        "stage": point.stage,
        "label": point.label,
        "nominal": point.nominal and {"value": point.nominal.value, "unit": point.nominal.unit},
        "unit": section.unit,
        "issued": _result(recomputed, point),
        "recomputed": _result_json(recomputed),
        "rules": [{"code": rule.code, "description": rule.description} for rule in recomputed.rules],
        "unexplained": recomputed.unexplained,
        "relied_on_a_correction": checked.relied_on_a_correction,
        "with_corrected_values": checked.corrected and _result_json(checked.corrected),
        "warnings": [{"code": warning.code, "message": warning.message} for warning in checked.warnings],
    }


def _result_json(result: Recomputed) -> dict[str, Any]:
    if result.again is None:
        return {"result": None, "changes": {}, "error": result.error}
    old, new = figures_by_name(result.point), figures_by_name(result.again)
    changes = {name: {"old": old[name], "new": new[name]} for name in result.differences}
    return {"result": _result(result, result.again), "changes": changes, "error": None}


def as_lines(check: Check) -> Iterator[str]:
    certificate = check.certificate
    item = f"{certificate.item} ({certificate.identification})" if certificate.identification else certificate.item
    yield f"{certificate.number}  {certificate.customer}  {item}  issued {certificate.issued_on.isoformat()}"
    for damage in check.damage:
        yield f"  DAMAGED: {damage}"
    for warning in check.warnings:
        yield f"  Warning: {warning.message}"
    for correction in check.corrections:
        yield f"  Corrected standard: {correction.subject}"
        yield f"    As used: {correction.was}"
        yield f"    Now:     {correction.now}"
        for edit in correction.edits:
            when = f"{timezone.localtime(edit.when):%Y-%m-%d %H:%M}"
            yield f"    Changed: {when}, {edit.who}: {' '.join(edit.reason.split()) or 'no reason was recorded'}"
    for line in check.figures:
        yield f"  {'UNEXPLAINED' if check.has_unexplained_figures else 'Recomputed'}: {line}"
    for line in check.corrected_figures:
        yield f"  With the corrected standard: {line}"
    if check.changes_the_outcome:
        yield "  THE OUTCOME CHANGES."
    for point in check.points:
        if point.needs_attention:
            yield from _point_lines(point)


def _point_lines(checked: CheckedPoint) -> Iterator[str]:
    recomputed = checked.recomputed
    point = recomputed.point
    nominal = with_unit(figure(point.nominal.value), point.nominal.unit) if point.nominal else ""
    names = [recomputed.section.title, nominal, point.label, "as left" if point.stage == "as_left" else ""]
    yield f"  Point {checked.number}: {', '.join(filter(None, names))}"
    yield f"    On the certificate: {_result(recomputed, point)}"
    if not recomputed.agrees:
        yield from _result_lines("Recomputed", recomputed)
    for rule in recomputed.rules:
        yield f"    Corrected rule: {rule.description}"
    if recomputed.unexplained:
        yield f"    UNEXPLAINED: no corrected rule accounts for: {recomputed.unexplained_in_words}."
    if checked.corrected:
        yield from _result_lines("With the corrected value", checked.corrected)
    elif checked.relied_on_a_correction:
        yield "    The standard now has no value for this point."
    for warning in checked.warnings:
        yield f"    Would now get a warning: {warning.message}"


def _result_lines(heading: str, result: Recomputed) -> Iterator[str]:
    if result.again is None:
        yield f"    {heading}: REFUSED. {result.error}"
        return
    yield f"    {heading}: {_result(result, result.again)}"
    for change in result.changes:
        label = "THE VERDICT CHANGES" if change.name == "verdict" else change.label
        yield f"      {label}: {change.old} → {change.new}"


def _result(result: Recomputed, point: Point) -> str:
    return sentences.plain(sentences.result(result.section, point))
