"""What holds for every route."""

import re

import pytest
from django.conf import settings

from tests.support.api import Script, errors_of
from tests.support.budgets import approved_budget, micrometer
from tests.support.calibrations import draft_calibration, micrometer_point
from tests.support.procedures import approved_procedure, column, one_table
from tests.support.registry import make_standard
from uncertainty_app.api.v1.routes import api
from uncertainty_app.budgets.models import Revision
from uncertainty_app.calibrations.workflow import create_calibration

MANUAL = (settings.PACKAGE_DIR.parent / "docs" / "programmer/api.md").read_text(encoding="utf-8")
ROLES = {(method, path): role for method, path, role in re.findall(r"(?m)^\| `([A-Z]+) (\S+)` \| (\w+) \|", MANUAL)}
ODD_VALUES = [None, -1, 10**30, "\x00", "\ud800", "x" * 5000, [[]], {"\x00": 1}]


@pytest.fixture
def requests(technician, reviewer):
    """A sound request for each route."""
    revision = approved_budget(technician, reviewer)
    draft = draft_calibration(technician, reviewer, revision=revision)
    details = {"instrument_id": draft.instrument_id, "revision_ids": [revision.pk], "calibrated_on": "2020-01-02"}
    bodies = {
        "/evaluations": micrometer(),
        "/runs": micrometer(),
        "/instruments": {"name": "Balance", "serial_number": 1, "customer": "Sample customer"},
        "/calibrations": details | {"further_standard_ids": [make_standard(technician).pk], "guard_factor": 1},
        "/calibrations/{id}/points": {"points": [micrometer_point(revision_id=revision.pk, tolerance=2, label="a")]},
    }
    procedure = approved_procedure(technician, reviewer, one_table(column("x", "observed", "mm", type="series")))
    by_procedure = create_calibration(technician, draft.instrument, procedure=procedure)
    bodies["/calibrations/{id}/tables"] = {"constants": {}, "tables": {"points": [{"x": [1, 2]}]}}
    ids = {"runs": Revision.objects.get().approved_run_id, "instruments": draft.instrument_id, "calibrations": draft.pk}
    return {
        (method, path): (
            method,
            path.format(id=by_procedure.pk if path.endswith("/tables") else ids.get(path.split("/")[1])),
            "" if method == "GET" else bodies.get(path, ""),
        )
        for method, path in ROLES
        if not path.startswith("/jobs")  # test_jobs.py takes them in the order of a job
        if "/attachments" not in path  # they take files, and test_attachments.py holds them to their roles
    }


def test_the_manual_gives_every_route_its_role():
    paths = api.get_openapi_schema(path_prefix="/")["paths"]
    assert {(method.upper(), path) for path in paths for method in paths[path]} == set(ROLES)


def test_every_route_holds_to_that_role(requests, client, client_of, viewer, technician, administrator):
    reader, writer, browser = Script(viewer), Script(technician), client_of(administrator)
    for route, (method, path, body) in requests.items():
        for stranger, token in ((client, ""), (browser, ""), (client, "Bearer plateau_ż")):
            answer = stranger.generic(method, f"/api/v1{path}", headers={"Authorization": token})
            assert (answer.status_code, answer["WWW-Authenticate"]) == (401, "Bearer"), route
        allowed = [404] if "certificate" in path else [200, 201, 202]
        assert reader(method, path, body).status_code in (allowed if ROLES[route] == "viewer" else [403]), route
        assert writer(method, path, body).status_code in allowed, route


def with_each_part_replaced(value, odd):
    yield odd
    if isinstance(value, dict):
        for key in value:
            yield from (value | {key: part} for part in with_each_part_replaced(value[key], odd))
    elif isinstance(value, list) and value:
        yield from ([part, *value[1:]] for part in with_each_part_replaced(value[0], odd))


def test_an_odd_value_in_any_field_is_taken_or_explained(requests, technician):
    script = Script(technician)
    for method, path, body in (request for request in requests.values() if request[2]):
        for spoilt in (spoilt for odd in ODD_VALUES for spoilt in with_each_part_replaced(body, odd)):
            answer = script(method, path, spoilt.encode("utf-8", "replace") if isinstance(spoilt, str) else spoilt)
            assert answer.status_code < 500, (path, ascii(spoilt)[:300])
            assert answer.status_code < 400 or all(error["message"] for error in answer.json()["errors"])


@pytest.mark.parametrize(
    ("method", "path", "body", "status", "field", "cause"),
    [
        ("POST", "/evaluations", '{"unit": "mm",}', 400, "", "line 1, column 15"),
        ("POST", "/evaluations", '{"unit": "mm", "unit": "m"}', 400, "", "given twice"),
        ("POST", "/evaluations", b'{"unit": "\xb5m"}', 400, "", "UTF-8"),
        ("POST", "/evaluations", "[" * 100_000, 400, "", "nested"),
        ("POST", "/evaluations", "", 422, "", "JSON object"),
        ("POST", "/instruments", "[]", 422, "", "JSON object"),
        ("POST", "/instruments", '{"name": NaN, "customer": null}', 422, "name", "not a number"),
        ("POST", "/instruments", {"name": "a", "customer": None, "serial": 1}, 422, "serial", "no such field"),
        ("GET", "/instruments?limit=0", "", 422, "limit", "greater than"),
        ("GET", f"/instruments?offset={10**30}", "", 422, "offset", "less than"),
        ("GET", "/calibrations?state=done", "", 422, "state", "in_review"),
        ("GET", f"/calibrations?instrument_id={10**30}", "", 422, "instrument_id", "less than"),
        ("GET", f"/runs/{10**30}", "", 404, "", "No Run"),
        ("GET", "/instruments/", "", 404, "", "no such route"),
        ("POST", "/", "", 404, "", "no such route"),
        ("DELETE", "/instruments", "", 405, "", "GET"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_request_is_answered_in_json(technician, method, path, body, status, field, cause):
    assert cause in errors_of(Script(technician)(method, path, body), status)[field]


def test_an_oversized_body_is_answered_in_json(technician, settings):
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 100
    assert "too large" in errors_of(Script(technician)("POST", "/evaluations", micrometer()), 413)[""]


def test_odd_filters_find_nothing(viewer):
    script = Script(viewer)
    for path in ("/instruments?search=a%00b", "/budgets?search=%ff", "/calibrations?instrument_id=5"):
        assert script("GET", path).json() == {"count": 0, "items": []}
