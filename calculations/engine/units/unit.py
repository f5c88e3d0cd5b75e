"""Units: what typed text means, and conversion. A degree is always a size, so no offset is ever added."""

import re
import unicodedata
from collections.abc import Iterable, Set
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from calculations.engine import limits
from calculations.engine.errors import BudgetError, quoted
from calculations.engine.units import ambiguities, unit_table
from calculations.engine.units.numbers import SUPERSCRIPTS, precise

Dimension = tuple[tuple[str, Fraction], ...]
TEMPERATURE: Dimension = (("K", Fraction(1)),)
DECIBEL: Dimension = (("dB", Fraction(1)),)
NO_UNIT = ("", "1", "-")  # the ways to type a plain number's unit
_LARGEST_POWER = 12
_LEVER_ARMS = {"in", "inch", "ft"}
_FORCES = {"lb": "lbf", "lbs": "lbf", "oz": "ozf"}

_SPELLINGS = [
    (re.compile(pattern), spelling)
    for pattern, spelling in [
        ("μ", "µ"),
        ("[º˚]", "°"),
        ("[−–‐‑]", "-"),
        ("[ϵɛ]", "ε"),
        (r"℃|(?:°|deg) ?C\b", "°C"),
        (r"℉|(?:°|deg) ?F\b", "°F"),
        (r"(?i)% ?r\.?h\b\.?", "%RH"),
        (r"(?:°|deg) ?K\b", "K"),
        (r"\br(?:ev)?/min\b", "rpm"),
        (r"(?<=[^\d ]) ?/ ?(10+) ?([^\W\d]+[²³]?)$", r"/(\1 \2)"),  # mg/100 g
        (r"% (?=FS\b|vol\b)", "%"),
        (r"\b(mm|cm|m|in|ft)\.?[ -]?(?:WC|wc|WG|w\.c\.)(?!\w)", r"\1H2O"),
        (r"\b(mm|cm|m|in|ft)\.?[ -]?(?=Hg|H[2₂]O)", r"\1"),
        (r"(psi|PSI|bar|Pa)(?: ?\([gG]\)|(?: ?[gG]| gauge)\b)", r"\1g"),
        (r"(psi|PSI|bar|Pa)(?: ?\((?:a|A|abs)\)|(?:A| a| abs)\b)", r"\1a"),
        (r"\bPSI(?=[ga]\b)", "psi"),
        (r"(?<=[VA])[ _]?(?:rms|RMS|\((?:rms|RMS)\))(?!\w)", "rms"),
        (r"(?<=[VA])[ _]?(?:DC|dc)\b(?<!\bADC)", "dc"),
        (r"(?<=[VA])[ _]?(?:AC|ac)\b", "ac"),
        (r"(?<=[VA])[ _]?(?:pp|p-p|pk-pk)\b", "pp"),
        (r"(?<=[VA])[ _]?(?:pk|peak)\b", "pk"),
        (r"\bfl\.? oz\b", "floz"),
        (r"\b(?:[Ii]mp\.?|UK) ?gal\b|\bgal ?\((?:[Ii]mp|UK)\)", "gal_UK"),
        (r"\bUS ?gal\b|\bgal ?\(US\)", "gal_US"),
        (r"\b([NS])m(?:³|\^?3\b)", r"\1m_cubed"),
        (r"\bdB ?\(([ACZ]|SPL|[µum]?[VW]|[µu]A|[µu]V/m)\)", r"dB\1"),
        (r"\bdB SPL\b", "dBSPL"),
        (r"\bdBmW\b", "dBm"),
        (r"\bdBu(?=[VAW])", "dBµ"),
        (r"\b(dBµ?V|dBµA)/m\b", r"\1∕m"),
        (r"\bdBc/Hz\b", "dBc∕Hz"),
        (r"\bsqrt ?(?=\()", "√"),
        (r"\*\*", "^"),
    ]
]
_TOKEN = re.compile(
    r"""\s*(?:\^\s*(?P<power>[-+]?[0-9]+(?:\.[0-9]+)?|\([-+]?[0-9]+(?:\.[0-9]+|/[1-9][0-9]*)?\))
    |(?P<raised>[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)
    |(?P<mark>[()/√·⋅∙*×.])
    |(?P<name>[^\s()/√·⋅∙*×.^⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹\[\]=,;]+))""",
    re.VERBOSE,
)


def combine(first: Dimension, second: Dimension, power: Fraction | int = 1) -> Dimension:
    """The dimension of first × second^power."""
    if not second:
        return first
    powers = dict(first)
    for name, exponent in second:
        powers[name] = powers.get(name, Fraction(0)) + exponent * power
    return tuple(sorted(item for item in powers.items() if item[1]))


def as_decimal(ratio: Fraction | int) -> Decimal:
    return Decimal(ratio.numerator) / ratio.denominator


@dataclass(frozen=True)
class Unit:
    factor: Decimal = Decimal(1)  # its size in coherent SI units
    dimension: Dimension = ()
    names: frozenset[str] = frozenset()  # the units it is made of, without prefixes
    powers: Dimension = ()  # of those names
    words: frozenset[str] = frozenset()  # the same units with their prefixes
    # Release 1.0.0 read it as a label. A percentage beside it is a share, and a bare sensitivity holds its conversion.
    was_label: bool = False

    def times(self, other: "Unit", power: Fraction | int = 1) -> "Unit":
        dimension = combine(self.dimension, other.dimension, power)
        factor = self.factor * other.factor ** as_decimal(power)
        if abs(factor.adjusted()) > limits.EXPONENT:
            raise ValueError("it is too large or too small")
        return Unit(
            factor,
            dimension,
            self.names | other.names,
            combine(self.powers, other.powers, power),
            self.words | other.words,
            self.was_label or other.was_label,
        )

    def power_of(self, names: Set[str]) -> float:
        return float(sum(power for name, power in self.powers if name in names))

    @property
    def is_relative(self) -> bool:
        """Like %, ppm or µV/V: a ratio of two things of one kind."""
        if self.dimension or self.is_angle or self.was_label:
            return False
        return self.factor != 1 or bool(self.names)

    @property
    def is_percentage_label(self) -> bool:
        """Like %RH, beside which a plain % may mean points or a share."""
        return len(self.names) == 1 and any(name.startswith("%") for name in self.labels)

    @property
    def level(self) -> str:
        """Its name, if it is a level such as dBm."""
        if self.dimension == DECIBEL and len(self.names) == 1:
            return "".join(self.names & unit_table.LEVELS.keys())
        return ""

    @property
    def qualifier(self) -> str:
        """What the unit says of the quantity, such as "gauge" for psig or "rms" for mVrms."""
        if len(self.names) != 1:
            return ""
        (name,) = self.names
        return unit_table.QUALIFIERS.get(name, "")

    @property
    def is_angle(self) -> bool:
        return not self.dimension and bool(self.names & unit_table.ANGLES)

    @property
    def scale(self) -> str:
        """The temperature scale that it names ("°C", "°F" or "K"), or nothing. A millidegree names none."""
        if self.dimension == TEMPERATURE and len(self.names) == 1:
            (name,) = self.names
            return name if name == "°F" or self.factor == 1 else ""
        return ""

    @property
    def labels(self) -> list[str]:
        return sorted(name for name in self.names if name not in unit_table.NAMED)

    def confuses_turns_with(self, other: "Unit") -> bool:
        angles = self.power_of(unit_table.ANGLES) - other.power_of(unit_table.ANGLES)
        turns = self.power_of(unit_table.TURNS) - other.power_of(unit_table.TURNS)
        return self.dimension == other.dimension and angles * turns < 0


@lru_cache(maxsize=1024)
@precise
def parse_unit(text: str) -> Unit:
    """Raises BudgetError for text that cannot be a unit. A name that is not on the list becomes a label."""
    if len(text) > limits.NAME_LENGTH:
        message = f"A unit may have at most {limits.NAME_LENGTH} characters."
        raise BudgetError("unit", message, code="limit_exceeded", limit=limits.NAME_LENGTH)
    spelt = usual_spelling(text)
    if spelt in ("", "-"):
        return Unit()
    if hardness := re.fullmatch(r"(HV|HBW) ?([0-9][0-9.,/]*)", spelt):  # the test force is part of the scale's name
        return _label(f"{hardness[1]} {hardness[2].replace(',', '.')}")
    try:
        tokens = _tokens(spelt)
        unit = _product(tokens)
        if tokens:
            raise ValueError("a bracket is not opened")
    except ValueError as cause:
        message = f"The unit {quoted(text)} cannot be read: {cause}. Write units like mm, m/s² or J/(kg·K)."
        raise BudgetError("unit", message, code="invalid_unit") from None
    return unit


def usual_spelling(text: str) -> str:
    """With one spelling for what is typed in many ways, as °C for degC and Vrms for V RMS."""
    spelt = " ".join(unicodedata.normalize("NFC", text).split())
    for pattern, spelling in _SPELLINGS:
        spelt = pattern.sub(spelling, spelt)
    return spelt


def _tokens(text: str) -> list[tuple[str, str]]:
    """Kinds and texts, last first, so that the parser pops them."""
    tokens, position = [], 0
    while position < len(text):
        match = _TOKEN.match(text, position)
        if not match or not match[0].isprintable():
            raise ValueError(f"{quoted(text[position:])} is out of place")
        kind = str(match.lastgroup)
        tokens.append(("power", match[kind].translate(SUPERSCRIPTS)) if kind == "raised" else (kind, match[kind]))
        position = match.end()
    return tokens[::-1]


def _product(tokens: list[tuple[str, str]]) -> Unit:
    unit = Unit() if tokens and tokens[-1][1] == "/" else _factor(tokens)
    divided = False
    while tokens and tokens[-1][1] != ")":
        kind, text = tokens[-1]
        if kind == "mark" and text not in "(√":
            tokens.pop()
        if divided and text != "/":
            raise ValueError("it needs brackets to show what stands under the stroke")
        divided = text == "/"
        unit = unit.times(_factor(tokens), -1 if divided else 1)
    return unit


def _factor(tokens: list[tuple[str, str]]) -> Unit:
    if not tokens:
        raise ValueError("it ends too early")
    kind, text = tokens.pop()
    if text == "√":
        return Unit().times(_factor(tokens), Fraction(1, 2))
    if text == "(":
        counted = len(tokens) > 1 and re.fullmatch("10{1,6}", tokens[-1][1]) and tokens[-2][0] == "name"
        unit = Unit(Decimal(tokens.pop()[1] if counted else 1)).times(_product(tokens))
        if not tokens:
            raise ValueError("a bracket is not closed")
        tokens.pop()
    elif text == "10" and tokens and tokens[-1][0] == "power":
        return Unit().times(Unit(Decimal(10)), _power(tokens.pop()[1], 24))
    elif kind == "name" and (joined := _hyphenated(text, tokens)):
        return joined
    elif kind == "name":
        unit = _named(text)
    else:
        raise ValueError(f"{quoted(text)} is out of place")
    return Unit().times(unit, _power(tokens.pop()[1])) if tokens and tokens[-1][0] == "power" else unit


def _hyphenated(name: str, tokens: list[tuple[str, str]]) -> Unit | None:
    """A product such as N-m or kg-m². Beside a length, as on a wrench, a pound or an ounce is a force."""
    parts = re.split(r"-(?=[^\W\d])", name)
    is_raised = bool(tokens) and tokens[-1][0] == "power"
    if len(parts) == 1 or (name in ambiguities.LABELS and not is_raised):
        return None
    if len(parts) == 2 and not is_raised and not _LEVER_ARMS.isdisjoint(parts):
        parts = [_FORCES.get(part, part) for part in parts]
    units = [_listed_with_power(part) for part in parts]
    product = Unit(was_label=True)
    for place, unit in enumerate(units, start=1):
        if unit is None:
            return None
        power = _power(tokens.pop()[1]) if is_raised and place == len(units) else 1
        product = product.times(unit, power)
    return product


def _listed_with_power(name: str) -> Unit | None:
    if unit := _listed(name):
        return unit
    if (match := re.fullmatch(r"(.+?)(-?[1-4])", name)) and (unit := _listed(match[1])):
        return Unit().times(unit, int(match[2]))  # m3, s-1
    return None


def _power(text: str, largest: int = _LARGEST_POWER) -> Fraction:
    power = Fraction(text.strip("()"))
    if abs(power) > largest:
        raise ValueError(f"a power is above {largest}")
    return power


def _named(name: str) -> Unit:
    if name == "1":
        return Unit()
    if unit := _listed_with_power(name):
        return unit
    if match := re.fullmatch(r"1[eE](-[0-9]{1,2})", name):
        return Unit(Decimal(10) ** int(match[1]))
    if name[0] in "0123456789+-":
        raise ValueError(f"{quoted(name)} is not the name of a unit")
    return _label(name.replace("m_cubed", "m³"))


def _label(name: str) -> Unit:
    own = ((name, Fraction(1)),)
    dimension = DECIBEL if name in unit_table.DECIBELS else own
    return Unit(Decimal(1), dimension, frozenset([name]), own, frozenset([name]))


def _listed(name: str) -> Unit | None:
    if name in unit_table.FAMILIAR_LABELS:
        return None
    readings = [(name, 0)] if name in unit_table.NAMED else []
    readings += [
        (name.removeprefix(prefix), exponent)
        for prefix, exponent in unit_table.PREFIXES.items()
        if name.startswith(prefix) and name.removeprefix(prefix) in unit_table.PREFIXED
    ]
    if not readings:
        return None
    stem, exponent = readings[0]
    size, powers = unit_table.NAMED[stem]
    dimension = sorted((base, Fraction(power)) for base, power in zip(unit_table.BASE, powers, strict=False) if power)
    return Unit(
        as_decimal(size).scaleb(exponent),
        tuple(dimension),
        frozenset([stem]),
        ((stem, Fraction(1)),),
        frozenset([name]),
        was_label=stem in unit_table.ADDED and name != "sec",
    )


def likely_meant(label: str) -> list[str]:
    """The listed units that differ from a label only by capitals or a plural s."""
    names = [*unit_table.NAMED, *unit_table.FAMILIAR_LABELS]
    names += [prefix + name for prefix in "nµmckMG" for name in unit_table.PREFIXED]
    return sorted({name for name in names if name.lower() in (label.lower(), label.lower().removesuffix("s"))})


def describe(dimension: Dimension) -> str:
    """A dimension as a coherent unit, for messages."""
    for name in ("N", "Pa", "J", "W", "V", "Ω", "F", "H", "C", "S", "T"):
        if parse_unit(name).dimension == dimension:
            return name
    return "·".join(
        name if power == 1 else f"{name}^{power}" if power.denominator == 1 else f"{name}^({power})"
        for name, power in dimension
    )


def in_words(unit_text: str) -> str:
    return f"in {unit_text}" if unit_text else "a plain number"


def advice_on(unit_texts: Iterable[str], otherwise: str = "Check the units.") -> str:
    """What to do about units that do not fit each other."""
    units = [parse_unit(text) for text in unit_texts]
    names = {name for unit in units for name in unit.names}
    words = {word for unit in units for word in unit.words}
    return ambiguities.advice(names, words) or otherwise


@precise
def convert(value: Decimal, from_unit: str, to_unit: str) -> Decimal:
    """The same size in another unit. Raises BudgetError when the units do not convert."""
    source, target = parse_unit(from_unit), parse_unit(to_unit)
    if source.dimension != target.dimension:
        code, advice = "dimension_mismatch", advice_on([from_unit, to_unit])
    else:
        code, advice = "mixed_references", _different_references(source, target, to_unit)
    if advice:
        message = f"{from_unit or 'A plain number'} does not convert to {to_unit or 'a plain number'}. {advice}"
        raise BudgetError("unit", message, code=code, unit=from_unit, expected_unit=to_unit)
    return value if source.factor == target.factor else tidied(value * source.factor / target.factor)


def _different_references(source: Unit, target: Unit, to_unit: str) -> str:
    if source.confuses_turns_with(target):
        return "A turn is 2π rad. Write out the factor."
    if source.level and target.level and source.level != target.level:
        return "The levels have different references, and no offset is added. Give a difference in dB."
    if source.qualifier and target.qualifier and source.qualifier != target.qualifier:
        return f"One is {source.qualifier} and the other is {target.qualifier}. Give it in {to_unit}."
    return ""


def tidied(value: Decimal) -> Decimal:
    """Without the last working digits, so that 60 rpm is 1 Hz and not 1.000…02."""
    if len(value.as_tuple().digits) <= 90:
        return value
    short = Decimal(f"{value:.89e}").normalize()
    return short if len(short.as_tuple().digits) <= 80 else value
