"""Budgets of format 2 in the editor and in review. Normal inputs of 3 and 4 give each figure a closed form."""

import re
from copy import deepcopy
from math import sqrt

import pytest
from django.urls import reverse

from calculations.engine import ANALYTICAL, evaluate
from calculations.models import Run
from tests.support.budgets import approved_budget, draft_budget, edit_draft, micrometer, submitted_budget
from tests.support.calibrations import submitted_calibration
from tests.support.runs import finish_runs
from uncertainty_app.budgets import workflow
from uncertainty_app.budgets.budget_file import from_document, to_document
from uncertainty_app.budgets.differences import changes_of_U, differences, differences_with_effects
from uncertainty_app.budgets.feedback import feedback
from uncertainty_app.budgets.models import Revision
from uncertainty_app.budgets.validation import validate
from uncertainty_app.calibrations.results import results_of
from uncertainty_app.calibrations.tables import BudgetTable
from uncertainty_app.common.errors import Refused

NORMAL = {"distribution": "normal", "unit": "mm", "source": "budget"}
TWO_RESULTS = {
    "title": "Two results",
    "model": "h = a / 2\ns = 2 * h + b\nd = 2 * b",
    "results": [{"symbol": "s", "unit": "mm", "description": "Sum"}, {"symbol": "d", "unit": "µm"}],
    "intermediates": [{"symbol": "h", "unit": "cm"}],
    "inputs": [
        {"symbol": "a", "value": "10", "standard_uncertainty": "3", **NORMAL},
        {"symbol": "b", "value": "20", "standard_uncertainty": "4", **NORMAL},
    ],
    "monte_carlo": {"trials": 20_000},
}
PARAMETERS = {"nominal": "10 V", "share": "50 ppm", "step": "1 mV", "n": "2"}
TERMS = {"percent_of_reading": "share", "reading": "nominal", "digits": "n", "digit": "step"}  # 2.5 mV in all


def one_input(**entry):
    inputs = [{"symbol": "x", "unit": "mV", "source": "budget", **entry}]
    return {"format": 2, "model": "y = x", "unit": "mV", "parameters": PARAMETERS, "inputs": inputs}


def plain(text):
    return " ".join(text.split())


@pytest.mark.parametrize(
    ("entry", "u"),
    [
        ({"resolution": "step"}, 1 / sqrt(12)),
        ({"resolution": "0,1", "reads": "twice"}, 0.1 / sqrt(6)),
        ({"specification": TERMS}, 2.5 / sqrt(3)),
        ({"specification": TERMS, "distribution": "triangular"}, 2.5 / sqrt(6)),
        ({"specification": TERMS, "distribution": "normal", "k": "2"}, 1.25),
        ({"specification": TERMS, "distribution": "normal", "confidence": "99 %"}, 2.5 / 2.5758293),
        ({"specification": {"percent_of_reading": "1"}, "value": "300"}, sqrt(3)),
        ({"expanded_uncertainty": "1", "distribution": "student", "dof": "10", "confidence": "95 %"}, 1 / 2.2281389),
    ],
)
def test_an_input_comes_back_as_what_it_was(entry, u):
    draft = from_document(one_input(**entry))
    assert validate(draft).evaluation.u == pytest.approx(u)
    written = to_document(draft)
    assert (written["format"], written["inputs"]) == (2, one_input(**entry)["inputs"])


def test_a_k_left_under_another_kind_does_not_reach_a_specification():
    draft = from_document(one_input(specification=TERMS))
    draft.inputs[0] |= {"k": "2", "distribution": "normal"}
    assert validate(draft).evaluation.u == pytest.approx(2.5 / sqrt(3))


def test_results_come_back_from_the_database_as_they_were_given(technician):
    revision = Revision.objects.get(pk=draft_budget(technician, TWO_RESULTS).pk)
    document = revision.document()
    for name in ("model", "results", "intermediates", "inputs"):
        assert document[name] == TWO_RESULTS[name]


@pytest.mark.parametrize(("model", "expected"), [("y = a +\n b", 1), ("y = max(a, b)", 1), ("y = gravity(a, b)", 2)])
def test_the_file_has_the_least_format_that_holds_it(model, expected):
    draft = from_document({"model": model, "inputs": TWO_RESULTS["inputs"]})
    assert to_document(draft)["format"] == expected


def test_the_editor_shows_each_equations_value_and_asks_no_row_for_it():
    draft = from_document(TWO_RESULTS)
    shown = feedback(draft, validate(draft))
    assert shown["symbols"] == {"missing": [], "spare": []}
    assert "= 0.150 cm" in plain(shown["parts"]["typeset"])
    assert shown["parts"]["table"].count("budget-table") == 2


@pytest.mark.parametrize(
    ("model", "place", "code", "words"),
    [
        ("h = a / 2\ns = 2 * (h + b\nd = 2 * b", "model.2", "syntax", "Equation s"),
        ("h = a / 2\ns = h + b\n\nd = b\nh = b", "model.5", "duplicate_symbol", "Equation h"),
        ("h = a + s\ns = h + b\nd = b", "model.1", "circular", "h needs s"),
        ("h = a / 2\ns = h + b\nd = b + 1 [kg]", "model.3", "dimension_mismatch", "Equation d"),
        ("h = a / 2\ns = h + b\nd = b * a", "results.1.unit", "dimension_mismatch", "Equation d"),
        ("h = a / 2\ns = h + b\nD = b", "results.1.symbol", "unknown_symbol", "Did you mean D"),
        ("h = a / 2\ns = h + b\nd = b * max(0,5, 1)", "model.3", "comma_in_arguments", "Equation d"),
        ("h = a / 2\ns = h + b\nd = b * gravity(52,5 [m])", "model.3", "comma_in_arguments", "52.5"),
    ],
)
def test_a_slip_gets_one_error_beside_its_equation(model, place, code, words):
    (error,) = validate(from_document(TWO_RESULTS).with_settings(model=model)).errors
    assert (error.place, error.code) == (place, code)
    assert words in error.message


@pytest.mark.parametrize(
    ("formula", "estimate"),
    [("0,5 * max(a, b)", 10), ("max(a, b * (0,25))", 10), ("max(a * sqrt(0,25), 1 [mm])", 5), ("a * max(1,2.5)", 25)],
)
def test_a_comma_that_can_mean_only_one_thing_is_read_so(formula, estimate):
    draft = from_document(TWO_RESULTS).with_settings(model=f"h = a\ns = {formula}\nd = b")
    assert validate(draft).evaluation.estimate == pytest.approx(estimate)


def test_a_comma_in_a_file_always_separates_arguments():
    document = TWO_RESULTS | {"model": "h = a\ns = a * max(0,5,2)\nd = b"}
    assert validate(from_document(document)).evaluation.estimate == pytest.approx(50)


def test_a_change_has_its_own_effect_on_each_result():
    old = from_document(TWO_RESULTS)
    new = deepcopy(old)
    new.inputs[0]["standard_uncertainty"] = "7,5"  # √(7.5² + 4²) = 8.5
    new.results.append(new.intermediates.pop())
    before, after = (evaluate(to_document(draft), methods=ANALYTICAL) for draft in (old, new))
    (change,) = differences_with_effects(old, new, before, after).inputs
    assert [(effect.result, plain(effect.on_U)) for effect in change.effects] == [("s", "+70.0 %"), ("d", "0.0 %")]
    totals = [(each["symbol"], plain(each.get("change", "new"))) for each in changes_of_U(before, after)]
    assert totals == [("s", "+70.0 %"), ("d", "0.0 %"), ("h", "new")]


def test_only_the_equation_that_changed_is_shown():
    old = from_document(TWO_RESULTS)
    (field,) = differences(old, old.with_settings(model="h = a / 2\ns = 2 * h + b\nd = 3 * b")).settings
    assert (field.label, field.old, field.new) == ("Equation d", "d = 2 * b", "d = 3 * b")


def test_the_review_the_admin_and_the_history_show_every_result(technician, reviewer, client_of):
    draft = workflow.new_revision(technician, approved_budget(technician, reviewer, TWO_RESULTS).budget)
    edit_draft(technician, draft, {"b": {"standard_uncertainty": "8"}})
    workflow.submit(technician, draft)
    finish_runs()
    client = client_of(reviewer)
    for route in ("budgets:review", "admin:budgets_revision_change"):
        page = plain(client.get(reverse(route, args=[draft.pk])).content.decode())
        assert page.count("budget-table") == 2
        assert "+70.9 %" in page  # √(3² + 8²)/5
        assert "+100.0 %" in page
    history = client.get(draft.get_absolute_url()).content.decode()
    assert re.search("symbol = d, unit = µm|unit = µm, symbol = d", history)  # PostgreSQL orders the keys its own way


def test_approval_needs_the_check_of_every_result(technician, reviewer):
    revision = submitted_budget(technician, TWO_RESULTS)
    run = Run.objects.get()
    run.result["results"]["d"]["methods"]["monte_carlo"] = {"applies": False, "reason": "No trial has a value."}
    run.save()
    with pytest.raises(Refused, match="check of d could not be made"):
        workflow.approve(reviewer, revision)


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ({"resolution": "0,01"}, {"distribution": "rectangular", "half_width": "0.005"}),
        ({"resolution": "1 µV", "reads": "twice"}, {"distribution": "triangular", "half_width": "1 µV"}),
        (
            {"specification": {"percent_of_reading": "50 ppm", "reading": "nominal", "digits": "2", "digit": "0,1"}},
            {"distribution": "rectangular", "half_width": "= 50 / 1e6 * abs(nominal) + 2 * abs(0.1 [mV])"},
        ),
    ],
)
def test_a_revision_that_the_first_release_submitted_is_approved_on_its_check(technician, reviewer, typed, written):
    trials = {"monte_carlo": {"trials": 20_000}}
    checked = submitted_budget(technician, one_input(**written) | trials)
    revision = draft_budget(technician, one_input(**typed) | trials)
    Revision.objects.filter(pk=revision.pk).update(state="in_review", format=1)
    revision.runs.add(checked.finished_run())

    workflow.approve(reviewer, revision)

    assert revision.approved_document == checked.finished_run().budget
    assert revision.approved_document["format"] == 1


def test_a_calibration_states_the_first_result(technician, reviewer):
    """The micrometer, with its resolution as such and with e as the second equation."""
    results = [{"symbol": "e", "unit": "µm"}, {"symbol": "L", "unit": "mm"}]
    document = micrometer(model="L = lw + dlt\ne = l + dl - L", unit="", results=results)
    document["inputs"][1] = {"symbol": "dl", "unit": "µm", "resolution": 1, "reads": "twice"}
    revision = approved_budget(technician, reviewer, document)

    (result,) = results_of(submitted_calibration(technician, reviewer, revision=revision))

    assert result.evaluation.reported.text == "e = (0.8 ± 1.2) µm"
    assert BudgetTable(revision).unit == "µm"
