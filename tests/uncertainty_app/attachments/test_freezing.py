"""A calibration's attachments through submission, return, amendment and repetition."""

import pytest

from tests.support.attachments import attach, printed_photo, sample_photo
from tests.support.certificates import visible
from uncertainty_app.attachments import images, workflow
from uncertainty_app.attachments.models import StoredFile
from uncertainty_app.attachments.owners import attachments_of
from uncertainty_app.calibrations import workflow as calibrations
from uncertainty_app.common.errors import Refused


def test_they_freeze_at_submission_and_thaw_on_return(technician, reviewer, draft, client_of):
    photo = printed_photo(technician, draft)
    steps = [
        lambda: attach(technician, draft),
        lambda: workflow.set_photo(technician, photo, in_certificate=False),
        lambda: workflow.remove(technician, photo),
    ]
    calibrations.submit(technician, draft)

    for step in steps:
        with pytest.raises(Refused, match="Return the calibration to draft"):
            step()
    assert "Attach files" not in visible(client_of(technician).get(draft.get_absolute_url()))

    calibrations.return_to_technician(reviewer, draft, "Add the raw data.")
    for step in steps:
        step()
    assert [attachment.name for attachment in attachments_of(draft)] == ["readings.csv"]


def test_a_file_that_is_still_being_read_at_submission_is_refused(technician, draft, monkeypatch):
    def overtaken(data, size):
        calibrations.submit(technician, draft)
        return data

    monkeypatch.setattr(images, "scaled_jpeg", overtaken)

    with pytest.raises(Refused, match="frozen"):
        attach(technician, draft, "late.jpg", sample_photo())
    assert not attachments_of(draft).exists()
    assert not StoredFile.objects.exists()


def test_a_photo_that_is_ticked_during_submission_stops_it(technician, draft, monkeypatch):
    frozen_rows = calibrations.frozen_rows

    def overtaken(sheet):
        printed_photo(technician, draft)
        return frozen_rows(sheet)

    monkeypatch.setattr(calibrations, "frozen_rows", overtaken)

    with pytest.raises(Refused, match="has changed since you opened it"):
        calibrations.submit(technician, draft)


def test_a_reviewer_who_attaches_has_worked_on_it(reviewer, draft):
    assert not calibrations.is_own_work(reviewer, draft)
    attach(reviewer, draft)
    assert calibrations.is_own_work(reviewer, draft)


def test_an_amendment_gets_its_own_copies_and_a_repeat_none(technician, reviewer, draft):
    attach(technician, draft)
    printed_photo(technician, draft, caption="Anvil")
    calibrations.mark_issued(reviewer, calibrations.submit(technician, draft))
    shown = "name", "sha256", "added_by", "added_at", "in_certificate", "caption", "photo_sha256"
    as_issued = list(attachments_of(draft).values(*shown))

    amendment = calibrations.start_amendment(reviewer, draft, "A slip")

    assert list(attachments_of(amendment).values(*shown)) == as_issued
    assert not calibrations.is_own_work(reviewer, amendment)
    calibrations.delete_draft(reviewer, amendment)
    assert list(attachments_of(draft).values(*shown)) == as_issued
    assert not attachments_of(calibrations.repeat_last(technician, draft.instrument)).exists()
