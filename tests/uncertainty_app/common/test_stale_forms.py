import re
from datetime import date

from django.urls import reverse

from tests.support.registry import make_instrument
from uncertainty_app.registry.workflow import save_instrument


def seen_in(response):
    return re.search(r'name="seen" value="(\d+)"', response.text).group(1)


def test_a_form_opened_before_another_change_saves_only_once_its_user_is_told(client_of, technician, reviewer):
    instrument = make_instrument(technician, customer=None)
    client, address = client_of(technician), reverse("registry:instrument_edit", args=[instrument.pk])
    typed = {"name": "Renamed", "serial_number": instrument.serial_number, "seen": seen_in(client.get(address))}
    instrument.due_on = date(2031, 5, 6)
    save_instrument(reviewer, instrument)

    told = client.post(address, typed)
    instrument.refresh_from_db()

    assert "Sample reviewer changed “Due on” to “2031-05-06”" in told.text
    assert 'value="Renamed"' in told.text
    assert (instrument.name, instrument.due_on) == ("Outside micrometer", date(2031, 5, 6))

    client.post(address, typed | {"seen": seen_in(told)})
    instrument.refresh_from_db()

    assert instrument.name == "Renamed"
