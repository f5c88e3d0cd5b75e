import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from python_calamine import CalamineWorkbook

from calculations.engine import evaluate
from calculations.engine.methods import ANALYTICAL
from calculations.examples import starters
from tests.support.budgets import draft_budget, edit_draft
from tests.support.registry import set_up_laboratory
from uncertainty_app.budgets.models import Revision

TABLE = b"Source;Value;Unit;Distribution;Divisor\nReference;6;mg;Normal;2\nDrift;8;mg;Rectangular;2\n"


def post(client, content, name="budget.csv", **fields):
    return client.post(reverse("imports:budget"), {"file": SimpleUploadedFile(name, content), **fields})


def imported(client, content, name="budget.csv"):
    assert post(client, content, name, save=post(client, content, name).context["upload"].token).status_code == 302
    return Revision.objects.latest("pk")


@pytest.mark.parametrize("starter", starters(), ids=lambda starter: starter.id)
def test_a_budget_exported_as_json_imports_back_to_the_same_result(client_of, technician, starter):
    client = client_of(technician)
    exported = client.get(reverse("imports:budget_json", args=[draft_budget(technician, starter.budget).pk]))
    document = imported(client, exported.content, "budget.json").document()
    assert evaluate(document, ANALYTICAL) == evaluate(starter.budget, ANALYTICAL)


def test_a_table_becomes_a_draft_that_records_where_it_differed_from_the_sheet(client_of, technician):
    client = client_of(technician)
    assert b"Row 3 (Drift): the divisor is 2" in post(client, TABLE).content
    assert not Revision.objects.exists()
    document = imported(client, TABLE).document()
    assert evaluate(document, ["gum"]).u == pytest.approx(5)
    assert "the divisor is 2" in document["description"]


@pytest.mark.parametrize(
    ("rows", "answer", "u"),
    [(b"Combined;5\nGradient;5\nProbe;12\nCombined;13", "5-7", 13), (b"Bath;5\nProbe;12", "4", 13)],
)
def test_a_question_about_totals_is_answered_on_the_page(client_of, technician, rows, answer, u):
    client, content = client_of(technician), b"Source;u (mK)\nStability;3\nUniformity;4\n" + rows
    asked = post(client, content)
    assert b'name="save"' not in asked.content
    answers = {asked.context["upload"].questions[0].field: answer}
    post(client, content, save=post(client, content, **answers).context["upload"].token, **answers)
    assert evaluate(Revision.objects.get().document(), ["gum"]).u == pytest.approx(u)


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        (TABLE + b"Air;1O;mg;Normal;1", "budget.csv", "Row 4"),
        (b'{"inputs": [', "budget.json", "not valid JSON"),
        (b"[]", "budget.json", "must be an object"),
        (b"", "budget.csv", "empty"),
    ],
)
def test_a_faulty_file_gets_its_message_and_no_save_button(client_of, technician, content, name, message):
    page = post(client_of(technician), content, name).content.decode()
    assert message in page
    assert 'name="save"' not in page


def test_a_viewer_downloads_the_workbook(client_of, technician, viewer):
    response = client_of(viewer).get(reverse("imports:budget_xlsx", args=[draft_budget(technician).pk]))
    assert "Micrometer-at-20-mm-r1.xlsx" in response["Content-Disposition"]
    assert CalamineWorkbook.from_filelike(io.BytesIO(response.content)).sheet_names == ["Budget", "PN", "Readings"]


def test_an_unfinished_draft_says_why_it_has_no_workbook(client_of, technician):
    draft = draft_budget(technician)
    edit_draft(technician, draft, model="e = l +")
    response = client_of(technician).get(reverse("imports:budget_xlsx", args=[draft.pk]))
    assert (response.status_code, b"must be complete" in response.content) == (409, True)


@pytest.mark.parametrize("method", ["gum", "monte_carlo"])
@pytest.mark.parametrize(("closing", "p"), [(b"", 0.99), (b"Coverage probability;0.9", 0.9)])
def test_a_table_takes_the_laboratorys_defaults_where_it_is_silent(
    client_of, technician, administrator, method, closing, p
):
    set_up_laboratory(administrator, default_method=method, default_probability="99 %")
    client = client_of(technician)
    assert post(client, TABLE + closing).context["evaluation"].coverage_probability == p
    document = imported(client, TABLE + closing).document()
    assert (document["method"], evaluate(document, ["gum"]).coverage_probability) == (method, p)


def test_a_json_budget_does_not_take_the_laboratorys_defaults(client_of, technician, administrator):
    set_up_laboratory(administrator, default_method="gum", default_probability="99 %")
    content = b'{"model": "y = x", "inputs": [{"symbol": "x", "distribution": "normal", "standard_uncertainty": 1}]}'
    document = imported(client_of(technician), content, "budget.json").document()
    assert document.get("method") != "gum"
    assert evaluate(document, ["gum"]).coverage_probability < 0.99
