import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from tests.support.budgets import approved_budget
from tests.support.calibrations import micrometer_on_a_standard, micrometer_point
from tests.support.certificates import amended, find, issued_certificate, says, text_of
from tests.support.registry import make_standard
from uncertainty_app.calibrations import workflow as calibrations
from uncertainty_app.certificates import workflow
from uncertainty_app.certificates.changes import describe_changes
from uncertainty_app.certificates.printing.document import certificate_pdf
from uncertainty_app.common.errors import Refused
from uncertainty_app.registry.workflow import save_standard_certificate


@pytest.fixture
def certificate(technician, reviewer, unprinted):
    return issued_certificate(technician, reviewer, conditions="20 °C")


def test_an_amendment_has_its_own_number_and_says_what_it_replaces_what_changed_and_why(
    certificate, technician, reviewer, monkeypatch
):
    original_pdf = certificate.pdf
    monkeypatch.setattr(workflow, "certificate_pdf", certificate_pdf)
    # Each reading 1 µm higher: the error grows by as much, and U stays.
    higher = micrometer_point(readings={"l": ["20.002", "20.003", "20.002", "20.001", "20.002"]})
    new = amended(technician, reviewer, certificate, [higher], "The wrong column was pasted.", conditions="21 °C")

    certificate.refresh_from_db()
    assert (certificate.status, certificate.replacement, certificate.pdf) == ("replaced", new, original_pdf)
    assert (new.status, new.sequence) == ("valid", certificate.sequence + 1)
    text = text_of(new.pdf)
    assert f"replaces certificate {certificate.number} of" in text
    assert "The wrong column was pasted." in text
    assert says(text, "Conditions: was “20 °C”, is now “21 °C”.")
    assert says(text, "row 1 (20 mm), error: was “(0.8 ± 1.2) µm”, is now “(1.8 ± 1.2) µm”.")
    assert len(new.content.amendment.changes.splitlines()) == 3  # and the mean indication
    assert find(new.xml, "//dcc:reportAmendedSubstituted/*/text()") == ["substituted", certificate.number]
    assert find(new.xml, "//dcc:previousReport/dcc:value/text()") == [certificate.sha256]
    with pytest.raises(Refused, match="already been replaced"):
        workflow.amend(technician, certificate, "Again")
    with pytest.raises(Refused, match="already been replaced"):
        workflow.withdraw(reviewer, certificate, "Too late")


def test_no_stated_field_can_change_without_being_mentioned(certificate):
    old = certificate.content
    unchanged = describe_changes(old, old)

    def variants(value):
        for name, field in value:
            if isinstance(field, str) and name not in ("logo", "language", "kind", "guard_factor", "stage"):
                yield name, value.model_copy(update={name: field + "1"})
            elif hasattr(field, "model_copy"):
                yield from ((f"{name}.{at}", value.model_copy(update={name: new})) for at, new in variants(field))
            elif name in ("sections", "points"):
                yield from ((at, value.model_copy(update={name: (new,)})) for at, new in variants(field[0]))

    silent = {name for name, new in variants(old) if name != "method" and describe_changes(old, new) == unchanged}
    unprinted = {"u", "U_calculated", "symbol", "table", "column", "nominal.symbol", "nominal.description"}
    assert silent == {"software_version", "number", "authorised_by", "verification_address", *unprinted}


def test_the_original_stays_valid_until_its_amendment_is_issued(certificate, technician, client_of):
    client = client_of(technician)
    answer = client.post(reverse("certificates:amend", args=[certificate.pk]), {"reason": "A typing error"})
    certificate.refresh_from_db()
    assert (answer.url, certificate.status) == (certificate.calibration.amendment.get_absolute_url(), "valid")

    again = client.post(reverse("certificates:amend", args=[certificate.pk]), {"reason": "My own words"})
    assert "already been started" in again.text
    assert "My own words" in again.text


def test_withdrawing_needs_a_reviewer_and_a_reason_and_keeps_the_file(certificate, technician, reviewer, client_of):
    pdf = certificate.pdf
    with pytest.raises(PermissionDenied):
        workflow.withdraw(technician, certificate, "Not mine to do")
    with pytest.raises(Refused, match="Say why"):
        workflow.withdraw(reviewer, certificate, " ")

    address = reverse("certificates:withdraw", args=[certificate.pk])
    page = client_of(reviewer).post(address, {"reason": "The standard had drifted."}, follow=True)
    certificate.refresh_from_db()
    assert (certificate.status, certificate.calibration.state, certificate.pdf) == ("withdrawn", "withdrawn", pdf)
    assert "The standard had drifted." in page.text
    for step in ("amend", "withdraw"):
        too_late = client_of(reviewer).get(reverse(f"certificates:{step}", args=[certificate.pk]))
        assert (too_late.status_code, "already been withdrawn" in too_late.text) == (409, True)
    latest = certificate.history.first()
    assert (latest.history_user_name, latest.history_change_reason) == ("Sample reviewer", "The standard had drifted.")


def test_an_amendment_of_a_certificate_withdrawn_meanwhile_is_not_issued(certificate, technician, reviewer):
    amendment = calibrations.submit(technician, workflow.amend(technician, certificate, "A typing error"))
    workflow.withdraw(reviewer, certificate, "Void")
    with pytest.raises(Refused, match="withdrawn"):
        workflow.issue(reviewer, amendment)


@pytest.mark.usefixtures("unprinted")
def test_each_of_several_amendments_names_just_what_it_prints_differently(technician, reviewer):
    blocks = make_standard(technician, number="R-1")
    revision = approved_budget(technician, reviewer, micrometer_on_a_standard())
    rows = [micrometer_point(blocks, tolerance="2")]
    first = issued_certificate(technician, reviewer, rows, revision=revision, budget_annex=True)

    # Too small a correction to show in U, k or the verdict.
    reference = blocks.standard_certificates.get()
    reference.number = "R-2"
    corrected = {"nominal": "20", "value": "20.0002", "unit": "mm", "U": "0.101 µm", "k": "2"}
    save_standard_certificate(technician, reference, [corrected], "U was miscopied.")
    second = amended(technician, reviewer, first)
    standard, annex = second.content.amendment.changes.splitlines()
    assert ("R-1" in standard, "R-2" in standard, annex) == (True, True, "The uncertainty budgets in the annex.")

    third = amended(technician, reviewer, second, [micrometer_point(blocks, tolerance="-2 to 3")])
    assert says(third.content.amendment.changes, "tolerance limits: was “≥ −2 µm; ≤ 2 µm”, is now “≥ −2 µm; ≤ 3 µm”.")
    assert (third.replaces, third.replaces.replaces) == (second, first)

    unprinted_factor = third.content.rule.model_copy(update={"guard_factor": "2"})
    same = describe_changes(third.content, third.content.model_copy(update={"rule": unprinted_factor}))
    assert same == "No statement or result differs."
