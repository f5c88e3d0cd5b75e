from datetime import date

import pytest

from tests.support.api import Script, errors_of
from tests.support.registry import make_customer, make_instrument, make_standard
from uncertainty_app.registry.models import Instrument

CALLIPER = {"name": "Calliper", "serial_number": "AB 1", "asset_number": 17, "customer": "sample CUSTOMER"}


@pytest.fixture
def script(technician):
    make_customer(technician)
    return Script(technician)


def test_an_instrument_is_created_once_under_the_owners_name_and_then_found(script, technician):
    made = script("POST", "/instruments", CALLIPER)
    found = script("POST", "/instruments", CALLIPER | {"serial_number": "ab1", "model": "Other"})
    assert (made.status_code, found.status_code) == (201, 200)
    assert made.json() == found.json() == script("GET", f"/instruments/{made.json()['id']}").json()
    assert (made.json()["customer"], made.json()["asset_number"]) == ("Sample customer", "17")
    assert Instrument.history.get().history_user == technician
    assert "another serial" in errors_of(script("POST", "/instruments", CALLIPER | {"serial_number": "2"}), 409)[""]


@pytest.mark.parametrize(
    ("changes", "field", "cause"),
    [
        ({"customer": "Nobody"}, "customer", "No customer"),
        ({"serial_number": "", "asset_number": None}, "serial_number", "must identify"),
        ({"model": "a\x07"}, "model", "control character"),
    ],
)
def test_the_pages_validation_applies(script, changes, field, cause):
    assert cause in errors_of(script("POST", "/instruments", CALLIPER | changes), 422)[field]
    assert not Instrument.objects.exists()


def test_a_list_is_searched_and_paged(script, technician):
    for name in ("Balance 1", "Calliper", "Balance 2", "Balance 3"):
        make_instrument(technician, name)
    page = script("GET", "/instruments?search=balance&limit=1&offset=1").json()
    assert (page["count"], [item["name"] for item in page["items"]]) == (3, ["Balance 2"])


def test_standards_come_with_todays_certificate(script, technician):
    make_standard(technician)
    make_standard(technician, valid_until=date(2001, 1, 1))
    valid, expired = (standard["certificate"] for standard in script("GET", "/standards").json()["items"])
    assert valid["values"] == [{"nominal": "20 mm", "value": "20.0002 mm", "U": "0.1 µm", "k": "2"}]
    assert expired is None
