"""Vapour pressure, dew point and relative humidity. The enhancement factor, which nearly cancels, is left out."""

from functools import partial

from calculations.engine.expressions.functions.constants import ICE_POINT
from calculations.engine.expressions.functions.curves import Curve
from calculations.engine.expressions.functions.definition import Parameter
from calculations.engine.expressions.functions.formulas import physical
from calculations.engine.expressions.functions.series import Real, exp, ln, polynomial


def _ln_pressure(inverse: float, powers: tuple[float, ...], logarithmic: float, t: Real) -> Real:
    kelvins = t + ICE_POINT
    return inverse / kelvins + polynomial(kelvins, powers) + logarithmic * ln(kelvins)


_over_water = partial(_ln_pressure, -6096.9385, (21.2409642, -2.711193e-2, 1.673952e-5), 2.433502)
_over_ice = partial(_ln_pressure, -6024.5282, (29.32707, 1.0613868e-2, -1.3198825e-5), -0.49382577)
_WATER_RANGE, _ICE_RANGE = (-100, 100), (-100, 0.01)
_WATER, _ICE = Curve(_WATER_RANGE, [_over_water]), Curve(_ICE_RANGE, [_over_ice])

_T = Parameter("t", "°C", _WATER_RANGE)
_DEW_POINT = Parameter("td", "°C", _WATER_RANGE)
HUMIDITY = Parameter("h", "%", (0, 100))
_entry = partial(physical, group="Humidity", source="Sonntag 1990")

ENTRIES = (
    _entry(
        "vapour_pressure",
        [_T],
        Parameter("e", "Pa"),
        lambda t: exp(_over_water(t)),
        help="The saturation vapour pressure over water.",
    ),
    _entry(
        "vapour_pressure_ice",
        [Parameter("t", "°C", _ICE_RANGE)],
        Parameter("e", "Pa"),
        lambda t: exp(_over_ice(t)),
        help="The saturation vapour pressure over ice.",
    ),
    _entry(
        "dew_point",
        [_T, HUMIDITY],
        _DEW_POINT,
        lambda t, h: _WATER.inverse(_over_water(t) + ln(h / 100)),
        help="The dew point of air at temperature t and relative humidity h.",
    ),
    _entry(
        "frost_point",
        [_T, HUMIDITY],
        Parameter("tf", "°C", _ICE_RANGE),
        lambda t, h: _ICE.inverse(_over_water(t) + ln(h / 100)),
        help="The frost point of air at temperature t and relative humidity h over water.",
    ),
    _entry(
        "relative_humidity",
        [_T, _DEW_POINT],
        HUMIDITY,
        lambda t, td: 100 * exp(_over_water(td) - _over_water(t)),
        help="The relative humidity of air at temperature t with dew point td.",
    ),
)
