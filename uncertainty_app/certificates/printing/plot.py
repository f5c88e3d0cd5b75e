"""The plot of a budget's results, with their uncertainty bars and tolerance limits. It draws the printed figures."""

import io
import math
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from calculations.engine import BudgetError
from calculations.engine.units import convert
from calculations.pdf import data_address
from uncertainty_app.certificates import sentences
from uncertainty_app.certificates.content import Point, Section
from uncertainty_app.certificates.printing.figures import figure, with_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FONT = {"family": ["STIXGeneral", "DejaVu Sans"], "size": 9.5}
_MOST_LABELS = 16


def plot(section: Section, *, adjusted: bool) -> tuple[str, bool]:
    """The SVG as an image address, and whether it shows deviations from the nominal values."""
    from matplotlib.figure import Figure

    drawing = Figure(figsize=(6.7, 2.55))
    axes = drawing.add_axes((0.115, 0.17, 0.875, 0.71))
    origins = _origins(section)
    places = _place_along(axes, section)
    span = (max(places.values()) - min(places.values())) or 1.0
    crowded = len(set(places.values())) > 30

    for stage, points in section.stages.items():
        superseded = adjusted and stage == "as_found"
        # Two stages stand a little apart, so that their bars do not hide each other.
        shift = (-0.006 if superseded else 0.006) * span if len(section.stages) > 1 else 0
        estimates = [Decimal(point.estimate) for point in points]
        axes.errorbar(
            [places[id(point)] + shift for point in points],
            [float(estimate - origins[id(point)]) for point, estimate in zip(points, estimates, strict=True)],
            yerr=list(zip(*(_bar(point) for point in points), strict=True)),
            fmt="s" if superseded else "o",
            color="#6b6b6b" if superseded else "#1d3a5f",
            markerfacecolor="white" if superseded else None,
            markersize=2 if crowded else 4,
            capsize=0 if crowded else 2.5,
            elinewidth=0.5 if crowded else 0.8,
            markeredgewidth=0.8,
            label=sentences.stage_name(stage) if adjusted else _("Result"),
        )
    _draw_tolerance(axes, section, places, origins, span)
    axes.set_xlim(min(places.values()) - 0.05 * span, max(places.values()) + 0.05 * span)

    deviations = any(origins.values())
    name = _("Deviation from nominal") if deviations else _("Result")
    axes.set_ylabel(_axis_name(name, section.unit), fontdict=_FONT, parse_math=False)
    _label_ticks(axes, "y")
    axes.grid(axis="y", color="#dddddd", linewidth=0.4)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[:].set_linewidth(0.6)
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, frameon=False, prop=_FONT, borderaxespad=0)

    svg = io.BytesIO()
    drawing.savefig(svg, format="svg", transparent=True, bbox_inches="tight", pad_inches=0.03)
    return data_address(svg.getvalue(), "image/svg+xml"), deviations


def _bar(point: Point) -> tuple[float, float]:
    if point.symmetric:
        return float(point.U), float(point.U)
    # A skewed result can lie outside its own interval; its bar then starts at the marker.
    below, above = Decimal(point.estimate) - Decimal(point.low), Decimal(point.high) - Decimal(point.estimate)
    return max(float(below), 0), max(float(above), 0)


def _nominals_in(unit: str, points: Sequence[Point]) -> list[Decimal] | None:
    try:
        values = [convert(Decimal(p.nominal.value), p.nominal.unit, unit) for p in points if p.nominal]
    except BudgetError:
        return None
    return values if len(values) == len(points) else None


def _origins(section: Section) -> dict[int, Decimal]:
    """Zero for results that are errors. The nominal value for results that lie near it, such as a weight's mass."""
    nominals = _nominals_in(section.unit, section.points)
    if nominals:
        pairs = list(zip(section.points, nominals, strict=True))
        if sum(abs(Decimal(p.estimate) - n) for p, n in pairs) < sum(abs(Decimal(p.estimate)) for p, _n in pairs) / 2:
            return {id(point): nominal for point, nominal in pairs}
    return {id(point): Decimal(0) for point in section.points}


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
    if len(ordered) <= _MOST_LABELS and (not gaps or min(gaps) < sum(gaps) / 100):
        axes.set_xticks(range(len(ordered)), [figure(f"{value.normalize():f}") for value in ordered], fontdict=_FONT)
        return {key: ordered.index(value) for key, value in values.items()}
    margin = sum(gaps) / Decimal(20)
    axes.set_xlim(float(ordered[0] - margin), float(ordered[-1] + margin))
    _label_ticks(axes, "x")
    return {key: float(value) for key, value in values.items()}


def _draw_tolerance(
    axes: "Axes", section: Section, places: dict[int, float], origins: dict[int, Decimal], span: float
) -> None:
    """Each limit reaches halfway to its neighbours: it is known at the points only, so no slope is drawn."""
    centres = sorted(set(places.values()))
    edges = [centres[0] - 0.05 * span, *((a + b) / 2 for a, b in pairwise(centres)), centres[-1] + 0.05 * span]
    label = _("Tolerance limits")
    for end in ("lower", "upper"):
        drawn: list[dict[float, float]] = []
        for points in section.stages.values():
            limits = {
                places[id(point)]: float(Decimal(limit) - origins[id(point)])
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
    ticks = MaxNLocator(nbins=7, steps=[1, 2, 5, 10]).tick_values(low, high)
    places = max(0, -math.floor(math.log10((ticks[1] - ticks[0]) * 1.001)))
    inside = [float(tick) for tick in ticks if low <= tick <= high]
    axis.set_ticks(inside, [figure(f"{round(tick, places) + 0.0:.{places}f}") for tick in inside], fontdict=_FONT)


def _axis_name(name: str, unit: str) -> str:
    return with_unit(f"{name} /", f"({unit})" if "/" in unit else unit) if unit else name
