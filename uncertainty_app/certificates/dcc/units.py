"""Units in the notation of D-SI. One that D-SI has no name for keeps its own, after a bar: `|LSB`.

Nothing is converted, so that the XML holds the very figures that the PDF prints.
"""

import re
from decimal import Decimal

from calculations.engine import (
    AMBIGUOUS_SYMBOLS,
    NO_UNIT,
    SUPERSCRIPTS,
    BudgetError,
    convert,
    parse_unit,
    usual_spelling,
)
from calculations.tables import DSI_PREFIXES, DSI_STAND_ALONE, DSI_TAKE_PREFIXES

_NAMES = {
    prefix + unit: rf"\{prefix_name}\{name}"
    for prefix, prefix_name in DSI_PREFIXES.items()
    for unit, name in DSI_TAKE_PREFIXES.items()
} | {unit: rf"\{name}" for unit, name in (DSI_TAKE_PREFIXES | DSI_STAND_ALONE).items()}

# Other names for products of those. A prefix goes to the first factor.
_Factors = list[tuple[str, int]]
_PREFIXED_PRODUCTS: dict[str, _Factors] = {
    "Nm": [("N", 1), ("m", 1)],
    "Wh": [("W", 1), ("h", 1)],
    "Ah": [("A", 1), ("h", 1)],
    "ε": [("m", 1), ("m", -1)],
    "strain": [("m", 1), ("m", -1)],
}
_PRODUCTS: dict[str, _Factors] = {
    prefix + name: [(prefix + first, power), *rest]
    for prefix in ("", *DSI_PREFIXES)
    for name, ((first, power), *rest) in _PREFIXED_PRODUCTS.items()
} | {
    "Ncm": [("N", 1), ("cm", 1)],
    "Nmm": [("N", 1), ("mm", 1)],
    "cc": [("cm", 3)],
    "micron": [("µm", 1)],
    "microstrain": [("µm", 1), ("m", -1)],
    **{name: [("L", 1), ("min", -1)] for name in ("lpm", "LPM")},
}

_FACTOR = re.compile(r"(?P<name>[^-^\d]+)\^?(?P<power>-?\d+)?")
_BETWEEN_FACTORS = re.compile(r"[\s·⋅*.]+|-(?=[^\W\d])")


def dsi_unit(unit: str) -> str:
    if unit in NO_UNIT:
        return r"\one"
    factors = _factors(usual_spelling(unit).translate(SUPERSCRIPTS))
    if factors and _means(unit, factors):
        return "".join(_NAMES[name] + (rf"\tothe{{{power}}}" if power != 1 else "") for name, power in factors)
    return "|" + "_".join(unit.split())


def _factors(unit: str) -> _Factors | None:
    above, *below = unit.split("/")
    factors = []
    for sign, product in [(1, above), *((-1, part) for part in below)]:
        if product.strip() in ("", "1"):
            continue
        for factor in _BETWEEN_FACTORS.split(product.strip("() ")):
            match = _FACTOR.fullmatch(factor)
            # A bare C or F may be a degree, which must not be called a coulomb or a farad.
            if not match or match["name"] in AMBIGUOUS_SYMBOLS:
                return None
            for name, power in _PRODUCTS.get(match["name"], [(match["name"], 1)]):
                if name not in _NAMES:
                    return None
                factors.append((name, sign * power * int(match["power"] or 1)))
    return factors


def _means(unit: str, factors: _Factors) -> bool:
    """The engine has the last word on what was meant: pH is no picohenry."""
    try:
        same = convert(Decimal(1), unit, "·".join(f"{name}^{power}" for name, power in factors)) == 1
        return same and set(parse_unit(unit).labels) <= {"dB"}
    except BudgetError:
        return False
