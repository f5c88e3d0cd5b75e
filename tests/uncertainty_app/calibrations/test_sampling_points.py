import pytest
from django.urls import reverse

from calculations.engine import evaluate
from calculations.models import Run
from tests.support.runs import finish_runs
from uncertainty_app.calibrations import workflow
from uncertainty_app.calibrations.results import results_of
from uncertainty_app.calibrations.sampling import progress_of
from uncertainty_app.calibrations.worksheet import Worksheet
from uncertainty_app.common.errors import Refused

SQUARE = {
    "model": "y = x^2",
    "inputs": [{"symbol": "x", "distribution": "rectangular", "value": 2, "half_width": 1, "source": "point"}],
}


def at(x, **cells):
    return {"nominal": x, "readings": {"x": [x]}, **cells}


def test_a_linear_point_needs_no_run(draft):
    assert not draft.runs.exists()
    assert progress_of(Worksheet(draft)) is None


def test_a_nonlinear_point_waits_for_its_run(technician, draft_of):
    calibration = draft_of(SQUARE, at("2", tolerance="<= 4"), at("3"))
    assert (progress_of(Worksheet(calibration)).total, results_of(calibration)[0].status) == (2, "waiting")
    with pytest.raises(Refused, match="Waiting for its Monte Carlo run"):
        workflow.submit(technician, calibration)
    finish_runs()
    result = results_of(workflow.submit(technician, calibration))[0]
    assert (result.stated.low, result.stated.high, result.stated.symmetric) == ("1.1", "8.7", False)  # 1.05² and 2.95²
    assert result.conformity.probability == pytest.approx(0.5, abs=0.02)


def test_retyping_a_point_cancels_its_run_and_no_other(technician, draft_of):
    calibration = draft_of(SQUARE, at("2"), at("3"), at("4"))
    first, second, third = calibration.runs.order_by("pk")
    workflow.save_points(technician, calibration, [at("2", tolerance="9"), at("5")])
    assert [Run.objects.get(pk=run.pk).state for run in (first, second, third)] == ["queued", "cancelled", "cancelled"]
    workflow.delete_draft(technician, calibration)
    assert not Run.objects.filter(state__in=Run.ACTIVE).exists()


def test_a_finished_run_of_other_readings_or_another_engine_is_never_used(draft_of):
    calibration = draft_of(SQUARE, at("2"), at("3"))
    finish_runs()
    first, second = calibration.points.first(), calibration.runs.order_by("pk").last()
    Run.objects.filter(pk=second.pk).update(engine_version="0.1")
    calibration.points.filter(pk=first.pk).update(readings={"x": ["2.5"]})
    assert [result.status for result in results_of(calibration)] == ["waiting", "waiting"]


def test_a_named_method_still_samples_for_the_probability_of_conformance(draft_of):
    calibration = draft_of(SQUARE | {"method": "gum"}, at("2"), at("2", tolerance="<= 4"))
    assert [result.status for result in results_of(calibration)] == ["ready", "waiting"]
    finish_runs()
    assert results_of(calibration)[1].conformity.probability == pytest.approx(0.5, abs=0.02)


def test_a_failed_run_says_why_and_is_repeated_only_on_request(technician, draft_of):
    calibration = draft_of(SQUARE | {"model": "y = sqrt(x)"}, at("0.5"))
    finish_runs()
    assert "sqrt" in results_of(calibration)[0].obstacle
    workflow.start_runs(technician, calibration)
    assert calibration.runs.get().state == "failed"
    workflow.start_runs(technician, calibration, again=True)
    assert calibration.runs.latest("pk").state == "queued"


def test_points_beyond_the_queues_bound_are_saved_and_start_later(technician, draft_of, settings, client_of):
    settings.RUNS_PER_USER = 1
    calibration = draft_of(SQUARE, at("2"), at("3"))
    assert "already have" in workflow.start_runs(technician, calibration)
    client = client_of(technician)
    assert "0 of 2" in client.get(reverse("calibrations:progress", args=[calibration.pk])).text
    finish_runs()
    assert "Start the Monte Carlo runs" in client.get(calibration.get_absolute_url()).text
    client.post(reverse("calibrations:run", args=[calibration.pk]))
    finish_runs()
    assert workflow.obstacles(calibration) == []


@pytest.mark.parametrize("method", ["auto", "pn_sampled"])
def test_a_points_run_states_what_every_method_together_would(draft_of, method):
    linear = {"model": "y = 2*x"} if method == "pn_sampled" else {}
    calibration = draft_of(SQUARE | linear | {"method": method}, at("2"))
    finish_runs()
    (result,) = results_of(calibration)
    assert result.evaluation.reported == evaluate(result.budget).reported
    assert ("pn_sampled" in result.evaluation.methods) == (method == "pn_sampled")
