import pytest
from django.db import transaction

from calculations.engine import BudgetError
from calculations.models import Run
from calculations.runs import QueueFull, budget_hash, cancel_run, start_run
from tests.support.budgets import micrometer
from tests.support.runs import finish_runs


def test_a_run_keeps_its_budget_as_given_on_either_database(technician):
    document = micrometer(parameters={"zeta": 1e22, "a": "2"}, monte_carlo={"seed": 2**64 - 1})

    run = Run.objects.get(pk=start_run(document, technician).pk)

    assert repr(run.budget) == repr(document)
    assert (run.state, run.seed, run.evaluation) == ("queued", "18446744073709551615", None)


def test_the_hash_follows_the_content_and_not_the_order_of_keys():
    assert budget_hash(micrometer()) == budget_hash(dict(reversed(micrometer().items())))
    assert budget_hash(micrometer()) != budget_hash(micrometer(coverage_probability=0.99))


def test_an_invalid_budget_is_refused_before_it_is_queued(technician):
    with pytest.raises(BudgetError):
        start_run(micrometer(model="e = l +"), technician)
    assert not Run.objects.exists()


def test_each_user_may_queue_only_so_many(technician, reviewer, settings):
    settings.RUNS_PER_USER = 2
    first, _ = start_run(micrometer(), technician), start_run(micrometer(), technician)

    with transaction.atomic():
        with pytest.raises(QueueFull, match="already have 2 Monte Carlo runs"):
            start_run(micrometer(), technician)
        start_run(micrometer(), reviewer)  # the refusal has not spoilt the caller's transaction
    cancel_run(first)
    start_run(micrometer(), technician)

    assert Run.objects.filter(state="queued").count() == 3


def test_cancelling_stops_a_queued_run_and_leaves_a_finished_one(technician):
    cancelled, finished = start_run(micrometer(), technician), start_run(micrometer(), technician)

    cancel_run(cancelled)
    finish_runs()
    cancel_run(finished)

    assert list(Run.objects.order_by("pk").values_list("state", "attempts")) == [("cancelled", 0), ("finished", 1)]
