import json
from datetime import timedelta

import pytest
from django.urls import reverse
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.support.budgets import draft_budget, submitted_budget
from tests.support.users import make_user
from uncertainty_app.budgets import workflow
from uncertainty_app.budgets.draft import INPUT_FIELDS, new_row
from uncertainty_app.budgets.kinds import Kind
from uncertainty_app.budgets.models import InputQuantity, Revision
from uncertainty_app.common.changes import recent_changes


class EditorPage:
    """What the editor's script does, without a browser."""

    def __init__(self, client, revision, editing_period="page"):
        self.client, self.revision = client, revision
        self.draft = revision.as_draft()
        self.sent = {"version": revision.version, "editing_period": editing_period, "step": 0}

    def post(self, **sent):
        body = json.dumps({"draft": self.draft.to_dict(), **self.sent, **sent})
        return self.client.post(reverse("budgets:save", args=[self.revision.pk]), body, "application/json")

    def save(self, **sent):
        self.sent["step"] += 1
        answer = self.post(**sent).json()
        self.sent["version"] = answer.get("version", self.sent["version"])
        return answer

    def stored(self):
        return Revision.objects.get(pk=self.revision.pk).as_draft()


@pytest.fixture
def editor(technician, client_of):
    return EditorPage(client_of(technician), draft_budget(technician))


def test_an_invalid_draft_is_saved_exactly_as_typed(editor):
    editor.draft.settings["model"] = " e = l + ("
    editor.draft.inputs[1] |= {"half_width": " 0,10  kg", "readings": "left\n\nover"}
    editor.draft.parameters.append({"name": "", "value": "?"})
    editor.draft.inputs.reverse()
    answer = editor.save()
    assert editor.stored() == editor.draft
    assert {"model", "parameters.0.name"} <= {each["place"] for each in answer["feedback"]["messages"]}


def test_the_answer_names_symbols_without_a_row_and_rows_without_a_use(editor):
    editor.draft.settings["model"] = "e = l + dl - lw + new + L"
    editor.draft.parameters.append({"name": "L", "value": "1 mm"})
    assert editor.save()["feedback"]["symbols"] == {"missing": ["new"], "spare": [editor.draft.inputs[3]["key"]]}


def test_markup_in_a_field_comes_back_as_text(editor):
    editor.draft.settings["unit"] = "<img src=x>"
    parts = "".join(editor.save()["feedback"]["parts"].values())
    editor.draft.inputs[0]["symbol"] = "<img src=x>"
    parts += "".join(editor.save()["feedback"]["parts"].values())
    assert "&lt;img" in parts
    assert "<img" not in parts


def test_a_second_editor_is_told_and_overwrites_nothing(editor, client_of):
    second = EditorPage(client_of(make_user("technician", "second")), editor.revision, "other")
    editor.draft.settings["title"] = "First"
    editor.save()
    second.draft.settings["title"] = "Second"
    answer = second.save()
    assert "Sample technician changed this draft" in answer["conflict"]["notice"]
    assert "version" not in answer
    assert editor.stored().settings["title"] == "First"


def test_a_lost_answer_is_no_conflict_and_a_late_request_undoes_nothing(editor):
    editor.draft.settings["title"] = "One"
    editor.post(step=1)
    editor.draft.settings["title"] = "Three"
    assert editor.post(step=3).json()["version"] == 3
    editor.draft.settings["title"] = "Two"
    editor.post(step=2)
    assert editor.stored().settings["title"] == "Three"


def test_a_revision_in_review_cannot_be_saved_over(technician, client_of):
    editor = EditorPage(client_of(technician), submitted_budget(technician))
    editor.draft.settings["title"] = "Changed"
    assert "no longer a draft" in editor.save()["conflict"]["notice"]
    assert editor.stored().settings["title"] == "Micrometer at 20 mm"


def test_saving_without_a_change_makes_nobody_an_editor(editor, reviewer, client_of):
    EditorPage(client_of(reviewer), editor.revision, "other").save()
    assert not workflow.has_written(reviewer, editor.revision)


def changes_of(symbol):
    changes = recent_changes([InputQuantity.history.filter(symbol=symbol)])
    return [(field.old, field.new) for change in changes for field in change.fields if field.label == "Limit ±a"]


def test_the_history_has_one_entry_an_editing_period_and_no_trace_of_half_typed_symbols(editor):
    for typed in ("0", "0,", "0,5"):
        editor.draft.inputs[1]["half_width"] = typed
        editor.draft.inputs[4:] = [new_row(symbol="half")] if typed != "0,5" else []
        editor.save()
    assert changes_of("dl") == [("1", "0,5"), ("", "1")]
    assert not InputQuantity.history.filter(symbol="half").exists()

    began = Revision.objects.get().editing_began
    Revision.objects.update(editing_began=began - timedelta(hours=1))
    editor.draft.inputs[1]["half_width"] = "0,6"
    editor.save()
    assert changes_of("dl") == [("0,5", "0,6"), ("1", "0,5"), ("", "1")]


def test_what_was_submitted_stays_in_the_history_when_the_same_page_edits_on(editor, technician):
    editor.draft.inputs[1]["half_width"] = "2"
    editor.save()
    workflow.submit(technician, editor.revision)
    workflow.take_back(technician, editor.revision)
    editor.draft.inputs[1]["half_width"] = "3"
    editor.save()
    assert changes_of("dl") == [("2", "3"), ("1", "2"), ("", "1")]


@pytest.mark.parametrize("text", ["a\0b", "a\ud800", "a" * 100_001])
def test_text_that_no_record_may_hold_gets_an_error_at_its_field(editor, text):
    editor.draft.settings["title"] = text
    answer = editor.save()
    assert "version" not in answer
    assert [each["place"] for each in answer["feedback"]["messages"]] == ["title"]


@pytest.mark.parametrize(
    "sent", [{"draft": None}, {"draft": {"settings": []}}, {"step": 2**40}, {"version": "1"}, {"editing_period": "a b"}]
)
def test_a_request_that_no_editor_sends_is_a_bad_request(editor, sent):
    assert editor.post(**sent).status_code == 400


AMOUNTS = st.sampled_from(
    ["", "0", "1", "-1", "0,5", "1e99", "1e-99", "3 %", "2 kg", "= L", "= 1/0", "=", "±", "x", "∞"]
)
TYPED = [name for name in INPUT_FIELDS if name not in ("symbol", "kind", "distribution", "reads", "source")]


@settings(max_examples=60, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck), database=None)
@given(st.sampled_from(Kind.values), st.fixed_dictionaries(dict.fromkeys(TYPED, AMOUNTS)))
def test_whatever_is_typed_is_saved_and_answered(editor, kind, typed):
    editor.draft.inputs[1] |= typed | {"kind": kind, "unit": "µm"}
    assert "version" in editor.save()
    assert editor.stored() == editor.draft


def test_a_failure_of_the_evaluation_costs_neither_the_text_nor_the_editor(editor, monkeypatch, caplog):
    monkeypatch.setattr("calculations.engine.evaluate", lambda *args, **kwargs: 1 / 0)
    editor.draft.settings["title"] = "Kept"
    assert "Your text is kept" in editor.save()["feedback"]["messages"][0]["message"]
    assert editor.stored().settings["title"] == "Kept"
    assert editor.client.get(reverse("budgets:edit", args=[editor.revision.pk])).status_code == 200
    assert "ZeroDivisionError" in caplog.text
