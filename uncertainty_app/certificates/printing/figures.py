"""Numbers and dates as the active language prints them. Nothing here rounds a stated figure."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby

from django.utils import dateformat
from django.utils.formats import get_format
from django.utils.translation import gettext as _

from calculations.engine import Notation
from calculations.pdf import text_width

SPACE = "\N{NO-BREAK SPACE}"
NOTHING = "–"


@dataclass(frozen=True)
class Cell:
    """A table cell. The margins, in em, bring the decimal marks of a centred column into line."""

    text: str
    left: str = ""
    right: str = ""
    emphasis: str = ""


def figure(text: str, *, grouped: bool | None = None) -> str:
    """`-12345.67890` as `−12 345,678 90`. As in the SI Brochure, up to four digits stand ungrouped."""
    prefix, whole, fraction = _parts(text)
    if grouped is None:
        grouped = _is_long(text)
    if grouped:
        whole = SPACE.join(re.findall(".{1,3}", whole[::-1]))[::-1]
        fraction = SPACE.join(re.findall(".{1,3}", fraction))
    return prefix.replace("-", "−") + whole + (decimal_mark() + fraction if fraction else "")


def aligned(texts: Sequence[str | None], marks: Sequence[str] | None = None) -> list[Cell]:
    """A column of figures, each padded to the same width on both sides of its decimal mark. `marks` follow them."""
    grouped = any(_is_long(text) for text in texts if text)
    printed = [figure(text, grouped=grouped) if text else NOTHING for text in texts]
    mark = decimal_mark()
    lefts = [text_width(text.partition(mark)[0]) for text in printed]
    printed = [text + note for text, note in zip(printed, marks or [""] * len(texts), strict=True)]
    rights = [text_width(text) - left for text, left in zip(printed, lefts, strict=True)]
    widest_left, widest_right = max(lefts), max(rights)
    return [
        Cell(text, f"{widest_left - left:.3f}", f"{widest_right - right:.3f}")
        for text, left, right in zip(printed, lefts, rights, strict=True)
    ]


def decimal_mark() -> str:
    return str(get_format("DECIMAL_SEPARATOR", use_l10n=True))


def with_unit(text: str, unit: str) -> str:
    return text + (unit if unit in {"", "°", "′", "″"} else SPACE + unit)


def in_notation(notation: Notation, value: str, U: str | None = None) -> str:
    """A printed figure with its unit, and with the prefix or the power of ten that its table has."""
    return figure(notation.number(value, U)) + notation.suffix.replace(" ", SPACE)


def significant(value: float, digits: int) -> str:
    """A working figure of the budget, as plain decimal text."""
    return f"{Decimal(f'{value:.{digits - 1}e}'):f}" if value else "0"


def row_ranges(rows: Sequence[int]) -> str:
    """1, 2, 3 and 6 as 1–3, 6."""
    runs = [[row for _place, row in run] for _key, run in groupby(enumerate(rows), lambda at: at[1] - at[0])]
    return ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}–{run[-1]}" for run in runs)


def long_date(day: date | None) -> str:
    # Translators: a date in Django's format letters, as in 20 December 2026.
    return dateformat.format(day, _("j F Y")) if day else ""


def _parts(text: str) -> tuple[str, str, str]:
    digits = text.lstrip("-±<>")
    whole, _point, fraction = digits.partition(".")
    return text[: len(text) - len(digits)], whole, fraction


def _is_long(text: str) -> bool:
    return max(map(len, _parts(text)[1:])) > 4
