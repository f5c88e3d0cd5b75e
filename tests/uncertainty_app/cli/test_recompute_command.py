import json

import pytest
from django.urls import reverse

from tests.support.budgets import approved_budget
from tests.support.calibrations import micrometer_on_a_standard, micrometer_point
from tests.support.certificates import at, issue, issued_certificate, one_input, ready_laboratory, submitted_with
from tests.support.registry import make_standard
from uncertainty_app.certificates import models, workflow
from uncertainty_app.certificates.models import Certificate, Document
from uncertainty_app.cli import main, recompute
from uncertainty_app.ledger.steps import record_issue
from uncertainty_app.registry.workflow import save_standard_certificate


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr(workflow, "certificate_pdf", lambda content, xml: b"%PDF-1.7 " + xml)
    monkeypatch.setattr(recompute, "open_installation", lambda: None)  # tests/releases runs the whole command


def listed(capsys):
    status = main(["recompute", "--json"])
    return status, json.loads(capsys.readouterr().out)


def rewrite(certificate, change):
    content = json.loads(certificate.document.content)
    change(content["sections"][0]["points"][0])
    Document.objects.filter(certificate=certificate).update(content=json.dumps(content))


def as_of_the_first_release(certificate):
    """Only in its version, and in that it had no warning."""
    rewrite(certificate, lambda point: point["evaluation"].update(engine_version="1.0.0"))
    (row,) = certificate.calibration.points.all()
    row.evidence["evaluation"]["warnings"] = []
    certificate.calibration.points.update(evidence=row.evidence)


def test_a_corrected_value_is_listed_with_its_effect(technician, reviewer, capsys, client_of):
    blocks = make_standard(technician)
    options = {"revision": approved_budget(technician, reviewer, micrometer_on_a_standard())}
    rows = [micrometer_point(blocks, tolerance="±1")]
    valid, withdrawn = (issued_certificate(technician, reviewer, rows, **options) for _ in range(2))
    workflow.withdraw(reviewer, withdrawn, "Void.")
    assert main(["recompute"]) == 0
    assert "None would print other figures" in capsys.readouterr().out

    corrected = {"nominal": "20", "value": "19.9998", "unit": "mm", "U": "0.1 µm", "k": "2"}
    save_standard_certificate(technician, blocks.standard_certificates.get(), [corrected], "The sign was lost.")

    status, report = listed(capsys)
    (entry,) = report["certificates"]
    assert (status, entry["number"], entry["customer"]) == (1, valid.number, "Sample customer")
    assert report["totals"] == {"checked": 1, "listed": 1, "verdict_changed": 1, "unexplained": 0}
    changes = entry["points"][0]["with_corrected_values"]["changes"]
    assert (changes["estimate"], changes["verdict"]) == ({"old": "0.8", "new": "1.2"}, {"old": "pass", "new": "fail"})
    main(["recompute"])
    text = capsys.readouterr().out
    assert all(words in text for words in ("THE VERDICT CHANGES: pass → fail", "The sign was lost.", "19.9998 mm"))
    page = client_of(reviewer).get(reverse("certificates:recompute", args=[valid.pk])).text
    assert ("1 verdict would change" in page, "alert-success" in page) == (True, False)


def test_damaged_and_refused_certificates_do_not_hide_the_others(technician, reviewer, capsys, monkeypatch, client_of):
    revision = approved_budget(technician, reviewer)
    altered, refused, unreadable, _sound = (
        issued_certificate(technician, reviewer, revision=revision) for _ in range(4)
    )
    rewrite(altered, lambda point: point.update(k="2.00"))
    rewrite(refused, lambda point: point["budget"].update(model="e = l +"))
    Document.objects.filter(certificate=unreadable).update(content='{"format"')
    before = list(Document.objects.values()), Certificate.history.count()
    monkeypatch.setattr(models, "_BATCH", 3)
    monkeypatch.setattr(recompute, "_SECONDS_BETWEEN_REPORTS", 0)

    assert main(["recompute"]) == 3
    text, progress = capsys.readouterr()
    assert all(words in text for words in ("DAMAGED: Its", "REFUSED. ", "accounts for: k.", "k: 2.00 → 2.26"))
    assert progress.splitlines()[-1] == "Checked 4 of 4 certificates."
    _status, report = listed(capsys)
    assert [entry["number"] for entry in report["certificates"]] == [unreadable.number, refused.number, altered.number]
    assert (list(Document.objects.values()), Certificate.history.count()) == before
    page = client_of(reviewer).get(reverse("certificates:recompute", args=[unreadable.pk])).text
    assert ("cannot be recomputed" in page, "Every result" in page) == (True, False)


def test_a_warning_is_listed_only_where_no_reviewer_can_have_seen_it(technician, reviewer, capsys):
    ready_laboratory()
    error = one_input(model="e = x - nominal", parameters={"nominal": "1 V"}, width={"standard_uncertainty": 1e-6})
    cases = {
        "far_from_nominal": (error, at("50", "37")),
        "tolerance_too_small": (one_input(), at("0.01", "0", tolerance="0.05")),
        "tolerance_shrinks": (error, at("-1", tolerance="= 0.0035 [%]*nominal + 50 [µV]")),
        "plain_number": (one_input(model="y = x/1000", input_unit="mV"), at("1000")),
    }
    certificates = [
        issue(reviewer, submitted_with(technician, reviewer, [(budget, [row])])) for budget, row in cases.values()
    ]
    assert listed(capsys)[0] == 0

    for certificate in certificates:
        as_of_the_first_release(certificate)
    status, report = listed(capsys)
    codes = [[warning["code"] for warning in entry["points"][0]["warnings"]] for entry in report["certificates"]]
    assert (status, codes[::-1]) == (1, [[code] for code in cases])


def test_a_tolerance_or_an_xml_unit_that_is_now_read_otherwise_is_listed(technician, reviewer, capsys):
    ready_laboratory()
    rows = [at("90.1", "90", tolerance="nominal ± = 5 [%]*nominal")]
    certificate = issue(reviewer, submitted_with(technician, reviewer, [(one_input(unit="°"), rows)]))
    as_of_the_first_release(certificate)
    assert listed(capsys)[0] == 0

    certificate.calibration.points.update(tolerance="nominal ± = 6 [%]*nominal")
    Document.objects.update(xml=certificate.xml.replace(b"\\degree", b"\\radian"))
    record_issue(certificate)  # as if it had been issued so
    (entry,) = listed(capsys)[1]["certificates"]
    warnings = entry["warnings"] + entry["points"][0]["warnings"]
    assert [warning["code"] for warning in warnings] == ["xml_unit", "tolerance_differs"]
