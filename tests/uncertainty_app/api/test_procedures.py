from tests.support.api import Script, errors_of
from tests.support.procedures import approved_procedure, column, formula, one_table
from tests.support.registry import make_instrument
from uncertainty_app.calibrations.models import Calibration

GAUGE = one_table(
    column("nominal", "set", "bar"),
    column("readings", "observed", "bar", type="series"),
    column("tight", "observed", type="check"),
    formula("spread", "range(readings)", "mbar", limit="= most"),
    constants=[column("most", "set", "mbar")],
)


def test_from_the_list_to_a_submitted_calibration(technician, reviewer):
    approved_procedure(technician, reviewer, GAUGE)
    script = Script(technician)
    (listed,) = script("GET", "/procedures").json()["items"]
    assert [one["kind"] for one in listed["tables"][0]["columns"]] == ["set", "observed", "observed", "calculated"]
    details = {"instrument_id": make_instrument(technician).pk, "procedure_revision_id": listed["revision_id"]}
    path = f"/calibrations/{script('POST', '/calibrations', details | {'humidity': 45}).json()['id']}"

    row = {"nominal": 6, "readings": ["6.000", "6.o16"], "tight": True}
    draft = script("PUT", f"{path}/tables", {"constants": {"most": 10}, "tables": {"points": [row]}}).json()
    assert draft["tables"] == {"points": [{"nominal": "6", "readings": ["6.000", "6.o16"], "tight": "yes"}]}
    (error,) = draft["figures"]["errors"]
    assert (error["field"], error["code"]) == ("tables.points.0.readings.1", "invalid_number")
    assert script("POST", f"{path}/submit").status_code == 409

    refused = script("PUT", f"{path}/tables", {"tables": {"points": [{"spread": 1}], "point": []}})
    assert set(errors_of(refused, 422)) == {"tables.points.0.spread", "tables.point"}
    assert script("PUT", f"{path}/points", {"points": []}).status_code == 409

    script("PUT", f"{path}/tables", {"tables": {"points": [row | {"readings": ["6.000", "6.016"]}]}})
    submitted = script("POST", f"{path}/submit").json()
    spread = submitted["figures"]["tables"]["points"][0]["spread"]
    assert (spread["value"], spread["upper"], submitted["figures"]["outcome"]) == (16, 10, "fail")
    assert (submitted["state"], submitted["constants"], submitted["humidity"]) == ("in_review", {"most": "10"}, "45")
    assert Calibration.objects.get().cell_changes.last().changes == [["readings, reading 2", "6.o16", "6.016"]]


def test_a_fault_in_a_budget_has_its_code(viewer):
    budget = {"model": "y = z", "inputs": [{"symbol": "x", "readings": [1, 2]}]}
    assert Script(viewer)("POST", "/evaluations", budget).json()["errors"][0]["code"] == "unknown_symbol"
