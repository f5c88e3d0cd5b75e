"""An instrument's results over the years, from its valid certificates."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from calculations.calibration import StatedResult
from uncertainty_app.calibrations.display import ResultRow
from uncertainty_app.calibrations.models import Calibration, Point
from uncertainty_app.calibrations.point_result import PointResult
from uncertainty_app.calibrations.results import results_of
from uncertainty_app.presentation.charts import PALETTE, RED, Axis, Chart
from uncertainty_app.presentation.numbers import over_unit
from uncertainty_app.registry.models import Instrument

MOST_CALIBRATIONS = 30
MOST_LINES = 5


@dataclass(frozen=True)
class Series:
    """One point of the procedure through time. An adjustment shows as a step within one day."""

    days: list[date]
    results: list[PointResult]

    @property
    def name(self) -> str:
        latest = ResultRow(self.results[-1])
        return ", ".join(filter(None, [latest.nominal, *latest.parameters, latest.result.label]))

    @property
    def stated(self) -> list[StatedResult]:
        return [result.require_stated() for result in self.results]

    @property
    def title(self) -> str:
        return self.results[-1].title


def series_of(instrument: Instrument) -> list[Series]:
    issued = instrument.calibrations.filter(state=Calibration.State.ISSUED).order_by("-calibrated_on", "-pk")
    calibrations = {calibration.pk: calibration for calibration in issued[:MOST_CALIBRATIONS]}
    ticked = Point.objects.filter(calibration__in=list(calibrations), revision__isnull=False)
    results = [
        (calibrations[pk], f"budget {budget:020}", PointResult.restored(stated))
        for pk, budget, stated in ticked.values_list("calibration", "revision__budget", "stated")
    ]
    for calibration in calibrations.values():
        if revision := calibration.procedure_revision:
            source = f"procedure {revision.procedure_id:020}"
            results += [(calibration, source, result) for result in results_of(calibration, evidence=False)]
    found: dict[tuple[object, ...], Series] = {}
    for calibration, source, result in sorted(results, key=lambda one: (one[0].calibrated_on, one[0].pk)):
        figure = source, result.table, result.column, result.unit
        place = *figure, result.nominal_unit, Decimal(result.nominal or 0), result.settings, result.label
        series = found.setdefault(place, Series([], []))
        series.days.append(calibration.calibrated_on)
        series.results.append(result)
    return [found[place] for place in sorted(found)]


def overview(all_series: list[Series]) -> list[SafeString]:
    """A chart for each budget. Of many points it shows a few, spread over the range."""
    groups = defaultdict(list)
    for series in all_series:
        groups[series.title, series.results[-1].unit].append(series)
    charts = []
    for group in groups.values():
        places = {round(line * (len(group) - 1) / (MOST_LINES - 1)) for line in range(MOST_LINES)}
        charts.append(chart_of([group[place] for place in sorted(places)]))
    return charts


def chart_of(lines: list[Series]) -> SafeString:
    """With its latest tolerance limits, when there is one line."""
    latest = lines[0].results[-1]
    tolerance = latest.conformity.tolerance if latest.conformity and len(lines) == 1 else None
    limits = [float(end) for end in (tolerance.lower, tolerance.upper) if end] if tolerance else []
    ends = [float(end) for series in lines for result in series.stated for end in (result.low, result.high)]
    room = (max(ends + limits) - min(ends + limits)) / 50  # so that a limit does not lie on the frame
    years = year_axis([day for series in lines for day in series.days])
    values = Axis.covering(
        over_unit(latest.symbol, latest.unit), ends + [limit + margin for limit in limits for margin in (-room, room)]
    )
    chart = Chart(latest.title, years, values, width=760)
    for place, limit in enumerate(limits):
        chart.level(limit, label="" if place else _("Tolerance"), colour=RED)
    for place, (series, colour) in enumerate(zip(lines, PALETTE, strict=False)):
        # Side by side, so that the bars of one day do not hide each other.
        shift = (place - (len(lines) - 1) / 2) * (years.high - years.low) / 90
        x = [year_of(day) + shift for day in series.days]
        y = [float(result.estimate) for result in series.stated]
        lows = [float(result.low) for result in series.stated]
        highs = [float(result.high) for result in series.stated]
        chart.line(x, y, colour=colour, dashed=True)
        chart.error_bars(x, lows, highs, colour=colour)
        chart.points(x, y, label=series.name, colour=colour)
    return chart.render()


def year_of(day: date) -> float:
    return day.year + (day.timetuple().tm_yday - 1) / 366


def year_axis(days: list[date]) -> Axis:
    first, last = min(days).year, max(days).year + 1
    marks = [(float(year), str(year)) for year in range(first, last + 1, (last - first) // 12 + 1)]
    margin = (last - first) / 30
    return Axis(_("Date of calibration"), first - margin, last + margin, marks=marks)
