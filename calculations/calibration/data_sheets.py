"""A tolerance's width as data sheets write it: ±(0.0035 % of reading + 0.0005 % of range), 0.5 % + 2 digits.

Every term is taken on magnitudes, so a negative point has the tolerance of the positive one.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from calculations.engine import (
    NO_UNIT,
    BudgetError,
    convert,
    describe,
    is_formula,
    letter_for_digit,
    not_a_number,
    parse_unit,
    quoted,
    read_parameters,
    split_amount,
    tidied,
)

_SPELLINGS = {
    "reading": r"(?:measured |nominal |set )?value|readings?|rdn?g|rd|o\.r|m\.v|setting|output|nominal|indication",
    "range": r"(?:measuring |measurement )?range|rng|rge",
    "full_scale": r"full[- ]?scale(?: output| value| deflection)?|f\.?s\.?[od]?",
    "span": r"span",
    "digit": r"(?:least significant )?digits?|dgts?|digs?|counts?|cts?|cnts?|lsds?|lsb|d",
}
# The parameters that can say how large each is, in lower case and in order of preference.
_PARAMETERS = {
    "range": ("range", "full_scale", "fullscale", "fs"),
    "full_scale": ("full_scale", "fullscale", "fs", "range"),
    "span": ("span",),
    "digit": ("digit", "resolution", "res", "lsd"),
}
NAMED_SIZES = {name for names in _PARAMETERS.values() for name in names}
_NAMES = "|".join(f"(?P<{name}>{spelling})" for name, spelling in _SPELLINGS.items())
# A word stands alone, or straight after a number, a per cent sign or "ppm".
_WORD = re.compile(rf"(?:(?<![^\W\d])(?<!/)|(?<=ppm))(?:{_NAMES})(?![^\W\d])\.?", re.IGNORECASE)
_OF = re.compile(r"(?<![^\W\d])of(?: the)?\b|[×*x](?=\s*$)|[×*x]\s(?!\s*10[\^⁻])", re.IGNORECASE)
_PLUS = re.compile(r"(?<![0-9][eE])(?<!\^)(?:\+/?[-−]|\+|±)")
_LEADING_SIGN = re.compile(r"\s*(?:\+/?[-−]|\+|±)?")
_BRACKETED = re.compile(r"[(\[](.*)[)\]]\s*([^()\[\]+]*)")
_GREATER_OF = re.compile(r"(.+?)\sor\s(.+?)[\s,(]*whichever is (?:the )?(?:greater|larger)\)?\.?", re.IGNORECASE)
_GREATER_FIRST = re.compile(r"(?:the )?(?:greater|larger) of (.+?)\s(?:or|and)\s(.+)", re.IGNORECASE)
_BRACKETED_CHOICE = re.compile(r"^[(\[]((?=[^()]*(?:\sor\s|er of ))[^()]*)[)\]]", re.IGNORECASE)
_OR = re.compile(r"\sor\s", re.IGNORECASE)


@dataclass(frozen=True)
class Place:
    """Where a tolerance applies: the result's unit, and the point's nominal value and parameters."""

    unit: str
    nominal: Decimal
    nominal_unit: str
    parameters: Mapping[str, str]

    @property
    def is_relative(self) -> bool:
        """Whether the result is a share of the nominal value, as an error in % of a torque is."""
        return parse_unit(self.unit).is_relative and not parse_unit(self.nominal_unit).is_relative


def is_data_sheet_width(text: str, unit: str) -> bool:
    """Whether it is more than a plain amount or a formula."""
    text = _without_sign(text)
    if is_formula(text) or _is_in_result_unit(text, unit):
        return False
    return any(pattern.search(text) for pattern in (_PLUS, _WORD, _OF, _OR)) or text.startswith(("(", "["))


def names_its_base(text: str, unit: str) -> bool:
    """Whether it says "of reading", "FS", "digits" or the like."""
    return is_data_sheet_width(text, unit) and bool(_WORD.search(text))


def takes_share_of_reading(text: str) -> bool:
    return any(word.lastgroup == "reading" for word in _WORD.finditer(text))


def data_sheet_width(text: str, place: Place) -> Decimal:
    """In the result's unit. Raises BudgetError with what to change."""
    text = _without_sign(" ".join(text.split()))
    text = _BRACKETED_CHOICE.sub(r"\1 ", text).strip()
    if match := _GREATER_OF.fullmatch(text) or _GREATER_FIRST.fullmatch(text):
        return max(data_sheet_width(choice, place) for choice in match.groups())
    if _OR.search(text):
        message = "Say which of the two applies, as in “0.1 % or 2 mV, whichever is greater”."
        raise BudgetError("tolerance", message, code="ambiguous_term")
    common_unit = ""
    if match := _BRACKETED.fullmatch(text):
        text, common_unit = match.groups()
    terms = [term.strip() for term in _PLUS.split(_without_sign(text))]
    if common_unit:
        if not any(map(_is_bare_number, terms)):
            raise BudgetError(
                "tolerance",
                f"Put {quoted(common_unit)} inside the brackets, at its term.",
                code="syntax",
                unit=common_unit,
            )
        terms = [f"{term} {common_unit}" if _is_bare_number(term) else term for term in terms]
    if len(terms) > 1:
        _require_clear_terms(terms, place.unit)
    sizes = [_term(term, place) for term in terms]
    if len(sizes) > 1 and min(sizes) < 0:
        raise BudgetError(
            "tolerance", "The terms of a tolerance add up. Give each without a minus sign.", code="syntax"
        )
    return tidied(sum(sizes, Decimal(0)))


def _without_sign(text: str) -> str:
    return _LEADING_SIGN.sub("", text, count=1).strip()


def _plain_unit(text: str) -> str | None:
    """The unit of a number with a unit, or None for any other text."""
    try:
        unit = split_amount(text)[1]
        parse_unit(unit)
    except ValueError:
        return None
    return unit


def _is_bare_number(text: str) -> bool:
    return _plain_unit(text) == ""


def _is_in_result_unit(text: str, unit: str) -> bool:
    """A result may itself be in counts, in %FS or in days."""
    typed = _plain_unit(text)
    if not typed or _PLUS.search(typed):
        return False
    return parse_unit(typed).dimension == parse_unit(unit).dimension


def _require_clear_terms(terms: list[str], unit: str) -> None:
    """A data sheet's table may leave to its heading what a term is of. That is never guessed."""
    for term in terms:
        if unit and _is_bare_number(term):
            message = "Say what %(term)s is: write “%(term)s %(unit)s” or “%(term)s digits”."
            raise BudgetError("tolerance", message % {"term": term, "unit": unit}, code="ambiguous_term", term=term)
    shares = [term for term in terms if parse_unit(_plain_unit(term) or "").is_relative]
    of_reading = [term for term in terms if (word := _WORD.search(term)) and word.lastgroup == "reading"]
    if len(shares) > 1 or (shares and of_reading and not parse_unit(unit).is_relative):
        raise BudgetError(
            "tolerance", "Say what each share is of, as in 0.01 % of reading + 0.002 % of range.", code="ambiguous_term"
        )


def _term(text: str, place: Place) -> Decimal:
    word = None if _is_in_result_unit(text, place.unit) else _WORD.search(text)
    base = str(word.lastgroup) if word else ""
    # What is left is the number, and perhaps the size of the range or the digit.
    unworded = _WORD.sub(" of ", text, count=1) if word else text
    amount, *sizes = (part.strip(" =:()") for part in _OF.split(unworded))
    sizes = [size for size in sizes if size]
    number, unit = split_amount(amount)
    is_share = parse_unit(unit).is_relative
    if not base and not sizes:
        return _plain_term(number, unit, place)

    if letter_for_digit(amount) and not is_share:
        raise BudgetError("tolerance", not_a_number(amount), code="syntax", text=text)
    is_well_formed = not unit if base == "digit" else is_share
    if not is_well_formed or len(sizes) > 1 or (sizes and base == "reading"):
        message = "%(text)s cannot be read. Write terms like 0.01 %% of reading, 20 ppm of range, 3 µV or 2 digits."
        raise BudgetError("tolerance", message % {"text": quoted(text)}, code="syntax", text=text)
    factor = convert(number, unit, "")
    if base == "reading":
        return _share_of_nominal(factor, place)
    if not sizes:
        return factor * _in_result_unit(*_parameter(base, amount, place), place)
    size, size_unit = split_amount(sizes[0])
    if not size_unit and place.nominal_unit:
        raise BudgetError("tolerance", f"Give {quoted(sizes[0])} its unit.", code="invalid_unit", text=sizes[0])
    return factor * _in_result_unit(abs(size), size_unit, place)


def _plain_term(number: Decimal, unit: str, place: Place) -> Decimal:
    if not unit:
        return number
    if not parse_unit(unit).is_relative:
        return _in_result_unit(number, unit, place)
    if parse_unit(place.unit).is_relative:
        return convert(number, unit, place.unit)
    return _share_of_nominal(convert(number, unit, ""), place)


def _share_of_nominal(share: Decimal, place: Place) -> Decimal:
    if place.is_relative:
        return convert(share, "", place.unit)
    return share * size_of_nominal(place)


def size_of_nominal(place: Place) -> Decimal:
    if parse_unit(place.nominal_unit).dimension != parse_unit(place.unit).dimension:
        raise BudgetError(
            "tolerance",
            "The result is of another kind than the nominal value. Give the limit in the result’s unit.",
            code="dimension_mismatch",
        )
    return abs(convert(place.nominal, place.nominal_unit, place.unit))


def _in_result_unit(size: Decimal, unit: str, place: Place) -> Decimal:
    if not place.is_relative:
        return convert(size, unit, place.unit)
    if not place.nominal:
        raise BudgetError(
            "tolerance", "A relative result has no such tolerance at a nominal value of zero.", code="undefined"
        )
    return convert(convert(size, unit, place.nominal_unit) / abs(place.nominal), "", place.unit)


def _parameter(base: str, amount: str, place: Place) -> tuple[Decimal, str]:
    """The size and unit of the range or the digit, from the point's parameters."""
    known = {name.lower(): value for name, value in read_parameters(place.parameters).items()}
    for name in _PARAMETERS[base]:
        if name in known:
            parameter = known[name]
            if parameter.unit:
                return abs(parameter.value) / parse_unit(parameter.unit).factor, parameter.unit
            if not parameter.dimension and place.nominal_unit not in NO_UNIT:
                message = f"The parameter {name} has no unit, so its size is not known. Give it its unit."
                raise BudgetError("tolerance", message, code="invalid_unit", parameter=name)
            return abs(parameter.value), describe(parameter.dimension)
    names = {"amount": amount, "unit": place.nominal_unit, "name": _PARAMETERS[base][0]}
    if base == "digit":
        message = (
            "The size of a digit is not known. Give it here, as in “%(amount)s digits of 0.01 %(unit)s”, "
            "or add a parameter called resolution to the budget."
        )
    else:
        message = (
            "The range is not known. Give it here, as in “%(amount)s of 10 %(unit)s”, "
            "or add a parameter called %(name)s to the budget."
        )
    raise BudgetError("tolerance", message % names, code="missing", **names)
