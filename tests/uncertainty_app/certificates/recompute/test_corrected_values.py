from datetime import date

import pytest
from django.urls import reverse

from tests.support.budgets import approved_budget
from tests.support.calibrations import draft_calibration, micrometer_on_a_standard, micrometer_point
from tests.support.certificates import amended, issue, issued_certificate, ready_laboratory
from tests.support.registry import certify, make_standard
from uncertainty_app.calibrations import workflow as calibrations
from uncertainty_app.certificates.recompute.corrected_values import corrections_of, flagged_by
from uncertainty_app.registry import workflow as registry
from uncertainty_app.registry.corrections import ReasonNeeded
from uncertainty_app.registry.models import CertifiedValue, StandardCertificate

pytestmark = pytest.mark.usefixtures("unprinted")

USED = {"nominal": "20", "value": "20.0002", "unit": "mm", "U": "0.1 µm", "k": "2"}
UNUSED = USED | {"nominal": "50", "value": "50.0001"}
DAY = date(2025, 3, 4)


@pytest.fixture
def certificate(technician, reviewer):
    blocks = make_standard(technician, [USED.values(), UNUSED.values()], number="R-1")
    revision = approved_budget(technician, reviewer, micrometer_on_a_standard())
    rows = [micrometer_point(blocks, tolerance="±1")]
    return issued_certificate(technician, reviewer, rows, revision=revision, calibrated_on=DAY)


def edit(user, rows=(USED, UNUSED), reason="", **details):
    reference = StandardCertificate.objects.get(number="R-1")
    vars(reference).update(details)
    return registry.save_standard_certificate(user, reference, rows, reason)


@pytest.mark.parametrize(
    ("change", "kind", "now"),
    [
        ({"rows": [USED | {"value": "19.9998"}, UNUSED]}, "value", "19.9998 mm, U = 0.1 µm, k = 2"),
        ({"rows": [USED | {"U": "0.1"}, UNUSED]}, "value", "U = 0.1 mm"),
        ({"rows": [USED | {"k": "3"}, UNUSED]}, "value", "k = 3"),
        ({"rows": [USED | {"nominal": "25"}, UNUSED]}, "nominal", "25 mm"),
        ({"rows": [USED | {"unit": "cm"}, UNUSED]}, "removed", "no value"),
        ({"rows": [UNUSED]}, "removed", "no value"),
        ({"valid_until": date(2025, 3, 3)}, "dates", "so not on"),
        ({"valid_from": date(2025, 3, 5)}, "dates", "so not on"),
    ],
)
def test_a_correction_needs_a_reason_and_flags_the_certificate(certificate, technician, change, kind, now):
    with pytest.raises(ReasonNeeded) as refusal:
        edit(technician, **change, reason=" ")
    assert refusal.value.affected.newest == [certificate]
    assert corrections_of(certificate) == []

    edit(technician, **change, reason="Miscopied.")

    (correction,) = corrections_of(certificate)
    assert (correction.kind, now in correction.now) == (kind, True)
    assert [(one.who, one.reason) for one in correction.edits] == [("Sample technician", "Miscopied.")]


@pytest.mark.parametrize(
    "change",
    [
        {"rows": [UNUSED, USED | {"nominal": "20,0", "value": "20,000 20", "U": "100 nm", "k": "2,0"}]},
        {"rows": [USED | {"nominal": "0.02", "value": "0.0200002", "unit": "m"}, UNUSED]},
        {"rows": [USED, UNUSED | {"value": "50.0009"}, USED | {"nominal": "70"}]},
        {"valid_from": DAY, "valid_until": DAY},
    ],
)
def test_a_change_that_leaves_what_was_used_needs_no_reason_and_flags_nothing(certificate, technician, change):
    reference = edit(technician, **change)
    assert (corrections_of(certificate), flagged_by(reference).count) == ([], 0)


def test_the_flag_follows_further_corrections_and_goes_when_they_are_undone(certificate, technician, reviewer):
    edit(technician, [USED | {"value": "20.0003"}, UNUSED], "First.")
    edit(technician, [USED | {"value": "20,00030"}, UNUSED])
    with pytest.raises(ReasonNeeded):
        edit(reviewer, [USED | {"value": "20.0004"}, UNUSED])
    edit(reviewer, [USED | {"value": "20.0004"}, UNUSED], "Second.")
    assert [one.reason for one in corrections_of(certificate)[0].edits] == ["First.", "Second."]
    assert not CertifiedValue.history.filter(nominal="50").exclude(history_type="+").exists()

    edit(reviewer, reason="It was right at first.")
    assert corrections_of(certificate) == []


def test_an_amendment_takes_the_corrected_value_and_is_not_flagged(certificate, technician, reviewer):
    edit(technician, [USED | {"value": "20.0004"}, UNUSED], "Miscopied.")
    replacement = amended(technician, reviewer, certificate)
    assert (replacement.content.points[0].estimate, corrections_of(replacement)) == ("0.6", [])


def test_a_new_certificate_that_reaches_back_over_the_calibration_is_a_correction(certificate, technician):
    blocks = StandardCertificate.objects.get().standard
    certify(technician, blocks, [USED.values()], valid_from=date(2025, 3, 5))
    assert corrections_of(certificate) == []

    reissued = StandardCertificate(
        standard=blocks, number="R-1a", issuer="Sample institute", valid_from=date(2000, 1, 1), valid_until=DAY
    )
    rows = [USED | {"value": "20.0005"}]
    with pytest.raises(ReasonNeeded):
        registry.save_standard_certificate(technician, reissued, rows)
    registry.save_standard_certificate(technician, reissued, rows, "Reissued by the institute.")

    (correction,) = corrections_of(certificate)
    assert (correction.kind, correction.value.value) == ("superseded", "20.0005")
    assert [one.reason for one in correction.edits] == ["Reissued by the institute."]
    assert flagged_by(reissued).newest == [certificate]
    registry.delete(technician, reissued)
    assert corrections_of(certificate) == []


def test_the_dates_of_a_further_standard_count_too(technician, reviewer):
    ready_laboratory()
    thermometer = make_standard(technician, [], "Room thermometer", number="R-1")
    draft = draft_calibration(technician, reviewer, calibrated_on=DAY, standards=[thermometer])
    certificate = issue(reviewer, calibrations.submit(technician, draft))

    edit(technician, [], "The year was mistyped.", valid_until=date(2024, 12, 31))

    assert [(one.kind, one.used.name) for one in corrections_of(certificate)] == [("dates", "Room thermometer")]


def test_the_form_shows_who_is_affected_and_the_page_says_what_changed(certificate, technician, client_of):
    client, reference = client_of(technician), StandardCertificate.objects.get()
    address = reverse("registry:standard_certificate_edit", args=[reference.pk])
    typed = {field.name: field.value() for field in client.get(address).context["form"]}
    typed |= {name: [USED[name], UNUSED[name]] for name in USED} | {"value": ["20.0020", "50.0001"]}

    asked = client.post(address, typed)
    assert all(words in asked.text for words in ("Give the reason", certificate.number, 'value="20.0020"'))
    assert "since been corrected" not in client.get(certificate.get_absolute_url()).text

    client.post(address, typed | {"reason": "Two digits were <b>swapped</b>."})
    page = client.get(certificate.get_absolute_url()).text
    for words in ("20.0002 mm, U", "20.0020 mm, U", "Sample technician: ", "&lt;b&gt;swapped"):
        assert words in page
    assert certificate.number in client.get(reverse("certificates:flagged", args=[reference.pk])).text
    assert "corrected" not in client.get(reverse("certificates:verify", args=[certificate.token])).text
