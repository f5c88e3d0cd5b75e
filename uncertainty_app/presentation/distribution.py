"""The result's density and distribution function: the exact and P*N curves over the Monte Carlo trials."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from calculations.engine import Budget, Evaluation, exact_curve, pn_curve
from uncertainty_app.presentation.charts import ACCENT, GREY, ORANGE, SHADE, Axis, Chart
from uncertainty_app.presentation.numbers import beside, over_unit

_POINTS = 200


def distribution_charts_of(document: Budget | Mapping[str, Any], evaluation: Evaluation, width: int) -> list[Chart]:
    """Nothing, while neither a curve nor trials exist."""
    budget = Budget.of(document).for_result(evaluation.symbol)
    candidates = ((_("Exact"), ACCENT, exact_curve(budget)), ("P*N", ORANGE, pn_curve(budget)))
    curves = [(label, colour, curve.centred) for label, colour, curve in candidates if curve]
    trials = evaluation.methods.get("monte_carlo")
    histogram = trials.details.get("histogram") if trials else None
    stated = evaluation.methods[evaluation.reported.method] if evaluation.reported else None
    ends = [stated.low_offset or 0.0, stated.high_offset or 0.0] if stated else []

    if histogram:
        low, high = histogram["offsets"][0], histogram["offsets"][-1]
    elif curves:
        curve = curves[0][2]
        high = min(curve.half_width(0.9995)[0], 2 * curve.half_width(max(0.9, evaluation.coverage_probability))[0])
        low = -high
    else:
        return []
    low, high = min([low, *ends]), max([high, *ends])
    margin = (high - low) / 20
    offsets = np.linspace(low - margin, high + margin, _POINTS)
    origin, label = _origin(evaluation, high - low)
    x = origin + offsets
    x_axis = Axis(label, float(x[0]), float(x[-1]))

    densities = [curve.pdf(offsets) for _label, _colour, curve in curves]
    # The spikes of a U-shaped density would flatten all the rest.
    peaks = [min(values.max(), 6 * values[np.abs(offsets).argmin()]) for values in densities]
    peak = max([*peaks, *(histogram["density"] if histogram else ())])
    density = Chart(_("Probability density"), x_axis, Axis(_("density"), 0, 1.08 * peak, marks=()), width=width)
    function = Chart(_("Distribution function"), x_axis, Axis(_("probability"), 0, 1), width=width)

    if ends:
        for chart in (density, function):
            chart.band(origin + ends[0], origin + ends[1], label=_("Stated coverage interval"))
    if trials and histogram:
        density.bars(origin + np.array(histogram["offsets"]), histogram["density"], label=_("Monte Carlo"))
        steps = trials.distribution_function
        below = np.interp(offsets, steps["offsets"], steps["probabilities"])
        function.line(x, below, label=_("Monte Carlo"), colour=SHADE if curves else GREY, width=6 if curves else 2)
    for (label, colour, curve), values in zip(curves, densities, strict=True):
        density.line(x, values, label=label, colour=colour, dashed=colour == ORANGE)
        function.line(x, curve.cdf(offsets), label=label, colour=colour, dashed=colour == ORANGE)
    for end in ends:
        density.upright(origin + end)
        function.upright(origin + end)
    return [density, function]


def _origin(evaluation: Evaluation, width: float) -> tuple[float, str]:
    """Where the estimate lies on the axis, and the axis' label. A large estimate is taken out of the marks."""
    if abs(evaluation.estimate) < 1000 * width:
        return evaluation.estimate, over_unit(evaluation.symbol, evaluation.unit)
    estimate = beside(Decimal(evaluation.estimate_text).copy_abs(), width, 4)
    sign = "−" if evaluation.estimate > 0 else "+"
    return 0.0, over_unit(f"({evaluation.symbol} {sign} {estimate})", evaluation.unit)
