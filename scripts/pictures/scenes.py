"""What each picture shows. Records are found by their sample serial numbers, and pages by their routes."""

from collections.abc import Callable

from django.urls import reverse
from playwright.sync_api import FilePayload

from calculations.calibration import read_calibration_file
from calculations.examples import starter
from calculations.examples.procedures import get_starter, starter_procedure
from scripts.pictures.camera import Camera
from uncertainty_app.accounts.models import User
from uncertainty_app.accounts.workflow import set_up_token
from uncertainty_app.budgets.models import Revision
from uncertainty_app.budgets.workflow import create_budget
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.certificates.examples import example_pdf
from uncertainty_app.certificates.models import Certificate
from uncertainty_app.jobs.models import Job
from uncertainty_app.procedures.models import ProcedureRevision
from uncertainty_app.procedures.starters import copy_starter
from uncertainty_app.registry.models import Instrument

Scene = Callable[[Camera], None]

BALANCE, CALLIPER, NEW_CALLIPER = "B-4471", "C-77031", "C-77208"
MICROMETER, PRESSURE_GAUGE, THERMOMETER = "M-20417", "P-1096", "T-5512"

STARTERS = ("calliper", "micrometer", "multimeter", "pipette", "pressure-c", "pt100", "thermometer", "torque", "weight")

READINGS_FILE = """No.;Length [mm]
1;20,001
2;20,002
3;20,001
4;20,000
5;20,001
Mean;20,001
Standard deviation;0,0007
"""
BUDGET_TABLE = """Source\tValue\tUnit\tDistribution\tDivisor\tSensitivity
Reference weight\t0.045\tmg\tnormal\t2\t1
Drift of the reference\t0.015\tmg\trectangular\t√3\t1
Repeatability\t0.012\tmg\tnormal\t1\t1
Air buoyancy\t0.010\tmg\trectangular\t√3\t1
"""
FITTED_BUDGET = {
    "title": "Force from a load cell",
    "model": "F = cal_inverse(S)",
    "unit": "kN",
    "inputs": [{"symbol": "S", "unit": "mV/V", "value": "1.5", "distribution": "rectangular", "half_width": "0.0001"}],
    "fits": [
        {
            "name": "cal",
            "coefficients": ["a", "b"],
            "x_unit": "kN",
            "y_unit": "mV/V",
            "x": [10, 20, 30, 40, 50, 60],
            "y": ["0.4012", "0.7995", "1.2021", "1.5988", "2.0016", "2.3992"],
        }
    ],
}


def _technician() -> User:
    return User.objects.get(username="sample-technician")


def _instrument(serial_number: str) -> int:
    return Instrument.objects.get(serial_number=serial_number).pk


def _calibration(serial_number: str) -> Calibration:
    return Calibration.objects.filter(instrument__serial_number=serial_number).latest("pk")


def _certificate(serial_number: str) -> Certificate:
    return Certificate.objects.filter(calibration__instrument__serial_number=serial_number).latest("pk")


def _procedure(title: str) -> int:
    return ProcedureRevision.objects.filter(title__icontains=title).earliest("pk").pk


def _page(
    route: str,
    record: Callable[[], object] | None = None,
    *,
    role: str | None = "technician",
    width: int = 960,
    part: str = "main",
    height: int = 620,
) -> Scene:
    """A page just as it opens. `record` gives the argument of its route."""

    def scene(camera: Camera) -> None:
        arguments = [record()] if record else []
        camera.open(route, *arguments, role=role, width=width)
        camera.take(part, height)

    return scene


def _certificate_page(number: int) -> Scene:
    def scene(camera: Camera) -> None:
        camera.take_pdf(camera.download(reverse("certificates:pdf", args=[_certificate(BALANCE).pk])), number)

    return scene


def _starter_results(name: str) -> Scene:
    """The second page of the certificate that the starter's own example gives."""

    def scene(camera: Camera) -> None:
        file = read_calibration_file(get_starter(name).example, starter_procedure)
        camera.take_pdf(example_pdf(file, file.evaluate(), "en"), page=2, dpi=100)

    return scene


def _new_calibration(camera: Camera) -> None:
    camera.open("calibrations:new", query=f"?instrument={_instrument(NEW_CALLIPER)}")
    camera.take(height=410)


def _point(camera: Camera) -> None:
    calibration = _calibration(MICROMETER)
    camera.open("calibrations:point", calibration.pk, calibration.points.get().key)
    camera.take(height=700)


def _backups(camera: Camera) -> None:
    camera.open("backups:overview", role="administrator")
    for _ in range(60):  # the server makes its daily backup as it starts
        if camera.page.get_by_role("link", name="Download").count():
            break
        camera.page.wait_for_timeout(1000)
        camera.page.reload()
    camera.take()


def _budget_import(camera: Camera) -> None:
    camera.open("imports:budget")
    camera.page.get_by_label("Or paste the cells").fill(BUDGET_TABLE)
    camera.page.keyboard.press("Tab")
    camera.page.get_by_text("How the columns were understood").wait_for()
    camera.take("#preview", 760)


def _open_budget_editor(camera: Camera, width: int) -> None:
    budget = create_budget(_technician(), starter("micrometer").budget, "Length")
    camera.open("budgets:edit", budget.pk, width=width)


def _budget_editor(camera: Camera) -> None:
    _open_budget_editor(camera, 1100)
    camera.take(height=715)


def _readings(camera: Camera) -> None:
    _open_budget_editor(camera, 960)
    with camera.page.expect_file_chooser() as chooser:
        camera.press("From a file")
    chooser.value.set_files({"name": "readings.csv", "mimeType": "text/csv", "buffer": READINGS_FILE.encode()})
    camera.page.get_by_text("rows left out").wait_for()
    camera.take("dialog[open]")


def _fit(camera: Camera) -> None:
    camera.open("budgets:edit", create_budget(_technician(), FITTED_BUDGET).pk, width=1100)
    camera.take("#fitted", 800)


def _designer(camera: Camera) -> None:
    camera.open("procedures:design", copy_starter(_technician(), "thermometer").pk, width=1280)
    camera.press("Errors of indication")
    camera.page.get_by_text("Columns, in working order").wait_for()
    camera.take(height=675)


def _batch(camera: Camera) -> None:
    camera.open("calibrations:list", role="reviewer", width=1200)
    for serial_number in (PRESSURE_GAUGE, THERMOMETER):
        camera.page.get_by_role("row").filter(has_text=serial_number).get_by_role("checkbox").first.check()
    camera.take(height=1000)


def _labels(camera: Camera) -> None:
    certificates = [_certificate(serial_number).pk for serial_number in (BALANCE, MICROMETER, CALLIPER)]
    query = {"id": certificates, "format": "avery-l6011", "first_position": 1}
    camera.take_pdf(camera.download(reverse("labels:pdf", query=query)), dpi=150)


def _attachments(camera: Camera) -> None:
    camera.open("calibrations:detail", _calibration(PRESSURE_GAUGE).pk)
    file: FilePayload = {"name": "rising series.csv", "mimeType": "text/csv", "buffer": b"0.000;2.503;5.006"}
    camera.page.get_by_label("Attach files").set_input_files(file)
    camera.page.get_by_role("link", name=file["name"]).first.wait_for()
    camera.take("#attachments")


def _customer_mail(camera: Camera) -> None:
    camera.open("registry:customer_edit", Instrument.objects.get(serial_number=BALANCE).customer_id)
    camera.page.locator("details:not([open]) > summary", has_text="Mail and reminders").click()
    camera.page.get_by_label("Send mail to").fill("quality@dairy.example")
    camera.page.get_by_label("Wants reminders").check()
    camera.take(".panel:has(details)", 1000)


def _gauge_blocks() -> int:
    return Instrument.objects.get(asset_number="GB").pk


def _micrometer_budget() -> int:
    return Revision.objects.filter(title__icontains="micrometer").earliest("pk").pk


SCENES: dict[str, Scene] = {
    "home": _page("home:home", role="reviewer", width=1280, part="body", height=720),
    "set-up": _page("home:set_up", set_up_token, role=None, height=800),
    "starter-library": _page("procedures:library"),
    "instrument": _page("registry:instrument", lambda: _instrument(CALLIPER), height=700),
    "standard-certificate": _page("registry:standard_certificate_new", _gauge_blocks, height=860),
    "new-calibration": _new_calibration,
    "grid": _page("calibrations:edit", lambda: _calibration(PRESSURE_GAUGE).pk, width=1200, height=900),
    "calibration": _page(
        "calibrations:detail",
        lambda: _calibration(BALANCE).pk,
        width=1100,
        part=".panel:has-text('Errors of indication')",
    ),
    "point": _point,
    "issue": _page("certificates:issue", lambda: _calibration(THERMOMETER).pk, role="reviewer", width=1240, height=820),
    "certificate": _certificate_page(1),
    "certificate-results": _certificate_page(2),
    "certificate-record": _page("certificates:detail", lambda: _certificate(BALANCE).pk, role="reviewer", height=300),
    "certificate-check": _page("certificates:verify", lambda: _certificate(BALANCE).token, role=None),
    "recompute": _page("certificates:recompute", lambda: _certificate(BALANCE).pk),
    "capabilities": _page("registry:capabilities", role="administrator"),
    "procedure": _page("procedures:revision", lambda: _procedure("balance")),
    "procedure-review": _page("procedures:revision", lambda: _procedure("pipette"), role="reviewer", width=1200),
    "budget": _page("budgets:revision", _micrometer_budget, width=1100, height=850),
    "budget-import": _budget_import,
    "users": _page("accounts:users", role="administrator"),
    "backups": _backups,
    "integrity": _page("certificates:integrity", role="administrator"),
    "seal": _page("certificates:seal", role="administrator"),
    "tokens": _page("api:tokens"),
    "job": _page("jobs:detail", lambda: Job.objects.latest("pk").pk, width=1100, height=760),
    "batch": _batch,
    "labels": _labels,
    "customer-mail": _customer_mail,
    "mail-settings": _page("mail:settings", role="administrator", part="form.panel", height=530),
    # These add records, so they come after the pages that would list them.
    "budget-editor": _budget_editor,
    "readings": _readings,
    "fit": _fit,
    "designer": _designer,
    "attachments": _attachments,
    **{f"starter-{name}": _starter_results(name) for name in STARTERS},
}
