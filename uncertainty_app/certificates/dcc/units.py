"""Units in the notation of D-SI. One that D-SI has no name for keeps its own, after a bar: `|LSB`.

The XML holds the very figures that the PDF prints. One in a unit outside the SI also has its value in SI units.
"""

import re
from dataclasses import dataclass
from decimal import Context, Decimal
from functools import lru_cache

from calculations.calibration import convert_nominal
from calculations.engine import (
    AMBIGUOUS_SYMBOLS,
    NO_UNIT,
    SUPERSCRIPTS,
    BudgetError,
    convert,
    parse_unit,
    precise,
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


_OUTSIDE_THE_SI = re.compile(
    r"^\||\\(litre|bar|electronvolt|percent|ppm|tonne|hour|minute|day|mmHg|degree|arcminute|arcsecond)\b"
)
_COHERENT = ("Pa", "N", "N·m", "W", "V", "Ω")
_BASE_UNITS = ("kg", "m", "s", "A", "K", "mol", "cd")
_DOUBLE = Context(prec=15)


@dataclass(frozen=True)
class Form:
    """A member of a hybrid. `unit` is in D-SI."""

    unit: str
    factor: Decimal = Decimal(1)
    zero: Decimal = Decimal(0)

    def value(self, printed: str) -> str:
        return self._converted(printed, self.zero)

    def size(self, printed: str) -> str:
        return self._converted(printed, Decimal(0))

    @precise
    def _converted(self, printed: str, zero: Decimal) -> str:
        if self.factor == 1 and not zero:
            return printed
        return f"{(Decimal(printed) * self.factor + zero).normalize(_DOUBLE):zf}"


@lru_cache(maxsize=256)
def forms_of(unit: str, difference: bool | None) -> tuple[Form, ...]:
    """The printed form comes last. It is alone for an SI unit, and where no SI value can be given with certainty."""
    own = Form(dsi_unit(unit))
    if not _OUTSIDE_THE_SI.search(own.unit):
        return (own,)
    try:
        target = _coherent_unit(unit)
        if target is None or (parse_unit(unit).scale and difference is None):
            return (own,)
        factor = convert(Decimal(1), unit, target)
        zero = Decimal(0) if difference else convert_nominal(Decimal(0), unit, target)
    except BudgetError:
        return (own,)
    return Form(dsi_unit(target), factor, zero), own


def _coherent_unit(unit: str) -> str | None:
    parsed = parse_unit(unit)
    powers = dict(parsed.dimension)
    if parsed.labels or not powers.keys() <= set(_BASE_UNITS) or any(one.denominator > 1 for one in powers.values()):
        return None
    if parsed.is_angle:
        return "rad"
    named = [name for name in _COHERENT if parse_unit(name).dimension == parsed.dimension]
    return named[0] if named else "·".join(f"{name}^{powers[name]}" for name in _BASE_UNITS if name in powers) or "1"


@lru_cache(maxsize=256)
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
