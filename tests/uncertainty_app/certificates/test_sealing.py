import hashlib
import io
import select
import socket
import zipfile
from datetime import timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives.asymmetric import ed25519, rsa
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone
from django.utils.html import escape
from lxml import etree
from pypdf import PdfReader, PdfWriter

from tests.support.calibrations import submitted_calibration
from tests.support.certificates import issue, ready_laboratory, visible
from tests.support.seals import HOLDER, KEY_PASSWORD, make_key_file, own_data_folder, pdfsig  # noqa: F401
from uncertainty_app.backups.backup import write_backup
from uncertainty_app.certificates import workflow
from uncertainty_app.certificates.models import Certificate, Seal
from uncertainty_app.certificates.sealing import key_file
from uncertainty_app.certificates.sealing import workflow as sealing
from uncertainty_app.common.errors import Refused

PASSWORD_TAIL = KEY_PASSWORD[-17:]  # in ASCII, so that no escaping can hide it
pytestmark = pytest.mark.usefixtures("own_data_folder")


@pytest.fixture
def submitted(administrator, technician, reviewer):
    ready_laboratory()
    return submitted_calibration(technician, reviewer)


def upload(client, file, password=KEY_PASSWORD):
    form = {"file": SimpleUploadedFile("laboratory.p12", file), "password": password}
    return client.post(reverse("certificates:seal"), form, follow=True)


@pytest.mark.one_database
def test_sealing_asks_nothing_of_the_authority(administrator):
    blank = PdfWriter()
    blank.add_blank_page(100, 100)
    blank.write(pdf := io.BytesIO())
    with socket.create_server(("127.0.0.1", 0)) as authority:
        address = x509.UniformResourceIdentifier(f"http://127.0.0.1:{authority.getsockname()[1]}/")
        lookups = [
            x509.AuthorityInformationAccess([x509.AccessDescription(x509.AuthorityInformationAccessOID.OCSP, address)]),
            x509.CRLDistributionPoints([x509.DistributionPoint([address], None, None, None)]),
        ]
        sealing.set_up(administrator, make_key_file(extensions=lookups), KEY_PASSWORD)
        assert b"/ByteRange" in sealing.sealed(pdf.getvalue())
        assert select.select([authority], [], [], 0)[0] == []


@pytest.mark.one_database
def test_an_issued_certificate_is_sealed_and_stays_archival(submitted, administrator, reviewer, client_of, tmp_path):
    sealing.set_up(administrator, make_key_file(key=rsa.generate_private_key(65537, 2048)), KEY_PASSWORD)
    preview = client_of(reviewer).get(reverse("certificates:preview", args=[submitted.pk])).content
    certificate = issue(reviewer, submitted)

    pdf = certificate.pdf
    assert certificate.sha256 == hashlib.sha256(pdf).hexdigest()
    verdict = pdfsig(pdf, tmp_path)
    for line in (
        HOLDER,
        "ETSI.CAdES.detached",
        "Total document signed",
        "Signature is Valid",
        "Certificate is Trusted",
    ):
        assert line in verdict
    assert "does not contain any signatures" in pdfsig(preview, tmp_path)

    middle = pdf.index(b"endstream") - 10
    assert "Digest Mismatch" in pdfsig(pdf[:middle] + bytes([pdf[middle] ^ 1]) + pdf[middle + 1 :], tmp_path)
    assert "Not total document signed" in pdfsig(pdf + b"% added\n", tmp_path)

    reader = PdfReader(io.BytesIO(pdf), strict=True)
    assert list(reader.attachments.values()) == [[certificate.xml]]
    assert {"/AF", "/OutputIntents"} <= set(reader.root_object)
    metadata = etree.fromstring(reader.root_object["/Metadata"].get_data())
    names = {"id": "http://www.aiim.org/pdfa/ns/id/"}
    claims = [metadata.xpath(f"string(//id:{key} | //@id:{key})", namespaces=names) for key in ("part", "conformance")]
    assert claims == ["3", "B"]


@pytest.mark.one_database
def test_a_key_that_cannot_seal_is_refused_and_the_one_in_use_stays(administrator, client_of):
    client = client_of(administrator)
    assert f"Holder {HOLDER} Issued by Sample authority" in visible(upload(client, make_key_file()))
    slips = [
        (make_key_file("Other"), KEY_PASSWORD.strip(), "password does not open"),
        (make_key_file("Other"), "", "password does not open"),
        (b"-----BEGIN CERTIFICATE-----", KEY_PASSWORD, "not a PKCS#12 file"),
        (make_key_file("Other")[:-40], KEY_PASSWORD, "damaged"),
        (make_key_file("Other", bare=True), KEY_PASSWORD, "must hold a private key"),
        (make_key_file("Other", days=(-9, -1)), KEY_PASSWORD, "expired on"),
        (make_key_file("Other", days=(1, 9)), KEY_PASSWORD, "is not valid until"),
        (make_key_file("Other", usage="key_agreement"), KEY_PASSWORD, "not issued for signing"),
        (make_key_file("Other", key=rsa.generate_private_key(65537, 1024)), KEY_PASSWORD, "at least 2048 bits"),
        (make_key_file("Other", key=ed25519.Ed25519PrivateKey.generate()), KEY_PASSWORD, "ECDSA"),
    ]
    for file, password, reason in slips:
        page = upload(client, file, password)
        assert reason in visible(page)
        assert KEY_PASSWORD.strip() not in page.text
    assert key_file.load().holder == Seal.objects.get().holder == HOLDER
    assert sealing.notice() is None


def test_expiry_is_warned_of_and_then_blocks_issuing(submitted, administrator, reviewer, client_of, monkeypatch):
    sealing.set_up(administrator, make_key_file(days=(-1, 61)), KEY_PASSWORD)
    client, today = client_of(reviewer), timezone.now()
    assert "data-seal" not in client.get("/").text

    monkeypatch.setattr(timezone, "now", lambda: today + timedelta(days=2))
    assert "key expires on" in visible(client.get("/"))
    assert workflow.obstacles_to_issue(reviewer, submitted) == []

    for days, reason in ((62, "expired on"), (-2, "is not valid until")):
        monkeypatch.setattr(timezone, "now", lambda days=days: today + timedelta(days=days))
        assert reason in visible(client_of(reviewer).get("/"))
        with pytest.raises(Refused, match=reason):
            issue(reviewer, submitted)
        with pytest.raises(Refused, match=reason):  # as when it expires during rendering
            sealing.sealed(b"%PDF-1.7")
    assert not Certificate.objects.exists()


def test_a_lost_key_blocks_issuing_until_the_seal_is_removed_on_record(
    submitted, administrator, reviewer, client_of, settings, unprinted
):
    sealing.set_up(administrator, make_key_file(), KEY_PASSWORD)
    stored = settings.DATA_DIR / "seal-key.p12"
    assert stored.stat().st_mode & 0o077 == 0

    with pytest.raises(Refused, match="could not be sealed"):  # `unprinted` gives no real PDF
        issue(reviewer, submitted)
    settings.SECRET_KEY = "another" * 8
    with pytest.raises(Refused, match="cannot be read"):
        issue(reviewer, submitted)
    stored.unlink()  # as after a restore onto a new computer
    with pytest.raises(Refused, match="is not on this computer"):
        issue(reviewer, submitted)

    page = client_of(administrator).post(reverse("certificates:seal_remove"), {"reason": "Key lost"}, follow=True)
    assert "No key is set up" in visible(page)
    removal = Seal.history.first()
    assert (removal.history_type, removal.history_user, removal.holder) == ("-", administrator, HOLDER)
    assert "Key lost" in visible(page)
    assert issue(reviewer, submitted).sequence == 1


def test_removing_the_seal_deletes_the_key(administrator, settings):
    sealing.set_up(administrator, make_key_file(), KEY_PASSWORD)
    sealing.remove(administrator, "No longer wanted")
    assert list(settings.DATA_DIR.iterdir()) == []
    assert sealing.sealed(b"as it is") == b"as it is"


@pytest.mark.one_database
def test_a_server_takes_the_key_from_files_that_the_environment_names(
    submitted, administrator, reviewer, client_of, monkeypatch, tmp_path
):
    key, password, client = tmp_path / "key.p12", tmp_path / "password", client_of(administrator)
    key.write_bytes(make_key_file())
    password.write_text(KEY_PASSWORD + "\r\n", encoding="utf-8-sig")
    monkeypatch.setenv("PLATEAU_SEAL_KEY_FILE", str(key))
    monkeypatch.setenv("PLATEAU_SEAL_PASSWORD_FILE", KEY_PASSWORD)
    page = visible(client.get(reverse("certificates:seal")))
    assert "PLATEAU_SEAL_PASSWORD_FILE names for the seal cannot be read" in page
    assert KEY_PASSWORD.strip() not in page

    monkeypatch.setenv("PLATEAU_SEAL_PASSWORD_FILE", str(password))
    with pytest.raises(Refused, match="no administrator has accepted"):
        issue(reviewer, submitted)
    seen = client.get(reverse("certificates:seal")).context["found"].fingerprint
    client.post(reverse("certificates:seal_accept"), {"fingerprint": seen})
    verdict = pdfsig(issue(reviewer, submitted).pdf, tmp_path)
    assert "Signature is Valid" in verdict
    assert "Certificate is Trusted" in verdict

    key.write_bytes(make_key_file("Another holder"))
    assert sealing.notice().code == "not_accepted"
    with pytest.raises(Refused, match="has changed"):
        sealing.accept(administrator, seen)
    with pytest.raises(Refused, match="must first unset"):
        sealing.remove(administrator, "No longer wanted")
    monkeypatch.delenv("PLATEAU_SEAL_KEY_FILE")
    assert sealing.notice().code == "missing"


@pytest.mark.django_db(transaction=True)
def test_no_backup_log_or_error_page_holds_the_key(administrator, client_of, settings, monkeypatch, caplog, tmp_path):
    client, file = client_of(administrator), make_key_file()
    upload(client, file)
    write_backup(tmp_path / "backup.plateau")
    with zipfile.ZipFile(tmp_path / "backup.plateau") as backup:
        held = {name: backup.read(name) for name in backup.namelist()}
    assert any(HOLDER.encode() in table for table in held.values())
    assert not any(PASSWORD_TAIL.encode() in table for table in held.values())
    # The holder, the issuer, two dates and the fingerprint leave no room for a key.
    assert [len(table) < len(file) for name, table in held.items() if "seal" in name] == [True, True]

    settings.DEBUG, client.raise_request_exception = True, False
    monkeypatch.setattr(key_file, "store", lambda key: 1 / 0)
    page = upload(client, file)
    assert "ZeroDivisionError" in page.text
    assert PASSWORD_TAIL not in page.text + caplog.text
    assert escape(repr(file)[:40]) not in page.text
