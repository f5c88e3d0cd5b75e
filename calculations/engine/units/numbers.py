"""Numbers as people type them, read into decimals without losing a digit."""

import re
from collections.abc import Callable
from decimal import Context, Decimal, localcontext
from functools import wraps
from typing import ParamSpec, TypeVar

from calculations.engine import limits
from calculations.engine.errors import quoted
from calculations.engine.units.mistyping import has_letter_for_digit, letter_for_digit, not_a_number

PRECISE = Context(prec=100, Emax=9999, Emin=-9999)
# What is left of a sum below this share of its terms is the rounding of 5/9 or π, not a value.
NOISE = Decimal("1e-90")
PI = Decimal("3.141592653589793238462643383279502884197169399375105820974944592307816406286208998628034825342117068")
SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")

_TYPOGRAPHY = str.maketrans("−–‐‑\u00a0\u2007\u2009\u202f’", "----    '", "\u200b\u200e\u200f\ufeff")
_PLAIN = re.compile(r"[-+]?[0-9]{1,25}(\.[0-9]{1,25})?([eE][-+]?[0-6]?[0-9])?")  # always within the limits
_AMOUNT = re.compile(
    r"""(?P<sign>[-+]?)\ ?
    (?P<digits>[.,]?[0-9](?:[0-9.,]|[ '](?=[0-9])(?!1\ ?/|10[\^⁻]|1[eE]-))*)
    (?:[eE](?P<e>[-+]?[0-9]+)
      |\ ?[×x·⋅*]\ ?10(?:(?:\^|\*\*)(?P<power>[-+]?[0-9]+)|(?P<raised>[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)))?
    \s*(?P<unit>.*)""",
    re.VERBOSE | re.DOTALL,
)
_BARE_POWER = re.compile(r"^([-+]?)(?=10[\^⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹])")
_WHOLE = re.compile(r"[0-9]*|[1-9][0-9]{0,2}([ '.,])[0-9]{3}(?:\1[0-9]{3})*")
_FRACTION = re.compile(r"[0-9]*|(?:[0-9]{3} )+[0-9]{1,4}")
_LETTER_FOR_A_DIGIT = re.compile(r"[-+−]?[\d.,]+[A-Za-z]\d*[.,]\d.*")  # "4p.9" has no unit "p.9"
_UNIT_START = re.compile(r"[^-+0-9.,]|1 ?/|10[\^⁻]|1[eE]-|$")

P = ParamSpec("P")
T = TypeVar("T")


def precise(function: Callable[P, T]) -> Callable[P, T]:
    """Run in the engine's own decimal context, whatever the caller's is."""

    @wraps(function)
    def in_context(*args: P.args, **kwargs: P.kwargs) -> T:
        with localcontext(PRECISE):
            return function(*args, **kwargs)

    return in_context


def parse_number(text: str) -> Decimal:
    """Read "0,05", "10 000.5", "−3" or "1.2×10⁻⁶". A lone comma is a decimal mark. Raises ValueError."""
    number, unit = split_amount(text)
    if unit and letter_for_digit(text):
        raise ValueError(not_a_number(text))
    if unit:
        raise ValueError(f"{quoted(text)} is not a plain number: remove {quoted(unit)}.")
    return number


def plain_numbers(texts: list[str]) -> list[Decimal] | None:
    """The quick way through a long series, if it holds nothing but digits, decimal marks and exponents."""
    texts = [text.replace(",", ".") for text in texts]
    return list(map(Decimal, texts)) if all(map(_PLAIN.fullmatch, texts)) else None


def split_amount(text: str) -> tuple[Decimal, str]:
    """Read "0,1 µm" as its number and the text of its unit, which may be empty. Raises ValueError."""
    if _PLAIN.fullmatch(text):
        return Decimal(text), ""
    if len(text) > limits.AMOUNT_LENGTH:
        raise ValueError(f"An amount may have at most {limits.AMOUNT_LENGTH} characters.")
    if not text.strip():
        raise ValueError("A number is missing.")
    match = _AMOUNT.fullmatch(_BARE_POWER.sub(r"\g<1>1×", text.translate(_TYPOGRAPHY).strip()))
    has_letter = has_letter_for_digit(text) or _LETTER_FOR_A_DIGIT.fullmatch(text.strip())
    if has_letter or not match or not _UNIT_START.match(match["unit"]):
        raise ValueError(not_a_number(text))
    exponent = match["e"] or match["power"] or (match["raised"] or "0").translate(SUPERSCRIPTS)
    return checked_decimal(match["sign"] + _ungrouped(match["digits"], text), exponent, text), match["unit"]


def checked_decimal(digits: str, exponent: str, typed: str) -> Decimal:
    """The number digits × 10^exponent, or ValueError when it is beyond the stated limits."""
    if len(exponent.lstrip("+-0")) <= 3 and len(exponent) < 10:
        number = Decimal(f"{digits}e{exponent}")
        if len(number.as_tuple().digits) > limits.DIGITS:
            raise ValueError(f"{quoted(typed)} has more than {limits.DIGITS} digits. Round it.")
        if abs(number.adjusted()) <= limits.EXPONENT:
            return number
    raise ValueError(
        f"{quoted(typed)} is out of range: numbers lie between 1e-{limits.EXPONENT} and 1e{limits.EXPONENT}."
    )


def _ungrouped(digits: str, typed: str) -> str:
    last = max(digits.rfind("."), digits.rfind(","))
    if last >= 0 and digits.count(digits[last]) == 1:
        whole, fraction = digits[:last], digits[last + 1 :]
    else:
        whole, fraction = digits, ""
    if not (_WHOLE.fullmatch(whole) and _FRACTION.fullmatch(fraction)):
        raise ValueError(not_a_number(typed, "Use one decimal mark, and group digits in threes."))
    return re.sub("[^0-9]", "", whole) + "." + fraction.replace(" ", "")


def plain_text(number: Decimal) -> str:
    """Positional notation, without the last digits of the working precision and without a negative zero."""
    return format(number.normalize(Context(prec=limits.DIGITS)), "f") if number else "0"


def tidied(value: Decimal) -> Decimal:
    """Without the last working digits, so that 60 rpm is 1 Hz and not 1.000…02."""
    if len(value.as_tuple().digits) <= 90:
        return value
    short = Decimal(f"{value:.89e}").normalize()
    return short if len(short.as_tuple().digits) <= 80 else value
