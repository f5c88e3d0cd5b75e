"""The plot of a budget's results, with their uncertainty bars and tolerance limits. It draws the printed figures."""

import io
import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from calculations.calibration import convert_nominal
from calculations.engine import BudgetError
from calculations.pdf import data_address
from uncertainty_app.certificates import sentences
from uncertainty_app.certificates.content import Point, Section
from uncertainty_app.presentation.numbers import figure, with_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FONT = {"family": ["STIXGeneral", "DejaVu Sans"], "size": 9}
_MOST_LABELS = 16


@dataclass(frozen=True)
class Plot:
    image: str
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
    from matplotlib.figure import Figure

    drawing = Figure(figsize=(6.7, 2.45))
    axes = drawing.add_axes((0.115, 0.17, 0.875, 0.71))
    scale = _scale(section)
    places = _place_along(axes, section)
    span = (max(places.values()) - min(places.values())) or 1.0
    crowded = len(set(places.values())) > 30

    for stage, points in section.stages.items():
        superseded = adjusted and stage == "as_found"
        # Two stages stand a little apart, so that their bars do not hide each other.
        shift = (-0.006 if superseded else 0.006) * span if len(section.stages) > 1 else 0
        along = [places[id(point)] + shift for point in points]
        colour = "#6b6b6b" if superseded else "#1d3a5f"
        # Drawn about their own middles: a skewed result can lie outside its interval.
        ends = [(scale.height(point, point.low), scale.height(point, point.high)) for point in points]
        axes.errorbar(
            along,
            [(low + high) / 2 for low, high in ends],
            yerr=[(high - low) / 2 for low, high in ends],
            fmt="none",
            color=colour,
            capsize=0 if crowded else 2.5,
            elinewidth=0.5 if crowded else 0.8,
            capthick=0.8,
        )
        axes.plot(
            along,
            [scale.height(point, point.estimate) for point in points],
            "s" if superseded else "o",
            color=colour,
            markerfacecolor="white" if superseded else colour,
            markersize=2 if crowded else 4,
            markeredgewidth=0.8,
            zorder=3,
            label=sentences.stage_name(stage) if adjusted else _("Result"),
        )
    _draw_tolerance(axes, section, places, scale, span)
    axes.set_xlim(min(places.values()) - 0.05 * span, max(places.values()) + 0.05 * span)

    axes.margins(y=0.1)
    axes.set_ylabel(scale.name, fontdict=_FONT, parse_math=False)
    _label_ticks(axes, "y")
    axes.grid(axis="y", color="#dddddd", linewidth=0.4)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[:].set_linewidth(0.6)
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, frameon=False, prop=_FONT, borderaxespad=0)

    svg = io.BytesIO()
    drawing.savefig(svg, format="svg", transparent=True, bbox_inches="tight", pad_inches=0.03)
    return Plot(data_address(svg.getvalue(), "image/svg+xml"), scale.explanation)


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
            _axis_name(_("Share of tolerance"), "%"),
            _("Each result is drawn against its own tolerance, whose limits stand at ±100 %."),
            {id(point): (lower + upper) / 2 for point, (lower, upper) in zip(points, ends, strict=True)},
            {id(point): span / 200 for point, span in zip(points, spans, strict=True)},
        )
    unit = section.notation.label
    steps = dict.fromkeys(map(id, points), Decimal(1).scaleb(section.notation.shift))
    if nominals := _nominals_in(section.unit, points):
        estimates = [Decimal(point.estimate) for point in points]
        if sum(abs(y - nominal) for y, nominal in zip(estimates, nominals, strict=True)) < sum(map(abs, estimates)) / 2:
            return _Scale(
                _axis_name(_("Deviation from nominal"), unit),
                _("Each result is drawn less its nominal value."),
                dict(zip(map(id, points), nominals, strict=True)),
                steps,
            )
    name = _("Result") if "_" in section.symbol else _("Result") + f" {section.symbol}"  # an axis has no subscripts
    return _Scale(_axis_name(name, unit), "", {}, steps)


def _place_along(axes: "Axes", section: Section) -> dict[int, float]:
    """By nominal value; evenly where decades would crowd them; by row number where a nominal is missing or repeats."""
    stages = section.stages.values()
    unit = next((point.nominal.unit for point in section.points if point.nominal), "")
    nominals = _nominals_in(unit, section.points)
    values = {id(point): value for point, value in zip(section.points, nominals or (), strict=False)}
    if not values or any(len({values[id(point)] for point in points}) < len(points) for points in stages):
        longest = max(map(len, stages))
        rows = range(1, longest + 1, math.ceil(longest / _MOST_LABELS))
        axes.set_xticks(rows, [str(row) for row in rows], fontdict=_FONT)
        axes.set_xlabel(_("Row number"), fontdict=_FONT)
        return {id(point): row for points in stages for row, point in enumerate(points, start=1)}

    axes.set_xlabel(_axis_name(_("Nominal value"), unit), fontdict=_FONT, parse_math=False)
    ordered = sorted(set(values.values()))
    gaps = [right - left for left, right in pairwise(ordered)]
    if len(ordered) <= _MOST_LABELS and (not gaps or min(gaps) < sum(gaps) / 25):
        axes.set_xticks(range(len(ordered)), [figure(f"{value.normalize():f}") for value in ordered], fontdict=_FONT)
        return {key: ordered.index(value) for key, value in values.items()}
    margin = sum(gaps) / Decimal(20)
    axes.set_xlim(float(ordered[0] - margin), float(ordered[-1] + margin))
    _label_ticks(axes, "x")
    return {key: float(value) for key, value in values.items()}


def _draw_tolerance(axes: "Axes", section: Section, places: dict[int, float], scale: _Scale, span: float) -> None:
    """Each limit reaches halfway to its neighbours: it is known at the points only, so no slope is drawn."""
    centres = sorted(set(places.values()))
    edges = [centres[0] - 0.05 * span, *((a + b) / 2 for a, b in pairwise(centres)), centres[-1] + 0.05 * span]
    label = _("Tolerance limits")
    for end in ("lower", "upper"):
        drawn: list[dict[float, float]] = []
        for points in section.stages.values():
            limits = {
                places[id(point)]: scale.height(point, limit)
                for point in points
                if point.conformity and (limit := getattr(point.conformity.tolerance, end))
            }
            if limits and not any(limits.items() <= earlier.items() for earlier in drawn):
                heights = [limits.get(centre, math.nan) for centre in centres]
                axes.plot(
                    [x for pair in pairwise(edges) for x in pair],
                    [height for height in heights for _end in range(2)],
                    color="#a01818",
                    linewidth=0.8,
                    linestyle=(0, (5, 2)),
                    label=label,
                )
                drawn.append(limits)
                label = ""


def _label_ticks(axes: "Axes", direction: str) -> None:
    """Round values in the language's notation, with no offset or power of ten to overlook."""
    from matplotlib.ticker import MaxNLocator

    axis = axes.xaxis if direction == "x" else axes.yaxis
    low, high = axis.get_view_interval() if direction == "x" else axes.get_ylim()
    ticks = MaxNLocator(nbins=10 if direction == "x" else 7, steps=[1, 2, 5, 10]).tick_values(low, high)
    places = max(0, -math.floor(math.log10((ticks[1] - ticks[0]) * 1.001)))
    inside = [float(tick) for tick in ticks if low <= tick <= high]
    axis.set_ticks(inside, [figure(f"{round(tick, places) + 0.0:.{places}f}") for tick in inside], fontdict=_FONT)


def _axis_name(name: str, unit: str) -> str:
    return with_unit(f"{name} /", f"({unit})" if "/" in unit or " " in unit else unit) if unit else name
