"""Units as tables write them: in a heading, in a cell, or in a column of their own."""

import re
from decimal import Decimal
from functools import lru_cache

from calculations.engine import FAMILIAR_LABELS, BudgetError, convert, parse_unit

_CURRENT = re.compile(r"(?<=[VA])[ _]?\(?(?:[AD]C|[ad]c|RMS|rms)\)?$")
_CAPITALS = {"OHM": "Ω", "OHMS": "Ω", "KOHM": "kΩ", "oC": "°C", "HZ": "Hz"}
_UNSPACED_DEGREE = re.compile(r"(?<=[^\W\d])(?=°[CF](?:-1|⁻¹))")  # nm°C⁻¹
_REMARK = re.compile(r"(?<=\S) \([^()]*(?:: |S/N)[^()]*\)$")  # loggers add “(S/N: 1234)” to their headings
_SPELT = re.compile(
    r"(?:(?P<V>volts?)|(?P<A>amp(?:ere)?s?))(?: ?[ad]c)?|deg(?:rees?)?\.? ?(?P<scale>[CF])", re.IGNORECASE
)
_IN_HEADING = re.compile(
    r"\[\s*±?\s*([^\[\]]+)\]|\(\s*±?\s*((?:[^()]|\([^()]*\))+)\)\s*$|(?:,|/|\bin\s|\bw\s|±|_|\s)\s*(\S+)\s*$"
)
_POWER_OF_TEN = re.compile(
    r"(?P<times>(?:[×·*]|\bx)\s*)?(?:(?<![\d.,])10|(?<=x)10)"
    r"(?:\^\(?(?P<a>[-−+]?\d\d?)(?:(?<=\(..)\)|(?<=\(...)\))?|(?P<b>[-−–]\d\d?|⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]{1,2}))(?![\d.,])"
    r"|(?:(?:[×·*]|\bx)\s*1?|\b1|\b)[eE](?P<c>[-−]\d\d?)\b"
)
_EXPONENT = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−–", "0123456789---")


def split_power(text: str) -> tuple[int, str]:
    """−6 and “u [mm]” for “u [10⁻⁶ mm]”. The text is kept whole where it is in doubt.

    “u × 10⁶” may head millions or millionths, and in “10-20 V” the dash may make a range.
    """
    found = _POWER_OF_TEN.search(text)
    if not found:
        return 0, text
    power = int((found["a"] or found["b"] or found["c"]).translate(_EXPONENT))
    before, after = text[: found.start()].rstrip(), text[found.end() :].lstrip(" ·*")
    is_unit_place = not found["times"] and (not before or before.endswith(("/", "[", "(")))
    plain_dash = found["b"] and found["b"][0] in "-–" and not found["times"]
    is_a_quantity = after and not (found["times"] or is_unit_place)  # “at 10⁻³ Pa”
    if is_a_quantity or (power > 0 and not is_unit_place) or (plain_dash and (power < -9 or not is_unit_place)):
        return 0, text
    after = f"1{after}" if after.startswith("/") else after
    rest = before + ("" if before.endswith(("[", "(")) else " ") + after
    return power, re.sub(r"\[\s*\]|\(\s*\)", "", rest).strip(" /,")


def plain_unit(text: str) -> str:
    """V for “V DC”, mm for “[mm]”, and nothing for a dash."""
    text = " ".join(text.split()).strip(" ±").removesuffix(".")
    if re.fullmatch(r"\[.*\]|\([^()]*\)", text):
        text = text[1:-1].strip(" ±")
    if spelt := _SPELT.fullmatch(text):
        return f"°{spelt['scale'].upper()}" if spelt["scale"] else str(spelt.lastgroup)
    text = _UNSPACED_DEGREE.sub("·", text)
    return "" if text in ("-", "–", "—", "1") else _CAPITALS.get(text) or _CURRENT.sub("", text)


@lru_cache(maxsize=1024)
def is_unit(text: str) -> bool:
    """Whether the text is a unit that the engine knows, as opposed to any word."""
    try:
        unit = parse_unit(plain_unit(text))
    except BudgetError:
        return False
    return (bool(unit.names) or unit.factor != 1) and set(unit.labels) <= FAMILIAR_LABELS


def split_heading(heading: str) -> tuple[str, str]:
    """The name and the unit in “Length [mm]”, “Temp, °C”, “U / mV” or “Value (mg)”."""
    heading = _REMARK.sub("", " ".join(heading[:300].split()))
    if heading[:1] in "[(" and is_unit(heading):
        return "", plain_unit(heading)
    found = _IN_HEADING.search(heading)
    if found:
        text = found[1] or found[2] or found[3]
        # “Channel A” and “Half-width a” end in a name, not in a unit.
        bare_letter = found[3] and len(text) == 1 and text.isalpha() and found[0].strip(" _") == text
        if (found[1] and text != "k") or (is_unit(text) and not bare_letter):
            return (heading[: found.start()] + heading[found.end() :]).strip(" ,"), plain_unit(text)
    return heading, ""


def ratio(from_unit: str, to_unit: str) -> Decimal | None:
    """How many of `to_unit` one `from_unit` is, or None when they do not convert."""
    try:
        return Decimal(1) if from_unit == to_unit else convert(Decimal(1), from_unit, to_unit)
    except BudgetError:
        return None


def is_relative(unit: str) -> bool:
    return is_unit(unit) and parse_unit(unit).is_relative


def are_different_scales(one: str, other: str) -> bool:
    """Temperatures in °C, °F and K differ by an offset, which a conversion of sizes would miss."""
    if not (is_unit(one) and is_unit(other)):
        return False
    scales = {parse_unit(one).scale, parse_unit(other).scale}
    return len(scales) == 2 and bool(scales & {"°C", "°F"})
