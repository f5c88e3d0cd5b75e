import hashlib
from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.urls import reverse
from django.utils import timezone

from tests.support.budgets import approved_budget
from tests.support.calibrations import draft_calibration, micrometer_point, submitted_calibration
from tests.support.certificates import (
    issue,
    issued_certificate,
    pages_of,
    ready_laboratory,
    submitted_calliper,
    text_of,
)
from tests.support.registry import make_instrument
from tests.support.users import make_user
from uncertainty_app.calibrations import workflow as calibrations
from uncertainty_app.certificates import workflow
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.common.errors import Refused
from uncertainty_app.registry.models import StandardCertificate


@pytest.fixture
def submitted(technician, reviewer):
    ready_laboratory(numbering_pattern="C/{number:3}")
    return submitted_calibration(technician, reviewer)


def during_rendering(monkeypatch, event):
    """Let `event` happen once, after the PDF is made and before it is stored."""
    render, pending = workflow.certificate_pdf, [event]

    def interrupted(*arguments):
        pdf = render(*arguments)
        if pending:
            pending.pop()()
        return pdf

    monkeypatch.setattr(workflow, "certificate_pdf", interrupted)


def test_the_micrometer_certificate_states_the_published_result(submitted, reviewer):
    certificate = issue(reviewer, submitted)
    text = text_of(certificate.pdf)
    assert "Error: (0.8 ± 1.2) µm" in text
    assert "k = 2.26, for a coverage probability of about 95 %" in text
    assert "P*N method" in text
    assert "normal distribution" not in text
    assert (certificate.number, certificate.status, submitted.state) == ("C/001", "valid", "issued")
    assert certificate.sha256 == hashlib.sha256(certificate.pdf).hexdigest()
    assert certificate.history.get().history_user_name == "Sample reviewer"


@pytest.mark.usefixtures("unprinted")
def test_a_second_click_gets_the_same_certificate(submitted, reviewer, client_of):
    client, address = client_of(reviewer), reverse("certificates:issue", args=[submitted.pk])
    page = client.get(address).context
    seen = page["seen"].initial | {"acknowledged": page["warning_keys"]}
    answers = [client.post(address, seen).url for _ in range(2)]
    assert answers == [Certificate.objects.get().get_absolute_url()] * 2


@pytest.mark.usefixtures("unprinted")
def test_only_a_reviewer_who_did_not_do_the_work_may_issue(submitted, technician, reviewer):
    with pytest.raises(PermissionDenied):
        issue(technician, submitted)
    own = submitted_calibration(reviewer, make_user("reviewer", "second_reviewer"))
    with pytest.raises(Refused, match="second person"):
        issue(reviewer, own)
    ready_laboratory(requires_second_person=False)
    assert issue(reviewer, own).calibration.self_reviewed


def test_a_draft_is_not_issued(technician, reviewer):
    ready_laboratory()
    with pytest.raises(Refused, match="draft"):
        issue(reviewer, draft_calibration(technician, reviewer))


def test_a_laboratory_without_an_address_cannot_issue(technician, reviewer):
    with pytest.raises(Refused, match="name, address and country"):
        issue(reviewer, submitted_calibration(technician, reviewer))


def test_a_standard_that_was_out_of_date_blocks_issue(technician, reviewer):
    calibration = submitted_calliper(technician, reviewer)
    StandardCertificate.objects.update(valid_until=calibration.calibrated_on - timedelta(days=1))
    with pytest.raises(Refused, match="Gauge block set"):
        issue(reviewer, calibration)
    assert not Certificate.objects.exists()


def test_readings_resubmitted_behind_the_reviewers_back_are_not_issued(submitted, technician, reviewer):
    seen = submitted.version
    calibrations.return_to_technician(technician, submitted, "Mine to mend")
    calibrations.save_points(technician, submitted, [micrometer_point(readings={"l": ["20.005", "20.006"]})])
    calibrations.submit(technician, submitted)
    with pytest.raises(Refused, match="changed since you opened it"):
        issue(reviewer, submitted, seen)


def test_a_letterhead_edited_behind_the_reviewers_back_is_not_issued(submitted, reviewer, client_of):
    client, address = client_of(reviewer), reverse("certificates:issue", args=[submitted.pk])
    seen = client.get(address).context["seen"].initial
    ready_laboratory(name="Another name")
    assert "has changed since you opened it" in client.post(address, seen, follow=True).text
    assert not Certificate.objects.exists()


@pytest.mark.usefixtures("unprinted")
def test_a_calibration_taken_back_while_it_renders_is_not_issued(submitted, technician, reviewer, monkeypatch):
    during_rendering(monkeypatch, lambda: calibrations.return_to_technician(technician, submitted, "Wait"))
    with pytest.raises(Refused, match="draft"):
        issue(reviewer, submitted)
    assert not Certificate.objects.exists()


def test_a_number_taken_while_it_renders_is_replaced_by_the_next(submitted, technician, reviewer, monkeypatch):
    other = submitted_calibration(technician, reviewer)
    # The other issuer stands for another process, which this one's lock would not hold back.
    monkeypatch.setattr(workflow, "_ONE_AT_A_TIME", workflow.threading.RLock())
    during_rendering(monkeypatch, lambda: issue(reviewer, other))
    late = issue(reviewer, submitted)
    assert (other.certificate.number, late.number) == ("C/001", "C/002")
    assert all("C/002" in page and "C/001" not in page for page in pages_of(late.pdf))
    assert b">C/002<" in late.xml


@pytest.mark.django_db(transaction=True)
@pytest.mark.usefixtures("unprinted")
def test_no_transaction_is_open_while_it_renders(submitted, reviewer, monkeypatch):
    in_transaction = []
    during_rendering(monkeypatch, lambda: in_transaction.append(connection.in_atomic_block))
    issue(reviewer, submitted)
    assert in_transaction == [False]


def test_a_character_that_cannot_be_printed_is_named_and_costs_no_number(submitted, technician, reviewer):
    unprintable = submitted_calibration(technician, reviewer, remarks="Mark \U0010fffd")
    with pytest.raises(Refused, match=r"U\+10FFFD"):
        issue(reviewer, unprintable)
    assert issue(reviewer, submitted).number == "C/001"


@pytest.mark.usefixtures("unprinted")
def test_the_counter_follows_the_pattern(technician, reviewer, monkeypatch):
    shared = {"revision": approved_budget(technician, reviewer), "instrument": make_instrument(technician)}
    year = timezone.localdate().year

    def next_number(**details):
        ready_laboratory(**details)
        return issued_certificate(technician, reviewer, **shared).number

    assert next_number(numbering_pattern="{year}/{number}", first_number=11) == f"{year}/11"
    # This new series would begin with the number above.
    assert next_number(numbering_pattern="{year}/1{number}", first_number=1) == f"{year}/12"
    next_year = timezone.now().replace(year=year + 1, month=6, day=1)
    monkeypatch.setattr(timezone, "now", lambda: next_year)
    assert next_number() == f"{year + 1}/11"


def test_a_preview_is_marked_on_every_page_and_stores_nothing(technician, reviewer, viewer, client_of):
    ready_laboratory()
    draft = draft_calibration(technician, reviewer)
    pdf = client_of(viewer).get(reverse("certificates:preview", args=[draft.pk])).content
    assert [("PREVIEW" in page, "(preview)" in page) for page in pages_of(pdf)] == [(True, False), (True, True)]
    assert "Error: (0.8 ± 1.2) µm" in text_of(pdf)
    assert "/verify/" not in text_of(pdf)
    assert not Certificate.objects.exists()


def test_a_preview_of_an_unfinished_point_says_what_it_lacks(technician, reviewer, client_of):
    ready_laboratory()
    draft = draft_calibration(technician, reviewer, [{"nominal": "20"}])
    page = client_of(technician).get(reverse("certificates:preview", args=[draft.pk]))
    assert (page.status_code, "two readings of l" in page.text) == (409, True)


def test_the_reviewer_is_told_what_the_certificate_would_claim_without_ground(submitted, reviewer, client_of):
    ready_laboratory(accreditation_number="SAMPLE 000")
    page = client_of(reviewer).get(reverse("certificates:issue", args=[submitted.pk])).text
    assert "No reference standard is named" in page
    assert "No point is within the scope" in page
