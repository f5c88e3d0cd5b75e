"""The plot of a budget's results, with their uncertainty bars and tolerance limits. It draws the printed figures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from calculations.calibration import convert_nominal
from calculations.engine import BudgetError, Notation, choose_notation
from uncertainty_app.certificates import sentences
from uncertainty_app.certificates.content import Point, Section
from uncertainty_app.presentation.charts import RED, Axis, Chart
from uncertainty_app.presentation.numbers import figure, in_notation, over_unit

_NAVY, _GREY = "#1d3a5f", "#6b6b6b"
_MOST_LABELS = 16


@dataclass(frozen=True)
class Plot:
    chart: SafeString
    explanation: str


@dataclass(frozen=True)
class _Scale:
    """How a point's figures become heights: less its origin, over its step."""

    name: str
    explanation: str
    origins: dict[int, Decimal]
    steps: dict[int, Decimal]

    def height(self, point: Point, value: Decimal | str) -> float:
        return float((Decimal(value) - self.origins.get(id(point), 0)) / self.steps[id(point)])


def plot(section: Section, *, adjusted: bool) -> Plot:
    scale = _scale(section)
    x_axis, places = _place_along(section)
    chart = Chart(section.title, x_axis, _y_axis(section, scale), width=640, height=235)
    # Two stages stand a little apart, so that their bars do not hide each other.
    apart = 0.006 * (x_axis.high - x_axis.low) if len(section.stages) > 1 else 0
    _draw_tolerance(chart, section, places, scale)
    for stage, points in section.stages.items():
        superseded = adjusted and stage == "as_found"
        colour, shift = (_GREY, -apart) if superseded else (_NAVY, apart)
        label = sentences.stage_name(stage) if adjusted else _("Result")
        along = [places[id(point)] + shift for point in points]
        lows = [scale.height(point, point.low) for point in points]
        highs = [scale.height(point, point.high) for point in points]
        estimates = [scale.height(point, point.estimate) for point in points]
        chart.error_bars(along, lows, highs, colour=colour)
        chart.points(along, estimates, label=label, colour=colour, hollow=superseded)
    return Plot(chart.render(), scale.explanation)


def _y_axis(section: Section, scale: _Scale) -> Axis:
    heights = []
    for point in section.points:
        values = [point.estimate, point.low, point.high, _limit(point, "lower"), _limit(point, "upper")]
        heights += [scale.height(point, value) for value in values if value]
    return Axis.around(scale.name, heights, margin=0.1)


def _limit(point: Point, end: str) -> str | None:
    return getattr(point.conformity.tolerance, end) if point.conformity else None


def _nominals_in(unit: str, points: Sequence[Point]) -> list[Decimal] | None:
    try:
        values = [convert_nominal(Decimal(p.nominal.value), p.nominal.unit, unit) for p in points if p.nominal]
    except BudgetError:
        return None
    return values if len(values) == len(points) else None


def _scale(section: Section) -> _Scale:
    """Errors are drawn as they are, and values such as a weight's mass less their nominal.

    Where the tolerances differ so much that the narrow ones would vanish, each point is drawn against its own.
    """
    points = section.points
    tolerances = [point.conformity.tolerance for point in points if point.conformity]
    ends = [(Decimal(limits.lower), Decimal(limits.upper)) for limits in tolerances if limits.lower and limits.upper]
    spans = [upper - lower for lower, upper in ends]
    if len(ends) == len(points) and max(spans) > 20 * min(spans):
        return _Scale(
            over_unit(_("Share of tolerance"), "%"),
            _("Each result is drawn against its own tolerance, whose limits stand at ±100 %."),
            {id(point): (lower + upper) / 2 for point, (lower, upper) in zip(points, ends, strict=True)},
            {id(point): span / 200 for point, span in zip(points, spans, strict=True)},
        )
    steps = dict.fromkeys(map(id, points), Decimal(1).scaleb(section.notation.shift))
    if nominals := _nominals_in(section.unit, points):
        estimates = [Decimal(point.estimate) for point in points]
        if sum(abs(y - nominal) for y, nominal in zip(estimates, nominals, strict=True)) < sum(map(abs, estimates)) / 2:
            return _Scale(
                over_unit(_("Deviation from nominal"), section.notation),
                _("Each result is drawn less its nominal value."),
                dict(zip(map(id, points), nominals, strict=True)),
                steps,
            )
    name = _("Result") if "_" in section.symbol else _("Result") + f" {section.symbol}"  # an axis has no subscripts
    return _Scale(over_unit(name, section.notation), "", {}, steps)


def _place_along(section: Section) -> tuple[Axis, dict[int, float]]:
    """By nominal value; evenly where decades would crowd them; by row number where a nominal is missing or repeats."""
    stages = section.stages.values()
    unit = next((point.nominal.unit for point in section.points if point.nominal), "")
    nominals = _nominals_in(unit, section.points)
    values = {id(point): value for point, value in zip(section.points, nominals or (), strict=False)}
    if not values or any(len({values[id(point)] for point in points}) < len(points) for points in stages):
        longest = max(map(len, stages))
        marks = [(row, str(row)) for row in range(1, longest + 1, math.ceil(longest / _MOST_LABELS))]
        rows = {id(point): float(row) for points in stages for row, point in enumerate(points, start=1)}
        return Axis.around(_("Row number"), rows.values(), marks=marks), rows

    ordered = sorted(set(values.values()))
    gaps = [right - left for left, right in pairwise(ordered)]
    if len(ordered) <= _MOST_LABELS and (not gaps or min(gaps) < sum(gaps) / 25):
        return _even_axis(ordered, unit), {key: ordered.index(value) for key, value in values.items()}
    notation = choose_notation(ordered, [(ordered[-1] - ordered[0]) / 10], unit)
    places = {key: float(value.scaleb(-notation.shift)) for key, value in values.items()}
    return Axis.around(over_unit(_("Nominal value"), notation), places.values()), places


def _even_axis(nominals: Sequence[Decimal], unit: str) -> Axis:
    """No one prefix suits several decades, so where any nominal needs one, each is written with its own unit."""
    name = _("Nominal value")
    notations = [_own_notation(nominal, unit) for nominal in nominals]
    texts = [f"{nominal.normalize():f}" for nominal in nominals]
    if any(notation.shift for notation in notations):
        labels = list(map(in_notation, notations, texts))
    else:
        name, labels = over_unit(name, unit), list(map(figure, texts))
    return Axis.around(name, range(len(labels)), marks=list(enumerate(labels)))


def _own_notation(nominal: Decimal, unit: str) -> Notation:
    last_place = int(nominal.normalize().as_tuple().exponent)
    return choose_notation([nominal], [Decimal(1).scaleb(last_place - 1)], unit)


def _draw_tolerance(chart: Chart, section: Section, places: dict[int, float], scale: _Scale) -> None:
    """Each limit reaches halfway to its neighbours: it is known at the points only, so no slope is drawn."""
    centres = sorted(set(places.values()))
    edges = [chart.x.low, *((left + right) / 2 for left, right in pairwise(centres)), chart.x.high]
    along = [edge for pair in pairwise(edges) for edge in pair]
    label = _("Tolerance limits")
    for end in ("lower", "upper"):
        drawn: list[dict[float, float]] = []
        for points in section.stages.values():
            limits = {
                places[id(point)]: scale.height(point, limit) for point in points if (limit := _limit(point, end))
            }
            if limits and not any(limits.items() <= earlier.items() for earlier in drawn):
                heights = [limits.get(centre, math.nan) for centre in centres for _edge in range(2)]
                chart.line(along, heights, label=label, colour=RED, dashed=True, width=1)
                drawn.append(limits)
                label = ""
