import pytest

from tests.support.api import Script, errors_of
from tests.support.calibrations import draft_calibration
from tests.support.jobs import make_job, returned_job
from tests.support.registry import make_instrument
from tests.uncertainty_app.api.test_routes import ODD_VALUES, ROLES, with_each_part_replaced
from uncertainty_app.jobs.models import Job, JobItem


def test_a_job_from_arrival_to_delivery_holds_to_the_roles_and_writes_history(client, technician, reviewer, viewer):
    reader, writer, ids, tried = Script(viewer), Script(technician), {}, set()
    first, second = make_instrument(technician), make_instrument(technician)

    def call(method, route, body=""):
        path = route.format(**ids)
        tried.add((method, route))
        assert client.generic(method, f"/api/v1{path}").status_code == 401
        assert reader(method, path, body).status_code == (200 if ROLES[method, route] == "viewer" else 403)
        answer = writer(method, path, body)
        assert answer.status_code in (200, 201), answer.text
        return answer.json()

    items = [{"instrument_id": first.pk, "condition": "Clean"}]
    job = call("POST", "/jobs", {"customer": "sample CUSTOMER", "order_number": 4402, "items": items})
    ids["id"] = job["id"]
    job = call("PATCH", "/jobs/{id}", {"received_on": "2025-03-03", "promised_on": "2025-03-10"})
    assert (job["order_number"], job["state"], job["is_late"]) == ("4402", "received", True)
    assert call("POST", "/jobs/{id}/cancel", {"reason": "No order."})["state"] == "cancelled"
    call("POST", "/jobs/{id}/reopen")
    ids["item_id"] = call("POST", "/jobs/{id}/items", {"items": [{"instrument_id": second.pk}]})["items"][1]["id"]
    [item] = call("DELETE", "/jobs/{id}/items/{item_id}")["items"]
    ids["item_id"] = item["id"]
    draft = draft_calibration(technician, reviewer, instrument=first)
    assert call("GET", "/jobs/{id}")["items"][0]["calibration_id"] == draft.pk
    [item] = call("PATCH", "/jobs/{id}/items/{item_id}", {"uncalibrated_reason": "Broken."})["items"]
    assert (item["state"], item["condition"]) == ("uncalibrated", "Clean")
    job = call("POST", "/jobs/{id}/deliveries", {"item_ids": [item["id"]]})
    assert (job["state"], job["deliveries"][0]["number"]) == ("delivered", f"{job['number']}/1")
    ids["delivery_id"] = job["deliveries"][0]["id"]
    call("DELETE", "/jobs/{id}/deliveries/{delivery_id}")
    assert call("GET", "/jobs")["items"][0]["state"] == "ready"

    assert tried == {route for route in ROLES if route[1].startswith("/jobs") and "attachments" not in route[1]}
    assert {row.history_user for model in (Job, JobItem) for row in model.history.all()} == {technician}


def test_a_wrong_item_is_named_and_no_job_is_made(technician):
    items = [{"instrument_id": make_instrument(technician).pk}, {"instrument_id": 999_999}]
    answer = Script(technician)("POST", "/jobs", {"customer": "Sample customer", "items": items})
    assert list(errors_of(answer, 422)) == ["items.1.instrument_id"]
    assert not Job.objects.exists()


def test_the_list_is_filtered_in_a_fixed_number_of_queries(technician, django_assert_max_num_queries):
    script, waiting = Script(technician), make_job(technician, [make_instrument(technician, serial_number="W 1")])
    for _ in range(8):
        returned_job(technician, make_instrument(technician))
    with django_assert_max_num_queries(7):
        assert script("GET", "/jobs").json()["count"] == 9
    for query in ("state=open", "state=received", "search=w1"):
        assert [job["id"] for job in script("GET", f"/jobs?{query}").json()["items"]] == [waiting.pk]


@pytest.mark.one_database
def test_an_odd_value_in_any_field_is_taken_or_explained(technician):
    script, job = Script(technician), make_job(technician, [make_instrument(technician)])
    item, path = job.items.get(), f"/jobs/{job.pk}"
    items = [{"instrument_id": make_instrument(technician).pk, "condition": "a"}]
    for method, route, body in [
        ("POST", "/jobs", {"customer": "Sample customer", "items": items}),
        ("PATCH", path, {"order_number": "a", "received_on": "2025-03-03", "language": "pl", "notes": "a"}),
        ("PATCH", f"{path}/items/{item.pk}", {"condition": "a", "uncalibrated_reason": "a"}),
        ("POST", f"{path}/deliveries", {"item_ids": [item.pk], "remarks": "a"}),
        ("POST", f"{path}/cancel", {"reason": "a"}),
    ]:
        for spoilt in (spoilt for odd in ODD_VALUES for spoilt in with_each_part_replaced(body, odd)):
            if isinstance(spoilt, dict):
                assert script(method, route, spoilt).status_code < 500, (route, ascii(spoilt)[:300])


@pytest.mark.parametrize(
    ("of_the_job", "chosen", "expected"), [("pl", {}, "pl"), ("pl", {"language": "en"}, "en"), ("", {}, "en")]
)
def test_a_calibration_takes_its_jobs_language_unless_one_is_chosen(technician, reviewer, of_the_job, chosen, expected):
    earlier = draft_calibration(technician, reviewer)
    instrument = make_instrument(technician)
    make_job(technician, [instrument], language=of_the_job)
    body = {"instrument_id": instrument.pk, "revision_ids": [earlier.budget_uses.get().revision_id], **chosen}

    assert Script(technician)("POST", "/calibrations", body).json()["language"] == expected
