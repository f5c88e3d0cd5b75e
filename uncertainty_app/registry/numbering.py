"""Certificate numbers from a pattern such as "C-{year}-{number:4}".

Every part but the counter has a fixed width, so one pattern never gives the same text to two (series, counter) pairs.
"""

import re
from datetime import date

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

DEFAULT_PATTERN = "{year}/{number:4}"
_COUNTER = re.compile(r"\{number(?::([1-9]))?\}")
_DATE_PARTS = {"{year}": "%Y", "{yy}": "%y", "{month}": "%m"}
_NOT_ALLOWED = re.compile(r"[^\w ./#()-]")


def validate_pattern(pattern: str) -> None:
    if len(_COUNTER.findall(pattern)) != 1:
        raise ValidationError(
            _("The pattern needs the counter exactly once: {number}, or {number:4} for at least four digits.")
        )
    if found := _NOT_ALLOWED.search(format_number(pattern, 1, date.max)):
        raise ValidationError(
            _("“%(sign)s” cannot stand here. Use letters, digits, . / - _ # ( ), {year}, {yy}, {month} and {number}.")
            % {"sign": found[0]}
        )
    if "{month}" in pattern and "{year}" not in pattern and "{yy}" not in pattern:
        raise ValidationError(_("With {month} and no {year} or {yy}, the same numbers would come round every year."))


def format_number(pattern: str, sequence: int, day: date) -> str:
    return _COUNTER.sub(lambda counter: str(sequence).zfill(int(counter[1] or 1)), _dated(pattern, day))


def series(pattern: str, day: date) -> str:
    """What the numbers of one run of the counter share. Padding is left out: changing it restarts nothing."""
    return _COUNTER.sub("{number}", _dated(pattern, day))


def _dated(pattern: str, day: date) -> str:
    return re.sub(r"\{(?:year|yy|month)\}", lambda part: day.strftime(_DATE_PARTS[part[0]]), pattern)
