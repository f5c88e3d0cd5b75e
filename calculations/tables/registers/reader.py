"""Lists of instruments and of customers: rows become records, and each row's errors are collected."""

import calendar
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from typing import Any

from calculations.engine import quoted
from calculations.tables.errors import TableError, TableQuestion, TableWarning
from calculations.tables.io.cells import without_apostrophes
from calculations.tables.io.columns import TableColumn, apply_roles, ask_about_rivals
from calculations.tables.io.dates import date_order, read_date
from calculations.tables.io.loading import choose_sheet, load_sheets
from calculations.tables.io.sheet import Moment, Sheet, SkippedRow, Uncomputed, cell_at, fold
from calculations.tables.registers import words
from calculations.tables.registers.words import CUSTOMER_FIELDS, INSTRUMENT_FIELDS, RegisterField

MOST_RECORDS = 30_000  # an import is one transaction, and on SQLite everyone else waits for it
_MOST_COLUMNS = 200
_NOTHING = re.compile(r"[-–—?]+|n/?a|n\.a\.?|none|null|brak|b/[dn]", re.IGNORECASE)
_FOOTER = re.compile(r"(total|razem|suma|page|strona)( \w+)? \d+( \w+){0,2}|total|razem|suma")


@dataclass
class Register:
    """A list as it stands on its sheet."""

    sheet: Sheet
    heading_row: int
    columns: list[TableColumn]
    fields: dict[str, RegisterField]


@dataclass
class RegisterRow:
    row: int
    values: dict[str, Any] = field(default_factory=dict)  # empty cells are left out
    errors: list[TableError] = field(default_factory=list)


@dataclass
class RegisterRows:
    records: list[RegisterRow]
    skipped: list[SkippedRow]
    warnings: list[TableWarning]


def find_register(
    data: bytes | str,
    fields: dict[str, RegisterField],
    *,
    sheet: str | None = None,
    role: Sequence[str] = (),
    encoding: str | None = None,
) -> Register:
    """`fields` is INSTRUMENT_FIELDS or CUSTOMER_FIELDS."""

    def known(row: list[str]) -> int:
        return len({words.field_of(cell, fields) for cell in row[:_MOST_COLUMNS] if len(cell) < 60} - {"", "ignore"})

    sheets = load_sheets(data, encoding=encoding, recognise=known, spelling_matters=True)
    source = choose_sheet(sheets, sheet, lambda other: any(known(row) > 1 for row in other.rows[:50]), "such a list")
    top = [index for index, row in enumerate(source.rows[:50]) if any(row)]
    if not top:
        raise TableError("The sheet is empty.", code="empty")
    best = max(known(source.rows[index]) for index in top)
    start = next(index for index in top if known(source.rows[index]) >= max(0.75 * best, min(best, 2)))
    body = [row for row in source.rows[start + 1 :] if any(row)]
    if len(body) > MOST_RECORDS:
        message = f"The list has {len(body):,} rows; the limit is {MOST_RECORDS:,} at a time. Split it."
        raise TableError(message, code="limit_exceeded", limit=MOST_RECORDS)
    if not body:
        raise TableError("there are no rows below the headings.", code="no_rows", row=start + 1)
    columns = []
    for place in range(min(max(map(len, body)), _MOST_COLUMNS)):
        heading = " ".join(cell_at(source.rows[start], place).split())
        if cells := [cell for row in body if (cell := cell_at(row, place))]:
            columns.append(TableColumn(place, heading, "", cells, words.field_of(heading, fields)))
    _settle_names(columns, fields)
    apply_roles(columns, role, fields, words.JOINED_FIELDS)
    return Register(source, start, columns, fields)


def _settle_names(columns: list[TableColumn], fields: dict[str, RegisterField]) -> None:
    """“Type” is the name when there is no other; beside “Company”, “Name” is a person's."""
    names = [column for column in columns if column.role == "name"]
    for column in columns:
        heading = fold(column.heading)
        if not names and heading in ("type", "typ"):
            column.role = "name"
        elif len(names) == 2 and heading in ("description", "opis") and fields is INSTRUMENT_FIELDS:
            column.role = "notes"
        elif len(names) == 2 and heading == "name" and fields is CUSTOMER_FIELDS:
            column.role = "contact"


def read_register(register: Register, *, dates: str | None = None, interval: str | None = None) -> RegisterRows:
    """`dates` answers the order of day and month, and `interval` the unit of a bare interval."""
    columns = [column for column in register.columns if column.role not in ("", "ignore")]
    ask_about_rivals(columns, {name: field.label for name, field in register.fields.items()}, words.JOINED_FIELDS)
    if not any(column.role == "name" for column in columns):
        message = "no heading says which column holds the names."
        raise TableError(message, code="missing_column", row=register.heading_row + 1)
    dated = [cell for column in columns if column.role in ("due_on", "calibrated_on") for cell in column.cells]
    order = date_order(dated, dates)
    readers = {column.place: _reader(column, order, interval) for column in columns}
    headings = register.sheet.rows[register.heading_row]
    result = RegisterRows([], [], _swapped_dates(dated))
    for number, row in enumerate(register.sheet.rows[register.heading_row + 1 :], start=register.heading_row + 2):
        text = " ".join(filter(None, row))
        if not text:
            continue
        record = RegisterRow(number)
        is_units = re.fullmatch(r"(\[[^\]]*\] ?|\([^)]*\) ?)+", text)
        if not (row == headings or is_units or _FOOTER.fullmatch(fold(text))):
            if register.sheet.separator and any(row[len(headings) :]):
                message = "There are more cells than headings. Is there a separator inside a name?"
                record.errors.append(TableError(message, code="shifted_cells"))
            for column in columns:
                _take(record, column, cell_at(row, column.place), readers[column.place])
            _combine(record.values)
        if record.values or record.errors:
            result.records.append(record)
        else:
            result.skipped.append(SkippedRow(number, f"not a record: {quoted(text)}", "text"))
    return result


def _take(record: RegisterRow, column: TableColumn, cell: str, read: Callable[[str], Any]) -> None:
    if not cell or _NOTHING.fullmatch(cell):
        return
    try:
        if type(cell) is Uncomputed or re.fullmatch(r"#[A-ZÓŚŃĆ/0]+[!?]|#N/[AD]|#{3,}", cell):
            message = f"{quoted(cell)} is a spreadsheet's error or formula, not a value."
            raise TableError(message, code="uncomputed_formula")
        value = read(cell)
    except TableError as error:
        name = column.heading or column.letter
        record.errors.append(TableError(f"{name}: {error}", code=error.code, column=column.letter, cell=cell))
    else:
        record.values[column.role] = f"{record.values[column.role]}\n{value}" if column.role in record.values else value


def _reader(column: TableColumn, order: str, interval: str | None) -> Callable[[str], Any]:
    match column.role:
        case "due_on" | "calibrated_on":
            return partial(read_date, order=order)
        case "interval_months":
            return partial(_months, unit=_interval_unit(column, interval))
        case "serial_number" | "asset_number" | "model" | "phone" | "postcode":
            return _identifier
        case "retired":
            return partial(_is_retired, heading=fold(column.heading))
        case "is_standard" | "wants_reminders":
            return partial(_either, yes=words.YES, no=words.NO)
        case "mail_language":
            return _language
        case "country":
            return words.country_code
        case "notes" | "address":
            return without_apostrophes
    return _one_line


def _one_line(cell: str) -> str:
    return " ".join(without_apostrophes(cell).split())


def _identifier(cell: str) -> str:
    if type(cell) is Moment or re.fullmatch(r"\d(?:[.,]\d+)?[eE]\+\d+", cell):
        message = f"a spreadsheet has turned it into {quoted(cell)}. Format the column as text and type it again."
        raise TableError(message, code="altered_cell")
    wrapped = re.fullmatch(r'="(.*)"', cell)  # how exports keep leading zeros from Excel
    return wrapped[1] if wrapped else re.sub(r"^(\d{4,})\.0$", r"\1", _one_line(cell))


def _either(cell: str, yes: str, no: str) -> bool:
    if not re.fullmatch(f"{yes}|{no}", fold(cell)):
        message = f"{quoted(cell)} is not understood. Write {yes.split('|')[0]} or {no.split('|')[0]}."
        raise TableError(message, code="unknown_choice")
    return bool(re.fullmatch(yes, fold(cell)))


def _language(cell: str) -> str:
    return "en" if _either(cell, words.ENGLISH, words.POLISH) else "pl"


def _is_retired(cell: str, heading: str) -> bool:
    if re.fullmatch(words.OUT_OF_USE, heading):
        return _either(cell, words.YES, words.NO)
    if re.fullmatch(words.IN_USE, heading):
        return not _either(cell, words.YES, words.NO)
    return _either(cell, words.OUT_OF_USE, words.IN_USE)


def _period_in(text: str) -> str:
    return next((unit for unit, names in words.PERIODS.items() if re.search(rf"(?:\b|\d)(?:{names})$", fold(text))), "")


def _interval_unit(column: TableColumn, answer: str | None) -> str:
    if answer is not None and answer not in words.PERIODS:
        raise TableError(f"An interval is in {', '.join(words.PERIODS)}, not {quoted(answer)}.", code="unknown_choice")
    if unit := answer or _period_in(column.heading):
        return unit
    bare = [float(cell.replace(",", ".")) for cell in column.cells if re.fullmatch(r"\d+([.,]\d+)?", cell)]
    if bare and (not 5 < max(bare) <= 120 or max(bare) in (26, 52, 90, 104)):
        question = f"In what unit are the intervals, such as {max(bare):g}?"
        raise TableQuestion(question, "interval", ((unit, unit) for unit in words.PERIODS))
    return "months"


def _months(cell: str, unit: str) -> int:
    if fold(cell) in words.NAMED_INTERVALS:
        return words.NAMED_INTERVALS[fold(cell)]
    found = re.fullmatch(r"(?:every |co )?(\d{1,5}(?:[.,]\d+)?(?:e\+?0*\d)?)\s*(\D*)", cell.lower())
    if found and found[2]:
        unit = _period_in(found[2])
    if not found or not unit:
        message = f"{quoted(cell)} is not an interval. Write it like 12 months or 2 years."
        raise TableError(message, code="invalid_interval")
    months = float(found[1].replace(",", ".")) * {"months": 1, "years": 12, "weeks": 12 / 52, "days": 12 / 365}[unit]
    if abs(months - round(months)) > (0.02 * months if unit in ("weeks", "days") else 0):
        message = f"{quoted(cell)} {'' if found[2] else unit + ' '}is not a whole number of months."
        raise TableError(message, code="invalid_interval")
    return round(months)


def _combine(values: dict[str, Any]) -> None:
    """Several columns make one address, and a last calibration with an interval makes a due date."""
    place = " ".join(values.pop(name) for name in ("postcode", "town") if name in values)
    if place:
        values["address"] = f"{values.get('address', '')}\n{place}".strip()
    emails = re.findall(r"[^\s,;<>]+@[^\s,;<>]+", values.get("email", ""))
    if len(emails) > 1 and "mail_to" not in values:  # a certificate prints one, and mail goes to all
        values["mail_to"], values["email"] = values["email"], emails[0]
    last = values.pop("calibrated_on", None)
    if last and "due_on" not in values and 0 < values.get("interval_months", 0) <= 600:
        year, month = divmod(12 * last.year + last.month - 1 + values["interval_months"], 12)
        values["due_on"] = date(year, month + 1, min(last.day, calendar.monthrange(year, month + 1)[1]))
    elif last and "due_on" not in values:
        values["notes"] = f"{values.get('notes', '')}\nLast calibrated on {last}.".strip()


def _swapped_dates(cells: list[str]) -> list[TableWarning]:
    """A spreadsheet set to the other date order converts only the dates up to the 12th, and those wrongly."""
    converted = [cell for cell in cells if type(cell) is Moment]
    typed = [cell for cell in cells if type(cell) is not Moment and re.match(r"\d\d?[-/.]\d\d?[-/.]", cell)]
    if converted and typed and all(cell[8:10] <= "12" for cell in converted):
        message = (
            f"Some dates are text, such as {quoted(typed[0])}, while the spreadsheet converted others, such as "
            f"{converted[0]}. It may have swapped their day and month: check them."
        )
        return [TableWarning("swapped_dates", message, {"typed": typed[0], "converted": converted[0]})]
    return []
