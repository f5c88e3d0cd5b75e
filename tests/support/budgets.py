"""Budgets for tests, made through the real workflow."""

from copy import deepcopy

from tests.support.runs import finish_runs
from uncertainty_app.budgets import workflow
from uncertainty_app.budgets.saving import save_draft
from uncertainty_app.review.editing import Save

MICROMETER = {
    "title": "Micrometer at 20 mm",
    "model": "e = l + dl - lw - dlt",
    "unit": "µm",
    "coverage_probability": 0.95,
    "inputs": [
        {"symbol": "l", "unit": "mm", "readings": [20.001, 20.002, 20.001, 20.0, 20.001]},
        {"symbol": "dl", "unit": "µm", "distribution": "triangular", "half_width": 1},
        {
            "symbol": "lw",
            "unit": "mm",
            "value": 20.0002,
            "distribution": "normal",
            "expanded_uncertainty": "0.1 µm",
            "k": 2,
        },
        {"symbol": "dlt", "unit": "µm", "distribution": "rectangular", "half_width": 0.2400024},
    ],
}


def micrometer(**changes):
    """Fotowicz's micrometer, e = (0.8 ± 1.2) µm with k = 2.26, with few trials to keep tests quick."""
    return deepcopy(MICROMETER) | {"monte_carlo": {"trials": 20_000}} | changes


def draft_budget(author, document=None, quantity=""):
    return workflow.create_budget(author, document or micrometer(), quantity)


def submitted_budget(author, document=None, quantity=""):
    """In review, with its Monte Carlo check finished."""
    revision = draft_budget(author, document, quantity)
    workflow.submit(author, revision)
    finish_runs()
    return revision


def approved_budget(author, reviewer, document=None, quantity=""):
    revision = submitted_budget(author, document, quantity)
    workflow.approve(reviewer, revision)
    return revision


def edit_draft(user, revision, inputs=None, **settings):
    """Change a draft as the editor does: edit_draft(user, draft, {"dl": {"half_width": "2"}}, title="New")."""
    revision.refresh_from_db()
    draft = revision.as_draft().with_settings(**settings)
    for row in draft.inputs:
        row.update((inputs or {}).get(row["symbol"], {}))
    save_draft(user, revision, draft, Save(revision.version, f"test{revision.version}", 1))
    revision.refresh_from_db()
