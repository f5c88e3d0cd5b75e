"""Units in the notation of D-SI. One that D-SI has no name for keeps its own, after a bar: `|LSB`.

Nothing is converted, so that the XML holds the very figures that the PDF prints.
"""

import re
from decimal import Decimal

from calculations.engine import BudgetError
from calculations.engine.numbers import SUPERSCRIPTS
from calculations.engine.units import NO_UNIT, convert, parse_unit

_PREFIXES = {
    "y": "yocto",
    "z": "zepto",
    "a": "atto",
    "f": "femto",
    "p": "pico",
    "n": "nano",
    "µ": "micro",
    "u": "micro",
    "m": "milli",
    "c": "centi",
    "d": "deci",
    "da": "deca",
    "h": "hecto",
    "k": "kilo",
    "M": "mega",
    "G": "giga",
    "T": "tera",
    "P": "peta",
    "E": "exa",
}
_TAKE_PREFIXES = {
    "m": "metre",
    "g": "gram",
    "s": "second",
    "A": "ampere",
    "K": "kelvin",
    "mol": "mole",
    "cd": "candela",
    "rad": "radian",
    "sr": "steradian",
    "Hz": "hertz",
    "N": "newton",
    "Pa": "pascal",
    "J": "joule",
    "W": "watt",
    "C": "coulomb",
    "V": "volt",
    "F": "farad",
    "Ω": "ohm",
    "ohm": "ohm",
    "Ohm": "ohm",
    "S": "siemens",
    "Wb": "weber",
    "T": "tesla",
    "H": "henry",
    "°C": "degreecelsius",
    "lm": "lumen",
    "lx": "lux",
    "Bq": "becquerel",
    "Gy": "gray",
    "Sv": "sievert",
    "kat": "katal",
    "L": "litre",
    "l": "litre",
    "bar": "bar",
    "eV": "electronvolt",
    "Nm": r"newton\metre",
    "Wh": r"watt\hour",
    "Ah": r"ampere\hour",
}
_STAND_ALONE = {
    "kg": "kilogram",
    "%": "percent",
    "ppm": "ppm",
    "dB": "decibel",
    "t": "tonne",
    "mmHg": "mmHg",
    "min": "minute",
    "h": "hour",
    "d": "day",
    "°": "degree",
    "deg": "degree",
    "′": "arcminute",
    "'": "arcminute",
    "arcmin": "arcminute",
    "″": "arcsecond",
    '"': "arcsecond",
    "arcsec": "arcsecond",
}
_NAMES = {
    prefix + unit: rf"\{prefix_name}\{name}"
    for prefix, prefix_name in _PREFIXES.items()
    for unit, name in _TAKE_PREFIXES.items()
} | {unit: rf"\{name}" for unit, name in (_TAKE_PREFIXES | _STAND_ALONE).items()}

_SPELLINGS = str.maketrans({"μ": "µ", "\N{OHM SIGN}": "Ω", "℃": "°C", "º": "°", "−": "-"})
_FACTOR = re.compile(r"(?P<name>[^-^\d]+)\^?(?P<power>-?\d+)?")


def dsi_unit(unit: str) -> str:
    if unit in NO_UNIT:
        return r"\one"
    factors = _factors(unit.translate(_SPELLINGS).translate(SUPERSCRIPTS))
    if factors and _means(unit, factors):
        return "".join(_NAMES[name] + (rf"\tothe{{{power}}}" if power != 1 else "") for name, power in factors)
    return "|" + "_".join(unit.split())


def _factors(unit: str) -> list[tuple[str, int]] | None:
    above, *below = unit.split("/")
    factors = []
    for sign, product in [(1, above), *((-1, part) for part in below)]:
        if product.strip() in ("", "1"):
            continue
        for factor in re.split(r"[\s·⋅*.]+", product.strip("() ")):
            match = _FACTOR.fullmatch(factor)
            if not match or match["name"] not in _NAMES:
                return None
            factors.append((match["name"], sign * int(match["power"] or 1)))
    return factors


def _means(unit: str, factors: list[tuple[str, int]]) -> bool:
    """The engine has the last word on what was meant: pH is no picohenry."""
    try:
        same = convert(Decimal(1), unit, "·".join(f"{name}^{power}" for name, power in factors)) == 1
        return same and set(parse_unit(unit).labels) <= {"dB"}
    except BudgetError:
        return False
