from datetime import timedelta
from html import escape

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from tests.support.registry import make_capability, make_customer, make_instrument, make_standard, set_up_laboratory
from uncertainty_app.registry.models import Instrument

MARKUP = '<b>ąęłµΩ</b> & "https://example.test/"'


def names_listed(client, **query):
    table = client.get(reverse("registry:instruments"), query).context["table"]
    return [row.record.name for row in table.paginated_rows]


def test_instruments_are_searched_filtered_and_sorted(technician, client_of):
    today, client = timezone.localdate(), client_of(technician)
    make_instrument(
        technician, "Balance", due_on=today - timedelta(1), customer=make_customer(technician, "Łódź works")
    )
    make_instrument(technician, "Calliper", due_on=today, customer=None)
    make_instrument(technician, "Dial gauge", due_on=today - timedelta(9), retired=True)
    assert names_listed(client, q="łódź bal") == ["Balance"]
    assert names_listed(client, state="overdue") == ["Balance"]
    assert names_listed(client, state="due") == ["Balance", "Calliper"]
    assert names_listed(client, owner="laboratory") == ["Calliper"]
    assert names_listed(client, sort="-due_on") == ["Calliper", "Balance", "Dial gauge"]


def test_an_export_holds_plain_values_without_badges(technician, client_of):
    due = timezone.localdate() - timedelta(1)
    make_instrument(technician, "A & B", serial_number="007", due_on=due, retired=True)
    export = client_of(technician).get(reverse("registry:instruments"), {"export": "csv"})
    assert export.content.decode("utf-8-sig").splitlines()[1] == f"A & B,,,007,,Sample customer,{due},"


@pytest.mark.parametrize("name", ["instruments", "standards", "customers", "instrument_new", "instrument_suggestions"])
def test_the_number_of_queries_does_not_grow_with_the_records(technician, client_of, name):
    client, counts = client_of(technician), []
    for batch in (range(1), range(1, 6)):
        for number in batch:
            make_instrument(technician, customer=make_customer(technician, f"Customer {number}"))
            make_standard(technician)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(reverse(f"registry:{name}")).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_markup_stays_text_on_every_page(administrator, client_of):
    customer = make_customer(administrator, MARKUP, address=MARKUP)
    standard = make_standard(administrator, [(MARKUP, "1", "mm", "1", "2")], MARKUP, number=MARKUP)
    instrument = make_instrument(administrator, MARKUP, customer=customer, notes=MARKUP, retired=True)
    records = [customer, standard, instrument, standard.standard_certificates.get()]
    records += [set_up_laboratory(administrator, name=MARKUP), make_capability(administrator, quantity=MARKUP)]
    urls = [reverse(f"registry:{name}") for name in ("customers", "instruments", "standards", "capabilities")]
    urls += [record.get_absolute_url() for record in records] + [f"{instrument.get_absolute_url()}edit/"]
    client = client_of(administrator)
    for url in urls:
        page = client.get(url).text
        assert escape(MARKUP) in page, url
        assert "<b>" not in page, url


@pytest.mark.parametrize(
    ("typed", "field", "cause"),
    [
        ({"customer_search": "Sampl"}, "customer", "Choose one of the suggestions"),
        ({"customer": "9" * 30}, "customer", "no such record"),
        ({"customer": "1\x00"}, "customer", "Null characters"),
        ({"serial_number": " "}, "serial_number", "must identify"),
        ({"model": "a\x07b"}, "model", "control character"),
        ({"interval_months": "0"}, "interval_months", "greater than or equal to 1"),
    ],
)
def test_a_mistake_in_an_instrument_stands_beside_its_field(technician, client_of, typed, field, cause):
    data = {"name": "Calliper", "serial_number": "1"} | typed
    page = client_of(technician).post(reverse("registry:instrument_new"), data)
    assert cause in page.context["form"].errors[field][0]
    assert f'value="{typed.get("customer_search", "Calliper")}"' in page.text
    assert not Instrument.objects.exists()


def test_suggestions_are_few_and_say_when_there_are_more(technician, client_of):
    for number in range(11):
        make_customer(technician, f"Works {number:02}")
    client, url = client_of(technician), reverse("registry:customer_suggestions")
    many, one = client.get(url, {"q": "works"}).json(), client.get(url, {"q": "works\x0007"}).json()
    assert (len(many["options"]), many["more"]) == (10, True)
    assert ([option["label"] for option in one["options"]], one["more"]) == (["Works 07"], False)
