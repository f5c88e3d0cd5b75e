"""The budget table and the ranking of its contributions."""

import math
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import product
from typing import Any

from django.utils.translation import gettext as _

from calculations.engine import Contribution, Evaluation, FitResult, parse_unit
from uncertainty_app.presentation.names import DISTRIBUTION_NAMES
from uncertainty_app.presentation.numbers import (
    NOTHING,
    beside,
    degrees_of_freedom,
    percentage,
    significant,
    unit_ratio,
    with_unit,
)
from uncertainty_app.presentation.several_results import rows_of

MOST_BARS = 15


def table_of(evaluation: Evaluation) -> dict[str, Any]:
    stated_u, u_from = evaluation.stated_u
    u_trials = stated_u if u_from == "trials" else None
    return {
        "rows": [_row(row, evaluation.unit) for row in rows_of(evaluation)],
        "symbol": evaluation.symbol,
        "unit": evaluation.unit,
        "estimate": with_unit(beside(Decimal(evaluation.estimate_text), evaluation.u), evaluation.unit),
        "u": with_unit(significant(evaluation.u), evaluation.unit),
        "u_second_order": _other_u(evaluation.u_second_order, evaluation),
        "u_trials": _other_u(u_trials, evaluation),
        "has_covariance": _has_covariance(evaluation),
        "dof": degrees_of_freedom(evaluation.dof),
    }


def _other_u(u: float | None, evaluation: Evaluation) -> str:
    """Shown only where it differs from the first-order u."""
    differs = u is not None and abs(u - evaluation.u) > 0.005 * evaluation.u
    return with_unit(significant(u), evaluation.unit) if differs else ""


def _has_covariance(evaluation: Evaluation) -> bool:
    independent = math.hypot(*(row.contribution for row in evaluation.contributions))
    return not math.isclose(independent, evaluation.u, rel_tol=1e-6)


def _unit_of_u(input_unit: str, result_unit: str) -> tuple[str, float]:
    """Readings in mm with a result in µm get their u in µm, and so a sensitivity of 1, as the guides print them."""
    own, result = parse_unit(input_unit), parse_unit(result_unit)
    alike = own.dimension and own.dimension == result.dimension and not own.confuses_turns_with(result)
    if alike and own.factor >= result.factor:
        return result_unit, float(own.factor / result.factor)
    return input_unit, 1.0


def _row(row: Contribution, result_unit: str) -> dict[str, Any]:
    unit, factor = _unit_of_u(row.unit, result_unit)
    return {
        "symbol": row.symbol,
        "description": row.description,
        "estimate": with_unit(beside(Decimal(row.estimate_text), row.u), row.unit),
        "u": with_unit(significant(row.u * factor), unit) if row.u else NOTHING,
        "distribution": DISTRIBUTION_NAMES[row.distribution],
        "sensitivity": with_unit(significant(row.sensitivity / factor, 4, trim=True), unit_ratio(result_unit, unit)),
        "contribution": with_unit(significant(row.contribution), result_unit) if row.u else NOTHING,
        "share": percentage(row.share) if row.u else NOTHING,
        "dof": degrees_of_freedom(row.dof) if row.u else NOTHING,
    }


def _with_whole_fits(evaluation: Evaluation, fits: Sequence[FitResult]) -> list[Contribution]:
    """A curve's coefficients are each large and nearly cancel, so only together do they show what it contributes."""
    rows = list(evaluation.contributions)
    for fit in fits:
        own = [row for row in rows if row.symbol in fit.coefficients and row.contribution]
        if len(own) < 2:
            continue
        places = [fit.coefficients.index(row.symbol) for row in own]
        variance = sum(
            first.contribution * second.contribution * fit.correlations[i][j]
            for (i, first), (j, second) in product(zip(places, own, strict=True), repeat=2)
        )
        whole = replace(
            own[0],
            symbol=fit.name,
            description=fit.description or _("Fitted curve"),
            contribution=math.sqrt(max(variance, 0)),
            share=sum(row.share for row in own),
        )
        rows = [*(row for row in rows if row not in own), whole]
    return rows


def ranking_of(evaluation: Evaluation, fits: Sequence[FitResult] = ()) -> dict[str, Any]:
    """Bars as long as the contributions, largest first. Of several results, only the first has the `fits` itself."""
    rows = _with_whole_fits(evaluation, fits or evaluation.fits)
    ranked = sorted((row for row in rows if row.contribution), key=lambda row: -abs(row.contribution))
    bars = [
        {
            "symbol": row.symbol,
            "description": row.description,
            "length": f"{max(0.3, 100 * abs(row.contribution / ranked[0].contribution)):.1f}",
            "contribution": with_unit(significant(abs(row.contribution)), evaluation.unit),
            "share": percentage(row.share),
        }
        for row in ranked[:MOST_BARS]
    ]
    rest = ranked[MOST_BARS:]
    return {
        "bars": bars,
        "linear": evaluation.linear,
        "described": any(bar["description"] for bar in bars),
        "more": len(rest),
        "more_share": percentage(sum(row.share for row in rest)),
    }
