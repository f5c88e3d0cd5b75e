import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from calculations.calibration import calibration_json, read_calibration_file
from calculations.examples.procedures import STARTER_NAMES, get_starter, starter_procedure
from tests.support.budgets import MICROMETER
from tests.support.procedures import BALANCE, H1, approved_procedure, draft_procedure, formula, one_table
from uncertainty_app.budgets.models import Budget
from uncertainty_app.procedures import workflow
from uncertainty_app.procedures.models import Procedure, ProcedureRevision


def figures(file):
    return calibration_json(read_calibration_file(file, starter_procedure).evaluate())


def upload(client, data):
    content = data if isinstance(data, bytes) else json.dumps(data).encode()
    return client.post(reverse("procedures:import"), {"file": SimpleUploadedFile("procedure.json", content)})


def exported(client, revision):
    return client.get(reverse("procedures:export", args=[revision.pk])).content


@pytest.mark.one_database
@pytest.mark.parametrize("name", STARTER_NAMES)
def test_a_starters_copy_is_ready_for_review_and_gives_the_starters_figures(technician, client_of, name):
    client = client_of(technician)

    page = client.post(reverse("procedures:copy_starter", args=[name]), follow=True)

    revision = ProcedureRevision.objects.get()
    assert page.context["errors"] == page.context["example"]["errors"] == []
    assert figures(json.loads(exported(client, revision))) == figures(get_starter(name).example)
    assert all(budget.quantity for budget in revision.budget_revisions().values())
    workflow.submit(technician, revision)
    assert {budget.state for budget in revision.budget_revisions().values()} == {"in_review"}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_an_exported_procedure_comes_back_whole_as_drafts(technician, reviewer, client_of, encoding):
    client = client_of(technician)
    file = exported(client, approved_procedure(technician, reviewer, quantities={"error": "Mass"}))

    upload(client, file.decode().encode(encoding))

    imported = ProcedureRevision.objects.get(state="draft")
    assert exported(client, imported) == file
    assert imported.budget_revisions()["error"].state == "draft"
    assert imported.budget_revisions()["error"].quantity == "Mass"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"%PDF-1.7", "not a procedure"),
        (b'{"tables": [', "not valid JSON at line 1"),
        (b"{" + b" " * 2_000_000 + b"}", "at most 2 MB"),
        ({}, "holds no table"),
        (BALANCE | {"quantities": {"eror": "Mass"}}, "no budget has that name"),
        (MICROMETER, "holds a budget"),
        (BALANCE | {"format": 2}, "Update Plateau"),
        (BALANCE | {"budgets": {}}, "column E"),
        (BALANCE | {"title": "Bal\x00ance"}, "control character"),
        (one_table(formula("s", "sd(readings)")), "readings"),
        (H1 | {"procedure": BALANCE, "constants": {"e": "1 mg"}}, "no constant to type called"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_its_cause_and_leaves_nothing(technician, client_of, data, cause):
    (error,) = upload(client_of(technician), data).context["form"].errors["file"]

    assert cause in error
    assert not Procedure.objects.exists()
    assert not Budget.objects.exists()


def test_a_draft_with_an_error_is_not_exported(technician, client_of):
    revision = draft_procedure(technician, one_table(formula("s", "1 +")))

    page = client_of(technician).get(reverse("procedures:export", args=[revision.pk]), follow=True)

    assert "must be free of errors to be exported" in page.text
