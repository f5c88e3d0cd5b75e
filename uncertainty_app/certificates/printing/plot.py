"""The plot of a table's results, with their uncertainty bars and tolerance limits. It draws the printed figures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from calculations.calibration import Nominal, Stage, StatedResult
from calculations.engine import BudgetError, Notation, choose_notation, convert
from uncertainty_app.certificates import sentences
from uncertainty_app.certificates.content import Entry, StatedColumn, StatedTable
from uncertainty_app.presentation.charts import BLUE, ORANGE, PURPLE, RED, Axis, Chart
from uncertainty_app.presentation.numbers import figure, in_notation, over_unit

_NAVY, _GREY = "#1d3a5f", "#6b6b6b"
_COLOURS = (_NAVY, ORANGE, BLUE, PURPLE)
_MOST_LABELS = 16


@dataclass(frozen=True)
class Plot:
    chart: SafeString
    explanation: str
    is_symmetric: bool


@dataclass(frozen=True)
class _Point:
    """A row's result, and the entry that places it."""

    nominal: Entry | None
    result: StatedResult
    unit: str

    def limit(self, end: str) -> str | None:
        return getattr(self.result.conformity.tolerance, end) if self.result.conformity else None

    def nominal_in(self, unit: str) -> Decimal | None:
        if self.nominal is None or len(self.nominal.values) != 1:
            return None
        return Nominal(Decimal(self.nominal.values[0]), self.nominal.unit).exactly_in(unit)


@dataclass(frozen=True)
class _Scale:
    """How a point's figures become heights: less its origin, over its step."""

    name: str
    explanation: str
    origins: dict[int, Decimal]
    steps: dict[int, Decimal]

    def height(self, point: _Point, value: Decimal | str) -> float:
        return float((Decimal(value) - self.origins.get(id(point), 0)) / self.steps[id(point)])


def plot(table: StatedTable, *, adjusted: bool) -> Plot | None:
    """None for a single point, and where the results have no common scale."""
    column = next((one for one in table.columns if one.name == table.plotted), None)
    if column is None:
        return None
    drawn = _judged_errors(table, column) or [column]
    series = {
        (stage, place): found
        for stage in table.stages
        for place, one in enumerate(drawn)
        if (found := _points(table, one, stage))
    }
    points = [point for found in series.values() for point in found]
    if len(points) <= len(drawn):
        return None
    scale = _scale(column if drawn == [column] else column.model_copy(update={"heading": _("Error")}), points)
    if scale is None:
        return None
    x_axis, places = _place_along(points, list(series.values()), _nominal_column(table))
    chart = Chart(table.title, x_axis, _y_axis(points, scale), width=640, height=235)
    _draw_tolerance(chart, list(series.values()), places, scale)
    for number, ((stage, place), found) in enumerate(series.items()):
        superseded = adjusted and stage == "as_found"
        colour = _GREY if superseded and len(drawn) == 1 else _COLOURS[place]
        names = [] if drawn == [column] else [drawn[place].heading]
        if adjusted:
            names.append(sentences.stage_name(stage))
        # The series stand a little apart, so that their bars do not hide each other.
        shift = 0.006 * (x_axis.high - x_axis.low) * (2 * number + 1 - len(series))
        along = [places[id(point)] + shift for point in found]
        lows = [scale.height(point, point.result.low) for point in found]
        highs = [scale.height(point, point.result.high) for point in found]
        estimates = [scale.height(point, point.result.estimate) for point in found]
        chart.error_bars(along, lows, highs, colour=colour)
        chart.points(along, estimates, label=" · ".join(names) or _("Result"), colour=colour, hollow=superseded)
    return Plot(chart.render(), scale.explanation, all(point.result.symmetric for point in points))


def _judged_errors(table: StatedTable, plotted: StatedColumn) -> list[StatedColumn]:
    """What is drawn in place of an error that has no limits of its own, such as the errors rising and falling."""

    def points_of(column: StatedColumn) -> list[_Point]:
        return [point for stage in table.stages for point in _points(table, column, stage)]

    judged = [one for one in table.columns if any(point.result.conformity for point in points_of(one))]
    units = {point.unit for point in points_of(plotted)}
    if plotted.role != "error" or plotted in judged:
        return []
    return [one for one in judged if {point.unit for point in points_of(one)} == units][: len(_COLOURS)]


def _nominal_column(table: StatedTable) -> StatedColumn | None:
    by_role = {column.role: column for column in reversed(table.columns)}
    return by_role.get("nominal") or by_role.get("reference")


def _points(table: StatedTable, column: StatedColumn, stage: Stage) -> list[_Point]:
    nominal = _nominal_column(table)
    return [
        _Point(row.entries.get(nominal.name) if nominal else None, entry.stated, entry.unit)
        for row in table.rows
        if row.stage == stage and (entry := row.entries.get(column.name)) and entry.stated
    ]


def _y_axis(points: Sequence[_Point], scale: _Scale) -> Axis:
    heights = []
    for point in points:
        result = point.result
        values = [result.estimate, result.low, result.high, point.limit("lower"), point.limit("upper")]
        heights += [scale.height(point, value) for value in values if value]
    return Axis.around(scale.name, heights, margin=0.1)


def _scale(column: StatedColumn, points: Sequence[_Point]) -> _Scale | None:
    """Errors are drawn as they are, and values such as a weight's mass less their nominal.

    Where the tolerances differ in kind, or so much that the narrow ones would vanish, each point is drawn against
    its own.
    """
    unit = points[0].unit
    try:
        sizes = [convert(Decimal(1), point.unit, unit) for point in points]
    except BudgetError:
        sizes = []
    limits = [(point.limit("lower"), point.limit("upper")) for point in points]
    ends = [(Decimal(lower), Decimal(upper)) for lower, upper in limits if lower and upper]
    spans = [upper - lower for lower, upper in ends]
    if len(ends) == len(points) and min(spans) > 0:
        compared = [span * size for span, size in zip(spans, sizes, strict=False)]
        if not sizes or max(compared) > 20 * min(compared):
            return _Scale(
                over_unit(_("Share of tolerance"), "%"),
                _("Each result is drawn against its own tolerance, whose limits stand at ±100 %."),
                {id(point): (lower + upper) / 2 for point, (lower, upper) in zip(points, ends, strict=True)},
                {id(point): span / 200 for point, span in zip(points, spans, strict=True)},
            )
    if not sizes:
        return None
    name, explanation, origins = column.heading, "", {}
    nominals = {id(point): nominal for point in points if (nominal := point.nominal_in(point.unit)) is not None}
    if column.role == "value" and len(nominals) == len(points):
        name, explanation, origins = (
            _("Deviation from nominal"),
            _("Each result is drawn less its nominal value."),
            nominals,
        )
    heights = [
        (Decimal(point.result.estimate) - origins.get(id(point), 0)) * size
        for point, size in zip(points, sizes, strict=True)
    ]
    notation = choose_notation(
        heights, [Decimal(one.result.U) * size for one, size in zip(points, sizes, strict=True)], unit
    )
    steps = {id(point): Decimal(1).scaleb(notation.shift) / size for point, size in zip(points, sizes, strict=True)}
    return _Scale(over_unit(name, notation), explanation, origins, steps)


def _place_along(
    points: Sequence[_Point], stages: Sequence[Sequence[_Point]], column: StatedColumn | None
) -> tuple[Axis, dict[int, float]]:
    """By nominal value; evenly where decades would crowd them; by row number where a nominal is missing or repeats."""
    unit = next((point.nominal.unit for point in points if point.nominal), "")
    values = {id(point): value for point in points if (value := point.nominal_in(unit)) is not None}
    is_placed = len(values) == len(points) and all(
        len({values[id(one)] for one in stage}) == len(stage) for stage in stages
    )
    if column is None or not is_placed:
        longest = max(map(len, stages))
        marks = [(row, str(row)) for row in range(1, longest + 1, math.ceil(longest / _MOST_LABELS))]
        rows = {id(point): float(row) for stage in stages for row, point in enumerate(stage, start=1)}
        return Axis.around(_("Row number"), rows.values(), marks=marks), rows

    ordered = sorted(set(values.values()))
    gaps = [right - left for left, right in pairwise(ordered)]
    if len(ordered) <= _MOST_LABELS and (not gaps or min(gaps) < sum(gaps) / 25):
        return _even_axis(column.heading, ordered, unit), {key: ordered.index(value) for key, value in values.items()}
    notation = choose_notation(ordered, [(ordered[-1] - ordered[0]) / 10], unit)
    places = {key: float(value.scaleb(-notation.shift)) for key, value in values.items()}
    return Axis.around(over_unit(column.heading, notation), places.values()), places


def _even_axis(name: str, nominals: Sequence[Decimal], unit: str) -> Axis:
    """No one prefix suits several decades, so where any nominal needs one, each is written with its own unit."""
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


def _draw_tolerance(chart: Chart, stages: Sequence[Sequence[_Point]], places: dict[int, float], scale: _Scale) -> None:
    """Each limit reaches halfway to its neighbours: it is known at the points only, so no slope is drawn."""
    centres = sorted(set(places.values()))
    edges = [chart.x.low, *((left + right) / 2 for left, right in pairwise(centres)), chart.x.high]
    along = [edge for pair in pairwise(edges) for edge in pair]
    label = _("Tolerance limits")
    for end in ("lower", "upper"):
        drawn: list[dict[float, float]] = []
        for points in stages:
            limits = {places[id(point)]: scale.height(point, limit) for point in points if (limit := point.limit(end))}
            if limits and not any(limits.items() <= earlier.items() for earlier in drawn):
                heights = [limits.get(centre, math.nan) for centre in centres for _edge in range(2)]
                chart.line(along, heights, label=label, colour=RED, dashed=True, width=1)
                drawn.append(limits)
                label = ""
