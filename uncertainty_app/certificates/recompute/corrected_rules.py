"""The rules that have been corrected since a release, and which of a point's figures each can have changed.

A release that corrects a rule adds a row to `_CORRECTED_IN`, under the engine's new version.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from math import isclose
from typing import Any

from django.utils.translation import gettext as _

from calculations.engine import STRAINS, Budget, Evaluation, corrected_rules, parse_unit
from uncertainty_app.certificates.content import Point

_DECISION = frozenset({"verdict", "acceptance", "tur", "probability"})
_INTERVAL = frozenset({"estimate", "U", "low", "high", "raised_to_cmc"})  # the estimate is rounded to U's last digit
_SOURCE = frozenset({"U_calculated", "k", "u", "u_from", "method", "distribution", "dof", "coverage_probability"})
_PROBABILITIES = frozenset({"probability", "coverage_probability"})
_EVERY_RESULT = _DECISION | _INTERVAL | _SOURCE | {"symmetric"}


@dataclass(frozen=True)
class Rule:
    code: str
    description: str
    figures: frozenset[str] = _EVERY_RESULT


@dataclass(frozen=True)
class _Case:
    """A point as it was issued and as it is now. `budget` is the one that is evaluated now."""

    issued: Point
    now: Point
    old: Evaluation
    new: Evaluation
    budget: dict[str, Any]


def rules_since(issued: Point, now: Point, evaluation: Evaluation, budget: dict[str, Any]) -> list[Rule]:
    """Those that bear on this point and were corrected after the engine that issued it."""
    old = Evaluation.from_dict(issued.evaluation)
    if not _follows_from(issued, old):
        return []
    case = _Case(issued, now, old, evaluation, budget)
    later = [tests for version, tests in _CORRECTED_IN.items() if is_earlier(old.engine_version, version)]
    return [rule for tests in later for test in tests for rule in test(case)]


def is_earlier(version: str, other: str) -> bool:
    return [int(part) for part in version.split(".")] < [int(part) for part in other.split(".")]


def _follows_from(point: Point, evaluation: Evaluation) -> bool:
    """No rule excuses a figure that did not follow from its own evaluation on the day of issue."""
    reported = evaluation.reported
    if reported is None or (point.U_calculated, point.k or "") != (reported.U, reported.k):
        return False
    interval = (reported.estimate, reported.U, reported.low, reported.high)
    if not point.raised_to_cmc and (point.estimate, point.U, point.low, point.high) != interval:
        return False
    if point.conformity is None:
        return True
    acceptance = point.conformity.acceptance
    is_accepted = acceptance is not None and Decimal(point.estimate) in acceptance.interval
    return is_accepted == (point.conformity.verdict == "pass")


def _statement(case: _Case) -> Iterator[Rule]:
    found = corrected_rules(case.budget, case.old, case.new)
    yield from (Rule(correction.code, correction.description) for correction in found)
    if found:
        return
    # A method chosen by name keeps its U, but its probabilities come from the result's distribution.
    measurement = Budget.of(case.budget).measurement
    if any(group.is_one_term for group in measurement.groups):
        description = _("Probabilities now use the exact joint distribution of paired or correlated inputs.")
        yield Rule("group_probabilities", description, _PROBABILITIES)
    if any(step.operation == "atan2" for step in measurement.graph.steps):
        description = _("Probabilities now follow an angle from atan2 across ±180°.")
        yield Rule("angle_probabilities", description, _PROBABILITIES)


def _shared_value(case: _Case) -> Iterator[Rule]:
    if case.budget != case.issued.budget and case.old.estimate_text == case.new.estimate_text:
        yield Rule("shared_value", _("Inputs that take the same certified value are no longer taken as independent."))


def _at_95(case: _Case) -> Iterator[Rule]:
    if case.now.U_95 is None:
        return
    figures = _DECISION - {"probability"}
    if case.issued.raised_to_cmc or case.now.raised_to_cmc:
        figures = _DECISION | _INTERVAL
    description = _("The CMC, the guard band and the TUR now use U at 95 %, whatever probability is stated.")
    yield Rule("at_95_percent", description, figures)


def _fixed_k_coverage(case: _Case) -> Iterator[Rule]:
    if case.issued.method == "fixed_k" and case.issued.coverage_probability == "1":
        description = _("The coverage probability of a fixed k is no longer rounded up to 100 %.")
        yield Rule("fixed_k_coverage", description, frozenset({"coverage_probability"}))


def _new_units(case: _Case) -> Iterator[Rule]:
    rows = zip(case.old.contributions, case.new.contributions, strict=True)
    unconverted = [new for old, new in rows if abs(old.sensitivity) == 1 and new.unit != case.new.unit]
    if not case.budget.get("model") and any(not isclose(abs(row.sensitivity), 1) for row in unconverted):
        description = _("Units such as mil, psig and ft-lbf are now converted. They were taken as plain labels.")
        yield Rule("new_units", description)


def _angle_or_strain_width(case: _Case) -> Iterator[Rule]:
    rows = zip(case.old.contributions, case.new.contributions, strict=True)
    units = [parse_unit(new.unit) for old, new in rows if not isclose(old.u, new.u)]
    if any(unit.is_angle or unit.names & STRAINS for unit in units):
        description = _(
            "A width that is already an angle or a strain, such as 5 µm/m or a formula for 0.5 % of an angle, "
            "is no longer multiplied by the estimate."
        )
        yield Rule("angle_or_strain_width", description)


_CORRECTED_IN: dict[str, tuple[Callable[[_Case], Iterator[Rule]], ...]] = {
    "1.1.0": (_statement, _shared_value, _at_95, _fixed_k_coverage, _new_units, _angle_or_strain_width),
}
