"""Readings, resolutions and data-sheet specifications, from what was typed to what a budget file holds."""

import re

from django.utils.translation import gettext as _

from calculations.engine import PRECISE, BudgetError, parse_number, split_amount, symbol_end
from uncertainty_app.budgets.draft import TypedFields

_PARTS = {"": "100", "%": "100", "‰": "1000", "ppm": "1e6", "ppb": "1e9"}
_GROUPED_DIGITS = re.compile(r"(?<![0-9.,])[0-9]{1,3}\s[0-9]{3}(?![0-9])")


def split_readings(text: str) -> list[str]:
    """One reading a line, or all on one line. A line of several columns is left whole, for the engine to refuse."""
    lines = [line.strip().removesuffix(";") for line in text.splitlines() if line.strip()]
    if len(lines) != 1:
        return lines
    if re.search("[\t;]", lines[0]):
        return [cell.strip() for cell in re.split("[\t;]", lines[0]) if cell.strip()]
    words = re.split(r",?\s+", lines[0])
    # A space may also group digits (10 000,5 or 0.123 45), so it separates only where that reading is ruled out.
    if _is_number(lines[0]) or _GROUPED_DIGITS.search(lines[0]) or not all(map(_is_number, words)):
        return lines
    marks = {bool(re.search("[.,]", word)) for word in words}
    may_be_grouped = re.search(r"[.,][0-9]{3}\s[0-9]", lines[0]) and len(marks) == 2
    return lines if may_be_grouped or any(re.match("0[0-9]", word) for word in words) else words


def _is_number(text: str) -> bool:
    try:
        parse_number(text)
    except ValueError:
        return False
    return True


def unsigned(amount: str) -> str:
    """Data sheets put ± before a term."""
    return re.sub(r"^(?:±|\+/?[-−])\s*", "", amount)


def half_of(amount: str) -> str:
    """Empty for what cannot be read: passed on whole, it might be taken for the half."""
    if amount.startswith("="):
        return f"= ({amount[1:].strip()}) / 2"
    try:
        number, unit = split_amount(amount)
    except ValueError:
        return ""
    half = str(PRECISE.divide(number, 2))
    if re.match(r"\s*0,", amount):  # a point here would cast doubt on a value such as 20,001
        half = half.replace(".", ",")
    return f"{half} {unit}".strip()


def specification_formula(asked: TypedFields) -> str:
    """The half-width as a formula of the parameters. Raises BudgetError with the name of the row's field."""
    terms = []
    if asked["percent_of_reading"]:
        terms.append(f"{_share(asked, 'percent_of_reading')} * abs({_amount(asked, 'reading')})")
    if asked["percent_of_range"]:
        terms.append(f"{_share(asked, 'percent_of_range')} * abs({_amount(asked, 'range')})")
    if asked["digits"]:
        terms.append(f"{_count(asked, 'digits')} * abs({_amount(asked, 'digit')})")
    if asked["floor"]:
        terms.append(f"abs({_amount(asked, 'floor')})")
    for share, of in (("percent_of_reading", "reading"), ("percent_of_range", "range"), ("digits", "digit")):
        if asked[of] and not asked[share]:
            message = _("Half of this term is missing. Type its percentage or count, or clear the term.")
            raise BudgetError(share, message, code="missing")
    if not terms:
        raise BudgetError("percent_of_reading", _("Fill in the terms that the data sheet gives."), code="missing")
    return "= " + " + ".join(terms)


def _size(asked: TypedFields, name: str) -> tuple[str, str]:
    try:
        number, unit = split_amount(unsigned(asked[name]))
    except ValueError as cause:
        raise BudgetError(name, str(cause), code="invalid_number") from None
    if number < 0:
        raise BudgetError(name, _("Type this term without a minus: it counts both ways."), code="out_of_range")
    return str(number), unit


def _share(asked: TypedFields, name: str) -> str:
    number, unit = _size(asked, name)
    if unit not in _PARTS:
        message = _("Type a percentage such as 0.005, or parts per million such as 50 ppm.")
        raise BudgetError(name, message, code="invalid_unit")
    # Not as [%], which in a formula without other units would mean a share of the estimate.
    return f"{number} / {_PARTS[unit]}"


def _count(asked: TypedFields, name: str) -> str:
    number, unit = _size(asked, name)
    if unit:
        message = _("Type how many digits, such as 2. The size of one digit has its own field.")
        raise BudgetError(name, message, code="invalid_unit")
    return number


def _amount(asked: TypedFields, name: str) -> str:
    """A number, an amount, a parameter's name or a formula, as part of a formula."""
    text = unsigned(asked[name])
    if not text:
        missing = {
            "reading": _("Type the reading that the percentage is of, or the name of a parameter such as nominal."),
            "range": _("Type the range that the percentage is of."),
            "digit": _("Type what one digit is worth, such as 0.001."),
        }
        raise BudgetError(name, missing[name], code="missing")
    if text.startswith("=") or symbol_end(text, 0) == len(text):
        return text.removeprefix("=").strip()
    try:
        number, unit = split_amount(text)
    except ValueError as cause:
        raise BudgetError(name, str(cause), code="invalid_number") from None
    if unit == "%" and asked["unit"] != "%":
        raise BudgetError(name, _("Type an amount here. Percentages have their own fields."), code="invalid_unit")
    unit = unit or asked["unit"]
    return f"{number} [{unit}]" if unit else str(number)
