import io
import re
import subprocess
import zipfile
from copy import deepcopy

import pytest
from python_calamine import CalamineWorkbook

from calculations.engine import evaluate
from calculations.examples import starters
from calculations.tables import read_budget
from calculations.tables.export.budget_workbook import write_budget_workbook
from tests.support.services import find_program

MICROMETER = {
    "title": "=Micrometer",
    "model": "e = l + dl - lw - dlt",
    "unit": "µm",
    "inputs": [
        {"symbol": "l", "unit": "mm", "readings": [20.001, 20.002, 20.001, 20.0, 20.001]},
        {"symbol": "dl", "unit": "µm", "distribution": "triangular", "half_width": 1, "description": "=1+1"},
        {
            "symbol": "lw",
            "unit": "mm",
            "value": 20.0002,
            "distribution": "normal",
            "expanded_uncertainty": "0.1 µm",
            "k": 2,
        },
        {"symbol": "dlt", "unit": "µm", "distribution": "rectangular", "half_width": 0.2400024},
    ],
}


def totals(data):
    rows = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name("Budget").to_python()
    return {row[1]: row[2] if row[1] == "Result" else row[9] for row in rows if row[1] and not row[0]}


def edited(data, change):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(stream, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)))
    return stream.getvalue()


def test_the_micrometer_shows_the_papers_figures_to_a_viewer_that_does_not_calculate():
    found = totals(write_budget_workbook(MICROMETER))
    assert found["Ratio r"] == pytest.approx(0.6375, abs=5e-5)
    assert found["Expanded uncertainty by P*N"] == pytest.approx(1.2156, abs=5e-5)
    assert found["Coverage factor"] == pytest.approx(2.26, abs=5e-3)


def test_readings_with_more_digits_than_a_spreadsheet_keeps_are_written_as_differences():
    readings = ["10000000.0000000011", "10000000.0000000014"]
    data = write_budget_workbook({"model": "y = f", "inputs": [{"symbol": "f", "readings": readings}]})
    rows = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name("Readings").to_python()
    assert rows == [["f less 10000000.0000000011"], [0], [3e-10]]


def test_users_text_is_not_a_formula():
    sheet = zipfile.ZipFile(io.BytesIO(write_budget_workbook(MICROMETER))).read("xl/worksheets/sheet1.xml")
    assert b"<f>D7/G7</f>" in sheet
    assert not re.search(rb"<f>(1\+1|Micrometer)", sheet)


@pytest.mark.parametrize("starter", starters(), ids=lambda starter: starter.id)
def test_an_exported_workbook_imports_back_with_the_same_uncertainty(starter):
    table = read_budget(write_budget_workbook(starter.budget))
    before, after = (evaluate(budget, methods=["gum"]) for budget in (starter.budget, table.budget))
    assert (after.u, after.dof or 0) == pytest.approx((before.u, before.dof or 0), rel=1e-9)
    assert after.estimate == pytest.approx(before.estimate, abs=1e-4 * before.u)


def test_libreoffice_recalculates_the_result_after_a_reading_and_a_limit_are_changed(tmp_path):
    def change(part):
        part = re.sub(rb"(?<=</f>)<v>[^<]*</v>", b"", part)
        return part.replace(b"<v>0.2400024</v>", b"<v>3</v>").replace(b"<v>20.002</v>", b"<v>20.003</v>")

    (tmp_path / "budget.xlsx").write_bytes(edited(write_budget_workbook(MICROMETER), change))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [find_program("soffice"), profile, "--headless", "--convert-to", "ods", "budget.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=300)
    found = totals((tmp_path / "budget.ods").read_bytes())

    changed = deepcopy(MICROMETER)
    changed["inputs"][0]["readings"][1], changed["inputs"][3]["half_width"] = 20.003, 3
    result = evaluate(changed, methods=["pn"])
    assert found["Result"] == pytest.approx(1.0)
    assert found["Ratio r"] == pytest.approx(result.methods["pn"].r, rel=1e-9)
    assert found["Expanded uncertainty by P*N"] == pytest.approx(result.methods["pn"].U, rel=1e-9)
