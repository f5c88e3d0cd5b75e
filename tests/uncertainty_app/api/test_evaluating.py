import pytest

from calculations.models import Run
from tests.support.api import Script, errors_of
from tests.support.budgets import approved_budget, micrometer
from tests.support.models import IMPEDANCE, POWER
from tests.support.runs import finish_runs

SQUARE = {
    "model": "y = x^2",
    "monte_carlo": {"trials": 100_000, "interval": "shortest"},
    "inputs": [{"symbol": "x", "distribution": "normal", "standard_uncertainty": 1}],
}


def test_the_micrometer_gives_the_published_result(viewer):
    reported = Script(viewer)("POST", "/evaluations", micrometer()).json()["reported"]
    assert (reported["text"], reported["k"]) == ("e = (0.8 ± 1.2) µm", "2.26")


@pytest.mark.parametrize("path", ["/evaluations", "/runs"])
def test_json_numbers_keep_digits_that_a_float_would_lose(technician, path):
    script = Script(technician)
    readings = "429228004229873.0011, 429228004229873.0013"
    answer = script(
        "POST", path, f'{{"model": "f = x", "inputs": [{{"symbol": "x", "readings": [{readings}]}}]}}'
    ).json()
    if path == "/runs":
        Run.objects.update(budget=Run.objects.get().budget | {"monte_carlo": {"trials": 10_000}})
        finish_runs()
        answer = script("GET", f"/runs/{answer['id']}").json()["result"]
    assert (answer["estimate_text"], answer["u"]) == ("429228004229873.0012", pytest.approx(1e-4))


def test_sampling_waits_for_a_run(technician):
    script = Script(technician)
    at_once = script("POST", "/evaluations", SQUARE).json()
    assert at_once["reported"] is None
    assert "monte_carlo" not in at_once["methods"]
    run = script("POST", "/runs", SQUARE).json()
    assert (run["state"], run["result"]) == ("queued", None)
    finish_runs()
    sampled = script("GET", f"/runs/{run['id']}").json()["result"]["methods"]["monte_carlo"]
    assert sampled["high"] == pytest.approx(3.841, abs=0.1)  # the 95 % point of χ² with one degree of freedom


@pytest.mark.parametrize("path", ["/evaluations", "/runs"])
def test_a_fault_in_a_budget_names_its_field(technician, path):
    budget = micrometer()
    budget["inputs"][1]["half_width"] = "1 V"
    assert "does not convert" in errors_of(Script(technician)("POST", path, budget), 422)["inputs.1.half_width"]
    assert not Run.objects.exists()


def test_a_full_queue_is_refused_until_a_run_is_cancelled(technician, settings):
    settings.RUNS_PER_USER, script = 1, Script(technician)
    first = script("POST", "/runs", SQUARE).json()
    assert "waiting" in errors_of(script("POST", "/runs", SQUARE), 429)[""]
    assert script("POST", f"/runs/{first['id']}/cancel").json()["state"] == "cancelled"
    assert script("POST", "/runs", SQUARE).status_code == 202


def test_several_results_come_back_at_once_and_from_a_run(technician):
    script = Script(technician)
    at_once = script("POST", "/evaluations", IMPEDANCE).json()
    run = script("POST", "/runs", IMPEDANCE).json()
    finish_runs()
    for answer in (at_once, script("GET", f"/runs/{run['id']}").json()["result"]):
        assert (answer["symbol"], answer["u"]) == ("R", pytest.approx(0.071, abs=5e-4))
        assert answer["results"]["R"]["correlations"]["X"] == pytest.approx(-0.588, abs=5e-4)


def test_an_approved_budget_lists_its_results(technician, reviewer):
    approved_budget(technician, reviewer, POWER)
    (budget,) = Script(technician)("GET", "/budgets").json()["items"]
    assert budget["unit"] == "W"
    assert [(result["symbol"], result["unit"]) for result in budget["results"]] == [("P", "W"), ("R", "Ω")]
