from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from tests.support.registry import make_customer, make_instrument
from uncertainty_app.common.errors import Refused
from uncertainty_app.registry import workflow
from uncertainty_app.registry.identity import find_customer, find_instrument
from uncertainty_app.registry.models import Customer, Instrument


@pytest.fixture
def calliper(technician):
    details = {"manufacturer": "Łucznik", "model": "C-150", "serial_number": "AB 001", "asset_number": "T-7"}
    return make_instrument(technician, "Calliper", **details)


@pytest.mark.parametrize(
    ("described", "is_found"),
    [
        ({"serial_number": "ab001"}, True),
        ({"asset_number": "t-7", "name": "Vernier"}, True),
        ({"serial_number": "AB 001", "manufacturer": "ŁUCZNIK", "model": "c-150", "name": "Vernier"}, True),
        ({"serial_number": "AB 001", "name": "Thermometer"}, False),
        ({"serial_number": "AB 001", "model": "C-200"}, False),
        ({"serial_number": "AB 001", "manufacturer": "Other"}, False),
        ({"serial_number": "AB 001", "asset_number": "T-8"}, False),
        ({"serial_number": "AB 001", "customer": None}, False),
        ({"name": "Calliper", "model": "C-150"}, False),
    ],
)
def test_what_counts_as_the_same_instrument(calliper, described, is_found):
    found = find_instrument(Instrument(**{"customer": calliper.customer} | described))
    assert found == (calliper if is_found else None)


def test_a_contradiction_or_a_doubt_is_refused_and_not_guessed(technician, calliper):
    with pytest.raises(Refused, match="another serial number"):
        find_instrument(Instrument(customer=calliper.customer, asset_number="T-7", serial_number="AB 002"))
    make_instrument(technician, "Calliper", serial_number="AB 001", model="C-200")
    with pytest.raises(Refused, match="more than one"):
        find_instrument(Instrument(customer=calliper.customer, serial_number="AB 001"))


def test_a_twin_is_not_saved_but_an_edit_is(technician, calliper):
    with pytest.raises(Refused, match="already registered"):
        make_instrument(technician, "Calliper", serial_number="ab 001")
    calliper.notes = "Jaw worn"
    workflow.save_instrument(technician, calliper)
    assert Instrument.objects.get().notes == "Jaw worn"


def test_customers_are_told_apart_by_name_in_any_case(technician):
    customer = make_customer(technician, "Zakład Łódź")
    assert find_customer("ZAKŁAD  ŁÓDŹ") == customer
    with pytest.raises(Refused, match="already a customer"):
        workflow.save_customer(technician, Customer(name="zakład łódź"))


def test_four_people_adding_one_instrument_at_once_add_it_once(transactional_db, technician):
    together = Barrier(4)

    def add(_):
        together.wait()
        try:
            return make_instrument(technician, serial_number="1", customer=None)
        except Refused:
            return None
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as people:
        added = list(filter(None, people.map(add, range(4))))
    assert added == list(Instrument.objects.all())
    assert len(added) == 1
