"""Dates as lists write them. The order of day and month is settled for a whole file, or asked."""

import re
from collections.abc import Iterable
from datetime import date, timedelta

from calculations.engine import quoted
from calculations.tables.errors import TableError, TableQuestion
from calculations.tables.io.sheet import fold

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}

_MONTHS = "jan|sty feb|lut mar apr|kwi may|maj jun|cze jul|lip aug|sie sep|wrz oct|paz nov|lis dec|gru".split()  # noqa: SIM905
_ROMAN = "i ii iii iv v vi vii viii ix x xi xii".split()  # noqa: SIM905
_TIME = re.compile(r"[T ]+\d\d?:\d\d.*$| ?r\.?$")
_SERIAL_ZERO = date(1899, 12, 30)


def date_order(cells: Iterable[str], order: str | None) -> str:
    """The only order that fits the cells; where several fit and give different dates, a question."""
    if order is not None:
        if order not in ORDERS:
            message = f"The date order is one of {', '.join(ORDERS)}, not {quoted(order)}."
            raise TableError(message, code="unknown_choice")
        return order
    readings = {cell: found for cell in cells if (found := _readings(cell))}
    fitting = [name for name in ORDERS if all(name in found for found in readings.values())]
    # When no order fits all, the answer decides which rows are errors.
    orders = fitting or [
        name for name in ORDERS if any(len(found) < 3 and name in found for found in readings.values())
    ]
    for cell, found in sorted(readings.items(), key=lambda item: -len(set(item[1].values()))):
        if len({found.get(name) for name in orders}) > 1:
            meant = {name: f", so it is {day.day} {day:%B %Y}" for name, day in found.items()}
            choices = ((name, ORDERS[name] + meant.get(name, "")) for name in orders)
            raise TableQuestion(f"In which order are the dates written? For example {quoted(cell)}:", "dates", choices)
    return orders[0]


def read_date(cell: str, order: str) -> date:
    found = _readings(cell)
    if order not in found:
        how = f" with the {ORDERS[order]}" if found else ". Write it like 2026-03-31"
        raise TableError(f"{quoted(cell)} is not a date{how}.", code="invalid_date")
    return found[order]


def _readings(cell: str) -> dict[str, date]:
    """The date under each order in which the cell is one."""
    text = _TIME.sub("", cell[:60])
    if re.fullmatch(r"[3-6]\d{4}([.,]\d+)?", text):  # a spreadsheet's count of days, in a cell that lost its format
        return dict.fromkeys(ORDERS, _SERIAL_ZERO + timedelta(int(text[:5])))
    parts = re.findall(
        r"\d+|[a-z]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b|^(mon|tue|wed|thu|fri|sat|sun)[a-z]*", "", fold(text))
    )
    if re.fullmatch(r"(19|20)\d{6}", text):
        parts = [text[:4], text[4:6], text[6:]]
    if len(parts) != 3:
        return {}
    if len(parts[0]) == 4 and parts[0].isdigit():
        only = "ymd"
    elif not parts[0].isdigit():
        only = "mdy"
    else:
        only = "" if parts[1].isdigit() else "dmy"
    found = {}
    for order in ORDERS:
        fields = dict(zip(only or order, parts, strict=True))
        if (only or order != "ymd" or "-" in text) and (day := _date(fields["y"], fields["m"], fields["d"])):
            found[order] = day
    return found


def _date(year: str, month: str, day: str) -> date | None:
    names = enumerate(zip(_MONTHS, _ROMAN, strict=True), 1)
    named = (number for number, (start, roman) in names if re.match(f"{start}|{roman}$", month))
    try:
        full_year = int(year)
        if len(year) == 2:
            full_year += 2000 if full_year < 70 else 1900
        found = date(full_year, next(named, None) or int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return found if 1950 <= found.year <= 2200 else None
