"""Which corrected rule makes a result of engine 1.0.0 differ from today's result of the same budget."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from calculations.engine.propagation.measurement import Measurement
from calculations.engine.results.checked_budget import Budget
from calculations.engine.results.evaluation import Evaluation, Reported

_DESCRIPTIONS = {
    "groups": "Paired readings and correlated normal or Student inputs now count as one exact term.",
    "exact_digit": "The automatic method now reports P*N only where it prints the same U as the exact convolution.",
    "confirmed_linearisation": "The automatic method now reports the linearised result where Monte Carlo confirms it.",
    "slight_skew": "An interval is now stated in place of ±U only when it is off centre by more than 5 % of U.",
    "k_over_u": "Monte Carlo's k is now U over the u of the budget table, unless the model is far from linear.",
    "angle_cut": "An angle from atan2 is now followed across ±180°.",
}


@dataclass(frozen=True)
class Correction:
    code: str
    description: str


def corrected_rules(budget: Budget | Mapping[str, Any], old: Evaluation, new: Evaluation) -> list[Correction]:
    """Empty when the two state the same, and when no corrected rule explains how they differ."""
    if old.engine_version != "1.0.0" or old.reported is None or new.reported is None:
        return []
    same_statement = replace(old.reported, text="", u_from=None) == replace(new.reported, text="", u_from=None)
    if same_statement and old.stated_u[1] == new.stated_u[1]:
        return []
    # None of these rules moves the estimate, and only an angle that lies on the cut gets another u.
    measurement = Budget.of(budget).measurement
    if Decimal(old.estimate_text) != Decimal(new.estimate_text):
        return []
    codes = []
    if _reaches_the_cut(measurement, old, new):
        codes.append("angle_cut")
    # An interval that the cut tore apart needs no other explanation.
    is_torn = bool(codes) and Decimal(old.reported.U) > 2 * Decimal(new.reported.U)
    if math.isclose(old.u, new.u, rel_tol=1e-9) and not is_torn:
        codes += _causes(measurement, old, old.reported, new, new.reported)
    return [Correction(code, _DESCRIPTIONS[code]) for code in codes]


def _causes(measurement: Measurement, old: Evaluation, was: Reported, new: Evaluation, now: Reported) -> Iterator[str]:
    exact_groups = [group for group in measurement.groups if group.is_one_term]
    draws_changed = any(not group.paired and group.dof < math.inf for group in exact_groups)
    source_changed = (was.method, was.distribution) != (now.method, now.distribution)
    if (exact_groups and source_changed) or (draws_changed and now.method == "monte_carlo"):
        yield "groups"
    elif (was.method, now.method) == ("pn", "convolution"):
        yield "exact_digit"
    elif new.reference == "monte_carlo" and source_changed:
        yield "confirmed_linearisation"
    if now.symmetric and not was.symmetric:
        yield "slight_skew"
    if old.stated_u[1] == "trials" and new.stated_u[1] != "trials" and (was.k != now.k or not source_changed):
        yield "k_over_u"


def _reaches_the_cut(measurement: Measurement, old: Evaluation, new: Evaluation) -> bool:
    """Whether an angle lies on the cut, or some of its trials used to jump there, which moved the outermost ones."""
    steps = measurement.graph.steps
    angles = [steps[index] for index in measurement.graph.moving_steps() if steps[index].operation == "atan2"]
    if not angles:
        return False
    if any(not steps[y].value and steps[x].value < 0 for y, x in (angle.arguments for angle in angles)):
        return True
    before, after = (evaluation.methods.get("monte_carlo") for evaluation in (old, new))
    if not (before and after and before.applies and after.applies):
        return False
    spans = [result.distribution_function["offsets"] for result in (before, after)]
    return any(abs(spans[0][end] - spans[1][end]) > 0.01 * (spans[1][-1] - spans[1][0]) for end in (0, -1))
