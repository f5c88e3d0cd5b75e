from dataclasses import replace
from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection
from django.urls import reverse

from tests.support.budgets import approved_budget
from tests.support.calibrations import micrometer_on_a_standard, micrometer_point
from tests.support.certificates import issued_certificate
from tests.support.registry import make_standard
from uncertainty_app.calibrations.models import PieceUse, Point
from uncertainty_app.calibrations.point_result import restored_standard, stored_standard
from uncertainty_app.calibrations.traceability import record_uses
from uncertainty_app.certificates.recompute.corrected_values import corrections_of
from uncertainty_app.certificates.views.listing import relying_on
from uncertainty_app.registry.corrections import ReasonNeeded
from uncertainty_app.registry.standards import certified
from uncertainty_app.registry.workflow import save_standard_certificate

pytestmark = pytest.mark.usefixtures("unprinted")

ROWS = [
    {"nominal": size, "value": f"{size}.0002", "unit": "mm", "U": "0.1 µm", "k": "2"} for size in ("20", "30", "50")
]


@pytest.fixture
def blocks(technician):
    return make_standard(technician, [row.values() for row in ROWS])


@pytest.fixture
def certificate(technician, reviewer, blocks):
    revision = approved_budget(technician, reviewer, micrometer_on_a_standard())
    return issued_certificate(technician, reviewer, [micrometer_point(blocks, tolerance="±1")], revision=revision)


@pytest.fixture
def on_a_sum(certificate, blocks):
    """The same certificate, frozen as one that used 20 mm + 50 mm."""
    point = Point.objects.get()
    held = certified(blocks.standard_certificates.get())
    used = replace(
        restored_standard(point.stated["standards"][0]), nominal="", pieces=("20 mm", "50 mm"), certified=held
    )
    Point.objects.update(stated=point.stated | {"standards": [stored_standard(used)]})
    point.calibration.certificate_uses.all().delete()
    record_uses(point.calibration, [used])
    return certificate


def test_traceability_covers_every_piece_of_a_sum(on_a_sum, blocks, technician, client_of):
    assert [relying_on(blocks, piece).count() for piece in ("", "20 mm", "0.05 m", "30 mm", "20 mm*")] == [
        1,
        1,
        1,
        0,
        0,
    ]
    client = client_of(technician)
    for url in (reverse("certificates:of_standard", args=[blocks.pk]), reverse("certificates:list")):
        for piece, is_listed in (("50 mm", True), ("30 mm", False)):
            assert (on_a_sum.number in client.get(url, {"standard": blocks.pk, "piece": piece}).text) == is_listed


def test_the_upgrade_finds_the_pieces_of_earlier_calibrations(certificate):
    assert [use.line for use in PieceUse.objects.all()] == ["20 mm"]
    PieceUse.objects.all().delete()
    migration = import_module("uncertainty_app.calibrations.migrations.0006_fill_piece_uses")
    migration.fill(apps, SimpleNamespace(connection=connection))
    assert [use.line for use in PieceUse.objects.all()] == ["20 mm"]


@pytest.mark.parametrize(("change", "now"), [({"value": "50.0003"}, "50.0003 mm"), ({"drift": "0.1 µm"}, "drift")])
def test_correcting_a_piece_needs_a_reason_and_flags_the_certificate(
    on_a_sum, blocks, technician, client_of, change, now
):
    reference = blocks.standard_certificates.get()
    save_standard_certificate(technician, reference, [ROWS[0], ROWS[1] | {"value": "30.1"}, ROWS[2]])
    changed = [*ROWS[:2], ROWS[2] | change]
    with pytest.raises(ReasonNeeded):
        save_standard_certificate(technician, reference, changed, note="A note is no reason.")
    save_standard_certificate(technician, reference, changed, "Miscopied.")

    (correction,) = corrections_of(on_a_sum)
    assert (correction.line, now in correction.now, "50.0002 mm" in correction.was) == ("50 mm", True, True)
    assert [edit.reason for edit in correction.edits] == ["Miscopied."]
    assert "at 50 mm" in client_of(technician).get(on_a_sum.get_absolute_url()).text
    save_standard_certificate(technician, reference, ROWS, "It was right.")
    assert corrections_of(on_a_sum) == []
