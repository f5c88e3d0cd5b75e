"""Platinum thermometers, the reference function of ITS-90, and thermocouples."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

from calculations.engine.expressions.functions.constants import CONSTANTS
from calculations.engine.expressions.functions.curves import Curve
from calculations.engine.expressions.functions.definition import Function, Parameter
from calculations.engine.expressions.functions.formulas import physical
from calculations.engine.expressions.functions.series import Real, below_zero, exp, ln, polynomial, rough, solve

_A, _B, _C = 3.9083e-3, -5.775e-7, -4.183e-12
_TRIPLE_POINT = 273.16
_TYPE_B_RISES_FROM = 250  # near room temperature, one voltage belongs to two temperatures


def _relative_rise(t: Real, a: Real, b: Real, c: Real) -> Real:
    return t * a + t**2 * b + (t - 100) * t**3 * c * below_zero(t)


def _prt_resistance(t: Real, r0: Real, a: Real = _A, b: Real = _B, c: Real = _C) -> Real:
    return r0 * (1 + _relative_rise(t, a, b, c))


def _prt_temperature(r: Real, r0: Real, a: Real = _A, b: Real = _B, c: Real = _C) -> Real:
    rise = r / r0 - 1
    without_c = 2 * rough(rise) / (rough(a) + (rough(a) ** 2 + 4 * rough(b) * rough(rise)) ** 0.5)
    return solve(_relative_rise, rise, without_c, a, b, c)


def _prt_tolerance(name: str, constant: float, share: float, span: tuple[float, float]) -> Function:
    return physical(
        f"prt_tolerance_{name.lower()}",
        [Parameter("t", "°C", span)],
        Parameter("tolerance", "K", is_difference=True),
        lambda t: constant + share * t * (1 - 2 * below_zero(t)),
        help=f"The tolerance of class {name}. A film or wire-wound sensor may keep it over less of the range.",
        group="Platinum thermometers",
        source="IEC 60751",
    )


def _cold_ratio(kelvins: Real) -> Real:
    return exp(polynomial((ln(kelvins / _TRIPLE_POINT) + 1.5) / 1.5, CONSTANTS["its90"]["A"]))


def _warm_ratio(kelvins: Real) -> Real:
    return polynomial((kelvins - 754.15) / 481, CONSTANTS["its90"]["C"])


def _emf(piece: dict[str, Any], t: Real) -> Real:
    emf = polynomial(t, piece["c"])
    if "exponential" in piece:
        height, rate, centre = piece["exponential"]
        emf = emf + height * exp(rate * (t - centre) ** 2)
    return emf


def _thermocouple(letter: str, pieces: list[dict[str, Any]]) -> Iterator[Function]:
    ends = [pieces[0]["from"], *(piece["to"] for piece in pieces)]
    formulas = [partial(_emf, piece) for piece in pieces]
    rising = Curve([_TYPE_B_RISES_FROM if letter == "B" else ends[0], *ends[1:]], formulas)
    low, high = (round(float(formulas[side](rising.ends[side])), 3) for side in (0, -1))
    entry = partial(physical, group="Thermocouples", source="NIST Monograph 175")
    yield entry(
        f"type_{letter.lower()}_emf",
        [Parameter("t", "°C", (ends[0], ends[-1]))],
        Parameter("E", "mV"),
        Curve(ends, formulas),
        help=f"The voltage of a type {letter} thermocouple with its reference junction at 0 °C.",
    )
    yield entry(
        f"type_{letter.lower()}_temperature",
        [Parameter("E", "mV", (low, high), slack=0.0005)],
        Parameter("t", "°C", (rising.ends[0], ends[-1]), slack=math.inf),  # the range of E decides
        rising.inverse,
        help=f"The temperature of a type {letter} thermocouple. Add the reference junction's voltage to E first.",
    )


# Both pieces hold from 273.15 K to the triple point, which itself is given to the warm one.
_ITS90 = Curve((13.8033, 273.159999, 1234.93), (_cold_ratio, _warm_ratio))
_ITS90_RANGE = (_ITS90.ends[0], _ITS90.ends[-1])
_SENSOR = (
    Parameter("R0", "Ω", (0.01, 100_000)),
    Parameter("A", "1/°C", may_be_bare=True),
    Parameter("B", "1/°C²", may_be_bare=True),
    Parameter("C", "1/°C⁴", may_be_bare=True),
)
_platinum = partial(physical, group="Platinum thermometers")

ENTRIES = (
    _platinum(
        "prt_resistance",
        [Parameter("t", "°C", (-200, 850)), *_SENSOR],
        Parameter("R", "Ω"),
        _prt_resistance,
        optional=3,
        help="The resistance of a platinum thermometer that has R0 at 0 °C, by the Callendar–Van Dusen equation.",
        source="IEC 60751",
    ),
    _platinum(
        "prt_temperature",
        [Parameter("R", "Ω"), *_SENSOR],
        Parameter("t", "°C", (-200, 850), slack=0.015),
        _prt_temperature,
        optional=3,
        help="The temperature of a platinum thermometer that has R0 at 0 °C, by the Callendar–Van Dusen equation.",
        source="IEC 60751",
    ),
    _prt_tolerance("AA", 0.1, 0.0017, (-50, 250)),
    _prt_tolerance("A", 0.15, 0.002, (-100, 450)),
    _prt_tolerance("B", 0.3, 0.005, (-196, 600)),
    _prt_tolerance("C", 0.6, 0.01, (-196, 600)),
    _platinum(
        "its90_ratio",
        [Parameter("T", "K", _ITS90_RANGE)],
        Parameter("W"),
        _ITS90,
        help="The reference ratio Wr, which is R(T)/R(273.16 K) of an ideal standard thermometer.",
        source="ITS-90",
    ),
    _platinum(
        "its90_temperature",
        [Parameter("W", "", (0.00119007, 4.28642053), slack=5e-9)],
        Parameter("T", "K", _ITS90_RANGE, slack=math.inf),  # the range of W decides
        _ITS90.inverse,
        help="The temperature at which the reference ratio Wr is W.",
        source="ITS-90",
    ),
    *(entry for kind in CONSTANTS["thermocouples"]["types"].items() for entry in _thermocouple(*kind)),
)
