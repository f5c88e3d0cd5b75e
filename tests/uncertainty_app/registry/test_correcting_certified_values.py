from django.urls import reverse

from tests.support.registry import make_standard
from uncertainty_app.registry.workflow import save_standard_certificate


def test_a_form_left_open_does_not_silently_undo_a_corrected_value(technician, reviewer, client_of):
    certificate = make_standard(technician).standard_certificates.get()
    client, url = client_of(technician), reverse("registry:standard_certificate_edit", args=[certificate.pk])
    row = {"nominal": "20", "value": "20.0002", "unit": "mm", "U": "0.1 µm", "k": "2"}
    opened = client.get(url)
    assert 'name="values_seen"' in opened.text
    typed = {field.name: field.value() for field in opened.context["form"]} | row
    save_standard_certificate(reviewer, certificate, [row | {"value": "20.0003"}])

    warned = client.post(url, typed)
    assert "Certified value 20 changed (Sample reviewer)" in warned.text
    assert certificate.values.get().value == "20.0003"
    client.post(url, typed | {"values_seen": warned.context["form"]["values_seen"].value()})
    assert certificate.values.get().value == "20.0002"
