import io
import zipfile
from datetime import date
from pathlib import Path

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.tables import TableError, TableQuestion, read_budget, read_readings
from calculations.tables.io.loading import load_sheets
from calculations.tables.io.sheet import MAX_TABLE_BYTES, MAX_UNPACKED_BYTES
from calculations.tables.registers.reader import find_register, read_register
from calculations.tables.registers.words import INSTRUMENT_FIELDS

WORKBOOKS = Path(__file__).parent / "workbooks"
THREE = ("20.001", "20.004", "20.002")


def workbook(hidden=(), **sheets):
    """A cell may be (formula, value), or {format: value}."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"default_date_format": "d-mmm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            if name in hidden:
                sheet.hide()
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    if isinstance(cell, tuple):
                        sheet.write_formula(r, c, cell[0], None, cell[1])
                    elif isinstance(cell, dict):
                        ((pattern, value),) = cell.items()
                        sheet.write(r, c, value, book.add_format({"num_format": pattern}))
                    else:
                        sheet.write(r, c, cell)
    return stream.getvalue()


def with_part(data, name, change):
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for member in old.namelist():
            new.writestr(member, change(old.read(member)) if member == name else old.read(member))
    return stream.getvalue()


@pytest.mark.parametrize(
    ("heading", "encoding"),
    [
        *[
            ("Długość [µm]", name)
            for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1250")
        ],
        ("Wartość średnicy", "iso8859-2"),
        ("Wartość długości", "cp852"),
        ("Fläche [mm²]", "cp1252"),
        ("Température, °C", "cp1252"),
        ("Температура", "cp1251"),
        ("温度, °C", "gbk"),
    ],
)
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_text_is_read_in_any_usual_encoding(heading, encoding, line_end):
    readings = read_readings(line_end.join([f"No;{heading}", "1;20,001", "2;20,004", "3;20,002"]).encode(encoding))
    assert (readings.column, readings.values) == (heading, THREE)


@pytest.mark.parametrize("name", ["bench.xlsx", "bench.xls", "bench.ods"])
def test_a_workbook_saved_by_libreoffice_is_read_in_each_format(name):
    data = (WORKBOOKS / name).read_bytes()
    readings = read_readings(data, sheet="Readings")
    assert (readings.values, readings.unit, [line.row for line in readings.skipped]) == (THREE, "mm", [7, 8])
    budget = read_budget(data)
    assert [(entry["unit"], entry.get("half_width")) for entry in budget.budget["inputs"]] == [
        ("%", None),
        ("%", "0.3"),
    ]
    assert budget.warnings == []
    (record,) = read_register(find_register(data, INSTRUMENT_FIELDS, sheet="Instruments")).records
    assert record.values == {"name": "Calliper", "serial_number": "00123", "due_on": date(2026, 3, 4)}


@pytest.mark.parametrize(
    "summary",
    [("=AVERAGE(A1:A3)", 20.002), ("=MAX(A1:A3)", 20.004), ("=(A1+A2+A3)/3", 20.002), ("=AVERAGE(A1:A3)", 0)],
)
def test_an_unlabelled_formula_below_the_readings_is_left_out(summary):
    readings = read_readings(workbook(One=[[20.001], [20.004], [20.002], [summary]]))
    assert (readings.values, [line.row for line in readings.skipped]) == (THREE, [4])


def test_formulas_that_convert_each_row_are_readings():
    rows = [[value, (f"=A{row}+20", value + 20)] for row, value in enumerate([0.001, 0.004, 0.002], 1)]
    data = workbook(One=[*rows, [None, ("=AVERAGE(B1:B3)", 20.002)]])
    assert read_readings(data, column="B").values == THREE


def test_an_error_cell_is_listed():
    readings = read_readings(workbook(One=[[20.001], [("=1/0", "#DIV/0!")], [20.004], [20.002]]))
    assert (readings.values, [line.row for line in readings.skipped]) == (THREE, [2])


@pytest.mark.parametrize(
    ("cell", "message"),
    [(date(2026, 1, 20), "Row 3: .* is a date"), (("=C1*2", 0), "Row 3: the formula .* without its value")],
)
def test_a_reading_that_the_spreadsheet_has_spoiled_is_refused(cell, message):
    with pytest.raises(TableError, match=message):
        read_readings(workbook(One=[["Length"], [20.15], [cell], [20.13]]))


def test_a_percentage_is_read_as_it_is_shown():
    readings = read_readings(workbook(One=[[{"0.0%": 0.451}], [{"0%": 0.452}]]))
    assert (readings.values, readings.unit) == (("45.1", "45.2"), "%")


def test_several_sheets_of_readings_are_asked_about_unless_the_column_tells():
    data = workbook(Found=[["a"], [5.1], [5.2]], Left=[["b"], [6.1], [6.2]])
    with pytest.raises(TableQuestion) as asked:
        read_readings(data)
    assert (asked.value.option, list(asked.value.choices)) == ("sheet", ["Found", "Left"])
    assert read_readings(data, sheet="left").values == read_readings(data, column="b").values == ("6.1", "6.2")


def test_covers_empty_and_hidden_sheets_need_no_question():
    cover = [["Serial", 12345], ["Temperature", 20.1]]
    data = workbook(["Old"], Cover=cover, Empty=[], Old=[[1.5], [1.6]], Data=[[5.1], [5.2]])
    assert read_readings(data).sheet == "Data"


def test_a_hidden_sheet_is_read_only_when_chosen():
    data = workbook(["Old"], Empty=[], Old=[[1.5], [1.6]])
    with pytest.raises(TableQuestion, match="hidden"):
        read_readings(data)
    assert read_readings(data, sheet="Old").n == 2


SMALL = workbook(One=[["Length"], [5.1], [5.2]])
SHEET = "xl/worksheets/sheet1.xml"
REPEATED = b'<table:table-row table:number-rows-repeated="900000"'


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b"1\n" * (MAX_TABLE_BYTES // 2 + 1), "larger than 25 MB"),
        (lambda: b"1\n" * 1_100_000, "more than 1,048,576 rows"),
        (lambda: b"1;2\n" * 3000 + b"1;" * 3000, "more than 5,000,000 cells"),
        (lambda: with_part(SMALL, SHEET, lambda part: part + b" " * MAX_UNPACKED_BYTES), "unpacks to more than 100 MB"),
        (lambda: with_part(SMALL, SHEET, lambda part: part.replace(b'"A3"', b'"XFD1048576"')), "5,000,000 cells"),
        (
            lambda: with_part(
                (WORKBOOKS / "bench.ods").read_bytes(),
                "content.xml",
                lambda part: part.replace(b"<table:table-row ", REPEATED + b" ", 2),
            ),
            "the limit",
        ),
        (lambda: "Łódź, Müller\nx".encode() + b"\xeb", "Row 2: this is not utf-8"),
        (lambda: SMALL[:-200], "damaged"),
        (lambda: (WORKBOOKS / "bench.xls").read_bytes()[:900], "damaged"),
        (lambda: b"%PDF-1.7\n1 0 obj", "not a table"),
        (lambda: b"<html><table><tr><td>1</td>", "web page"),
    ],
)
def test_a_file_that_is_too_large_or_no_table_is_refused(make, message):
    with pytest.raises(TableError, match=message):
        load_sheets(make())


PIECES = [
    *(
        "",
        "",
        "1",
        "2",
        "3",
        "20.001",
        "20,002",
        "1,234",
        "-0",
        "1e99",
        "9.9e37",
        "5 mm",
        "3 %",
        "√3",
        "∞",
        "OL",
        "n/a",
    ),
    *("Mean", "No", "Reading", "Unit", "mm", "Source", "Value", "Divisor", "ci", "vi", "Distribution", "Contribution"),
    *(
        "Estimate",
        "u(xi)",
        "R",
        "normal",
        "Student",
        "Total",
        "k",
        "Name",
        "Serial",
        "Due",
        "Interval",
        "3/4/26",
        '"',
        "²",
    ),
]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=6), max_size=7), st.sampled_from(";,\t "))
def test_any_grid_is_read_or_refused_but_never_crashes(rows, separator):
    text = "\n".join(separator.join(row) for row in rows)
    for read in (read_readings, read_budget, lambda data: read_register(find_register(data, INSTRUMENT_FIELDS))):
        try:
            outcome = read(text)
        except TableError as error:
            outcome = error.message
        assert outcome
