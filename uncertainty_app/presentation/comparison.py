"""The methods side by side, under one verdict."""

import math
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from calculations.engine import MAIN_METHODS, METHODS, Evaluation, MethodResult, half_unit, precise
from uncertainty_app.presentation.names import method_name
from uncertainty_app.presentation.numbers import NOTHING, beside, percentage, significant, with_unit
from uncertainty_app.presentation.typesetting import about


def comparison_of(evaluation: Evaluation) -> dict[str, Any]:
    chosen = evaluation.reported.method if evaluation.reported else ""
    rows = {name: _row(name, evaluation) | {"is_reported": name == chosen} for name in METHODS}
    reference = evaluation.methods.get(evaluation.reference)
    trials_u = _u_of_the_trials(evaluation)
    tone, verdict = _verdict(evaluation)
    return {
        "tone": tone,
        "verdict": verdict,
        "trials_u": with_unit(significant(trials_u), evaluation.unit) if trials_u else "",
        "has_confirmed": any(row.get("confirmed") and not row["agrees"] for row in rows.values()),
        "aside": _fixed_k_coverage(evaluation),
        "main": [row for name, row in rows.items() if name in (*MAIN_METHODS, chosen)],
        "others": [row for name, row in rows.items() if name not in (*MAIN_METHODS, chosen)],
        "tolerance": _amount(half_unit(reference.U), evaluation) if reference and reference.U else "",
        "delta": _amount(reference.delta, evaluation) if reference else "",
    }


def _u_of_the_trials(evaluation: Evaluation) -> float | None:
    """Their standard deviation, where Monte Carlo's k multiplies that and not the u of the table."""
    trials = evaluation.methods.get("monte_carlo")
    if not (trials and trials.U and trials.k):
        return None
    u = trials.U / trials.k
    return None if math.isclose(u, evaluation.u) else u


def _amount(size: float | None, evaluation: Evaluation) -> str:
    return with_unit(significant(size, 1), evaluation.unit)


def _verdict(evaluation: Evaluation) -> tuple[str, str]:
    names = {"reference": method_name(evaluation.reference)}
    reference = evaluation.methods.get(evaluation.reference)
    if reference and not reference.applies:
        return "bad", _("Not checked: the reference (%(reference)s) cannot serve this budget.") % names
    if not evaluation.reported:
        return "waiting", _("The result to report needs a Monte Carlo run.")
    name = evaluation.reported.method
    result = evaluation.methods[name]
    names |= {"method": method_name(name), "deviation": percentage(result.deviation, signed=True)}
    if name == evaluation.reference:
        return "good", _("The stated U comes from the reference itself (%(reference)s).") % names
    if result.agrees is None:
        return "waiting", _(
            "%(method)s is not checked yet: the reference for this budget is a Monte Carlo run."
        ) % names
    if result.agrees:
        # Not "to the printed digit": 0.6056 and 0.6038 agree, and round to 0.61 and 0.60.
        verdict = _("%(method)s agrees with the reference (%(reference)s) within half of the last printed digit.")
        return "good", verdict % names
    if result.details.get("confirmed"):
        verdict = _("Monte Carlo confirms the U of %(method)s, and its interval is centred closely enough to state ±U.")
        return "good", verdict % names
    return "bad", _("%(method)s does not agree with the reference (%(reference)s): U differs by %(deviation)s.") % names


def _fixed_k_coverage(evaluation: Evaluation) -> str:
    fixed = evaluation.methods.get("fixed_k")
    if not fixed or fixed.details.get("coverage") is None:
        return ""
    # Trials do not support a second decimal, except far out in the tails.
    decimals = 1 if fixed.coverage < 0.99 else 2
    figures = {"k": significant(fixed.k, 4, trim=True), "coverage": percentage(min(fixed.coverage, 0.9999), decimals)}
    if fixed.coverage > 0.9999:
        return _("A fixed k = %(k)s covers more than %(coverage)s.") % figures
    return _("A fixed k = %(k)s covers %(coverage)s.") % figures


def _row(name: str, evaluation: Evaluation) -> dict[str, Any]:
    row: dict[str, Any] = {"label": method_name(name), "is_reference": name == evaluation.reference}
    result = evaluation.methods.get(name)
    if result is None:
        return row | {"reason": _("No finished run yet.")}
    if not result.applies:
        return row | {"reason": about(result.reason, evaluation)}
    is_linearised = name == "convolution" and not evaluation.linear
    return row | {
        "U": with_unit(significant(result.U, 4), evaluation.unit),
        "k": NOTHING if result.k is None else significant(result.k, 4),
        "interval": interval_text(evaluation, result),
        "deviation": percentage(result.deviation, signed=True),
        "agrees": result.agrees,
        "confirmed": result.details.get("confirmed"),
        "validated": result.validated,
        "note": _("of the linearised model") if is_linearised else result.details.get("note", ""),
    }


@precise
def interval_text(evaluation: Evaluation, result: MethodResult) -> str:
    estimate = Decimal(evaluation.estimate_text)
    ends = (estimate + Decimal(offset or 0) for offset in (result.low_offset, result.high_offset))
    return "[{}, {}]".format(*(beside(end, result.U or 0) for end in ends))
