"""The result in one line, or what can be said of it while it waits for Monte Carlo."""

import re
from decimal import Decimal
from typing import Any

from calculations.engine import Evaluation, MethodResult, Reported, percent, round_uncertainty
from uncertainty_app.presentation.names import method_name
from uncertainty_app.presentation.numbers import beside, decimal_text, statement_line, with_unit


def statement_of(evaluation: Evaluation) -> dict[str, Any]:
    context: dict[str, Any] = {"symbol": evaluation.symbol, "description": evaluation.description}
    if reported := evaluation.reported:
        return context | {
            "text": stated_text(evaluation, reported),
            "k": reported.k,
            # A fixed k covers what it covers, whatever probability the budget names.
            "p": "" if reported.method == "fixed_k" else percent(evaluation.coverage_probability),
            "method": method_name(reported.method),
        }
    U = linearised.U if (linearised := provisional(evaluation)) else None
    return context | {
        "is_linear": evaluation.linear,
        "estimate": with_unit(beside(Decimal(evaluation.estimate_text), U or 0, 2), evaluation.unit),
        "provisional_U": with_unit(decimal_text(round_uncertainty(U)), evaluation.unit) if U else "",
    }


def provisional(evaluation: Evaluation) -> MethodResult | None:
    """The best result that needs no sampling."""
    results = (evaluation.methods.get(name) for name in ("convolution", "gum"))
    return next((result for result in results if result and result.applies), None)


def stated_text(evaluation: Evaluation, reported: Reported) -> str:
    """What follows the symbol, with true minus signs."""
    text = statement_line(reported, evaluation.unit).removeprefix(evaluation.symbol)
    return re.sub(r"(?<=[ (\[])-(?=\d)", "−", text)
