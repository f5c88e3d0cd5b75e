"""A budget's result in a row: filled, evaluated, raised to the CMC, judged, and checked for slips."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache
from typing import Any

from calculations.calibration.capabilities import CapabilityRange, largest_cmc
from calculations.calibration.conformity import Interval
from calculations.calibration.nominal_check import Example, Nominal, Supplied, example_of, far_from_nominal
from calculations.calibration.procedures.cells import Address, Cell, Message
from calculations.calibration.procedures.inputs import MonteCarlo
from calculations.calibration.procedures.judging import limits_of
from calculations.calibration.procedures.naming import with_names
from calculations.calibration.procedures.point_budgets import PointBudget
from calculations.calibration.procedures.rows import RowView
from calculations.calibration.procedures.values import Blocked, Number, Obstacles, Series, as_number, working_text
from calculations.calibration.stated_result import Limits, StatedResult
from calculations.calibration.stating import state_result
from calculations.calibration.warnings import about_judged_result, not_yet_reviewed
from calculations.engine import (
    ANALYTICAL,
    Budget,
    BudgetError,
    Evaluation,
    evaluate,
    symbol_key,
    text_of,
)

_PRESCRIBED_METHODS = ("gum", "fixed_k")


@dataclass(frozen=True)
class Terms:
    """What a result takes from outside its row."""

    decision_rule: str
    guard_factor: Decimal
    capabilities: Iterable[CapabilityRange]
    monte_carlo: MonteCarlo


def result_cell(row: RowView, terms: Terms) -> Cell:
    """Raises Blocked. Callers set the precise context."""
    unit = row.unit()
    budget = PointBudget(row, unit)
    obstacles = Obstacles()
    nominal = obstacles.attempt(row.nominal)
    obstacles.attempt(budget.fill_parameters)
    limits, warnings, cmc = None, list[Message](), None
    if not obstacles.found:  # so that a wrong tolerance shows before any reading is taken
        parameters = {name: text_of(amount) for name, amount in budget.parameters.items()}
        limits, warnings = obstacles.attempt(limits_of, row, unit, parameters) or (None, [])
        cmc = obstacles.attempt(_cmc, row, terms, nominal, unit)
    obstacles.attempt(budget.fill_inputs)
    least_U = obstacles.attempt(least_uncertainty, row, unit)
    if obstacles.found:
        blocked = Blocked.together(obstacles.found)
        return replace(blocked_cell(row, blocked), unit=unit, limits=limits, cmc=cmc, warnings=tuple(warnings))

    document = budget.document()
    floor = max(cmc or Decimal(0), least_U or Decimal(0))
    judged_by = _JudgedBy(
        str(floor) if floor else None,
        Limits.of(limits) if limits else None,
        terms.decision_rule,
        str(terms.guard_factor),
    )
    try:
        evaluation, stated = _analysed(json.dumps(document), judged_by)
        if stated is None or stated.needs_trials:
            sampled = terms.monte_carlo(document)
            stated = judged_by.state(document, sampled) if sampled else None
            evaluation = sampled or evaluation
    except BudgetError as error:
        raise budget.blocked_by(error) from None

    warnings += _warnings(budget, nominal, evaluation, stated, limits)
    conformity = stated.conformity if stated else None
    return Cell(
        "ready" if stated else "waiting",
        Decimal(evaluation.estimate_text),
        unit,
        limits=conformity.tolerance.interval if conformity else limits,
        verdict=conformity.verdict if conformity else None,
        stated=stated,
        budget=document,
        evaluation=evaluation,
        cmc=cmc,
        least_U=least_U,
        warnings=tuple(warnings),
    )


def blocked_cell(row: RowView, blocked: Blocked) -> Cell:
    """Only an optional cell may be empty."""
    state = "incomplete" if blocked.state == "empty" and not row.column.optional else blocked.state
    return Cell(state, unit=row.planned.unit, errors=blocked.errors, missing=blocked.missing)


def least_uncertainty(row: RowView, unit: str) -> Decimal | None:
    if not row.column.least_U:
        return None
    with row.blaming():
        return Decimal(working_text(as_number(row.formula("least_U"), "The least U").to(unit, is_size=True)))


def _cmc(row: RowView, terms: Terms, nominal: Nominal | None, unit: str) -> Decimal | None:
    if not row.column.cmc:
        return None
    with row.blaming():
        if nominal is None:
            return largest_cmc(terms.capabilities, None, "", unit)
        return largest_cmc(terms.capabilities, nominal.value, nominal.unit, unit)


@dataclass(frozen=True)
class _JudgedBy:
    """As text, because decimals that print differently compare as equal."""

    floor: str | None
    limits: Limits | None
    rule: str
    guard_factor: str

    def state(self, budget: Budget | dict[str, Any], evaluation: Evaluation) -> StatedResult:
        floor = None if self.floor is None else Decimal(self.floor)
        limits = self.limits.interval if self.limits else None
        return state_result(budget, evaluation, floor, limits, self.rule, Decimal(self.guard_factor))


@lru_cache(maxsize=2048)  # a page may start a new evaluator, and all its points are as they were
def _analysed(document: str, judged_by: _JudgedBy) -> tuple[Evaluation, StatedResult | None]:
    budget = Budget.from_dict(json.loads(document))
    evaluation = evaluate(budget, ANALYTICAL)
    return evaluation, judged_by.state(budget, evaluation) if evaluation.reported else None


@lru_cache(maxsize=128)
def _example(document: str) -> Example | None:
    return example_of(json.loads(document))


def _warnings(
    budget: PointBudget,
    nominal: Nominal | None,
    evaluation: Evaluation,
    stated: StatedResult | None,
    limits: Interval | None,
) -> list[Message]:
    row, found = budget.row, []
    example = _example(json.dumps(budget.example))
    if example and nominal:
        supplied = _supplied(budget)
        for far in far_from_nominal([one for one, _ in supplied.values()], nominal, evaluation, limits, example):
            number = supplied[far.cell][1] if far.cell else Number(Decimal(0))
            found.append(Message(far.code, far.message, number.address or row.address, number.reading, far.values))
    at_limit: Address = row.cell(row.planned.tolerance)[0] if row.planned.tolerance else row.address
    for one in about_judged_result(stated, evaluation.unit, nominal.to(evaluation.unit) if nominal else None):
        found.append(Message(one.code, one.message, at_limit, values=one.values))
    expected = _expected_warnings(row, stated)
    for warning in not_yet_reviewed(evaluation.warnings, example.evaluation.warnings if example else ()):
        if warning.code not in expected:
            found.append(Message(warning.code, warning.message, budget.address_of(warning.field), None, warning.values))
    return [replace(one, message=with_names(one.message, budget.names)) for one in found]


def _expected_warnings(row: RowView, stated: StatedResult | None) -> tuple[str, ...]:
    method = row.plan.procedure.budgets[row.column.budget].get("method")
    if method in _PRESCRIBED_METHODS and not row.column.compare_methods:
        return "method_disagrees", "unchecked"
    # k = 3 is meant to differ from the interval at 95 %, and the result states what it really covers.
    if stated and stated.method == "fixed_k" and stated.U_95 and stated.coverage_probability:
        return ("method_disagrees",)
    return ()


def _supplied(budget: PointBudget) -> dict[str, tuple[Supplied, Number]]:
    """The readings and certified values that went into the budget unchanged, unless their column has its own check."""
    found: dict[str, tuple[Supplied, Number]] = {}
    for target, value in budget.filled.items():
        entry = budget.inputs.get(symbol_key(target))
        for number in value.numbers.values() if isinstance(value, Series) else [value]:
            if entry is None or not isinstance(number, Number) or number.address is None:
                continue
            column = budget.row.plan.named(number.address.table, number.address.column).column
            if column.kind not in ("observed", "standard") or column.near:
                continue
            use = number.cell.standard if number.cell else None
            certified_at = Nominal(use.reference.nominal, use.reference.unit) if use else None
            key, text = str(len(found)), f"{working_text(number.value)} {number.unit}".strip()
            in_unit = number.to(entry.get("unit") or "")
            found[key] = Supplied(key, entry["symbol"], in_unit, text, bool(use), certified_at), number
    return found
