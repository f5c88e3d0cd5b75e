import re
from datetime import date

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.urls import reverse

from calculations.tables.registers.reader import RegisterRow
from tests.support.registry import make_instrument
from uncertainty_app.common.errors import Refused
from uncertainty_app.imports.registers import plan
from uncertainty_app.imports.workflow import import_records
from uncertainty_app.registry.models import Customer, Instrument, StandardCertificate

LIST = (
    "Name;Serial;Customer;Due\nCalliper;A1;Sample works;2027-03-04\n"
    "Calliper;A1;Other works;\nBalance;A1;;\nScale;B2;sample  WORKS;"
)


@pytest.fixture
def post(client_of, technician):
    client = client_of(technician)

    def posted(text, route="instruments", **fields):
        return client.post(
            reverse(f"imports:{route}"), {"file": SimpleUploadedFile("list.csv", text.encode()), **fields}
        )

    return posted


def token(response):
    return response.context["upload"].token


def test_a_preview_saves_nothing(post):
    assert post(LIST).context["counts"] | {"new": 4, "new_customers": 2} == post(LIST).context["counts"]
    assert (Instrument.objects.count(), Customer.objects.count()) == (0, 0)


def test_instruments_are_imported_with_their_customers_and_a_history(post):
    assert post(LIST, save=token(post(LIST))).status_code == 302
    assert sorted(Instrument.objects.values_list("name", "customer__name"), key=str) == [
        ("Balance", None),
        ("Calliper", "Other works"),
        ("Calliper", "Sample works"),
        ("Scale", "Sample works"),
    ]
    assert Instrument.objects.get(name="Scale").history.get().history_change_reason == "Imported from row 5 of list.csv"


@pytest.mark.parametrize(
    ("route", "text", "counts"),
    [("instruments", LIST, (4, 2)), ("customers", "Name;Country\nSample;pl\nSAMPLE;PL", (0, 1))],
)
def test_importing_twice_makes_no_duplicates(post, route, text, counts):
    for _ in range(2):
        assert post(text, route, save=token(post(text, route))).status_code == 302
    assert (Instrument.objects.count(), Customer.objects.count()) == counts


def test_one_faulty_row_stops_the_whole_import(post):
    text = LIST + "\nGauge;;;\n;C3;;\nScale;B2;Sample works;2030-01-01\n" + "x" * 201 + ";D4;;"
    shown = post(text)
    assert [entry.row for entry in shown.context["entries"] if entry.errors] == [6, 7, 8, 9]
    assert b'name="save"' not in shown.content
    assert b"Nothing was imported. Row 6" in post(text, save=token(shown)).content
    assert (Instrument.objects.count(), Customer.objects.count()) == (0, 0)


def test_an_update_that_makes_two_instruments_one_undoes_the_whole_import(technician):
    make_instrument(technician, "Scale", serial_number="B2", asset_number="T1", model="M1", customer=None)
    make_instrument(technician, "Scale", serial_number="B2", asset_number="", model="M2", customer=None)
    records = [
        RegisterRow(2, {"name": "Gauge", "serial_number": "A1", "customer": "New works"}),
        RegisterRow(3, {"name": "Scale", "asset_number": "T1", "model": "M2"}),
    ]
    with pytest.raises(Refused, match="Row 3: This instrument is already registered"):
        import_records(technician, records, Instrument, update=True, source="list.csv")
    assert sorted(Instrument.history.values_list("model", flat=True)) == ["M1", "M2"]
    assert sorted(Instrument.objects.values_list("model", flat=True)) == ["M1", "M2"]
    assert not Customer.objects.exists()


@pytest.mark.parametrize("interruptions", [0, 1, 2])
def test_a_list_is_matched_outside_the_lock_and_again_if_the_registry_changes(technician, monkeypatch, interruptions):
    depth, locked = len(connection.atomic_blocks), []

    def plan_while_a_colleague_works(*arguments):
        entries = plan(*arguments)
        locked.append(len(connection.atomic_blocks) > depth)
        if len(locked) <= interruptions:
            make_instrument(technician, "Gauge", serial_number=f"A{len(locked)}", asset_number="", customer=None)
        return entries

    monkeypatch.setattr("uncertainty_app.imports.workflow.plan", plan_while_a_colleague_works)
    records = [RegisterRow(n, {"name": "Gauge", "serial_number": f"A{n}"}) for n in (1, 2, 3)]
    import_records(technician, records, Instrument, update=False, source="list.csv")

    assert locked == [False, False, True][: interruptions + 1]
    assert sorted(Instrument.objects.values_list("serial_number", flat=True)) == ["A1", "A2", "A3"]


def test_a_list_cannot_make_a_certified_standard_an_ordinary_instrument(technician):
    standard = make_instrument(technician, "Block", serial_number="B2", customer=None, is_standard=True)
    StandardCertificate.objects.create(standard=standard, valid_from=date(2026, 1, 1), valid_until=date(2027, 1, 1))
    records = [RegisterRow(2, {"name": "Block", "serial_number": "B2", "is_standard": False})]
    with pytest.raises(Refused, match="Row 2: It has certificates"):
        import_records(technician, records, Instrument, update=True, source="list.csv")


def test_a_long_list_is_added_and_updated_in_bulk_with_a_signed_history(technician, django_assert_max_num_queries):
    for model in ("M1", "M2"):
        rows = [
            {"name": "Gauge", "model": model, "asset_number": f"T {n}", "customer": f"W{n % 7}"} for n in range(950)
        ]
        with django_assert_max_num_queries(100):
            import_records(
                technician, list(map(RegisterRow, range(2, 952), rows)), Instrument, update=True, source="a.csv"
            )
    assert (Instrument.objects.filter(model="M2").count(), Instrument.objects.count()) == (950, 950)
    last = Instrument.objects.get(asset_key="t949", customer__name_key="w4")
    signed = ("history_user", "history_user_name", "history_change_reason")
    signature = (technician.pk, str(technician), "Imported from row 951 of a.csv")
    assert sorted(last.history.values_list("history_type", "model", *signed)) == [
        ("+", "M1", *signature),
        ("~", "M2", *signature),
    ]
    assert last.customer.history.get().history_change_reason == "Imported from row 6 of a.csv"


@pytest.mark.parametrize(("fields", "due_on"), [({}, date(2026, 1, 1)), ({"update": "on"}, date(2027, 3, 4))])
def test_a_registered_instrument_changes_only_on_request_and_loses_nothing(post, technician, fields, due_on):
    stored = make_instrument(
        technician, "Calliper", serial_number="A1", customer=None, model="M", due_on=date(2026, 1, 1)
    )
    text = "Name;Serial;Model;Due\nCalliper;a1;;2027-03-04"
    post(text, save=token(post(text)), **fields)
    stored.refresh_from_db()
    assert (stored.due_on, stored.model, Instrument.objects.count()) == (due_on, "M", 1)


def test_only_the_file_that_was_previewed_can_be_saved(post):
    assert post(LIST + "\nGauge;C3;;", save=token(post(LIST))).status_code == 200
    assert not Instrument.objects.exists()


def test_an_answer_about_one_file_does_not_count_for_another(post):
    text = "Name;Serial;Due\nCalliper;A1;03/04/2027"
    answer = {post(text).context["upload"].questions[0].field: "mdy"}
    assert post(text, **answer).context["entries"][0].record.due_on == date(2027, 3, 4)
    assert "entries" not in post(text.replace("A1", "A2"), **answer).context


def test_markup_in_a_cell_stays_text(post):
    content = post("Name;Serial;<i>x</i>\n<b>Calliper</b>;<u>1;<s>2").content.decode()
    assert "&lt;b&gt;Calliper" in content
    assert not re.search("<[bius]>", content)


def test_a_viewer_cannot_import(viewer):
    with pytest.raises(PermissionDenied):
        import_records(viewer, [], Instrument, update=False, source="")
