import io
import os
import platform
import subprocess
import sys

import pytest
from pypdf import PdfReader

from calculations.engine.methods import pn
from calculations.examples import validation
from uncertainty_app.cli import main

pytestmark = pytest.mark.one_database

CASES = {case["id"]: case for case in validation.cases()}
CALIBRATIONS = {case["id"]: case for case in validation.calibration_cases()}


@pytest.fixture
def only(monkeypatch):
    monkeypatch.setattr(validation, "calibration_cases", list)
    return lambda *cases: monkeypatch.setattr(validation, "cases", lambda: cases)


def test_every_example_holds_and_no_database_is_made(tmp_path):
    command = [sys.executable, "-c", "import sys, uncertainty_app.cli as cli; sys.exit(cli.main(['validate']))"]
    environment = os.environ | {"PLATEAU_DATA_DIR": str(tmp_path / "data")}
    done = subprocess.run(command, capture_output=True, encoding="utf-8", env=environment, check=False)
    assert done.returncode == 0, done.stdout[-300:] + done.stderr
    assert f"All {len(CASES) + len(CALIBRATIONS)} examples hold" in done.stdout
    assert not (tmp_path / "data").exists()


def test_the_pdf_shows_published_expected_and_computed_figures_and_where_it_was_made(only, tmp_path):
    only(CASES["micrometer"], CALIBRATIONS["starter-balance"])
    assert main(["validate", "--pdf", str(tmp_path / "record.pdf")]) == 0
    pages = PdfReader(io.BytesIO((tmp_path / "record.pdf").read_bytes())).pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    assert "P*N: U 1.216 1.2156038 1.2e-06 1.2156038 holds" in text
    assert "minimum_weight (g) 0.0729 0.072915276 7.3e-08 0.072915276 holds" in text
    assert "other projects' examples" in text
    assert f"Python {platform.python_version()}" in text


def test_a_fault_of_one_part_in_a_hundred_thousand_fails_the_validation(only, monkeypatch, capsys, tmp_path):
    only(CASES["micrometer"], CASES["torque"])
    right = pn.k_pn
    monkeypatch.setattr(pn, "k_pn", lambda r, p: right(r, p) * 1.00001)
    assert main(["validate", "--pdf", str(tmp_path / "record.pdf")]) == 1
    assert "FAILED: a figure is missed in 1 of 2 examples: micrometer" in capsys.readouterr().out
    assert "FAILED" in PdfReader(tmp_path / "record.pdf").pages[0].extract_text()


@pytest.mark.parametrize(
    "case",
    [
        CASES["torque"] | {"refused": ["Nm"]},
        CASES["torque"] | {"warnings": ["nonlinear"]},
        CASES["torque"] | {"expect": {"methods.nothing.U": [1, 1]}},
        CASES["torque"] | {"budget": CASES["negative-u"]["budget"]},
        CASES["negative-u"] | {"refused": ["offset"]},
        CALIBRATIONS["calliper"] | {"expect": {"tables.outside.0.E.value": [0.00993, 1e-8, "µm"]}},
        CALIBRATIONS["calliper"] | {"expect": {"tables.outside.0.E.value": [0.00993, 1e-8, "g"]}},
        CALIBRATIONS["calliper"] | {"calibration": {"procedure": "calliper"}},
    ],
    ids=["accepted", "no warning", "no figure", "refused", "wrong refusal", "prefix", "dimension", "incomplete"],
)
def test_every_kind_of_miss_fails_the_validation(case, only, capsys):
    only(case)
    assert main(["validate"]) == 1
    assert "MISS" in capsys.readouterr().out


def test_a_file_that_cannot_be_written_is_named(only, tmp_path, capsys):
    only(CASES["torque"])
    assert main(["validate", "--pdf", str(tmp_path / "absent" / "record.pdf")]) == 2
    assert "record.pdf could not be written" in capsys.readouterr().err
