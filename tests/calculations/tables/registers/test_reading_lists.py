from datetime import date

import pytest

from calculations.tables import TableError, TableQuestion, write_csv, write_xlsx
from calculations.tables.registers.reader import find_register, read_register
from calculations.tables.registers.words import CUSTOMER_FIELDS, INSTRUMENT_FIELDS


def records(data, fields=INSTRUMENT_FIELDS, encoding=None, role=(), **answers):
    return read_register(find_register(data, fields, encoding=encoding, role=role), **answers).records


def due_dates(*cells, **answers):
    rows = "".join(f"\nCalliper;{number};{cell}" for number, cell in enumerate(cells))
    return [record.values.get("due_on") for record in records("Name;Serial;Due" + rows, **answers)]


def test_a_polish_list_under_a_title_is_read_field_by_field():
    text = (
        "Wykaz przyrządów;;\r\n\r\nLp.;Nazwa przyrządu;Producent;Typ;Nr fabryczny;Nr ewid.;Zakres;Właściciel;"
        "Okres [lata];Data wzorcowania;Status\r\n1;Suwmiarka;Wytwórnia;S-150;00123;P/7;0–150 mm;Zakład, sp. z o.o.;2;"
        "31.08.2025 r.;wycofany\r\nRazem: 1"
    )
    (record,) = records(text.encode("cp1250"))
    assert (record.row, record.errors) == (4, [])
    assert record.values == {
        "name": "Suwmiarka",
        "manufacturer": "Wytwórnia",
        "model": "S-150",
        "serial_number": "00123",
        "asset_number": "P/7",
        "measuring_range": "0–150 mm",
        "customer": "Zakład, sp. z o.o.",
        "interval_months": 24,
        "due_on": date(2027, 8, 31),
        "retired": True,
    }


def test_a_customers_address_is_put_together_from_its_columns():
    text = "Company,Name,Street,Postcode,City,Country,E-mail\nSample Ltd,Buyer,1 Road,00-001,Town,Poland,a@example.test"
    assert records(text, CUSTOMER_FIELDS)[0].values == {
        "name": "Sample Ltd",
        "contact": "Buyer",
        "address": "1 Road\n00-001 Town",
        "country": "PL",
        "email": "a@example.test",
    }


@pytest.mark.parametrize("write", [write_csv, write_xlsx])
def test_an_exported_list_is_read_back_as_it_was(write):
    data = write(["Name", "Serial number", "Due on"], [["=Gauge", "-7A", date(2026, 3, 4)]])
    assert records(data)[0].values == {"name": "=Gauge", "serial_number": "-7A", "due_on": date(2026, 3, 4)}


@pytest.mark.parametrize(
    "cell",
    ["2026-03-04", "2026/3/4 00:00", "20260304", "4 March 2026", "Mar 4th, 2026", "04-mar-26", "4 III 2026", "46085"],
)
def test_a_date_that_has_one_meaning_is_read_without_a_question(cell):
    assert due_dates(cell) == [date(2026, 3, 4)]


def test_one_date_after_the_twelfth_settles_the_order_for_all():
    assert due_dates("03/04/2026", "25/04/2026")[0] == date(2026, 4, 3)
    assert due_dates("03/04/26", "04/25/26")[0] == date(2026, 3, 4)


def test_an_ambiguous_date_order_is_asked_about():
    with pytest.raises(TableQuestion, match=r"3 April 2026.*4 March 2026"):
        due_dates("03/04/2026", "05/05/2026")
    assert due_dates("03/04/2026", dates="mdy") == [date(2026, 3, 4)]


def test_dates_in_both_orders_are_asked_about_and_the_others_are_errors():
    with pytest.raises(TableQuestion):
        due_dates("25/04/2026", "04/25/2026")
    assert due_dates("25/04/2026", "04/25/2026", dates="dmy") == [date(2026, 4, 25), None]


def test_dates_that_a_spreadsheet_may_have_swapped_are_pointed_out():
    data = write_xlsx(["Name", "Serial", "Due"], [["A", "1", date(2026, 3, 4)], ["B", "2", "25/04/2026"]])
    assert "swapped" in read_register(find_register(data, INSTRUMENT_FIELDS)).warnings[0].message


@pytest.mark.parametrize("cell", ["12", "12 months", "1 year", "1 rok", "365 days", "annual", "12 mies.", "12M"])
def test_an_interval_is_read_in_any_usual_unit(cell):
    assert records(f"Name;Serial;Interval\nCalliper;1;{cell}")[0].values["interval_months"] == 12


@pytest.mark.parametrize(("cell", "unit", "months"), [("2", "years", 24), ("365", "days", 12)])
def test_an_interval_that_is_unlikely_to_be_months_is_asked_about(cell, unit, months):
    text = f"Name;Serial;Interval\nCalliper;1;{cell}"
    with pytest.raises(TableQuestion):
        records(text)
    assert records(text, interval=unit)[0].values["interval_months"] == months


def test_every_fault_is_listed_with_its_row():
    text = "Name,Serial,Due,Interval\nA,1,2026-02-30,12\nB,1.23457E+11,,soon\nC,3,,12\nD, Ltd,4,2026-01-01,12\nE,#REF!"
    assert [(record.row, len(record.errors)) for record in records(text)] == [(2, 1), (3, 2), (4, 0), (5, 3), (6, 1)]


def test_names_that_two_code_pages_spell_differently_are_asked_about():
    data = "Name;City\nSample;Gdańsk".encode("cp1250")
    with pytest.raises(TableQuestion, match=r"Gdańsk.*Gdañsk"):
        records(data, CUSTOMER_FIELDS)
    assert records(data, CUSTOMER_FIELDS, encoding="cp1250")[0].values["address"] == "Gdańsk"


def test_a_column_can_be_given_its_role():
    text = "Thing;Code\nCalliper;7"
    with pytest.raises(TableError, match="which column holds the names"):
        records(text)
    assert records(text, role=["A=name", "B=serial_number"])[0].values == {"name": "Calliper", "serial_number": "7"}


def test_a_list_above_the_limit_is_refused():
    with pytest.raises(TableError, match="limit is 30,000"):
        records("Name;Serial" + "\nCalliper;1" * 30_001)
