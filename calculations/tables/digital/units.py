"""The names that D-SI has for units, and a unit of D-SI in ordinary symbols."""

import re

from calculations.engine import quoted
from calculations.tables.errors import TableError

DSI_PREFIXES = {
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
DSI_TAKE_PREFIXES = {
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
    "farad": "farad",
    "coulomb": "coulomb",
    "sec": "second",
    "lux": "lux",
    **dict.fromkeys(["Vrms", "Vac", "Vdc"], "volt"),
    **dict.fromkeys(["Arms", "Aac", "Adc"], "ampere"),
}
DSI_STAND_ALONE = {
    "kg": "kilogram",
    "%": "percent",
    "ppm": "ppm",
    "dB": "decibel",
    "t": "tonne",
    "tonne": "tonne",
    "hr": "hour",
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

# Of several spellings, the first is the usual one.
_PREFIX_SYMBOLS = {name: symbol for symbol, name in reversed(DSI_PREFIXES.items())}
_SYMBOLS = {name.lower(): symbol for symbol, name in reversed((DSI_TAKE_PREFIXES | DSI_STAND_ALONE).items())}
_SYMBOLS |= {"one": "", "meter": "m", "liter": "L", "hour": "h"}
_POWER = re.compile(r"tothe\{([-+]?\d{1,2})\}")


def unit_from_dsi(text: str) -> str:
    r"""mm/s as "mm·s^-1" for \milli\metre\per\second. A unit that is not in D-SI's notation is kept."""
    if not text.startswith("\\"):
        return text.removeprefix("|").replace("_", " ")
    factors: list[tuple[str, int]] = []
    prefix, sign = "", 1
    for word in text.lower().split("\\")[1:]:
        if word == "per":
            sign = -1
        elif word in _PREFIX_SYMBOLS and not prefix:
            prefix = _PREFIX_SYMBOLS[word]
        elif word in _SYMBOLS:
            factors.append((prefix + _SYMBOLS[word], sign))
            prefix = ""
        elif factors and (power := _POWER.fullmatch(word)):
            factors[-1] = factors[-1][0], sign * int(power[1])
        else:
            break
    else:
        if not prefix:
            return "·".join(symbol if power == 1 else f"{symbol}^{power}" for symbol, power in factors if symbol)
    raise TableError(f"The unit {quoted(text)} is not one that Plateau knows.", code="unknown_unit", unit=text[:60])
