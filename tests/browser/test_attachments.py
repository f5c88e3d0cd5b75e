"""The panel of attachments: choosing and dropping files, the slips, and a photo for the certificate."""

from playwright.sync_api import expect

from tests.support.attachments import sample_photo
from tests.support.calibrations import draft_calibration
from tests.support.runs import finish_runs
from uncertainty_app.attachments.models import Attachment

DROP = """(files) => {
    const dataTransfer = new DataTransfer();
    for (const [name, size] of files) dataTransfer.items.add(new File([new Uint8Array(size)], name));
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
}"""
PAGE = b"<script>document.title = 'ran'</script>"


def test_files_are_attached_and_a_photo_goes_into_the_certificate(
    page, sign_in, check_page, technician, reviewer, console_errors
):
    draft = draft_calibration(technician, reviewer)
    finish_runs()
    sign_in(technician)
    page.goto(draft.get_absolute_url())
    panel, notes = page.locator("#attachments"), page.locator("#attachment-notes")

    panel.get_by_label("Attach files").set_input_files(
        [
            {"name": 'Szczęki 6".jpg', "mimeType": "image/jpeg", "buffer": sample_photo("teal", (800, 600))},
            {"name": "log.html", "mimeType": "text/html", "buffer": PAGE},
        ]
    )
    expect(notes).to_contain_text("“log.html” is attached.")
    page.evaluate(DROP, [["film.mp4", 200 * 2**20], ["empty.csv", 0], ["raw.dat", 3000]])
    expect(notes).to_contain_text("“raw.dat” is attached.")
    expect(notes).to_contain_text("“film.mp4” was not attached, because it is larger than 25 MB.")
    expect(notes).to_contain_text("“empty.csv” was not attached, because it is empty.")
    expect(panel.get_by_role("listitem")).to_have_count(3)
    expect(page.locator("#history")).to_contain_text("Attachment raw.dat added")
    check_page("attachments-added")

    with page.expect_download() as download:
        panel.get_by_role("link", name="log.html", exact=True).click()
    assert (download.value.suggested_filename, download.value.path().read_bytes()) == ("log.html", PAGE)

    page.route("**/add/", lambda route: route.fulfill(status=413, body="<h1>413</h1>"), times=1)
    page.evaluate(DROP, [["scan.pdf", 10]])
    expect(notes).to_contain_text("the web server in front of Plateau takes only smaller files")
    assert "413" in console_errors.pop()

    panel.get_by_role("link", name="Remove log.html").click()
    page.get_by_role("button", name="Remove").click()
    panel.get_by_role("link", name="Put in the certificate").click()
    page.get_by_label("Caption").fill("Worn jaws")
    check_page("attachments-photo")
    page.get_by_role("button", name="Save").click()
    page.get_by_role("button", name="Submit for review").click()

    expect(panel).to_contain_text("frozen")
    expect(panel).to_contain_text("In the certificate Worn jaws")
    assert [attachment.name for attachment in Attachment.objects.all()] == ['Szczęki 6".jpg', "raw.dat"]
