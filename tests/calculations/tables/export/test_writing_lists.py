import csv
import io
import zipfile
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from python_calamine import CalamineWorkbook

from calculations.tables import write_csv, write_xlsx

FORMULAS = ["=1+1", "+SUM(A1)", "-2+3", "@cmd", "\t=1", " =1", "{=1+1}", "http://example.test", "<r>&</r>"]


def csv_rows(data):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"))))


def xlsx_rows(data):
    return CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_index(0).to_python()


@pytest.mark.parametrize("text", FORMULAS[:6])
def test_csv_text_that_a_spreadsheet_would_run_gets_an_apostrophe(text):
    assert csv_rows(write_csv([text], [[text]])) == [["'" + text], ["'" + text]]


def test_csv_text_is_safe_where_excel_splits_at_semicolons():
    assert csv_rows(write_csv(["a"], [["x;=1+1"]]))[1] == ["x;'=1+1"]


def test_csv_keeps_numbers_dates_and_letters():
    row = [Decimal("-0.80"), "-1.5", Decimal("1E-7"), date(2026, 3, 4), None, True, "ąęłµΩ"]
    assert csv_rows(write_csv("abcdefg", [row]))[1] == ["-0.80", "-1.5", "0.0000001", "2026-03-04", "", "yes", "ąęłµΩ"]


def test_xlsx_text_is_never_a_formula_or_a_link():
    data = write_xlsx(FORMULAS, [FORMULAS])
    sheet = zipfile.ZipFile(io.BytesIO(data)).read("xl/worksheets/sheet1.xml")
    assert b"<f" not in sheet
    assert b"hyperlink" not in sheet
    assert [cell.rstrip() for cell in xlsx_rows(data)[1]] == FORMULAS


def test_xlsx_holds_numbers_and_dates_as_such_unless_digits_would_be_lost():
    row = [
        Decimal("-0.80"),
        Decimal("10000000.0000000012"),
        "007",
        date(2026, 3, 4),
        datetime(2026, 3, 4, 9, tzinfo=UTC),
    ]
    data = write_xlsx("abcde", [row])
    assert xlsx_rows(data)[1] == [-0.8, "10000000.0000000012", "007", row[3], row[4].replace(tzinfo=None)]
