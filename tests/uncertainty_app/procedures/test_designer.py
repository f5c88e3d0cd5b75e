"""The procedure's editor, through the requests that its page makes."""

import json
import re
from html import unescape

import pytest

from calculations import calibration
from calculations.calibration.procedures import point_budgets, schema, structure
from calculations.calibration.standards import Correction, Curve, Range, Value
from calculations.engine import TABLE_FUNCTIONS
from calculations.examples.procedures import STARTER_NAMES, get_starter, starter_procedure
from tests.support.budgets import approved_budget
from tests.support.procedures import draft_procedure
from uncertainty_app.budgets.models import Budget
from uncertainty_app.procedures import workflow
from uncertainty_app.procedures.designer import budgets, fields, functions
from uncertainty_app.procedures.designer.form import Form

pytestmark = [pytest.mark.django_db, pytest.mark.one_database]

RULER = {
    "title": "Ruler",
    "tables": [
        {
            "name": "points",
            "columns": [
                {"name": "nominal", "kind": "set", "unit": "mm"},
                {"name": "read", "kind": "observed", "type": "series", "unit": "mm"},
                {
                    "name": "off",
                    "kind": "calculated",
                    "unit": "µm",
                    "formula": "mean(read) - nominal",
                    "limit": "±20 µm",
                },
            ],
            "rows": [{"nominal": "10"}, {"nominal": "20"}],
        }
    ],
}


class Page:
    def __init__(self, client, user, revision, period="one"):
        self.client, self.user, self.revision, self.period, self.step = client, user, revision, period, 0
        self.url = f"/procedures/revisions/{revision.pk}/design/"
        client.force_login(user)
        start = client.get(self.url).context["start"]
        self.form, self.version = Form(**start["form"]), start["version"]

    @property
    def table(self):
        return self.form.procedure.entries("tables")[0]

    def column(self, name):
        return next(column for column in self.form.columns if column.name == name)

    def send(self, *actions, section=None, is_changed=True):
        self.step += 1
        sent = {"form": self.form.model_dump(), "actions": actions, "section": section or self.table.key}
        sent |= {"is_changed": is_changed, "version": self.version, "editing_period": self.period, "step": self.step}
        self.client.force_login(self.user)
        answer = self.client.post(f"{self.url}save/", json.dumps(sent), content_type="application/json").json()
        self.form = Form(**answer["form"])
        if not answer["conflict"]:
            self.version = answer["version"]
        self.revision.refresh_from_db()
        self.html = answer["procedure"] + answer["example"]
        self.example = " ".join(unescape(re.sub("<[^>]*>", " ", answer["example"])).split())
        return answer

    def said_at(self, entry, field):
        found = re.search(f'id="{entry.name_of(field)}-said" class="said-error">([^<]*)', self.html)
        return unescape(found[1]) if found else ""


@pytest.fixture
def ruler(client, technician):
    return Page(client, technician, draft_procedure(technician, RULER))


@pytest.mark.parametrize(
    ("model", "table", "lists"),
    [
        (
            schema.Procedure,
            fields.PROCEDURE,
            # A budget's quantity is typed in the budget's own editor.
            {"format", "constants", "tables", "lookups", "budgets", "quantities", "printing"},
        ),
        (schema.Table, fields.TABLE, {"columns", "rows"}),
        (schema.Column, fields.COLUMN, {"choices", "conditions", "fill"}),
        (schema.Lookup, fields.LOOKUP, {"columns", "rows"}),
        (schema.Printing, fields.PRINTING, set()),
        (schema.Choice, fields.CHOICE, set()),
        (schema.Condition, fields.CONDITION, set()),
    ],
)
def test_every_field_of_the_format_is_offered_with_its_own_choices(model, table, lists):
    assert {field.name for field in table} | lists == set(model.model_fields)
    for field in table:
        if field.widget == "select":
            assert set(field.options) == set(model.model_fields[field.name].annotation.__args__)


def test_what_is_offered_is_what_the_evaluator_takes():
    for field in fields.COLUMN:
        assert set(field.kinds) == set(structure._FIELDS_OF_KINDS.get(field.name, field.kinds))
        assert set(field.types) == set(structure._FIELDS_OF_TYPES.get(field.name, field.types))
    assert {signature.partition("(")[0] for signature in functions.OF_TABLES} == set(TABLE_FUNCTIONS)
    assert set(budgets.INPUT_FIGURES) == set(point_budgets.INPUT_FIELDS)
    for holds, line in {"values": Value, "corrections": Correction, "curve": Curve, "specification": Range}.items():
        assert set(fields.STANDARD_LINES[holds]) == {one.alias or name for name, one in line.model_fields.items()}


@pytest.mark.parametrize("name", STARTER_NAMES)
def test_a_starter_is_changed_and_saved_with_nothing_lost(client, technician, name):
    starter = get_starter(name)
    revision = workflow.create_procedure(technician, starter.procedure, starter.example)
    before = revision.as_procedure()
    page = Page(client, technician, revision)
    page.form.procedure["title.en"] = "Ours"
    page.send()

    assert 'said-error">' not in page.html.replace('<span class="said-error">', "")
    assert revision.as_procedure() == before.model_copy(update={"title": schema.Words(en="Ours", pl=before.title.pl)})
    files = [starter.example | {"as_left": {}}, revision.example | {"procedure": name}]
    given, kept = (calibration.read_calibration_file(file, starter_procedure).to_dict() for file in files)
    for part in ("constants", "standards", "tables", "decision_rule"):
        assert kept[part] == given[part]


def test_the_example_follows_the_typing_and_outlives_a_half_typed_column(ruler):
    ruler.table.entries("samples")[0][ruler.column("read").key] = "10,02 10,04"
    ruler.send({"do": "add", "on": ruler.table.name_of("columns"), "what": "calculated"})

    assert "30 µm Fail" in ruler.example  # the nominal of 10 mm came from the default row
    assert "short name" in ruler.said_at(ruler.column(""), "name")
    assert ruler.revision.example["tables"]["points"] == [{"nominal": "10", "read": ["10,02", "10,04"]}]


@pytest.mark.parametrize(
    ("name", "field", "text", "said"),
    [
        ("off", "formula", "mean(raed) - nominal", "read"),
        ("off", "formula", "mean(read) - <b>", "<"),
        ("off", "formula", "off + 1", ""),
        ("off", "limit", "±20 kg", "kg"),
        ("read", "count", "three", "whole number"),
        ("read", "name", "nominal", "used twice"),
    ],
)
def test_a_slip_is_saved_as_typed_and_named_beside_its_field(client, technician, ruler, name, field, text, said):
    column = ruler.column(name)
    column[field] = text
    ruler.send()

    assert said in ruler.said_at(column, field)
    assert "To mend before review" in ruler.html
    assert "<b>" not in ruler.html
    assert text in Page(client, technician, ruler.revision).form.texts.values()


def test_a_renamed_or_moved_column_keeps_its_cells_and_formulas_follow_the_new_name(ruler):
    nominal = ruler.column("nominal")
    nominal["name"] = "mark"
    ruler.send({"do": "rename", "on": nominal.key, "what": "nominal"}, {"do": "down", "on": nominal.key})

    table = ruler.revision.as_procedure().tables[0]
    assert [column.name for column in table.columns] == ["read", "mark", "off"]
    assert (table.nominal, table.columns[2].formula) == ("mark", "mean(read) - mark")
    assert table.rows == ({"mark": "10"}, {"mark": "20"})


def test_a_pasted_block_makes_the_rows_that_it_needs(ruler):
    second = ruler.table.entries("rows")[1]
    lines = [[str(number)] for number in range(30, 80, 10)]
    ruler.send({"do": "paste", "on": second.name_of(ruler.column("nominal").key), "lines": lines})

    assert [row["nominal"] for row in ruler.revision.content["tables"][0]["rows"]] == [
        "10",
        "30",
        "40",
        "50",
        "60",
        "70",
    ]


def test_a_budget_is_linked_while_a_result_uses_it(ruler, technician, reviewer):
    budget = approved_budget(technician, reviewer)
    ruler.send({"do": "add", "on": ruler.table.name_of("columns"), "what": "result"})
    result = ruler.column("")
    result["budget"] = str(budget.pk)
    ruler.send()
    assert list(ruler.revision.budget_revisions().values()) == [budget]

    ruler.send({"do": "remove", "on": result.key})
    assert ruler.revision.budget_revisions() == {}


def test_a_second_editor_is_told_and_overwrites_nothing(client, ruler, technician, reviewer):
    second = Page(client, reviewer, ruler.revision, period="two")
    ruler.form.procedure["title.en"] = "First"
    ruler.send()
    second.form.procedure["title.en"] = "Second"
    answer = second.send({"do": "new_budget", "on": second.column("off").key})

    assert str(technician) in answer["conflict"]
    assert (second.form.procedure["title.en"], ruler.revision.title) == ("Second", "First")
    assert not Budget.objects.exists()


def test_looking_makes_nobody_an_author_and_typing_makes_one_entry_of_history(client, ruler, reviewer):
    Page(client, reviewer, ruler.revision, period="two").send(section="certificate", is_changed=False)
    entries = ruler.revision.history.count()
    for title in ("S", "Ste\u202eel", "Steel\x00rule"):
        ruler.form.procedure["title.en"] = title
        ruler.send()

    assert reviewer not in ruler.revision.editors.all()
    assert (ruler.revision.title, ruler.revision.history.count()) == ("Steel rule", entries + 1)


def test_an_unfinished_example_has_no_preview_and_says_why(client, ruler):
    ruler.table.entries("samples")[0][ruler.column("nominal").key] = "10"
    url = f"/certificates/of-procedure/{ruler.revision.pk}/preview/"
    refused = client.post(url, {"form": ruler.form.model_dump_json()})

    assert refused.status_code == 409
    assert "row 1, read" in refused.context["reason"]


def test_saving_keeps_what_the_page_does_not_show_of_an_example(client, technician):
    starter = get_starter("calliper")
    hidden = {
        "as_left": {"outside": starter.example["tables"]["outside"][:1]},
        "capabilities": {"error": [{"uncertainty": "9 µm"}]},
        "guard_factor": "1.5",
    }
    revision = workflow.create_procedure(technician, starter.procedure, starter.example | hidden)
    page = Page(client, technician, revision)
    page.form.procedure["title.en"] = "Ours"
    page.send()

    assert (revision.title, {name: revision.example.get(name) for name in hidden}) == ("Ours", hidden)
