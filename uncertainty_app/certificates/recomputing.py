"""Working an issued certificate's results out again, from its frozen content alone, with the installed engine."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from calculations.engine import BudgetError, Evaluation, evaluate
from calculations.engine.methods import ANALYTICAL
from uncertainty_app.calibrations.rules.figures import Limits, figures_of
from uncertainty_app.certificates.content import Content, Point, Section, as_printed
from uncertainty_app.certificates.freezing import stated_figures

Sampler = Callable[[dict[str, Any]], Evaluation | None]


@dataclass(frozen=True)
class Recomputed:
    """`again` is None while its sampling is awaited, and when the engine refuses the budget with an `error`."""

    section: Section
    point: Point
    again: Point | None
    error: str = ""

    @property
    def agrees(self) -> bool:
        return self.again is not None and not self.differences

    @property
    def is_waiting(self) -> bool:
        return self.again is None and not self.error

    @property
    def differences(self) -> list[str]:
        issued = as_printed(self.point)
        return [name for name, value in as_printed(self.again).items() if value != issued[name]] if self.again else []


def recompute(content: Content, sample: Sampler = evaluate) -> list[Recomputed]:
    """`sample` evaluates the budgets that need Monte Carlo. A web request passes one that only looks for a run."""
    return [_recompute(content, section, point, sample) for section in content.sections for point in section.points]


def _recompute(content: Content, section: Section, point: Point, sample: Sampler) -> Recomputed:
    try:
        evaluation = None if "monte_carlo" in point.evaluation["methods"] else evaluate(point.budget, ANALYTICAL)
        if evaluation is None or evaluation.reported is None:
            evaluation = sample(point.budget)
    except BudgetError as error:
        return Recomputed(section, point, None, error.message)
    if evaluation is None:
        return Recomputed(section, point, None)
    figures = figures_of(
        point.budget,
        evaluation,
        None if point.cmc is None else Decimal(point.cmc),
        Limits(**dict(point.conformity.tolerance)).interval if point.conformity else None,
        content.rule.kind,
        Decimal(content.rule.guard_factor),
    )
    return Recomputed(section, point, Point.model_validate(dict(point) | stated_figures(figures)))
