import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from tests.support.registry import make_instrument
from uncertainty_app.common import lists, selection


def test_only_those_who_have_an_action_get_tick_boxes(client_of, technician, viewer):
    make_instrument(technician)

    assert 'name="id"' in client_of(technician).get("/instruments/").text
    assert 'name="id"' not in client_of(viewer).get("/instruments/").text
    assert client_of(viewer).get("/instruments/", {"action": "batches:start", "id": 1}).status_code == 200


def test_all_means_every_matching_row_on_every_page(client_of, technician, monkeypatch):
    monkeypatch.setattr(lists, "ROWS_A_PAGE", 1)
    first, _other, second = (make_instrument(technician, name) for name in ("Gauge A", "Balance", "Gauge B"))
    client, pressed = client_of(technician), {"q": "gauge", "action": "batches:start", "id": first.pk}

    assert "All 2, on every page" in client.get("/instruments/", {"q": "gauge"}).text
    assert client.get("/instruments/", pressed).url == f"/batches/start/?id={first.pk}"
    assert client.get("/instruments/", pressed | {"all": 2}).url == f"/batches/start/?id={first.pk}&id={second.pk}"


@pytest.mark.parametrize(
    ("ids", "reason"),
    [([], "Nothing is ticked"), (["x", "9" * 30], "Nothing is ticked"), (range(selection.MOST_TICKED + 1), "At most")],
)
def test_no_rows_and_too_many_are_refused(client_of, technician, ids, reason):
    assert reason in client_of(technician).get(reverse("batches:start", query={"id": list(ids)})).text


def test_tick_boxes_take_no_query(client_of, technician):
    client, counts = client_of(technician), []
    for _round in range(2):
        make_instrument(technician)
        with CaptureQueriesContext(connection) as queries:
            client.get("/instruments/")
        counts.append(len(queries))

    assert counts[0] == counts[1]
