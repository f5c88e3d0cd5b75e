from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from uncertainty_app.backups.schema import Schema
from uncertainty_app.certificates.background import preview_job
from uncertainty_app.renderings import queue
from uncertainty_app.renderings.attempt import render_next
from uncertainty_app.renderings.models import Rendering
from uncertainty_app.renderings.renderer import Renderer

pytestmark = pytest.mark.django_db


def add(number=1, **options):
    return queue.add(preview_job, {"calibration_id": number}, "preview", **options)


def change(rendering, **fields):
    Rendering.objects.filter(pk=rendering.pk).update(**fields)


def ago(seconds):
    return timezone.now() - timedelta(seconds=seconds)


def test_only_the_same_version_under_way_is_shared():
    first = add(version=1)
    assert add(version=1) == first
    assert add(version=2) != first
    change(first, state="finished")
    assert add(version=1) != first


def test_issuing_goes_first_and_an_abandoned_preview_waits_for_its_page():
    abandoned, preview, certificate = add(1), add(2), add(3, urgent=True)
    change(abandoned, wanted_at=ago(60))
    assert list(queue.waiting()) == [certificate, preview]
    queue.ask_after(abandoned.token)
    assert list(queue.waiting()) == [certificate, abandoned, preview]
    assert queue.count_ahead(preview) == 2


def test_a_dead_workers_rendering_is_taken_again_but_not_for_ever():
    rendering = add()
    change(rendering, state="running", heartbeat_at=ago(0), attempts=3)
    assert not render_next(Renderer(), lambda: False)
    change(rendering, heartbeat_at=ago(60))
    assert render_next(Renderer(), lambda: False)
    assert "stopped 3 times" in queue.ask_after(rendering.token).error


def test_previews_are_kept_neither_for_long_nor_in_numbers_nor_in_backups(monkeypatch):
    monkeypatch.setattr(queue, "MOST_KEPT", 1)
    wanted, recent, surplus, from_the_future = map(add, range(4))
    change(recent, wanted_at=ago(60))
    change(surplus, wanted_at=ago(120))
    change(from_the_future, created_at=ago(-3600), wanted_at=ago(-3600))
    queue.forget_old()
    assert set(Rendering.objects.all()) == {wanted, recent}
    change(recent, wanted_at=ago(3600))
    queue.forget_old()
    assert set(Rendering.objects.all()) == {wanted}
    assert Rendering._meta.db_table not in Schema().models(Schema().applied)


def test_the_page_gives_the_reason_for_a_failure_and_leads_back_only_to_this_site(client_of, viewer):
    client, rendering = client_of(viewer), add()
    address = reverse("renderings:rendering", args=[rendering.token])
    change(rendering, state="failed", error="No <b>font</b>.")
    assert client.get(address, headers={"HX-Request": "true"})["HX-Refresh"] == "true"
    assert "No &lt;b&gt;font" in client.get(address).text
    rendering.delete()
    assert client.get(address, {"origin": "/budgets/"}).url == "/budgets/"
    assert "no longer kept" in client.get(address, {"origin": "//example.org/"}).text
