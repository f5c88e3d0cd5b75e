from datetime import timedelta

from playwright.sync_api import expect

from uncertainty_app.backups import archive, checks, folder, state


def test_an_administrator_chooses_a_disk_downloads_a_backup_and_is_warned(
    page, sign_in, check_page, administrator, settings, tmp_path
):
    settings.DATA_DIR, disk = tmp_path, tmp_path / "disk"
    disk.mkdir()
    sign_in(administrator)
    page.goto("/backups/")
    page.get_by_label("Folder for backups").fill("Backups")
    page.get_by_role("button", name="Save the folder").click()
    expect(page.get_by_text("Give the whole path")).to_be_visible()
    page.get_by_label("Folder for backups").fill(str(disk))
    page.get_by_role("button", name="Save the folder").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download").click()
    with archive.reading(download.value.path()) as reader:
        assert reader.manifest.tables["accounts_user"].rows == 1
    check_page("backups")

    (disk / folder.MARKER).unlink()
    with state.changing() as known:
        known.newest.made_at -= timedelta(days=9)
    page.get_by_role("button", name="Back up now").click()
    expect(page.get_by_text("Is its disk plugged in?")).to_be_visible()
    checks.note([f"Sample finding {number}." for number in range(5)])
    page.goto("/")
    expect(page.get_by_text("The last good backup is dated")).to_be_visible()
    expect(page.get_by_text("And 2 more.")).to_be_visible()
    check_page("home-backup-notices")
    page.get_by_role("link", name="Open Backups").click()
    expect(page.get_by_text("Sample finding 4.")).to_be_visible()
