"""A calibration's results: worked out afresh while it is a draft, and as they were submitted from then on."""

import json
from dataclasses import replace
from decimal import Decimal, DecimalException
from functools import cached_property, lru_cache
from typing import Any

from django.utils.translation import gettext as _

from calculations.calibration import (
    Example,
    Limits,
    Nominal,
    PointWarning,
    StatedResult,
    Supplied,
    about_judged_result,
    digits,
    far_from_nominal,
    not_yet_reviewed,
    state_result,
)
from calculations.engine import ANALYTICAL, ENGINE_VERSION, Budget, BudgetError, Evaluation, evaluate, plain_text
from calculations.models import Run
from calculations.runs import budget_hash
from uncertainty_app.calibrations.columns import BudgetColumns
from uncertainty_app.calibrations.models import Calibration, Point
from uncertainty_app.calibrations.point_budget import PointBudget, supplied_by
from uncertainty_app.calibrations.point_result import PointResult, StandardUsed, restored_standard
from uncertainty_app.calibrations.reference_values import ReferenceValues
from uncertainty_app.registry.capabilities import Scope

__all__ = ["PointResult", "Worksheet", "results_of", "standards_of"]


def results_of(calibration: Calibration, *, evidence: bool = True) -> list[PointResult]:
    """By budget, then as found before as left, then by row. `evidence=False` may leave out budget and evaluation."""
    if calibration.is_draft:
        return list(Worksheet(calibration).results.values())
    points = calibration.points.all()
    if evidence:
        return [PointResult.restored(*stored) for stored in points.values_list("stated", "evidence")]
    return [PointResult.restored(stated) for stated in points.values_list("stated", flat=True)]


def standards_of(calibration: Calibration, results: list[PointResult] | None = None) -> list[StandardUsed]:
    """Each standard that was used, once, with its certificate: those of the points, then the further ones."""
    results = results_of(calibration, evidence=False) if results is None else results
    if calibration.is_draft:
        further, _obstacles = Worksheet(calibration).further_standards()
    else:
        further = [restored_standard(row.stated) for row in calibration.auxiliary_standards.all()]
    used = [standard for result in results for standard in result.standards] + further
    return list(
        {one.certificate_id: replace(one, symbol="", nominal="", value="", U="", k="") for one in used}.values()
    )


class Worksheet:
    """A calibration's points against the standards and capabilities as they are recorded now."""

    def __init__(self, calibration: Calibration) -> None:
        self.calibration = calibration
        self.reference_values = ReferenceValues(calibration)

    @cached_property
    def columns_by_revision(self) -> dict[int, BudgetColumns]:
        uses = self.calibration.budget_uses.select_related("revision__budget")
        return {use.revision_id: BudgetColumns(use.revision) for use in uses}

    @cached_property
    def points(self) -> list[Point]:
        order = {revision: place for place, revision in enumerate(self.columns_by_revision)}
        # Another editor may add a budget between the two queries.
        stored = self.calibration.points.filter(revision__in=order).select_related("run")
        points = stored.defer("stated", "evidence", "run__budget")
        return sorted(points, key=lambda point: (order[point.revision_id], point.stage))

    @cached_property
    def point_budgets(self) -> dict[str, PointBudget]:
        """By the point's key. A row with nothing typed is no point."""
        scope = Scope()
        return {
            point.key: PointBudget(point, self.columns_by_revision[point.revision_id], self.reference_values, scope)
            for point in self.points
            if not point.is_blank
        }

    @cached_property
    def results(self) -> dict[str, PointResult]:
        return {key: self._result(point_budget) for key, point_budget in self.point_budgets.items()}

    def further_standards(self) -> tuple[list[StandardUsed], list[str]]:
        """Those that were in date, and what is wrong with the others."""
        used, obstacles = [], []
        for row in self.calibration.auxiliary_standards.prefetch_related("standard__standard_certificates"):
            try:
                used.append(self.reference_values.used(row.standard))
            except ValueError as cause:
                obstacles.append(str(cause))
        return used, obstacles

    def _result(self, point_budget: PointBudget) -> PointResult:
        result = described(point_budget)
        if point_budget.errors:
            return _invalid(result, point_budget.errors)
        if point_budget.document is None:
            return replace(
                result, status="incomplete", obstacle=_("Needs %(what)s.") % {"what": ", ".join(point_budget.missing)}
            )
        terms = (
            result.cmc,
            Limits.of(point_budget.tolerance) if point_budget.tolerance else None,
            self.calibration.decision_rule,
            str(self.calibration.guard),
        )
        try:
            evaluation, stated = _analysed(json.dumps(point_budget.document), *terms)
            if stated is None or stated.needs_trials:
                run = current_run(point_budget.point, point_budget.document)
                if run is None or run.evaluation is None:
                    return _awaiting(_with_warnings(result, point_budget, evaluation), run)
                evaluation = run.evaluation
                stated = _stated(point_budget.document, evaluation, *terms)
        except BudgetError as error:
            return _invalid(result, {point_budget.cell_of(error.field): error.message})
        except DecimalException:
            return _invalid(result, {"": _("The numbers of this point are too far apart in size. Check them.")})
        result = replace(result, symbol=evaluation.symbol, unit=evaluation.unit, stated=stated, evaluation=evaluation)
        return _with_warnings(result, point_budget, evaluation)


def described(point_budget: PointBudget) -> PointResult:
    """All of a result that needs no evaluation."""
    point, columns = point_budget.point, point_budget.columns
    return PointResult(
        key=point.key,
        revision_id=point.revision_id,
        title=columns.title,
        revision_number=columns.revision.number,
        stage=point.stage,
        label=point.label,
        nominal="" if point_budget.nominal is None else digits(point_budget.nominal),
        nominal_unit=point_budget.nominal_unit,
        unit=columns.unit,
        parameters=tuple(point_budget.parameters),
        means=tuple(point_budget.means),
        readings={
            column.symbol: list(filter(None, point.readings.get(column.symbol, []))) for column in columns.readings
        },
        standards=tuple(point_budget.standards),
        warnings=tuple(point_budget.warnings),
        cmc=None if point_budget.cmc is None else plain_text(point_budget.cmc),
        budget=point_budget.document,
    )


def current_run(point: Point, document: dict[str, Any]) -> Run | None:
    """The point's run, if it is of exactly this budget and this engine."""
    run = point.run
    return run if run and (run.budget_hash, run.engine_version) == (budget_hash(document), ENGINE_VERSION) else None


def frozen_far_from_nominal(result: PointResult, columns: BudgetColumns) -> list[PointWarning]:
    """The same check on a submitted point with its evidence, from its means and the certified values that it took."""
    approved = _evaluated_example(json.dumps(columns.document))
    if approved is None or result.evaluation is None:
        return []
    units = {column.symbol: column.unit for column in columns.standards}
    supplied = [
        Supplied("", mean.symbol, Decimal(mean.value), f"{mean.value} {mean.unit}".strip()) for mean in result.means
    ]
    supplied += [supplied_by(used, units[used.symbol], result.nominal_unit) for used in result.standards]
    nominal = Nominal(Decimal(result.nominal), result.nominal_unit)
    tolerance = result.conformity.tolerance.interval if result.conformity else None
    return far_from_nominal(supplied, nominal, result.evaluation, tolerance, Example(approved, columns.example_nominal))


def _with_warnings(result: PointResult, point_budget: PointBudget, evaluation: Evaluation) -> PointResult:
    """Adds those that need an evaluation."""
    assert point_budget.nominal is not None
    stated, warnings = result.stated, list(result.warnings)
    approved = _evaluated_example(json.dumps(point_budget.columns.document))
    nominal = Nominal(point_budget.nominal, point_budget.nominal_unit)
    if approved:
        example = Example(approved, point_budget.columns.example_nominal)
        warnings += far_from_nominal(point_budget.supplied, nominal, evaluation, point_budget.tolerance, example)
    warnings += about_judged_result(stated, result.unit, nominal.to(result.unit))
    # k = 3 is meant to differ from the interval at 95 %, and the result states what it really covers.
    is_meant_to_differ = stated and stated.method == "fixed_k" and stated.U_95 and stated.coverage_probability
    for warning in not_yet_reviewed(evaluation.warnings, approved.warnings if approved else ()):
        if warning.code == "method_disagrees" and is_meant_to_differ:
            continue
        warnings.append(
            PointWarning(warning.code, warning.message, point_budget.cell_of(warning.field), warning.values)
        )
    return replace(result, warnings=tuple(warnings))


@lru_cache(maxsize=128)
def _evaluated_example(document: str) -> Evaluation | None:
    try:
        return evaluate(json.loads(document), ANALYTICAL)
    except BudgetError:  # a later engine may refuse the example and still accept the point
        return None


def _invalid(result: PointResult, errors: dict[str, str]) -> PointResult:
    return replace(result, status="invalid", errors=errors, obstacle=next(iter(errors.values())))


def _awaiting(result: PointResult, run: Run | None) -> PointResult:
    if run and run.state == Run.State.FAILED:
        return _invalid(result, {"": _("Its Monte Carlo run failed: %(cause)s") % {"cause": run.error}})
    if run and run.is_active:
        return replace(result, status="waiting", obstacle=_("Waiting for its Monte Carlo run."))
    return replace(result, status="waiting", obstacle=_("Its Monte Carlo run has not been started."))


# The grid asks for every row at every save, and all but one are as they were. The arguments are text, because
# decimals that print differently compare as equal.
@lru_cache(maxsize=2048)
def _analysed(
    document: str, cmc: str | None, tolerance: Limits | None, rule: str, guard_factor: str
) -> tuple[Evaluation, StatedResult | None]:
    budget = Budget.from_dict(json.loads(document))
    evaluation = evaluate(budget, ANALYTICAL)
    if evaluation.reported is None:
        return evaluation, None
    return evaluation, _stated(budget, evaluation, cmc, tolerance, rule, guard_factor)


def _stated(
    budget: Budget | dict[str, Any],
    evaluation: Evaluation,
    cmc: str | None,
    tolerance: Limits | None,
    rule: str,
    guard_factor: str,
) -> StatedResult:
    limits = tolerance.interval if tolerance else None
    return state_result(budget, evaluation, None if cmc is None else Decimal(cmc), limits, rule, Decimal(guard_factor))
