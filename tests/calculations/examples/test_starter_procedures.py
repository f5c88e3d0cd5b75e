"""The starter procedures as documents, and with the slips that people make. `plateau validate` runs their examples."""

import re
from pathlib import Path

import pytest

from calculations.calibration import calibration_json, first_error, read_calibration_file, read_procedure
from calculations.engine import evaluate
from calculations.examples.procedures import STARTER_NAMES, get_starter, starter_procedure, worked_examples

DOCS = Path(__file__).parents[3] / "docs" / "technician/starters"
every_starter = pytest.mark.parametrize("name", STARTER_NAMES)


def evaluated(file):
    return read_calibration_file(file, starter_procedure).evaluate()


def changed(name, path, text):
    file = part = get_starter(name).example
    *keys, last = path.split(".")
    for key in keys:
        part = part[int(key) if key.isdigit() else key]
    part[last] = text
    return file


def all_words(part):
    if isinstance(part, dict) and "en" in part:
        yield part
    elif isinstance(part, dict | list):
        for item in part.values() if isinstance(part, dict) else part:
            yield from all_words(item)


def test_an_unknown_name_is_refused_and_a_starter_is_a_fresh_copy():
    for name in ("parts", "../cases/starters", ""):
        with pytest.raises(KeyError):
            get_starter(name)
    starter_procedure("balance")["tables"][0]["rows"].clear()
    assert starter_procedure("balance")["tables"][0]["rows"]


@every_starter
def test_it_has_words_in_both_languages_and_claims_no_conformity(name):
    document = starter_procedure(name)
    procedure = read_procedure(document)
    columns = [*procedure.constants, *(column for table in procedure.tables for column in table.columns)]
    assert all(column.heading for column in columns)
    assert all(table.title for table in procedure.tables)
    assert procedure.printing.method
    assert procedure.printing.error_sign
    for words in all_words(document):
        assert words["pl"], words
        assert not re.search(r"conforms? to|\w_\w", words["en"]), words


@every_starter
def test_its_budgets_are_described_and_pass_their_monte_carlo_check(name):
    for budget in starter_procedure(name)["budgets"].values():
        assert all(entry["description"] for entry in budget["inputs"])
        for result in evaluate(budget).results.values():
            assert not result.warnings
            assert result.methods["monte_carlo"].applies


@every_starter
def test_its_page_lists_the_rules_to_check(name):
    page = "pressure" if name.startswith("pressure") else name
    text = " ".join((DOCS / f"{page}.md").read_text(encoding="utf-8").split())
    assert [rule for rule in get_starter(name).to_check if rule not in text] == []


@every_starter
def test_with_nothing_typed_it_is_incomplete_and_has_no_error_or_warning(name):
    results = evaluated({"procedure": name})
    assert results.missing
    assert (results.errors, results.warnings) == ([], [])


@pytest.mark.parametrize("case", worked_examples(), ids=lambda case: case["id"])
def test_a_correct_job_has_no_warning(case):
    results = evaluated(case["calibration"])
    assert results.is_complete
    assert results.warnings == []


def test_the_pipette_gives_its_worked_u_under_the_examples_own_rule():
    file = get_starter("pipette").example
    file["procedure"] = starter_procedure("pipette")
    # The worked example rounds these two to standard uncertainties of 0.029 µL and 0.058 µL.
    file["constants"] |= {"setting_step": "0.10046 µL", "reproducibility": "0.10046 %"}
    file["procedure"]["budgets"]["error"] |= {"method": "gum", "coverage_probability": "95.45 %"}
    figure = calibration_json(evaluated(file))["tables"]["volumes"][0]["systematic"]
    assert figure["U"] == pytest.approx(0.145880, abs=2e-6)


@pytest.mark.parametrize(
    ("name", "path", "text", "field"),
    [
        ("balance", "constants.d", "10 g", "constants.d"),
        ("balance", "constants.room_range", "", "constants.room_range"),
        ("balance", "tables.errors.2.standard", "", "tables.errors.2.standard"),
        ("pressure-c", "constants.height", "300", "constants.density"),
        ("pressure-c", "tables.points.0.nominal", "1 bar", "tables.points.0.x1"),
        ("pressure-c", "tables.points.1.reference2", "2.501", "tables.points.0.x2"),
        ("pressure-a", "tables.points.3.M4", "", "tables.points.3.M4"),
        ("pipette", "constants.pressure", "99.8", "constants.pressure"),
        ("thermometer", "constants.ice_after", "", "constants.ice_after"),
        ("thermometer", "tables.points.0.indicated", ["100.1"] * 5, "tables.points.0.indicated.5"),
        ("multimeter", "tables.dc_voltage.0.resolution", "10", "tables.dc_voltage.0.resolution"),
        ("multimeter", "tables.dc_voltage.0.readings", ["10 A"], "tables.dc_voltage.0.readings.0"),
        ("pt100", "tables.use.0.nominal", "300 °C", "tables.use.0.nominal"),
        ("torque", "tables.interface", [{"series": "0°", "readings": ["20.3"] * 10}], "constants.b_int"),
        ("weight", "constants.density", "7.9", "constants.density"),
        ("weight", "constants.pressure", "", "constants.pressure"),
        ("weight", "tables.weights.0.nominal", "500 g", "tables.weights.0.standard"),
    ],
)
def test_a_slip_is_refused_at_its_cell(name, path, text, field):
    assert first_error(evaluated(changed(name, path, text))).field == field


@pytest.mark.parametrize(
    ("name", "path", "text", "code"),
    [
        ("balance", "tables.errors.4.standard", "W @ 200 g", "far_from_nominal"),
        ("balance", "constants.temperature_coefficient", "", "condition"),
        ("balance", "constants.requirement", "0.001 %", "condition"),
        ("pressure-c", "tables.points.2.M2", "7.509", "far_from_nominal"),
        ("pipette", "tables.volumes.0.masses", ["0.0995"] * 10, "far_from_nominal"),
        ("pipette", "tables.volumes.0.random_limit", "", "condition"),
        ("pipette", "constants.humidity", "0.55", "condition"),
        ("calliper", "tables.outside.1.standard", "GB @ 50 mm + 30 mm", "far_from_nominal"),
        ("multimeter", "tables.dc_voltage.0.readings", ["-10.0001"], "far_from_nominal"),
        ("torque", "tables.points.0.readings", ["20.3"] * 3, "few_readings"),
        ("weight", "tables.weights.0.B1", ["1.3"] * 5, "condition"),
    ],
)
def test_a_likely_slip_gets_a_warning(name, path, text, code):
    assert code in [warning.code for warning in evaluated(changed(name, path, text)).warnings]


@pytest.mark.parametrize(
    ("name", "path", "text"),
    [
        ("micrometer", "constants.flatness_limit", "0.2 µm"),
        ("torque", "tables.points.0.readings", ["20.1", "20.2", "20.9", "20.1", "20.0"]),
        ("weight", "tables.weights.0.mpe", "2 mg"),  # the deviation is within it, but not with its U
    ],
)
def test_each_limit_can_fail_the_calibration(name, path, text):
    assert evaluated(changed(name, path, text)).outcome == "fail"


def test_a_wrong_reading_is_not_blamed_on_a_standard_that_is_at_the_nominal():
    warnings = evaluated(changed("multimeter", "tables.dc_voltage.0.readings", ["-10.0001"])).warnings
    assert {warning.address.column for warning in warnings} == {"readings", "E"}


@pytest.mark.parametrize(
    ("constants", "row", "pascals"),
    [
        ({"phase": "liquid", "density": "860"}, 0, 0),
        ({"phase": "liquid", "density": "860"}, 4, (860 - 1.2) * 9.81 * 0.5),
        ({"phase": "liquid", "density": "860", "mode": "gauge_without_zero"}, 0, (860 - 1.2) * 9.81 * 0.5),
        ({"phase": "gas", "density": "1.15"}, 4, (1.15 * 11.01325 / 1.01325 - 1.2) * 9.81 * 0.5),
        ({"phase": "gas", "density": "1.15", "mode": "absolute"}, 4, 1.15 * 10 / 1.01325 * 9.81 * 0.5),
    ],
)
def test_a_gauge_above_the_standard_gets_less_pressure_by_the_head(constants, row, pascals):
    file = get_starter("pressure-c").example
    file["constants"] |= constants
    level = calibration_json(evaluated(file))["tables"]["points"][row]
    file["constants"]["height"] = "0.5 m"
    raised = calibration_json(evaluated(file))["tables"]["points"][row]

    assert level["p"]["value"] - raised["p"]["value"] == pytest.approx(pascals / 1e5, abs=1e-12)
    for error in ("E", "E_up", "E_down"):
        assert raised[error]["value"] - level[error]["value"] == pytest.approx(pascals / 1e5, abs=1e-12)


@pytest.mark.parametrize(
    ("phase", "density", "blamed"),
    [
        ("", "0.86", "phase"),
        ("liquid", "0.86", "density"),
        ("liquid", "860 g/cm³", "density"),
        ("gas", "860", "density"),
        ("gas", "0.0012", "density"),
        ("liquid", "0.86 g/cm³", None),
        ("gas", "0.166", None),
    ],
)
def test_a_density_in_the_wrong_unit_gives_no_head(phase, density, blamed):
    file = get_starter("pressure-c").example
    file["constants"] |= {"height": "0.5 m", "phase": phase, "density": density}
    results = evaluated(file)
    assert {one.address.column for one in (*results.errors, *results.missing)} == {blamed} - {None}


def test_a_balance_that_was_not_adjusted_cannot_quietly_claim_the_smaller_buoyancy():
    file = changed("balance", "constants.buoyancy", "adjusted")
    assert evaluated(file).warnings == []
    file["constants"]["adjustment"] = "none"
    assert [warning.address.column for warning in evaluated(file).warnings] == ["buoyancy"]


def test_a_humidity_may_be_typed_as_a_hygrometer_shows_it():
    results = evaluated(changed("weight", "constants.humidity", "46 %RH"))
    assert float(results.constant("air").value) == pytest.approx(1.137314, abs=1e-6)


def test_a_calculated_zero_is_printed_with_the_digits_of_its_column():
    file = changed("pressure-c", "constants", {"full_scale": "300 psi", "resolution": "0.1"})
    file["tables"]["points"] = [
        {"nominal": nominal, "standard": "P", "M1": shown, "M2": shown}
        for nominal, shown in [(0, "0.0"), (300, "301.5")]
    ]
    results = evaluated(file)
    assert [results.printed(at) for at, _cell in results.in_order() if at.column == "hysteresis"] == [["0.00"]] * 2
