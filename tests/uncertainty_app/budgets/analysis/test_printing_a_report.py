import io

import pytest
from django.urls import reverse
from pypdf import PdfReader

from tests.support.budgets import approved_budget, draft_budget, edit_draft, micrometer, submitted_budget
from tests.support.models import IMPEDANCE, THERMOMETER

pytestmark = pytest.mark.one_database


@pytest.fixture
def report(client_of, viewer):
    return lambda revision: client_of(viewer).get(reverse("budgets:report", args=[revision.pk]))


def text_of(response):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(response.content)).pages).split())


def test_the_report_holds_the_result_the_steps_and_the_approval(report, technician, reviewer, caplog):
    text = text_of(report(approved_budget(technician, reviewer)))
    for part in ("(0.8 ± 1.2) µm", "2.26", "0.63752", "1.4166", "20.001; 20.002", str(reviewer), "Monte Carlo 1."):
        assert part in text
    assert "Not approved" not in text
    assert [record.message for record in caplog.records if record.name == "weasyprint"] == []


def test_a_draft_says_so_and_its_text_stays_text(report, technician):
    title = '<img src="x"> ąęłµΩ'
    text = text_of(report(draft_budget(technician, micrometer(title=title))))
    assert title in text
    assert "Not approved" in text


def test_an_unfinished_draft_is_refused_with_the_cause(report, technician):
    draft = draft_budget(technician)
    edit_draft(technician, draft, model="e = l + missing")
    response = report(draft)
    assert response.status_code == 409
    assert "missing" in response.text


def test_a_check_that_failed_is_not_reported_as_one_that_never_ran(report, technician):
    root = {"symbol": "x", "distribution": "normal", "value": 1, "standard_uncertainty": 0.5}
    text = text_of(report(submitted_budget(technician, micrometer(model="y = sqrt(x)", unit="", inputs=[root]))))
    assert "Failed." in text
    assert "negative number" in text


def test_the_report_gives_each_result_its_own_part(report, technician):
    text = text_of(report(submitted_budget(technician, IMPEDANCE)))
    assert text.count("How this was calculated") == 3
    for part in ("(127.73 ± 0.20) Ω", "(219.85 ± 0.82) Ω", "(254.26 ± 0.66) Ω", "−0.588"):
        assert part in text


def test_the_report_of_a_budget_whose_only_inputs_are_fitted_shows_the_fit(report, technician):
    text = text_of(report(draft_budget(technician, THERMOMETER)))
    for part in ("Points: 11", "(−0.1494 ± 0.0094) °C", "outside its points"):
        assert part in text
