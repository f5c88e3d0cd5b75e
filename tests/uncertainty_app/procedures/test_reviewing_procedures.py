from tests.support.procedures import approved_procedure


def test_one_review_approves_the_procedure_and_its_budgets(technician, reviewer):
    revision = approved_procedure(technician, reviewer)
    budget = revision.budget_revisions()["error"]
    assert (revision.state, budget.state, budget.reviewer) == ("approved", "approved", reviewer)
    assert revision.as_procedure().budgets["error"] == budget.document()
    assert revision.procedure.title == "Balance"
