"""Bytes that were altered or lost in the database."""

import pytest

from tests.support.attachments import attach, printed_photo
from uncertainty_app.attachments import integrity, workflow
from uncertainty_app.attachments.models import StoredFile
from uncertainty_app.backups.backup import write_backup
from uncertainty_app.certificates.freezing import freeze
from uncertainty_app.certificates.integrity.check import check_records
from uncertainty_app.common.errors import Refused


@pytest.mark.django_db(transaction=True)
def test_the_check_names_damaged_attachments_and_a_backup_mends_them(technician, instrument, client_of, tmp_path):
    altered, lost, _sound = (attach(technician, instrument, name, name.encode()) for name in ("a.csv", "b.csv", "c"))
    workflow.remove(technician, lost)
    write_backup(backup := tmp_path / "sound.plateau")
    StoredFile.objects.filter(pk=altered.sha256).update(data=b"A.csv")
    StoredFile.objects.filter(pk=lost.sha256).delete()
    write_backup(later := tmp_path / "damaged.plateau")

    record = f"{instrument} ({instrument.get_absolute_url()})"
    assert check_records() == [
        f"The attachment “{name}” of {record} is damaged: it does not match its SHA-256." for name in ("a.csv", "b.csv")
    ]
    assert client_of(technician).get(altered.get_absolute_url()).status_code == 409

    wanted = integrity.damaged_files()
    assert list(integrity.mend_files(wanted, later)) == []
    assert len(list(integrity.mend_files(wanted, backup))) == 2
    assert check_records() == []
    assert client_of(technician).get(altered.get_absolute_url()).content == b"a.csv"


def test_attaching_the_same_file_again_mends_it(technician, instrument):
    attach(technician, instrument)
    StoredFile.objects.update(data=b"")
    attach(technician, instrument)
    assert check_records() == []


def test_a_damaged_photo_reaches_no_certificate(technician, draft):
    photo = printed_photo(technician, draft)
    StoredFile.objects.filter(pk=photo.photo_sha256).update(data=b"other")
    with pytest.raises(Refused, match=r"“red\.jpg” is damaged"):
        freeze(draft)
