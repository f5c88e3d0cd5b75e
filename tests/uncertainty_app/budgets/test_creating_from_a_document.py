import pytest

import calculations.examples
from calculations.engine import evaluate
from calculations.engine.methods import ANALYTICAL
from calculations.examples import validation
from tests.support.budgets import draft_budget, micrometer
from uncertainty_app.budgets import workflow
from uncertainty_app.budgets.budget_file import from_document, to_document
from uncertainty_app.budgets.models import Budget
from uncertainty_app.budgets.validation import validate
from uncertainty_app.common.errors import Refused

DOCUMENTS = {case["id"]: case["budget"] for case in validation.cases() if "refused" not in case} | {
    f"starter-{starter.id}": starter.budget for starter in calculations.examples.starters()
}

EVERY_FIELD = {
    "format": 1,
    "title": "Every field",
    "description": "Two\nlines",
    "unit": "µm",
    "coverage_probability": 0.9545,
    "method": "fixed_k",
    "k": "2,5",
    "second_order": True,
    "rounding": "up",
    "parameters": {"nominal": "10 mm", "L": "= 2 * nominal"},
    "inputs": [
        {"symbol": "a", "readings": ["10 000,005"], "pooled_sd": "0,1", "dof": "30", "source": "budget"},
        {"symbol": "b", "readings": ["1", "2.0", "4"], "source": "point"},
        {"symbol": "c", "readings": ["1", "3", "4"], "source": "point"},
        {"symbol": "d", "distribution": "trapezoidal", "limits": ["-1", "3"], "beta": "0.5", "source": "budget"},
        {"symbol": "e", "distribution": "rectangular", "expanded_uncertainty": "1", "k": "1.65", "source": "standard"},
        {"symbol": "f", "distribution": "arcsine", "standard_uncertainty": "3 %", "value": "7", "source": "point"},
        {"symbol": "g", "distribution": "constant", "value": "1.50", "source": "budget"},
        {
            "symbol": "h",
            "distribution": "curvilinear_trapezoidal",
            "half_width": "= 1e-4 * L",
            "limit_tolerance": "0.1",
            "dof": "8",
            "source": "budget",
        },
    ],
    "correlations": [["d", "e", "-0,25"]],
    "paired": [["b", "c"]],
    "monte_carlo": {"trials": "adaptive", "seed": 2**64 - 1, "interval": "shortest"},
}
for entry in EVERY_FIELD["inputs"]:
    entry |= {"unit": "µm", "sensitivity": "-1", "description": f"About {entry['symbol']}"}


@pytest.mark.parametrize("name", DOCUMENTS)
def test_a_worked_budget_gives_the_same_result_after_the_editor_has_held_it(name):
    validation = validate(from_document(DOCUMENTS[name]))
    assert validation.errors == []
    assert validation.evaluation == evaluate(DOCUMENTS[name], methods=ANALYTICAL)


def test_every_field_of_the_format_comes_back_from_the_database_as_it_was_given(technician):
    revision = draft_budget(technician, EVERY_FIELD, quantity="Length")
    revision.refresh_from_db()
    assert revision.document() == EVERY_FIELD
    assert (revision.budget.title, revision.quantity, revision.number) == ("Every field", "Length", 1)


@pytest.mark.parametrize(
    "entry",
    [
        {"distribution": "normal", "standard_uncertainty": 1, "dof": float("inf")},
        {"distribution": "normal", "standard_uncertainty": 1, "expanded_uncertainty": "", "half_width": None},
        {"distribution": "rectangular", "limits": [1, 3], "value": 2},
        {"distribution": "student", "readings": [1, 2, 4]},
        {"readings": ["1 000", "1 002"]},
    ],
)
def test_unusual_but_valid_spellings_keep_their_result(entry):
    document = {"model": "y = x", "coverage_probability": "99 %", "inputs": [{"symbol": "x", **entry}]}
    assert evaluate(to_document(from_document(document)), methods=["gum"]) == evaluate(document, methods=["gum"])


@pytest.mark.parametrize(("change", "cause"), [({"model": "e = l + missing"}, "missing"), ({"title": "a\x07"}, "0007")])
def test_a_faulty_document_is_refused_with_its_cause_and_leaves_nothing(technician, change, cause):
    with pytest.raises(Refused, match=cause):
        workflow.create_budget(technician, micrometer(**change))
    assert not Budget.objects.exists()
