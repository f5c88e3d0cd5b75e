"""What weighing needs: the densities of water and air, gravity, and the permissible errors of weights."""

import math
from decimal import Decimal
from functools import partial

from calculations.engine.expressions.functions.constants import CONSTANTS, ICE_POINT
from calculations.engine.expressions.functions.definition import Function, Parameter, Undefined, flat
from calculations.engine.expressions.functions.formulas import physical
from calculations.engine.expressions.functions.humidity import HUMIDITY
from calculations.engine.expressions.functions.series import Real, exp, polynomial, sin


def _water(t: Real) -> Real:
    return 999.974950 * (1 - (t - 3.983035) ** 2 * (t + 301.797) / (522528.9 * (t + 69.34881)))


def _saturated_fraction(t: Real, p: Real) -> Real:
    """The mole fraction of water vapour in saturated air."""
    kelvins = t + ICE_POINT
    pressure = exp(polynomial(kelvins, (33.93711047, -1.9121316e-2, 1.2378847e-5)) - 6.3431645e3 / kelvins)
    enhancement = 1.00062 + 3.14e-8 * p + 5.6e-7 * t**2
    return enhancement * pressure / p


def _moist_air(t: Real, p: Real, vapour: Real, carbon_dioxide: Real) -> Real:
    """With p in pascals, and mole fractions."""
    ratio = p / (t + ICE_POINT)
    virial = polynomial(t, (1.58123e-6, -2.9331e-8, 1.1043e-10))
    virial = virial + (5.707e-6 - 2.051e-8 * t) * vapour + (1.9898e-4 - 2.376e-6 * t) * vapour**2
    compressibility = 1 - ratio * virial + ratio**2 * (1.83e-11 - 0.765e-8 * vapour**2)
    dry = 28.96546e-3 + 12.011e-3 * (carbon_dioxide - 0.0004)
    molar_mass = (1 - vapour) * dry + vapour * 18.01528e-3
    return ratio * molar_mass / (compressibility * 8.314472)  # the formula keeps the gas constant of its day


def _air(t: Real, p: Real, h: Real, carbon_dioxide: Real = 0.0004) -> Real:
    return _moist_air(t, 100 * p, h / 100 * _saturated_fraction(t, 100 * p), carbon_dioxide)


def _air_from_dew_point(t: Real, p: Real, td: Real, carbon_dioxide: Real = 0.0004) -> Real:
    return _moist_air(t, 100 * p, _saturated_fraction(td, 100 * p), carbon_dioxide)


def _simple_air(t: Real, p: Real, h: Real) -> Real:
    return (0.34848 * p - h * exp(0.061 * t) * 0.009) / (t + ICE_POINT)


def _z_factor(t: Real, p: Real, h: Real = 50) -> Real:
    air = _simple_air(t, p, h)
    return 1000 * (1 - air / 8000) / (_water(t) - air)


def _gravity(latitude: Real, height: Real) -> Real:
    square = sin(latitude * math.pi / 180) ** 2
    square_of_double = 4 * square * (1 - square)
    return 9.780327 * (1 + 0.0053024 * square - 0.0000058 * square_of_double) - 3.086e-6 * height


def _permissible_error(column: int, weight_class: str) -> Function:
    rows = CONSTANTS["weights"]["rows"]
    errors = {Decimal(str(row[0])).scaleb(-3): Decimal(str(row[column])).scaleb(-6) for row in rows if row[column]}
    name = f"weight_mpe_{weight_class.lower().replace('-', '_')}"

    def value(nominal: Decimal) -> Decimal:
        if nominal not in errors:
            raise Undefined(f"{name} of a nominal value that no single weight of class {weight_class} has")
        return errors[nominal]

    return Function(
        name,
        (Parameter("nominal", "g", (float(min(errors)) * 1000, float(max(errors)) * 1000), is_exact=True),),
        f"The maximum permissible error of one weight of class {weight_class}.",
        value,
        lambda *_: flat(1),
        lambda _: lambda change: 0 * change,
        "declared",
        Parameter("mpe", "mg"),
        group="Weights",
        source="OIML R 111-1:2004, table 1",
    )


_ROOM = Parameter("t", "°C", (15, 27))
_PRESSURE = Parameter("p", "hPa", (600, 1100))
_MODERATE_HUMIDITY = Parameter("h", "%", (20, 80))
_CARBON_DIOXIDE = Parameter("x_CO2", "", (0, 0.01))
_density = partial(physical, result=Parameter("rho", "kg/m³"), group="Densities")

ENTRIES = (
    _density(
        "water_density",
        [Parameter("t", "°C", (0, 40))],
        formula=_water,
        help="The density of pure, air-free water at 101 325 Pa.",
        source="Tanaka 2001",
    ),
    _density(
        "water_density_saturated",
        [Parameter("t", "°C", (0, 25))],
        formula=lambda t: _water(t) - 4.612e-3 + 0.106e-3 * t,
        help="The density of pure water that is saturated with air.",
        source="Tanaka 2001",
    ),
    _density(
        "air_density",
        [_ROOM, _PRESSURE, HUMIDITY, _CARBON_DIOXIDE],
        formula=_air,
        optional=1,
        help="The density of moist air. The mole fraction of CO₂ is 0.0004 unless given.",
        source="CIPM-2007",
    ),
    _density(
        "air_density_dew_point",
        [_ROOM, _PRESSURE, Parameter("td", "°C", (-100, 27)), _CARBON_DIOXIDE],
        formula=_air_from_dew_point,
        optional=1,
        help="The density of moist air with dew point td.",
        source="CIPM-2007",
    ),
    _density(
        "air_density_simple",
        [_ROOM, _PRESSURE, _MODERATE_HUMIDITY],
        formula=_simple_air,
        help="The density of moist air by the simplified formula.",
        source="OIML R 111-1, annex E",
    ),
    physical(
        "z_factor",
        [Parameter("t", "°C", (15, 30)), _PRESSURE, _MODERATE_HUMIDITY],
        Parameter("Z", "µL/mg"),
        _z_factor,
        optional=1,
        help="The volume of water for each unit of a balance's reading. h is 50 % unless given.",
        group="Densities",
        source="ISO 8655-6",
    ),
    physical(
        "gravity",
        [Parameter("latitude", "°", (-90, 90)), Parameter("height", "m", (-1000, 10_000))],
        Parameter("g", "m/s²"),
        _gravity,
        help="Normal gravity at a height above sea level. Real gravity differs by some 5×10⁻⁵ of it.",
        group="Gravity",
        source="International Gravity Formula 1980",
    ),
    *(_permissible_error(*column) for column in enumerate(CONSTANTS["weights"]["columns"][1:], start=1)),
)
