import pytest

from tests.support.certificates import issued_certificate, ready_laboratory
from tests.support.processes import Installation
from uncertainty_app.certificates import workflow
from uncertainty_app.certificates.exporting import export_certificates
from uncertainty_app.certificates.models import Document
from uncertainty_app.cli import main

pytestmark = pytest.mark.usefixtures("unprinted")


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.django_db(transaction=True)
def test_the_command_writes_both_files_of_every_certificate_under_a_name_of_its_own(technician, reviewer, tmp_path):
    expected = {}
    for pattern, stem in (("../A/{number}", "A-1"), ("a-{number}", "a-1~2"), ("COM{number}", "_COM1")):
        ready_laboratory(numbering_pattern=pattern)
        certificate = issued_certificate(technician, reviewer)
        expected |= {f"{stem}.pdf": certificate.pdf, f"{stem}.xml": certificate.xml}
    workflow.withdraw(reviewer, certificate, "Void")
    folder = tmp_path / "new folder" / "świadectwa"

    with Installation(tmp_path / "installation") as installation:
        installation.share_test_database()
        output = installation.succeed("plateau", "export-certificates", folder)

    assert files_in(folder) == expected
    assert output.splitlines() == ["_COM1 is withdrawn.", f"3 certificates in {folder}."]
    assert export_certificates(folder).errors == []
    assert files_in(folder) == expected


def test_a_different_file_of_the_same_name_is_not_overwritten(technician, reviewer, tmp_path):
    ready_laboratory(numbering_pattern="C{number}")
    issued_certificate(technician, reviewer)
    (tmp_path / "C1.pdf").write_bytes(b"Someone's own")
    (problem,) = export_certificates(tmp_path).errors
    assert "C1.pdf exists and is not certificate C1" in problem
    assert files_in(tmp_path) == {"C1.pdf": b"Someone's own"}


def test_a_damaged_certificate_is_reported_and_not_written(technician, reviewer, tmp_path):
    issued_certificate(technician, reviewer)
    Document.objects.update(pdf=b"damaged")
    (problem,) = export_certificates(tmp_path).errors
    assert ("does not match its SHA-256" in problem, files_in(tmp_path)) == (True, {})


def test_a_folder_that_cannot_be_made_is_a_plain_error(db, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("uncertainty_app.cli.export_certificates.open_installation", lambda: None)
    (tmp_path / "file").touch()
    assert main(["export-certificates", str(tmp_path / "file")]) == 2
    assert "Cannot write to" in capsys.readouterr().err
