import json
import threading
from http.client import HTTPConnection

import pytest
import waitress
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.handlers.wsgi import WSGIHandler

from tests.support.api import Script, errors_of
from tests.support.attachments import attach, sample_photo
from tests.support.calibrations import draft_calibration
from tests.support.jobs import make_job
from tests.support.registry import make_instrument, make_standard
from tests.support.runs import finish_runs
from uncertainty_app.attachments.models import Attachment
from uncertainty_app.cli.oversized_requests import ExplainingChannel


def upload(script, owner, *contents, name="żółć.jpg"):
    files = [SimpleUploadedFile(name, content) for content in contents]
    return script.client.post(f"/api/v1{owner}/attachments", {"file": files})


def test_a_script_attaches_prints_and_is_frozen_out_like_a_person(technician, reviewer):
    script, owner = Script(technician), f"/calibrations/{draft_calibration(technician, reviewer).pk}"
    finish_runs()

    first, again = upload(script, owner, sample_photo()), upload(script, owner, sample_photo())
    path = f"/attachments/{first.json()['id']}"
    script("PATCH", path, {"caption": "Anvil"})
    changed = script("PATCH", path, {"in_certificate": True}).json()

    assert (first.status_code, again.status_code, again.json()) == (201, 200, first.json())
    assert (changed["name"], changed["caption"], changed["in_certificate"]) == ("żółć.jpg", "Anvil", True)
    assert script("GET", f"{owner}/attachments").json() == {"count": 1, "items": [changed], "largest_size": 25 * 2**20}
    assert [row.history_user for row in Attachment.history.all()] == [technician] * 3
    download = script("GET", f"{path}/file")
    assert download.content == sample_photo()
    assert download["Content-Security-Policy"].startswith("sandbox;")

    assert script("POST", f"{owner}/submit").status_code == 200
    for late in (upload(script, owner, b"late"), script("PATCH", path, {"caption": ""}), script("DELETE", path)):
        assert "frozen" in errors_of(late, 409)[""]


def test_a_viewer_reads_a_technician_writes_and_a_browser_does_neither(viewer, technician, reviewer, client_of):
    draft, standard = draft_calibration(technician, reviewer), make_standard(technician)
    reader, writer, browser = Script(viewer), Script(technician), client_of(reviewer)
    owners = [
        f"/calibrations/{draft.pk}",
        f"/instruments/{standard.pk}",
        f"/jobs/{make_job(technician, [draft.instrument]).pk}",
        f"/standard-certificates/{standard.standard_certificates.get().pk}",
    ]
    for owner in owners:
        assert (upload(reader, owner, b"1").status_code, upload(writer, owner, b"1").status_code) == (403, 201)
        (attachment,) = reader("GET", f"{owner}/attachments").json()["items"]
        path = f"/attachments/{attachment['id']}"
        for readable in (f"{owner}/attachments", path, f"{path}/file"):
            assert (reader("GET", readable).status_code, browser.get(f"/api/v1{readable}").status_code) == (200, 401)
        assert (reader("PATCH", path, {}).status_code, reader("DELETE", path).status_code) == (403, 403)
        assert writer("DELETE", path).status_code == 204
    assert upload(writer, f"/instruments/{10**30}", b"1").status_code == 404


def test_a_standards_certificate_is_found_by_its_id(technician):
    make_standard(technician)
    script = Script(technician)
    certificate = script("GET", "/standards").json()["items"][0]["certificate"]
    attachment = upload(script, f"/standard-certificates/{certificate['id']}", b"%PDF").json()

    assert script("DELETE", f"/attachments/{attachment['id']}?reason=Wrong+scan").status_code == 204

    assert Attachment.history.latest().history_change_reason == "Wrong scan"
    assert script("GET", f"/attachments/{attachment['id']}").status_code == 404
    assert script("GET", f"/attachments/{attachment['id']}/file").content == b"%PDF"


@pytest.mark.parametrize(
    ("sizes", "status", "code", "words"),
    [
        ([], 422, None, "required"),
        ([0], 422, "file_empty", "empty"),
        ([1, 2], 422, None, "one file in each request"),
        ([25 * 2**20 + 1], 413, "file_too_large", "25 MB"),
    ],
)
def test_a_bad_upload_is_explained(technician, sizes, status, code, words):
    answer = upload(Script(technician), f"/instruments/{make_instrument(technician).pk}", *map(bytes, sizes))

    assert words in errors_of(answer, status)["file"]
    assert answer.json()["errors"][0].get("code") == code
    assert not Attachment.objects.exists()


def test_a_multipart_body_without_its_boundary_is_explained(technician):
    path = f"/api/v1/instruments/{make_instrument(technician).pk}/attachments"
    answer = Script(technician).client.generic("POST", path, b"1", content_type="multipart/form-data")
    assert "Content-Type" in errors_of(answer, 400)[""]


@pytest.mark.parametrize("caption", ["x" * 301, "12\u202e3", "a\x00"])
def test_a_caption_is_checked_as_on_the_page(technician, caption):
    attachment = attach(technician, make_instrument(technician))
    assert list(errors_of(Script(technician)("PATCH", f"/attachments/{attachment.pk}", {"caption": caption}), 422)) == [
        "caption"
    ]


def test_the_web_server_states_the_limit_when_it_cuts_a_request_off():
    server = waitress.create_server(WSGIHandler(), host="127.0.0.1", port=0, threads=1, max_request_body_size=100)
    server.channel_class = ExplainingChannel
    running = threading.Thread(target=server.run, daemon=True)
    running.start()

    def answer(path):
        connection = HTTPConnection("127.0.0.1", int(server.effective_port), timeout=30)
        connection.request("POST", path, headers={"Content-Length": "1000"})
        response = connection.getresponse()
        assert response.status == 413
        return response.read().decode()

    try:
        assert "25 MB" in answer("/attachments/job/1/add/")
        assert "25 MB" in json.loads(answer("/api/v1/jobs/1/attachments"))["errors"][0]["message"]
    finally:
        server.trigger.pull_trigger(server.close)
        running.join(5)
        server.task_dispatcher.shutdown()
