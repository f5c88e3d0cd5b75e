import pytest
from playwright.sync_api import expect

from tests.support.certificates import issued_certificate, ready_laboratory
from uncertainty_app.backups import archive
from uncertainty_app.backups.backup import write_backup
from uncertainty_app.backups.restore import restore
from uncertainty_app.certificates.integrity.carrying_over import later_records
from uncertainty_app.certificates.models import Certificate, Document
from uncertainty_app.ledger import outside
from uncertainty_app.ledger.models import Entry


@pytest.mark.usefixtures("unprinted")
def test_on_a_new_computer_an_administrator_confirms_the_last_number(
    page, sign_in, check_page, technician, reviewer, tmp_path
):
    first = issued_certificate(technician, reviewer)
    write_backup(backup := tmp_path / "earlier.plateau")
    later = issued_certificate(technician, reviewer)
    for model in (Entry, Document, Certificate):
        model.objects.all().delete()
    outside.copies()[0].rename(tmp_path / outside.NAME)
    outside.set_aside_all()
    restore(backup, overwrite=True)
    with archive.reading(backup) as reader:  # a second restore would not settle the question
        assert not later_records(reader, backup, has_database=True).are_complete

    page.goto(f"/verify/{later.token}")
    expect(page.get_by_text("Ask it whether this certificate was withdrawn")).to_be_visible()
    check_page("verify-after-restore")
    sign_in(ready_laboratory())
    page.goto("/certificates/")
    page.get_by_role("link", name="Integrity").click()
    page.get_by_label("Last number issued").fill(first.number)
    page.get_by_role("button", name="Confirm the number").click()
    expect(page.get_by_text(f"{later} has been used")).to_be_visible()
    check_page("integrity-confirm")

    page.get_by_role("textbox", name="Number*").fill(first.number)
    page.get_by_label("Reason").fill("Withdrawn by letter.")
    page.get_by_role("button", name="Withdraw the certificate").click()
    expect(page.get_by_text(f"Certificate {first} is withdrawn.")).to_be_visible()
    page.get_by_label("Last number issued").fill(f"{first.issued_on.year}/0011")
    page.get_by_role("button", name="Confirm the number").click()
    expect(page.get_by_text(f"The next certificate will be {first.issued_on.year}/0012.")).to_be_visible()
    check_page("integrity")

    Document.objects.update(pdf=b"damaged")
    page.goto(first.get_absolute_url())
    expect(page.get_by_text("Its PDF is not as it was issued.")).to_be_visible()
    check_page("certificate-damaged")
