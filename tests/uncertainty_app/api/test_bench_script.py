import os
import re
import subprocess
import sys

import pytest
from django.conf import settings

from tests.support.api import Script
from tests.support.budgets import approved_budget
from tests.support.calibrations import micrometer_on_a_standard
from tests.support.certificates import find, issue, ready_laboratory, says, text_of
from tests.support.registry import make_customer, make_standard
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.certificates.workflow import withdraw


@pytest.mark.one_database
def test_the_manuals_script_goes_from_readings_to_the_certificate(live_server, technician, reviewer, tmp_path):
    manual = (settings.PACKAGE_DIR.parent / "docs" / "programmer/api.md").read_text(encoding="utf-8")
    (tmp_path / "bench.py").write_text(re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1], encoding="utf-8")
    ready_laboratory(numbering_pattern="C/{number:3}")
    make_customer(technician)
    make_standard(technician)
    approved_budget(technician, reviewer, micrometer_on_a_standard())
    script = Script(technician)
    environment = os.environ | {"PLATEAU_URL": live_server.url, "PLATEAU_TOKEN": script.token, "no_proxy": "*"}

    def bench(*arguments):
        # -S leaves it the standard library and nothing else.
        command = [sys.executable, "-S", "-X", "utf8", "bench.py", *arguments]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8", timeout=120
        )
        return done.stdout + done.stderr

    at_once, sampled, point, submitted = bench().splitlines()
    calibration = Calibration.objects.get()
    assert at_once == "At once: U = 1.2, k = 2.26"
    assert float(sampled.removeprefix("Monte Carlo: U = ")) == pytest.approx(1.1955, abs=0.01)
    assert point == "20 mm: error 0.8, U = 1.2, k = 2.26, pass"
    assert submitted == f"Submitted as {calibration.pk}"
    assert "no certificate yet" in bench(str(calibration.pk))

    certificate = issue(reviewer, calibration)
    assert bench(str(calibration.pk)) == "Saved C-001.pdf\n"
    text = text_of((tmp_path / "C-001.pdf").read_bytes())
    assert all(says(text, words) for words in ("M-4711", "(0.8 ± 1.2) µm", "k = 2.26"))
    xml = script("GET", f"/calibrations/{calibration.pk}/certificate.xml").content
    assert find(xml, "//dcc:uniqueIdentifier/text()") == ["C/001"]

    withdraw(reviewer, certificate, "Wrong item")
    assert "no longer valid" in bench(str(calibration.pk))
