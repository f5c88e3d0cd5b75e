from django.urls import reverse

from tests.support.calibrations import draft_calibration
from tests.support.registry import make_capability, make_standard
from uncertainty_app.calibrations.workflow import delete_draft
from uncertainty_app.registry.workflow import delete


def test_a_viewer_reads_the_history_of_each_kind_of_deleted_record(technician, administrator, viewer, client_of):
    draft, standard = draft_calibration(technician, administrator), make_standard(technician)
    instrument, customer = draft.instrument, draft.instrument.customer
    delete_draft(technician, draft)
    for record in (instrument, customer, standard.standard_certificates.get(), make_capability(administrator)):
        delete(administrator, record)
    client = client_of(viewer)
    expected = {
        "calibrations": "20.001; 20.002",
        "instruments": instrument.serial_number,
        "standard-certificates": "20.0002",
        "customers": "2 Sample Road",
        "capabilities": "0.5 µm",
    }
    for kind, words in expected.items():
        listed = client.get(reverse("home:deleted_records"), {"kind": kind})
        (deletion,) = listed.context["page"]
        address = reverse("home:deleted_record", args=[kind, deletion.id])
        assert address in listed.text
        assert words in client.get(address).text
    for kind, pk in (("instruments", standard.pk), ("users", 1), ("customers", 10**30)):
        assert client.get(reverse("home:deleted_record", args=[kind, pk])).status_code == 404
