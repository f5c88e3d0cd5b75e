"""From a budget to its evaluation."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from calculations.engine.errors import BudgetError, BudgetWarning, NotApplicable, quoted
from calculations.engine.methods import METHODS
from calculations.engine.methods.base import Method, MethodContext, Outcome, finite_or_none
from calculations.engine.propagation.measurement import Measurement, correlation_of
from calculations.engine.propagation.sampling.runner import part_of
from calculations.engine.results.checked_budget import Budget
from calculations.engine.results.comparison import Comparison
from calculations.engine.results.evaluation import Contribution, Evaluation, MethodResult, Reported
from calculations.engine.results.gum_note import gum_note
from calculations.engine.results.intermediates import intermediates, unused_equations
from calculations.engine.results.statement import state
from calculations.engine.units.numbers import plain_text, precise
from calculations.engine.units.rounding import half_unit, round_uncertainty

# Their usual shares of the time, for the progress bar.
_EFFORT = {"monte_carlo": 9, "pn_sampled": 1}


@precise
def evaluate(
    budget: Budget | Mapping[str, Any],
    methods: Sequence[str] | None = None,
    *,
    progress: Callable[[float], None] | None = None,
    threads: int | None = None,
) -> Evaluation:
    """Evaluate a budget by all the methods, or by those named. Raises BudgetError.

    `progress` is called on the caller's thread with a share from 0 to 1, and may raise Cancelled to stop the run.
    The numbers do not depend on `threads`.
    """
    budget = Budget.of(budget)
    names = _names(methods)
    budgets = [budget.for_result(measurement.symbol) for measurement in budget.measurements]
    for each in budgets:
        with _naming(each):
            _require_uncertainty(each.measurement)
    evaluations = []
    for comparison in _run(budgets, names, progress or (lambda _: None), threads):
        with _naming(comparison.budget):
            evaluations.append(_evaluation(comparison, names))
    first, *others = _with_sampled_correlations(evaluations)
    return replace(
        first,
        notes=(*(first.notes or ()), *unused_equations(budget.resolved)),
        intermediates=tuple(intermediates(budget.resolved)),
        fits=tuple(fit.curve.result() for fit in budget.resolved.fits),
        others=tuple(others),
    )


def _with_sampled_correlations(evaluations: Sequence[Evaluation]) -> Iterator[Evaluation]:
    """Where a result's u comes from the trials, so do its correlations: the two make its covariances."""
    from_trials = {each.symbol for each in evaluations if each.stated_u[1] == "trials"}
    for each in evaluations:
        correlations = dict(each.correlations)
        for other in correlations:
            if from_trials & {each.symbol, other}:
                correlations[other] = each.methods["monte_carlo"].details.get("correlations", {}).get(other)
        yield replace(each, correlations=correlations)


@contextmanager
def _naming(budget: Budget) -> Iterator[None]:
    """An error names the equation of the budget's first result."""
    try:
        yield
    except BudgetError as error:
        raise budget.measurement.output.error(error) from None


def _evaluation(comparison: Comparison, names: list[str]) -> Evaluation:
    budget, measurement = comparison.budget, comparison.measurement
    results = {name: comparison.result(name) for name in names}
    chosen = comparison.chosen()
    own_warnings = (*_nonlinearity(comparison), *_method_warnings(comparison, chosen, results))
    return Evaluation(
        symbol=measurement.symbol,
        estimate=float(measurement.estimate) or 0.0,
        estimate_text=plain_text(measurement.estimate),
        unit=budget.unit,
        u=measurement.u,
        u_second_order=finite_or_none(measurement.second_order[0]),
        dof=finite_or_none(measurement.dof),
        coverage_probability=budget.coverage_probability,
        rounding=budget.rounding,
        linear=measurement.linear,
        contributions=tuple(_contributions(measurement)),
        reference=comparison.reference,
        methods=results,
        reported=_reported(comparison, chosen, results[chosen]) if chosen else None,
        warnings=(*measurement.warnings, *map(measurement.output.warning, own_warnings)),
        notes=tuple(gum_note(comparison, chosen)) if chosen else (),
        description=measurement.output.description,
        correlations={
            other.symbol: correlation_of(measurement, other, budget.resolved.groups)
            for other in budget.measurements[1:]
        },
        depends_on=tuple(q.symbol for q in measurement.quantities if q.key in measurement.graph.leaves),
    )


def method_context(budget: Budget) -> MethodContext:
    """What `METHODS[name].run` takes."""
    return MethodContext(
        budget.measurement,
        budget.coverage_probability,
        budget.k,
        budget.second_order,
        budget.monte_carlo,
        groups=budget.resolved.groups,
    )


def _names(methods: Sequence[str] | None) -> list[str]:
    if methods is None:
        return list(METHODS)
    wanted = [methods] if isinstance(methods, str) else list(methods)
    for name in wanted:
        if name not in METHODS:
            message = f"{quoted(name)} is not a known method. Use {', '.join(METHODS)}."
            raise BudgetError("method", message, code="unknown_choice", choices=list(METHODS))
    return [name for name in METHODS if name in wanted]


def _require_uncertainty(measurement: Measurement) -> None:
    """No measurement has U = 0, so no such statement is ever made."""
    if measurement.linear and not measurement.u:
        own = measurement.quantities
        if measurement.output.equation and not measurement.output.equation.is_alone:
            own = [q for q in own if q.key in measurement.graph.leaves]
        uncertain = [q.symbol for q in own if q.u]
        if uncertain:
            cause = f"the uncertainty of {', '.join(uncertain[:5])} cancels or does not reach the result"
        elif own:
            cause = f"no input has any ({', '.join(q.symbol for q in own[:5])})"
        else:
            cause = "it uses no input"
        message = f"The result has zero uncertainty: {cause}. Add what limits the measurement, such as the resolution."
        raise BudgetError("inputs", message, code="zero_uncertainty")


def _run(
    budgets: Sequence[Budget], names: list[str], progress: Callable[[float], None], threads: int | None
) -> list[Comparison]:
    """`budgets` are one budget, with each of its results first."""
    outcomes: list[dict[str, Outcome]] = [{} for _ in budgets]
    inapplicable: list[dict[str, NotApplicable]] = [{} for _ in budgets]
    comparisons = list(map(Comparison, budgets, outcomes, inapplicable))
    total, done = sum(_EFFORT.get(name, 0) for name in names) or 1, 0
    contexts = [replace(method_context(budget), threads=threads) for budget in budgets]
    progress(0.0)
    for name in names:
        start, done = done, done + _EFFORT.get(name, 0)
        own_progress = part_of(progress, start / total, done / total)
        for index, outcome in enumerate(_outcomes(METHODS[name], contexts, own_progress)):
            if isinstance(outcome, Outcome):
                outcomes[index][name] = outcome
                continue
            inapplicable[index][name] = outcome
            if name == budgets[index].method:  # refuse before any sampling
                with _naming(budgets[index]):
                    comparisons[index].chosen()
    progress(1.0)
    return comparisons


def _outcomes(
    method: Method, contexts: Sequence[MethodContext], progress: Callable[[float], None]
) -> Iterator[Outcome | NotApplicable]:
    if method.run_together:
        yield from method.run_together([replace(context, progress=progress) for context in contexts])
        return
    for index, context in enumerate(contexts):
        own_progress = part_of(progress, index / len(contexts), (index + 1) / len(contexts))
        try:
            yield method.run(replace(context, progress=own_progress))
        except NotApplicable as error:
            yield error


def _contributions(measurement: Measurement) -> Iterator[Contribution]:
    for quantity in measurement.quantities:
        yield Contribution(
            symbol=quantity.symbol,
            description=quantity.typed.description,
            unit=quantity.typed.unit,
            distribution=quantity.distribution,
            estimate=float(quantity.estimate) or 0.0,
            estimate_text=plain_text(quantity.estimate),
            u=float(quantity.u) or 0.0,
            dof=finite_or_none(quantity.dof),
            sensitivity=float(measurement.sensitivities[quantity.key]) or 0.0,
            contribution=measurement.contributions[quantity.key],
            share=measurement.shares.get(quantity.key, 0.0),
        )


def _reported(comparison: Comparison, name: str, result: MethodResult) -> Reported:
    budget, measurement, outcome = comparison.budget, comparison.measurement, comparison.outcomes[name]
    # A linear model of symmetric inputs is symmetric. In any other, a shift within the trials' noise proves nothing.
    surely_symmetric = measurement.has_one_central_peak or (
        measurement.linear and budget.monte_carlo.interval == "symmetric"
    )
    precision = half_unit(round_uncertainty(outcome.U, budget.rounding))
    symmetric = surely_symmetric or outcome.is_centred or abs(outcome.middle) <= precision
    distribution = outcome.distribution
    keeps_its_shape = measurement.linear or result.agrees or comparison.is_confirmed(name)
    if distribution in ("normal", "rectangular", "trapezoidal") and not keeps_its_shape:
        distribution = "approximation"
    return state(
        method=name,
        distribution=distribution,
        symbol=measurement.symbol,
        unit=budget.unit,
        estimate=measurement.estimate,
        U=outcome.U,
        k=outcome.k,
        u_from=outcome.u_from,
        offsets=None if symmetric else (outcome.middle - outcome.U, outcome.middle + outcome.U),
        probability=budget.coverage_probability,
        rounding=budget.rounding,
    )


def _nonlinearity(comparison: Comparison) -> Iterator[BudgetWarning]:
    """Most products and quotients are nonlinear in name only: warn where it changes the result."""
    measurement = comparison.measurement
    if measurement.linear:
        return
    u, (u_second, shift) = measurement.u, measurement.second_order
    sampled, linearised = comparison.outcomes.get("monte_carlo"), comparison.outcomes.get("convolution")
    first_order = linearised or comparison.outcomes.get("gum")
    unprinted = half_unit(round_uncertainty(first_order.U, comparison.budget.rounding)) if first_order else 0.0
    if measurement.slopes.kink:
        cause = f"{measurement.slopes.kink} has no derivative at the estimates, so the sensitivities and u mean little"
    elif not u:
        cause = "it is flat at the estimates, so the first-order u is zero although the result is uncertain"
    elif not abs(u_second - u) <= 0.005 * u:
        cause = "second-order terms change u" + (f" by {100 * (u_second / u - 1):+.1f} %" if u_second > 0 else "")
    elif abs(shift) > max(0.02 * u, unprinted):
        cause = "its curvature moves the mean away from the estimate"
    elif sampled and _differ(sampled, linearised or sampled):
        cause = "its trials give another interval than its linearisation"
    else:
        return
    yield BudgetWarning("nonlinear", f"The model is not linear: {cause}. Monte Carlo is the reference.", "model")


def _differ(sampled: Outcome, linearised: Outcome) -> bool:
    noise = 4 * sampled.details["se_U"]
    return not sampled.is_centred or bool(abs(sampled.U - linearised.U) > half_unit(sampled.U) + noise)


def _method_warnings(
    comparison: Comparison, chosen: str | None, results: Mapping[str, MethodResult]
) -> Iterator[BudgetWarning]:
    for name, outcome in comparison.outcomes.items():
        if name == chosen:
            yield from outcome.warnings
        elif name == comparison.reference:
            # Trials that only check another method's U need not settle its second digit.
            is_enough = chosen and 3 * outcome.details.get("se_U", 0) <= 0.05 * outcome.U
            yield from (warning for warning in outcome.warnings if not (is_enough and warning.code == "few_trials"))
    if chosen is None:
        return
    label, reference = METHODS[chosen].label, METHODS[comparison.reference].label
    result = results[chosen]
    if result.agrees is False and not comparison.is_confirmed(chosen):
        message = (
            f"{label} does not agree with the reference, {reference}, to the printed digit: its U differs by "
            f"{100 * (result.deviation or 0):+.1f} %, and an end of its interval by "
            f"{max(result.d_low or 0, result.d_high or 0):.2g} {comparison.budget.unit}"
        )
        yield BudgetWarning(
            "method_disagrees",
            f"{message.strip()}. The automatic method reports one that agrees.",
            "method",
            {"method": chosen},
        )
    if error := comparison.inapplicable.get(comparison.reference):
        message = f"{label} could not be checked against {reference}. {error}"
        yield BudgetWarning("unchecked", message, error.field, {"method": chosen})
    if abs(float(comparison.measurement.estimate)) > 1e13 * comparison.outcomes[chosen].U:
        message = (
            "U is too small beside the estimate for double precision. The printed result is exact, but a program "
            "should read estimate_text, low_offset and high_offset, not estimate, low and high."
        )
        yield BudgetWarning("precision", message, "model")
