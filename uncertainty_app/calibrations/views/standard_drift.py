"""A standard's values or corrections over its certificates, and the drift that they suggest."""

from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from calculations.calibration.standards import LineHistory
from uncertainty_app.accounts.access import UserRequest
from uncertainty_app.accounts.view_kinds import read_only
from uncertainty_app.calibrations.drift import year_axis, year_of
from uncertainty_app.presentation.charts import Axis, Chart
from uncertainty_app.presentation.numbers import over_unit, significant, with_unit
from uncertainty_app.registry.models import Instrument, StandardCertificate
from uncertainty_app.registry.standards import line_histories

_MUCH_LONGER = 1.5


@read_only
def drift(request: UserRequest, pk: int) -> HttpResponse:
    standard = get_object_or_404(Instrument, pk=pk)
    histories = [one for one in line_histories(standard) if len(one.certifications) > 1]
    newest = standard.standard_certificates.first()
    if not histories or newest is None:
        return HttpResponse()
    chosen = next((one for one in histories if one.line == request.GET.get("line")), histories[0])
    context = {
        "standard": standard,
        "newest": newest,
        "chosen": chosen,
        "chart": _chart_of(chosen, newest),
        "rows": [(one, _limits(one.drift, one.unit), _limits(one.suggested_drift, one.unit)) for one in histories],
        "can_accept": any(one.suggested_drift not in (None, one.drift) for one in histories),
        "outlasts_the_evidence": _outlasts(newest, histories),
    }
    return render(request, "registry/standard_drift.html", context)


def _limits(half_width: Decimal | None, unit: str) -> str:
    if half_width is None:
        return "—"
    return with_unit("±" + significant(float(half_width), trim=True), unit)


def _outlasts(newest: StandardCertificate, histories: list[LineHistory]) -> bool:
    """Whether the newest certificate is valid for much longer than any interval over which a change was seen."""
    gaps = [later.day - earlier.day for one in histories for earlier, later in pairwise(one.certifications)]
    return newest.valid_until - newest.valid_from > _MUCH_LONGER * max(gaps)


def _chart_of(history: LineHistory, newest: StandardCertificate) -> SafeString:
    days = [one.day for one in history.certifications]
    x = [year_of(day) for day in days]
    y = [float(one.deviation) for one in history.certifications]
    lows = [float(one.deviation - one.U) for one in history.certifications]
    highs = [float(one.deviation + one.U) for one in history.certifications]
    name = _("Value − nominal") if newest.kind == StandardCertificate.Kind.VALUES else _("Correction")
    years = replace(year_axis(days), label=_("Start of the certificate"))
    chart = Chart(history.line, years, Axis.covering(over_unit(name, history.unit), lows + highs))
    chart.line(x, y, dashed=True)
    chart.error_bars(x, lows, highs)
    chart.points(x, y, label=_("%(line)s, with U") % {"line": history.line})
    return chart.render()
