"""Working an issued certificate's results out again, from what it froze alone, with the installed engine."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from calculations.calibration import MonteCarlo, StatedResult, state_result, with_correlated_groups
from calculations.engine import ANALYTICAL, BudgetError, Evaluation, evaluate
from uncertainty_app.calibrations.point_result import StandardUsed
from uncertainty_app.certificates import sentences
from uncertainty_app.certificates.content import Content, Point, Section
from uncertainty_app.certificates.recompute.corrected_rules import Rule, rules_since
from uncertainty_app.certificates.recompute.differences import Change, changes, differing, label_of


@dataclass(frozen=True)
class Recomputed:
    """`again` is None while its sampling is awaited, and when the engine refuses the budget with an `error`."""

    section: Section
    point: Point
    again: Point | None = None
    evaluation: Evaluation | None = None
    error: str = ""
    rules: tuple[Rule, ...] = ()  # the corrected ones that account for a difference

    @property
    def agrees(self) -> bool:
        return self.again is not None and not self.differences

    @property
    def is_waiting(self) -> bool:
        return self.again is None and not self.error

    @property
    def differences(self) -> list[str]:
        return differing(self.point, self.again) if self.again else []

    @property
    def changes(self) -> list[Change]:
        return changes(self.point, self.again, self.section.unit) if self.again else []

    @property
    def unexplained(self) -> list[str]:
        return [name for name in self.differences if not any(name in rule.figures for rule in self.rules)]

    @property
    def unexplained_in_words(self) -> str:
        return ", ".join(map(label_of, self.unexplained))

    @property
    def result(self) -> str:
        return sentences.result(self.section, self.again) if self.again else ""

    @property
    def changes_the_verdict(self) -> bool:
        return "verdict" in self.differences


def recompute_point(
    content: Content, section: Section, point: Point, standards: Sequence[StandardUsed], sample: MonteCarlo = evaluate
) -> Recomputed:
    """`sample` evaluates the budgets that need Monte Carlo. A web request passes one that only looks for a run."""
    budget = with_shared_values(point.budget, standards)
    return with_rules(_with_budget(content, section, point, budget, sample), budget)


def with_shared_values(budget: dict[str, Any], standards: Sequence[StandardUsed]) -> dict[str, Any]:
    """Release 1.0.0 took inputs as independent even where they had the same line of one certificate."""
    takers: dict[tuple[int, str], list[str]] = {}
    for used in standards:
        if used.nominal:  # a sum, a correction or a specification has none, and came after 1.0.0
            takers.setdefault((used.certificate_id, used.nominal), []).append(used.symbol)
    return with_correlated_groups(budget, takers.values())


def with_rules(result: Recomputed, budget: dict[str, Any]) -> Recomputed:
    """With the corrected rules that account for its differences."""
    if result.again is None or result.evaluation is None or result.agrees:
        return result
    rules = rules_since(result.point, result.again, result.evaluation, budget)
    return replace(result, rules=tuple(rule for rule in rules if rule.figures.intersection(result.differences)))


def _with_budget(
    content: Content, section: Section, point: Point, budget: dict[str, Any], sample: MonteCarlo
) -> Recomputed:
    """What the point would state with this budget, under the certificate's CMC, tolerance and decision rule."""

    def stated(evaluation: Evaluation) -> StatedResult:
        return state_result(
            budget,
            evaluation,
            point.floor,
            point.conformity.tolerance.interval if point.conformity else None,
            content.rule.kind,
            Decimal(content.rule.guard_factor),
        )

    try:
        # Trials are drawn where a calibration would draw them today.
        evaluation = evaluate(budget, ANALYTICAL)
        found = stated(evaluation) if evaluation.reported else None
        if found is None or found.needs_trials:
            sampled = sample(budget)
            if sampled is None:
                return Recomputed(section, point)
            evaluation, found = sampled, stated(sampled)
    except BudgetError as error:
        return Recomputed(section, point, error=error.message)
    return Recomputed(section, point, Point.model_validate(dict(point) | dict(found)), evaluation)
