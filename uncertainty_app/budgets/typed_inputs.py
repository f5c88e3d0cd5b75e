"""Readings and data sheets' terms, from what was typed to what a budget file holds."""

import re

from calculations.engine import parse_number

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
