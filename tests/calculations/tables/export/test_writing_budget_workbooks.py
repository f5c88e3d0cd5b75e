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
from tests.support.models import IMPEDANCE, PIPETTE, POWER, THERMOMETER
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

# The GUM's curve at 30 °C again, from coefficients whose contributions cancel to eight digits.
FAR_FROM_ITS_ORIGIN = THERMOMETER | {
    "model": "b = y1 + y2*(t + 1e9 [°C])",
    "fits": [THERMOMETER["fits"][0] | {"origin": -1e9}],
}


def cells(data, sheet):
    return CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name(sheet).to_python()


def totals(data, sheet="Budget"):
    rows = cells(data, sheet)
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
    rows = cells(data, "Readings")
    assert rows == [["f less 10000000.0000000011"], [0], [3e-10]]


def test_users_text_is_not_a_formula():
    sheet = zipfile.ZipFile(io.BytesIO(write_budget_workbook(MICROMETER))).read("xl/worksheets/sheet1.xml")
    assert b"<f>D7/G7</f>" in sheet
    assert not re.search(rb"<f>(1\+1|Micrometer)", sheet)


ONE_RESULT = [starter for starter in starters() if len(starter.budget.get("results", ())) < 2]


@pytest.mark.parametrize("starter", ONE_RESULT, ids=lambda starter: starter.id)
def test_an_exported_workbook_imports_back_with_the_same_uncertainty(starter):
    table = read_budget(write_budget_workbook(starter.budget))
    before, after = (evaluate(budget, methods=["gum"]) for budget in (starter.budget, table.budget))
    assert (after.u, after.dof or 0) == pytest.approx((before.u, before.dof or 0), rel=1e-9)
    assert after.estimate == pytest.approx(before.estimate, abs=1e-4 * before.u)


@pytest.mark.parametrize(
    ("document", "sheet"), [(IMPEDANCE, "Budget 2 X"), (PIPETTE, None), (THERMOMETER, None), (POWER, "Budget 1 P")]
)
def test_importing_a_table_that_is_only_a_part_of_its_budget_gives_a_warning(document, sheet):
    table = read_budget(write_budget_workbook(document), sheet=sheet)
    assert "import the budget's JSON file" in table.warnings[0].message


def test_a_description_of_an_intermediate_result_stays_text():
    assert "=Volume per gram" in [row[4] for row in cells(write_budget_workbook(PIPETTE), "Equations")]


@pytest.fixture(scope="module")
def recalculated(tmp_path_factory):
    """Each workbook without its stored values and with some numbers changed, after one start of LibreOffice."""
    folder = tmp_path_factory.mktemp("workbooks")
    books = {
        "micrometer": (MICROMETER, {"0.2400024": "3", "20.002": "20.003"}),
        "power": (POWER, {"0.004": "0.04", "0.99": "0.9", "0.0002": "0.0005"}),
        "impedance": (IMPEDANCE, {}),
        "thermometer": (THERMOMETER, {}),
        "far": (FAR_FROM_ITS_ORIGIN, {}),
    }
    for name, (document, changes) in books.items():

        def change(part, changes=changes):
            part = re.sub(rb"(?<=</f>)<v>[^<]*</v>", b"", part)
            for old, new in changes.items():
                part = part.replace(f"<v>{old}</v>".encode(), f"<v>{new}</v>".encode())
            return part

        (folder / f"{name}.xlsx").write_bytes(edited(write_budget_workbook(document), change))
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [find_program("soffice"), profile, "--headless", "--convert-to", "ods", *(f"{n}.xlsx" for n in books)]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=300)
    return {name: (folder / f"{name}.ods").read_bytes() for name in books}


@pytest.mark.xdist_group("libreoffice")
def test_libreoffice_follows_a_resolution_a_data_sheet_and_a_confidence_into_every_result(recalculated):
    changed = deepcopy(POWER)
    changed["inputs"][1]["specification"]["percent_of_reading"] = 0.05
    changed["inputs"][2]["resolution"], changed["inputs"][3]["confidence"] = 0.04, 0.9
    results = evaluate(changed, methods=["pn"]).results
    for symbol, sheet in (("P", "Budget 1 P"), ("R", "Budget 2 R")):
        found = totals(recalculated["power"], sheet)
        assert found["Result"] == pytest.approx(results[symbol].estimate)
        assert found["Expanded uncertainty by P*N"] == pytest.approx(results[symbol].methods["pn"].U, rel=1e-9)
    assert cells(recalculated["power"], "Results")[3][5] == pytest.approx(results["P"].correlations["R"], rel=1e-9)


@pytest.mark.xdist_group("libreoffice")
def test_libreoffice_finds_the_gums_correlated_results(recalculated):
    resistance, reactance, _ = cells(recalculated["impedance"], "Results")[3:]
    assert resistance[1:3] + resistance[4:] == pytest.approx([127.732, 0.071, 1, -0.588, -0.485], abs=5e-4)
    assert reactance[4:] == pytest.approx([-0.588, 1, 0.993], abs=5e-4)


@pytest.mark.parametrize("name", ["thermometer", "far"])
@pytest.mark.xdist_group("libreoffice")
def test_libreoffice_finds_the_gums_value_from_a_fit_however_it_is_conditioned(recalculated, name):
    found = totals(recalculated[name])
    assert (found["Result"], found["Combined standard uncertainty"]) == pytest.approx((-0.1494, 0.0041), abs=5e-5)


@pytest.mark.xdist_group("libreoffice")
def test_libreoffice_recalculates_the_result_after_a_reading_and_a_limit_are_changed(recalculated):
    found = totals(recalculated["micrometer"])
    changed = deepcopy(MICROMETER)
    changed["inputs"][0]["readings"][1], changed["inputs"][3]["half_width"] = 20.003, 3
    result = evaluate(changed, methods=["pn"])
    assert found["Result"] == pytest.approx(1.0)
    assert found["Ratio r"] == pytest.approx(result.methods["pn"].r, rel=1e-9)
    assert found["Expanded uncertainty by P*N"] == pytest.approx(result.methods["pn"].U, rel=1e-9)
