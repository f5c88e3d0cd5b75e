"""Each kind of damage is made behind the models' backs, as a bad disk or a database tool would."""

import hashlib
import json
from datetime import date

import pytest
from django.apps import apps
from django.db import connection, transaction
from django.db.migrations import RunPython
from django.urls import reverse

from tests.support.api import Script
from tests.support.calibrations import micrometer_point
from tests.support.certificates import amended, issued_certificate
from uncertainty_app.backups import checks
from uncertainty_app.calibrations.models import Acknowledgement, AuxiliaryStandard, Calibration, CellChange, Point
from uncertainty_app.certificates import workflow
from uncertainty_app.certificates.exporting import export_certificates
from uncertainty_app.certificates.integrity.check import check_records
from uncertainty_app.certificates.models import Certificate, Document
from uncertainty_app.common.errors import Refused
from uncertainty_app.ledger import chain, digests, outside, steps
from uncertainty_app.ledger.models import Entry
from uncertainty_app.ledger.upgrading import join, keeping_the_chain

pytestmark = pytest.mark.usefixtures("unprinted")


@pytest.fixture
def certificate(technician, reviewer):
    return issued_certificate(technician, reviewer)


def found_after(damage):
    with transaction.atomic():
        damage()
        found = " ".join(check_records())
        transaction.set_rollback(True)
    return found


def execute(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)


def test_every_kind_of_alteration_is_found_and_names_its_certificate(certificate, technician, reviewer):
    second = amended(technician, reviewer, certificate, [micrometer_point(nominal="20.0")])
    workflow.withdraw(reviewer, second, "The wrong item.")
    assert check_records() == []
    document, register = Document.objects.filter(pk=second.pk), Certificate.objects.filter(pk=second.pk)
    of_it = {"calibration": second.calibration_id}
    calibration = Calibration.objects.filter(pk=second.calibration_id)
    change = {"key": "k", "subject": "20", "changes": [], "user": technician, "calibration": second.calibration}
    cases = [
        ("PDF", lambda: document.update(pdf=b"x")),
        ("PDF", lambda: [document.update(pdf=b"x"), register.update(sha256=hashlib.sha256(b"x").hexdigest())]),
        ("XML", lambda: document.update(xml=b"<x/>")),
        ("XML", document.delete),
        ("frozen data", lambda: document.update(content="{")),
        ("register", lambda: register.update(issued_on=date(2020, 1, 1))),
        ("no sound entry", lambda: register.update(token="other")),
        ("but it is withdrawn", lambda: register.update(status="valid")),
        ("withdrawal", lambda: register.update(withdrawal_reason="Another.")),
        ("withdrawal", second.history.filter(status="withdrawn").delete),
        ("state of its calibration", lambda: calibration.update(state="issued")),
        ("details", lambda: calibration.update(remarks="Added later")),
        ("details", Acknowledgement.objects.filter(**of_it).delete),
        ("readings", lambda: Point.objects.filter(**of_it).update(readings={"l": ["20.002"]})),
        ("readings", lambda: execute("UPDATE calibrations_point SET evidence = '{'")),
        ("history", lambda: Point.history.filter(**of_it).update(history_user_name="Another")),
        ("history", lambda: CellChange.objects.create(**change)),
        ("history", Calibration.history.filter(id=second.calibration_id, state="draft").delete),
        ("missing from the register", lambda: [document.delete(), register.delete()]),
        ("has been altered", lambda: Entry.objects.filter(kind="withdrawn").update(kind="mended")),
        ("chain is broken", Entry.objects.filter(position=3).delete),
    ]
    for words, damage in cases:
        found = found_after(damage)
        assert second.number in found, words
        assert words in found
    assert certificate.number not in found_after(cases[0][1])


def test_a_withdrawal_does_not_vouch_for_earlier_damage_and_the_daily_backup_hears_of_it(certificate, reviewer):
    Point.objects.update(nominal="21")
    workflow.withdraw(reviewer, certificate, "In doubt.")
    assert checks.run() == [f"Certificate {certificate} is damaged. Its readings or results have been altered."]


@pytest.mark.parametrize(("part", "route"), [("pdf", "pdf"), ("xml", "xml"), ("content", "data")])
def test_a_damaged_file_leaves_by_no_route(certificate, viewer, client_of, tmp_path, part, route):
    stored = getattr(Document.objects.get(), part)
    Document.objects.update(**{part: stored + " " if part == "content" else bytes(stored) + b" "})
    client = client_of(viewer)
    answer = client.get(reverse(f"certificates:{route}", args=[certificate.pk]))
    assert (answer.status_code, f"of {certificate} is damaged" in answer.text) == (409, True)
    assert "is damaged" in client.get(certificate.get_absolute_url()).text
    if part != "content":
        assert (
            Script(viewer)("GET", f"/calibrations/{certificate.calibration_id}/certificate.{part}").status_code == 409
        )
        assert (len(export_certificates(tmp_path).errors), list(tmp_path.iterdir())) == (1, [])


def test_a_status_set_back_revives_nothing(certificate, technician, reviewer, client):
    workflow.withdraw(reviewer, certificate, "The wrong item.")
    Certificate.objects.update(status="valid", withdrawal_reason="")
    assert "Do not rely on it" in client.get(f"/verify/{certificate.token}").text
    with pytest.raises(Refused, match="already been withdrawn"):
        workflow.amend(technician, certificate, "A reason.")


def test_a_copy_that_is_behind_or_cut_short_catches_up_without_alarm(certificate, reviewer):
    outside.catch_up()
    workflow.withdraw(reviewer, certificate, "The wrong item.")  # inside a test's transaction, no copy is written
    copy = outside.copies()[0]
    copy.write_bytes(copy.read_bytes() + b'{"kind": "withdr')
    assert check_records() == []
    assert [json.loads(line)["kind"] for line in copy.read_bytes().splitlines()] == ["issued", "withdrawn"]


def test_a_chain_that_is_hashed_anew_contradicts_its_copy(certificate):
    outside.catch_up()
    Point.objects.update(nominal="21")
    Entry.objects.all().delete()
    steps.record_issue(certificate)
    assert check_records() == [f"The database lacks entries of the chain that {outside.copies()[0]} holds."]


def test_what_was_altered_before_the_chain_is_not_taken_for_sound(certificate, reviewer):
    workflow.withdraw(reviewer, certificate, "The wrong item.")
    Certificate.objects.update(status="valid", customer="Another sample customer")
    Entry.objects.all().delete()
    join(apps)
    (found,) = check_records()
    assert "but it is withdrawn" in found
    assert "The register and its frozen data disagree" in found


def test_a_migration_that_reshapes_rows_raises_no_alarm_and_hides_no_damage(
    certificate, technician, reviewer, monkeypatch
):
    damaged = issued_certificate(technician, reviewer)
    damaged.calibration.points.update(tolerance="±1")
    labels = [digests.Rows("calibrations.Point", "calibration_id", "label tolerance")]
    monkeypatch.setitem(digests.FORMS, 2, digests.FORMS[1] | {"readings": labels})
    reshape = RunPython(lambda apps, editor: Point.objects.update(label="20", nominal=""))
    for operation in keeping_the_chain(reshape, form=2):
        operation.code(apps, None)
    assert check_records() == [f"Certificate {damaged} is damaged. Its readings or results have been altered."]
    assert certificate.number in found_after(lambda: Point.objects.update(label="21"))


def test_json_is_hashed_alike_however_a_database_spells_it(certificate):
    calibration = certificate.calibration
    further = AuxiliaryStandard.objects.create(calibration=calibration, standard=calibration.instrument)
    found = []
    for stated in ({"b": 1e22, "a": [-0.0]}, {"a": [0], "b": 10**22}, {"a": [0], "b": 10**22 + 1}):
        AuxiliaryStandard.objects.filter(pk=further.pk).update(stated=stated)
        found.append(digests.digest_of(certificate, "details"))
    assert found[0] == found[1] != found[2]


def test_an_entry_is_hashed_as_the_manual_says():
    link = chain.Link("issued", "2026-01-02T03:04:05.000000+00:00", "t", "Ś/1", "Ś/{number}", 1, "{}", 2, "p")
    text = rb'[2, "p", "issued", "2026-01-02T03:04:05.000000+00:00", "t", "\u015a/1", "\u015a/{number}", 1, "{}"]'
    assert link.computed_digest == hashlib.sha256(text).hexdigest()
