"""xlsx, ods and xls workbooks to sheets."""

import io
import zipfile
from datetime import date, time, timedelta
from decimal import Decimal

from calculations.tables.errors import TableError
from calculations.tables.io.cells import is_padded, is_percentage
from calculations.tables.io.decoding import tidy
from calculations.tables.io.sheet import MAX_UNPACKED_BYTES, Moment, Number, Sheet, Uncomputed, check_size
from calculations.tables.io.workbook_details import TOO_LARGE, Details, ods_details, xlsx_details

ZIP_START = b"PK\x03\x04"
XLS_START = b"\xd0\xcf\x11\xe0"

_ERROR = "#ERROR!"
_DAMAGED = "The workbook is damaged or protected by a password. Open it in your spreadsheet and save it again as xlsx."


def read_workbook(data: bytes) -> list[Sheet]:
    try:
        return _zipped_sheets(data) if data.startswith(ZIP_START) else _xls_sheets(data)
    except (TableError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # the libraries fail in many ways on a broken file, one of them by a Rust panic
        raise TableError(_DAMAGED, code="unreadable_file") from error


def _zipped_sheets(data: bytes) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    parts, checked = _unpack(data)
    if "xl/workbook.xml" in parts:
        details = xlsx_details(parts)
    elif b"opendocument.spreadsheet" in parts.get("mimetype", b""):
        details = ods_details(parts)
    else:
        message = "This is not an xlsx or ods workbook. Open it in your spreadsheet and save it as xlsx."
        raise TableError(message, code="unsupported_format")
    # Programs that cannot calculate store 0 for every formula and ask the spreadsheet to work them out on opening.
    calculated = b'fullCalcOnLoad="1"' not in parts.get("xl/workbook.xml", b"")
    sheets = []
    with CalamineWorkbook.from_filelike(checked) as book:
        for about in book.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet:
                values = book.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
                rows = _with_details([list(map(_cell, row)) for row in values], details[about.name], calculated)
                hidden = about.visible != SheetVisibleEnum.Visible
                sheets.append(Sheet(about.name, rows, hidden, details[about.name].formulas))
    return sheets


def _unpack(data: bytes) -> tuple[dict[str, bytes], io.BytesIO]:
    """The parts that hold cells, and an archive of just those, whose sizes can be trusted."""
    parts, checked = {}, io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(checked, "w") as copy:
        members = archive.infolist()
        if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES or len(members) > 10_000:
            raise TableError(TOO_LARGE, code="limit_exceeded", limit=MAX_UNPACKED_BYTES)
        for member in members:
            name = member.filename.replace("\\", "/")
            if name.lower().endswith((".xml", ".rels", "mimetype")) and member.compress_type in (0, 8):
                with archive.open(member) as stream:
                    parts[name.lower()] = stream.read(member.file_size)
                copy.writestr(name, parts[name.lower()])
    checked.seek(0)
    return parts, checked


def _with_details(rows: list[list[str]], details: Details, calculated: bool) -> list[list[str]]:
    rows.extend([] for _ in range(details.height - len(rows)))
    for r, c in {*details.formulas, *details.formats, *details.errors}:
        row = rows[r]
        row.extend([""] * (c + 1 - len(row)))
        if (r, c) in details.errors:
            row[c] = _ERROR
        elif (r, c) in details.formulas and not calculated and row[c] in ("", "0"):
            row[c] = Uncomputed("=" + details.formulas[r, c])
        elif (r, c) in details.formats and type(row[c]) is Number:
            row[c] = _as_shown(row[c], details.formats[r, c])
    return rows


def _xls_sheets(data: bytes) -> list[Sheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    check_size(0, sum(sheet.nrows * sheet.ncols for sheet in book.sheets()))

    def cell_text(cell: xlrd.sheet.Cell) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return _ERROR
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return _cell(bool(cell.value))
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_900_000:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return _cell(moment.time() if cell.value < 1 else moment)
        number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        if cell.ctype == xlrd.XL_CELL_NUMBER and number_format:
            return _as_shown(_cell(cell.value), number_format.format_str or "")
        return _cell(cell.value)

    return [
        Sheet(sheet.name, [list(map(cell_text, row)) for row in sheet.get_rows()], hidden=sheet.visibility != 0)
        for sheet in book.sheets()
    ]


def _cell(value: object) -> str:
    if type(value) is float or type(value) is int:
        # The 15 digits that a spreadsheet keeps; the rest is binary noise.
        if abs(value) >= 1e100:
            return "∞"  # as sheets write infinite degrees of freedom
        return Number(f"{value:.15g}") if abs(value) > 1e-100 or not value else _ERROR
    if isinstance(value, str):
        return tidy(value).strip() if value else ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, date | time | timedelta):
        return Moment(str(value).removesuffix(" 00:00:00"))
    return ""


def _as_shown(number: str, number_format: str) -> Number:
    if is_percentage(number_format):
        return Number(f"{Decimal(number).scaleb(2):f} %")
    return Number(number.zfill(len(number_format)) if is_padded(number_format) and number.isdigit() else number)
