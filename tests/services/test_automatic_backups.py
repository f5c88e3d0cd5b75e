"""The daily backup and the locks around it: on real servers, then its rules in this process."""

import shutil
from datetime import UTC, datetime, timedelta
from pathlib import Path
from types import SimpleNamespace

import psycopg
import pytest
from django.utils import timezone

from tests.support.certificates import issued_certificate
from tests.support.processes import Visitor
from tests.support.services import free_port, wait_until
from uncertainty_app.backups import BackupError, archive, automatic, checks, folder, in_use, retention, state
from uncertainty_app.backups.backup import write_backup
from uncertainty_app.backups.notices import notices
from uncertainty_app.certificates.models import Document

RELEASED = Path(__file__).parents[1] / "releases" / "1.0.0" / "laboratory.plateau"


@pytest.fixture(autouse=True)
def data_folder(settings, installation, monkeypatch):
    settings.DATA_DIR = installation.folder
    monkeypatch.setattr(checks, "_checks", [])
    monkeypatch.setattr(folder, "LEAST_FREE_BYTES", 0)


def backed_up():
    automatic.back_up(only_if_due=False)
    known = state.read()
    assert known.failure == ""
    return known.newest.path


def codes():
    return [notice.code for notice in notices()]


def test_a_pc_backs_up_when_switched_on_and_guards_its_folders(laboratory, administrator, viewer, tmp_path):
    yesterdays = backed_up()
    with state.changing() as known:
        known.newest.made_at -= timedelta(days=1)

    server = laboratory.serve()
    wait_until(lambda: len(state.read().backups) == 2 and not automatic.is_running(), "today's backup")
    visitor, todays = Visitor(server.port, administrator), state.read().newest.path
    assert yesterdays.exists()
    assert visitor.get(f"/backups/files/{todays.name}").content == todays.read_bytes()

    disk, unplugged = tmp_path / "disk", tmp_path / "unplugged"
    assert "no such folder" in visitor.post("/backups/", {"folder": disk}).text
    disk.mkdir()
    assert visitor.post("/backups/", {"folder": f'"{disk}"'}).status == 302
    wait_until(lambda: state.read().newest.path.parent == disk and not automatic.is_running(), "the disk's backup")
    disk.rename(unplugged)
    disk.mkdir()
    visitor.post("/backups/now/")
    wait_until(lambda: state.read().failure, "the failure")
    assert "Is its disk plugged in?" in Visitor(server.port, viewer).get("/").text
    assert list(disk.iterdir()) == []

    assert "already running on the data folder" in laboratory.refuse("plateau", "serve", "--port", 0)
    assert "Stop the server" in laboratory.refuse("plateau", "restore", todays, "--overwrite")
    server.kill()
    with in_use.alone():
        assert list((laboratory.folder / "running").iterdir()) == []


def test_a_server_makes_one_backup_and_guards_its_database(installation, postgres_server, redis_server, tmp_path):
    url, port = postgres_server.new_database(), free_port()
    installation.environment |= {"DATABASE_URL": url, "REDIS_URL": redis_server.url, "HOME": str(tmp_path)}
    gunicorn = ["gunicorn", "uncertainty_app.wsgi", f"--bind=127.0.0.1:{port}", "--timeout=120"]
    installation.succeed("plateau", "restore", RELEASED)

    web = installation.start(*gunicorn, "--workers=2")
    (worker,) = installation.start_workers()
    wait_until(lambda: len(list((installation.folder / "running").iterdir())) == 3, "both web processes")
    wait_until(lambda: state.read().attempted_at and not automatic.is_running(), "the backup")
    web.kill()
    (made,) = state.read().folder.glob("*.plateau")
    assert len(state.read().backups) == 1
    assert archive.certificates_in(made) == archive.certificates_in(RELEASED) != set()

    another_machine = {"PLATEAU_DATA_DIR": str(tmp_path / "elsewhere")}
    assert "Stop the server" in installation.refuse("plateau", "restore", made, "--overwrite", **another_machine)
    worker.kill()

    with psycopg.connect(url, autocommit=True) as database:
        database.execute("DROP SCHEMA public CASCADE; CREATE SCHEMA public")
    refused = installation.run(*gunicorn)
    assert refused.returncode != 0
    assert f'plateau restore "{made}"' in refused.stderr


def kept_after(moments):
    kept = []
    for number, moment in enumerate(moments):
        kept.append(state.Backup(path=str(number), made_at=moment, size=1, sha256="", certificates=0))
        for backup in retention.surplus(kept):
            kept.remove(backup)
    return [f"{backup.made_at:%Y-%m-%d}" for backup in kept]


def test_days_weeks_and_years_are_kept_whatever_the_clock_does(settings):
    settings.TIME_ZONE = "UTC"
    days = [datetime(2024, 12, 1, 8, tzinfo=UTC) + timedelta(days=n) for n in range(473)]  # to Wednesday 2026-03-18
    years = ["2024-12-31", "2025-12-31"]
    sundays = ["2026-02-01", "2026-02-08", "2026-02-15", "2026-02-22", "2026-03-01", "2026-03-08"]
    week = [f"2026-03-{day}" for day in range(12, 19)]

    assert kept_after(days) == years + sundays + week
    for wrong in ("2037-01-01", "2024-06-01"):
        jumped = [*days, datetime.fromisoformat(f"{wrong}T08:00Z")]
        assert kept_after(jumped) == years + sundays[1:] + week[1:] + [wrong]


def test_only_plateaus_own_superseded_files_are_deleted(transactional_db, administrator, technician, reviewer):
    superseded, changed = backed_up(), backed_up()
    assert not superseded.exists()
    shutil.copy(changed, copy := changed.with_name("plateau-2020-01-01-080000-abcdef.plateau"))
    shutil.copy(RELEASED, changed)
    number = issued_certificate(technician, reviewer).number
    with_certificate = backed_up()
    before = with_certificate.read_bytes()

    Document.objects.update(pdf=b"damaged")
    newest = backed_up()
    with pytest.raises(BackupError, match=f"missing or damaged in the database: {number}"):
        write_backup(with_certificate)

    assert set(newest.parent.glob("*.plateau")) == {copy, changed, with_certificate, newest}
    assert with_certificate.read_bytes() == before


def test_notices_come_and_go_with_their_causes(transactional_db, administrator, monkeypatch):
    sound = backed_up()
    assert (codes(), automatic.is_due(state.read())) == ([], False)
    for days in (4, -4000):
        with state.changing() as known:
            known.newest.made_at = timezone.now() - timedelta(days=days)
        assert (codes(), automatic.is_due(state.read())) == (["old"], True)

    findings = ["Certificate 2026/0001 is damaged."]
    checks.register(lambda: list(findings))
    backed_up()
    assert ([notice.details for notice in notices()], sound.exists()) == ([findings], True)
    findings.clear()

    with state.changing() as known:
        known.unfinished = sound.with_name("killed.plateau")
    (draft := sound.with_name("killed-1234.partial")).touch()
    good = backed_up()
    assert (codes(), draft.exists()) == ([], False)

    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=100))
    automatic.back_up(only_if_due=False)
    assert (codes(), good.exists()) == (["failed", "data_disk"], True)


def test_a_folder_that_has_lost_its_disk_is_refused_though_it_has_the_marker(tmp_path):
    folder.choose(tmp_path)
    with state.changing() as known:
        known.is_on_another_disk = True

    with pytest.raises(BackupError, match="plugged in"):
        folder.require(state.read())
    with pytest.raises(BackupError, match="was on another disk"):
        folder.choose(tmp_path)
