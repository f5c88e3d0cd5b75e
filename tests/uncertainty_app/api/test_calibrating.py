import pytest

from tests.support.api import Script, errors_of
from tests.support.budgets import approved_budget, draft_budget
from tests.support.calibrations import micrometer_on_a_standard, micrometer_point
from tests.support.certificates import at, one_input
from tests.support.registry import make_instrument, make_standard
from tests.support.runs import finish_runs
from uncertainty_app.calibrations.models import Calibration, CellChange, Point
from uncertainty_app.calibrations.workflow import return_to_technician


@pytest.fixture
def script(technician):
    return Script(technician)


@pytest.fixture
def details(technician, reviewer):
    revision = approved_budget(technician, reviewer, micrometer_on_a_standard())
    return {"instrument_id": make_instrument(technician).pk, "revision_ids": [revision.pk]}


@pytest.fixture
def draft(script, details):
    return f"/calibrations/{script('POST', '/calibrations', details).json()['id']}"


@pytest.fixture
def point(technician):
    return micrometer_point(make_standard(technician))


def test_approved_budgets_say_what_a_point_must_give(script, details, technician):
    draft_budget(technician)
    (budget,) = script("GET", "/budgets").json()["items"]
    assert [budget["revision_id"]] == details["revision_ids"]
    assert budget["readings"] == [{"symbol": "l", "unit": "mm", "description": "", "count": 5}]
    assert [each["symbol"] for each in budget["standards"]] == ["lw"]


@pytest.mark.parametrize(
    ("changes", "field", "cause"),
    [
        ({"instrument_id": 987654}, "instrument_id", "no such record"),
        ({"revision_ids": [987654]}, "revision_ids", "approved"),
        ({"revision_ids": []}, "revision_ids", "at least one"),
        ({"guard_factor": "-1"}, "guard_factor", "above 0"),
        ({"calibrated_on": 1700006400}, "calibrated_on", "as text"),
        ({"calibrated_on": "2020-01-01", "received_on": "2020-01-02"}, "received_on", "after it was calibrated"),
    ],
)
def test_the_pages_validation_applies(script, details, changes, field, cause):
    assert cause in errors_of(script("POST", "/calibrations", details | changes), 422)[field]
    assert not Calibration.objects.exists()


def test_readings_keep_their_digits_and_their_history(script, draft, technician):
    body = '{"points": [{"nominal": 20.0, "readings": {"l": [20.000, "20,0010", 0.00000010, %s]}}]}'
    for last in ("20", "20", "21"):
        answer = script("PUT", f"{draft}/points", body % last).json()
    assert answer["points"][0]["readings"] == {"l": ["20.000", "20,0010", "0.00000010", "21"]}
    assert [(row.readings["l"][-1], row.history_user) for row in Point.history.all()] == [("20", technician)]
    assert [(one.changes[0][1:], one.user) for one in CellChange.objects.all()] == [(["20", "21"], technician)]


def test_a_bad_reading_is_kept_and_named_and_blocks_submission(script, draft, point):
    points = [point, point | {"readings": {"l": ["20.001", "OL"]}}, point | {"readings": {}}]
    good, bad, empty = script("PUT", f"{draft}/points", {"points": points}).json()["points"]
    assert [each["status"] for each in (good, bad, empty)] == ["ready", "invalid", "incomplete"]
    assert (bad["errors"][0]["field"], bad["result"]) == ("readings.l.1", None)
    assert (bad["errors"][0]["code"], empty["errors"][0]["code"]) == ("invalid_number", "missing")
    assert "two readings of l" in empty["errors"][0]["message"]
    assert "“OL” is not a number" in errors_of(script("POST", f"{draft}/submit"), 409)[""]


def test_points_that_do_not_fit_the_budget_are_named_and_none_is_saved(script, draft, point):
    points = [point, point | {"readings": {"L": [1]}}, point | {"revision_id": 987654}]
    errors = errors_of(script("PUT", f"{draft}/points", {"points": points}), 422)
    assert list(errors) == ["points.1", "points.2.revision_id"]
    assert "readings.l" in errors["points.1"]
    assert not Point.objects.exists()


def test_a_submitted_calibration_is_closed_until_a_reviewer_returns_it(script, draft, point, reviewer):
    before = script("PUT", f"{draft}/points", {"points": [point]}).json()
    after = script("POST", f"{draft}/submit").json()
    assert after == before | {"state": "in_review"}
    assert [item["id"] for item in script("GET", "/calibrations?state=in_review").json()["items"]] == [after["id"]]
    assert "in review" in errors_of(script("PUT", f"{draft}/points", {"points": []}), 409)[""]
    return_to_technician(reviewer, Calibration.objects.get(), "Measure at 25 mm too.")
    assert script("GET", draft).json() == before | {"review_comment": "Measure at 25 mm too."}


def test_a_point_that_needs_sampling_waits_for_the_background(script, technician, reviewer):
    revision = approved_budget(technician, reviewer, one_input(method="monte_carlo"))
    details = {"instrument_id": make_instrument(technician).pk, "revision_ids": [revision.pk]}
    draft = f"/calibrations/{script('POST', '/calibrations', details).json()['id']}"
    assert script("PUT", f"{draft}/points", {"points": [at(5)]}).json()["points"][0]["status"] == "waiting"
    finish_runs()
    result = script("GET", draft).json()["points"][0]["result"]
    assert (result["method"], float(result["U"])) == ("monte_carlo", pytest.approx(1.96, abs=0.1))
