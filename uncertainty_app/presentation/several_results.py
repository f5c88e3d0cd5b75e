"""What a model of several equations adds: its stated results, their correlations, and the intermediate results."""

from decimal import Decimal
from typing import Any

from calculations.engine import Contribution, Evaluation
from uncertainty_app.presentation.numbers import NOTHING, beside, correlation_digits, figure, significant, with_unit


def stated_results(evaluation: Evaluation) -> list[Evaluation]:
    """In the budget's order. A budget of format 1 has one."""
    return list(evaluation.results.values())


def rows_of(evaluation: Evaluation) -> list[Contribution]:
    """Where a budget states several results, each lists only the inputs of its own equations."""
    if not evaluation.correlations or evaluation.depends_on is None:
        return list(evaluation.contributions)
    return [row for row in evaluation.contributions if row.symbol in evaluation.depends_on]


def intermediates_of(evaluation: Evaluation) -> dict[str, Any]:
    rows = [
        {
            "symbol": row.symbol,
            "description": row.description,
            "estimate": with_unit(beside(Decimal(row.estimate_text), row.u), row.unit),
            "u": with_unit(significant(row.u), row.unit) if row.u else NOTHING,
        }
        for row in evaluation.intermediates
    ]
    return {"rows": rows}


def correlations_of(evaluation: Evaluation) -> dict[str, Any]:
    results = stated_results(evaluation)
    if len(results) == 1:
        return {}
    symbols = [result.symbol for result in results]
    return {
        "symbols": symbols,
        "rows": [(result.symbol, [_coefficient(result, other) for other in symbols]) for result in results],
    }


def _coefficient(result: Evaluation, other: str) -> str:
    if other == result.symbol:
        return "1"
    return figure(correlation_digits(result.correlations[other]), grouped=False)
