"""Reviewing a batch, issuing what was seen, and the ZIP."""

from datetime import timedelta
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.urls import reverse
from django.utils import timezone

from tests.support.batches import callipers, measure, see, submitted
from tests.support.certificates import amended, issue, ready_laboratory, visible, warning_keys
from tests.support.jobs import make_job
from tests.support.users import make_user
from uncertainty_app.batches import background, workflow
from uncertainty_app.batches.models import BatchIssue, SeenMark
from uncertainty_app.batches.reviewing import Review
from uncertainty_app.calibrations import workflow as calibrations
from uncertainty_app.certificates import workflow as certificates
from uncertainty_app.certificates.models import Certificate, Document
from uncertainty_app.common.errors import Refused
from uncertainty_app.registry.models import Instrument


def job_in_review(technician, count, **details):
    """Its order is the reverse of that in which the calibrations were started."""
    instruments = callipers(technician, count)
    job = make_job(technician, instruments[::-1])
    return job, submitted(technician, instruments, **details)[::-1]


def press_issue(client, job):
    return client.post(f"/batches/issue/?job={job.pk}", follow=True)


def register():
    return [(one.number, one.calibration) for one in Certificate.objects.order_by("pk")]


def test_only_what_was_seen_is_issued_in_the_jobs_order_and_without_gaps(procedure, technician, reviewer, client_of):
    job, (first, unseen, retyped, last) = job_in_review(technician, 4)
    for calibration in (last, retyped, first):
        see(reviewer, calibration)
    see(make_user("reviewer", "other"), unseen)
    calibrations.return_to_technician(technician, retyped, "A slip")
    calibrations.submit(technician, measure(technician, retyped, error=0.02))
    client = client_of(reviewer)
    assert "Changed since you saw it" in visible(client.get(f"/batches/review/?job={job.pk}"))

    for _click in range(2):
        page = press_issue(client, job)
        assert register() == [("C-1", first), ("C-2", last)]
        assert f"{retyped.instrument} : This calibration has changed" in visible(page)
    assert BatchIssue.objects.count() == 1
    assert page.context["review"].to_review == [unseen, retyped]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda: ready_laboratory(name="Renamed laboratory"), "What this certificate would state has changed"),
        (lambda: Instrument.objects.filter(is_standard=True).update(retired=True), "is now retired"),
    ],
)
def test_a_change_outside_the_calibration_undoes_seen(procedure, technician, reviewer, client_of, change, cause):
    job, [calibration] = job_in_review(technician, 1)
    see(reviewer, calibration)
    change()

    page = press_issue(client_of(reviewer), job)

    assert cause in visible(page)
    assert (register(), page.context["review"].to_review) == ([], [calibration])


def test_stepping_needs_each_warning_acknowledged_and_can_return_one(procedure, technician, reviewer, client_of):
    job, (first, second) = job_in_review(technician, 2, item_condition="")
    client = client_of(reviewer)
    urls = [f"/batches/review/{one.pk}/?job={job.pk}" for one in (first, second)]
    seen = client.get(urls[0]).context["seen"].initial

    assert "not acknowledged every warning" in visible(client.post(urls[0], seen, follow=True))
    assert "has changed" in visible(client.post(urls[0], seen | {"fingerprint": ""}, follow=True))
    assert not SeenMark.objects.exists()
    assert client.post(urls[0], seen | {"acknowledged": " ".join(warning_keys(first))}).url == urls[1]
    assert client.post(urls[1], {"comment": " "}).context["returning"].errors
    assert client.post(urls[1], {"comment": "Measure again"}).url == f"/batches/review/?job={job.pk}"
    press_issue(client, job)

    second.refresh_from_db()
    assert (second.state, second.review_comment) == ("draft", "Measure again")
    assert register() == [("C-1", first)]
    assert [(one.code, one.reviewer) for one in first.acknowledgements.all()] == [("no_item_condition", reviewer)]


def test_the_second_person_rule_holds_at_both_steps(procedure, reviewer, client_of):
    job, [own] = job_in_review(reviewer, 1)
    with pytest.raises(Refused, match="a second person"):
        see(reviewer, own)
    ready_laboratory(requires_second_person=False)
    see(reviewer, own)
    ready_laboratory(requires_second_person=True)

    assert "a second person must issue it" in visible(press_issue(client_of(reviewer), job))
    assert register() == []


def test_a_fault_in_one_leaves_no_gap_and_needs_no_second_review(
    procedure, technician, reviewer, client_of, monkeypatch
):
    job, (broken, good) = job_in_review(technician, 2)
    for calibration in (broken, good):
        see(reviewer, calibration)
    outcomes = iter([certificates.PdfError("No font.")])

    def typeset(content, xml):
        if error := next(outcomes, None):
            raise error
        return content.number.encode()

    monkeypatch.setattr(certificates, "certificate_pdf", typeset)
    client = client_of(reviewer)

    assert f"{broken.instrument} : No font." in visible(press_issue(client, job))
    press_issue(client, job)
    assert register() == [("C-1", good), ("C-2", broken)]


def test_a_running_issue_is_joined_and_a_silent_one_says_what_is_left(procedure, technician, reviewer, client_of):
    job, (first, second) = job_in_review(technician, 2)
    for calibration in (first, second):
        see(reviewer, calibration)
    batch_issue, _is_new = workflow.begin_issue(reviewer, [first, second], job)
    workflow.issue_item(batch_issue.items.first())
    client = client_of(reviewer)

    assert press_issue(client, job).context["progress"].is_running
    for url in (job.get_absolute_url(), reverse("home:review")):
        assert "1 of 2 issued." in visible(client.get(url))
    BatchIssue.objects.update(heartbeat_at=timezone.now() - timedelta(minutes=5))
    assert client.get(batch_issue.get_absolute_url()).context["progress"].left == [second]
    assert "See what is left" in visible(client.get(job.get_absolute_url()))

    press_issue(client, job)
    assert register() == [("C-1", first), ("C-2", second)]
    assert "See what is left" not in visible(client.get(job.get_absolute_url()))


def test_a_reviewer_can_take_back_seen_until_its_turn(procedure, technician, reviewer):
    [calibration] = submitted(technician, callipers(technician, 1))
    see(reviewer, calibration)
    batch_issue, _is_new = workflow.begin_issue(reviewer, [calibration])
    workflow.unmark(reviewer, calibration)

    background.carry_out(batch_issue)

    assert (register(), Review(reviewer, [calibration]).to_review) == ([], [calibration])


def test_the_zip_holds_the_stored_bytes_and_sets_apart_what_is_not_valid(procedure, technician, reviewer, client_of):
    job, in_review = job_in_review(technician, 4)
    replaced, withdrawn, damaged = (issue(reviewer, one) for one in in_review[:3])
    certificates.withdraw(reviewer, withdrawn, "Wrong item")
    Certificate.objects.filter(pk=withdrawn.pk).update(status="valid")  # the chain still knows
    Document.objects.filter(certificate=damaged).update(pdf=b"other")
    ready_laboratory(numbering_pattern="C/{number}")
    valid = amended(technician, reviewer, replaced, remarks="Corrected")
    assert valid.number == "C/1"

    def download(route, **query):
        response = client_of(technician).get(reverse(f"batches:{route}", query=query))
        archive = ZipFile(BytesIO(b"".join(response.streaming_content)))
        return {name: archive.read(name) for name in archive.namelist()}

    files = download("zip", id=[one.pk for one in Certificate.objects.all()])

    assert "C-3 is damaged" in files.pop("NOT-INCLUDED.txt").decode()
    stems = {"not-valid/REPLACED-C-1": replaced, "not-valid/WITHDRAWN-C-2": withdrawn, "C-1~2": valid}
    assert files == {f"{stem}.{part}": getattr(one, part) for stem, one in stems.items() for part in ("pdf", "xml")}
    assert download("zip", job=job.pk)["C-1.pdf"] == valid.pdf
    note = download("zip_of_calibrations", id=[valid.calibration_id, in_review[3].pk])["NOT-INCLUDED.txt"]
    assert str(in_review[3].instrument) in note.decode()


def test_the_queue_offers_a_jobs_calibrations_together(procedure, technician, reviewer, client_of):
    job, _calibrations = job_in_review(technician, 2)
    single, _calibrations = job_in_review(technician, 1)
    for address in ("/", "/review/"):
        page = client_of(reviewer).get(address).text
        assert "Review 2 together" in page
        assert f"/batches/review/?job={job.pk}" in page
        assert f"/batches/review/?job={single.pk}" not in page
        assert "/batches/review/" not in client_of(technician).get(address).text


def test_the_last_draft_of_a_job_still_leads_on(procedure, technician, reviewer, client_of):
    job, (returned, _other) = job_in_review(technician, 2)
    workflow.return_to_technician(reviewer, returned, "Measure it again.")
    assert f"/batches/submit/?job={job.pk}" in client_of(technician).get(f"/calibrations/{returned.pk}/edit/").text


def test_a_batch_with_no_job_offers_its_labels(procedure, technician, reviewer, client_of):
    [calibration] = submitted(technician, callipers(technician, 1))
    see(reviewer, calibration)
    page = client_of(reviewer).post(f"/batches/issue/?id={calibration.pk}", follow=True)
    assert f'href="{reverse("labels:choose")}?id={Certificate.objects.get().pk}"' in page.text
