import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from tests.support.calibrations import micrometer_point
from tests.support.registry import make_capability
from uncertainty_app.calibrations import workflow
from uncertainty_app.calibrations.models import Point
from uncertainty_app.common.errors import Refused


@pytest.fixture
def send(client_of, draft, revision):
    """send(user, key, {cell: (seen, typed)}) saves as the grid does."""

    def sent(user, key, cells, before=None, removed=()):
        row = {"key": key, "table": f"budget{revision.pk}", "stage": "as_found", "before": before}
        row["seen"] = {name: seen for name, (seen, _typed) in cells.items()}
        row["cells"] = {name: typed for name, (_seen, typed) in cells.items()}
        edits = {"rows": [row] if cells else [], "removed": list(removed)}
        return client_of(user).post(reverse("calibrations:points", args=[draft.pk]), edits, "application/json")

    return sent


def test_text_that_cannot_be_evaluated_is_saved_as_typed(technician, send):
    row = send(technician, "a", {"nominal": ("", "1o"), "readings.l.2": ("", "<b>")}).json()["rows"][1]
    assert row["cells"] == {"nominal": "1o", "readings.l.2": "<b>"}
    assert Point.objects.get(key="a").readings == {"l": ["", "", "<b>"]}


def test_the_history_keeps_a_draft_readings_old_and_new_value(technician, reviewer, draft, send, client_of):
    point = draft.points.get()
    send(reviewer, point.key, {"readings.l.0": ("20.001", "20.003")})
    (change,) = draft.cell_changes.all()
    assert (change.changes, change.user_name) == ([["Readings: l, reading 1", "20.001", "20.003"]], "Sample reviewer")
    page = client_of(technician).get(draft.get_absolute_url()).text
    assert "Point 20 changed" in page
    assert "Readings: l, reading 1" in page


def test_two_editors_keep_each_others_cells(technician, reviewer, draft, send):
    key = draft.points.get().key
    send(technician, key, {"readings.l.0": ("20.001", "20.003")})
    answer = send(reviewer, key, {"readings.l.0": ("20.001", "20.004"), "tolerance": ("2", "3")}).json()
    assert answer["clashes"] == [{"key": key, "cell": "readings.l.0", "who": "Sample technician"}]
    point = draft.points.get()
    assert (point.readings["l"][0], point.tolerance) == ("20.003", "3")


def test_a_save_that_is_sent_twice_changes_nothing_more(technician, draft, send):
    first, second = (send(technician, "a", {"nominal": ("", " 10 ")}).json() for _attempt in range(2))
    assert (second["version"], second["clashes"]) == (first["version"], [])
    assert Point.history.filter(key="a").count() == 1


def test_rows_are_inserted_and_removed(technician, draft, send):
    key = draft.points.get().key
    send(technician, "a", {"nominal": ("", "5")}, before=key)
    send(technician, "b", {"nominal": ("", "10")}, before=key)
    assert [point.nominal for point in draft.points.all()] == ["5", "10", "20"]
    send(technician, "", {}, removed=[key, "unknown"])
    assert [point.nominal for point in draft.points.all()] == ["5", "10"]
    assert Point.history.filter(key=key).latest().readings["l"][0] == "20.001"


def test_a_row_with_text_that_the_page_has_not_seen_is_not_removed(technician, reviewer, draft, send, client_of):
    def remove(*known):
        edits = {"removed": ["a"], "known": {"a": known}}
        return client_of(technician).post(reverse("calibrations:points", args=[draft.pk]), edits, "application/json")

    send(technician, "a", {"nominal": ("", "5")})
    send(reviewer, "a", {"label": ("", "theirs")})
    assert remove({"nominal": "5"}).json()["clashes"] == [{"key": "a", "cell": "", "who": "Sample reviewer"}]
    assert draft.points.count() == 2
    assert remove({"nominal": "4", "label": "theirs"}, {"nominal": " 5"}).json()["clashes"] == []
    assert draft.points.count() == 1


@pytest.mark.parametrize("cell", ["readings.x.0", "readings.l.1000", "readings.l.-1", "parameters.L", "state"])
def test_a_cell_that_the_budget_lacks_refuses_the_save(technician, draft, send, cell):
    assert send(technician, "a", {"nominal": ("", "5"), cell: ("", "1")}).status_code == 409
    assert draft.points.count() == 1


@pytest.mark.parametrize("body", ["", "[]", '{"rows": [{}]}', '{"removed": ["\\u0000"]}', '{"removed": ["\\ud800"]}'])
def test_a_malformed_save_is_refused(client_of, technician, draft, body):
    url = reverse("calibrations:points", args=[draft.pk])
    assert client_of(technician).post(url, body, "application/json").status_code == 400


def test_nothing_is_saved_after_submission(technician, draft, send):
    workflow.submit(technician, draft)
    assert "submitted" in send(technician, "a", {"nominal": ("", "5")}).json()["error"]
    with pytest.raises(Refused, match="in review"):
        workflow.save_points(technician, draft, [])


def test_saving_all_points_again_records_only_what_differs(technician, draft, standard):
    rows, version = [micrometer_point(standard, tolerance="2")], draft.version
    assert workflow.save_points(technician, draft, rows).version == version
    assert workflow.save_points(technician, draft, [rows[0] | {"tolerance": 3}]).version == version + 1
    assert [change.changes for change in draft.cell_changes.all()] == [[["Tolerance", "2", "3"]]]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ({"nominl": "20"}, "Point 2, nominl"),
        ({"readings": {"l": "20.001"}}, "Point 2, readings.l"),
        ({"nominal": float("nan")}, "Point 2, nominal"),
        ({"readings": {"L": ["1"]}}, "Point 2: .* readings.l,"),
        ({"revision": 10**30}, "Point 2: .* must name a budget revision"),
        ({"label": "x" * 201}, "Point 2: .* longer than"),
    ],
)
def test_a_row_of_the_wrong_shape_is_named_and_nothing_is_saved(technician, draft, row, cause):
    with pytest.raises(Refused, match=cause):
        workflow.save_points(technician, draft, [{"nominal": "5"}, row])
    assert draft.points.get().nominal == "20"


def test_a_viewer_saves_nothing(viewer, draft, send):
    assert send(viewer, "a", {"nominal": ("", "5")}).status_code == 403
    with pytest.raises(PermissionDenied):
        workflow.save_points(viewer, draft, [])


def test_no_text_in_any_cell_breaks_the_pages(technician, administrator, draft_of, client_of):
    """Whatever is typed is saved, so one text that could not be shown would lock its author out of the draft."""
    make_capability(administrator, "0.01 %", lower="", upper="")
    inputs = [{"symbol": "l", "unit": "mm", "readings": [1, 2]}]
    document = {"model": "e = l - nominal - L", "unit": "µm", "parameters": {"nominal": "1 mm", "L": "0 mm"}}
    sound = {"nominal": "20", "parameters": {"L": "0"}, "readings": {"l": ["20", "20.000001"]}, "tolerance": "1"}
    odd = ["0", "-0", "1e100", "-1e-100", "9" * 60, "1e100 Ym", "1 (", "nan", "= 1/0", "= 9^9^9", "1 %", "@", "²"]
    rows = [
        sound | cells
        for text in odd
        for cells in (
            {"nominal": text},
            {"parameters": {"L": text}},
            {"readings": {"l": ["0", text]}},
            {"tolerance": text},
        )
    ]
    calibration = draft_of(document | {"inputs": inputs}, *rows)
    client = client_of(technician)
    assert len(client.get(reverse("calibrations:points", args=[calibration.pk])).json()["rows"]) == len(rows)
    assert client.get(calibration.get_absolute_url()).status_code == 200
    assert client.get(reverse("calibrations:export", args=[calibration.pk, "xlsx"])).status_code == 200
