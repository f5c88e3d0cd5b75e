from decimal import Decimal

import pytest

from calculations.calibration import example_of
from calculations.calibration.tolerances import read_tolerance
from calculations.calibration.warnings import about_typed_tolerance
from calculations.examples import COMPARISON_IDS, starter
from tests.support.calibrations import micrometer_point
from tests.support.registry import make_standard
from uncertainty_app.calibrations import workflow
from uncertainty_app.calibrations.point_result import PointResult
from uncertainty_app.calibrations.results import results_of
from uncertainty_app.calibrations.tables import BudgetTable
from uncertainty_app.certificates.recompute.late_warnings import frozen_far_from_nominal

pytestmark = pytest.mark.one_database

RATIOS_AND_DIFFERENCES = {"r", "δl", "δm"}
WITH_NEGATIVE_VALUES = {"multimeter", "thermometer", "torque-wrench"}


def far_cells(draft):
    results = results_of(draft)
    assert {result.status for result in results} <= {"ready", "waiting"}, [result.obstacle for result in results]
    return [[one.cell for one in result.warnings if one.code == "far_from_nominal"] for result in results]


def codes(draft):
    return [(warning.code, warning.cell) for result in results_of(draft) for warning in result.warnings]


@pytest.fixture
def thermometer(technician, draft_of):
    certified = [(at, str(Decimal(at) + Decimal("0.006")), "°C", "0.01", "2") for at in ("0", "37.5", "50", "100")]
    make_standard(technician, certified, "PRT-1")

    def draft(nominal, indicated, reference, standard="PRT-1"):
        readings = {"t_X": [indicated, f"{indicated}1"], "t_R": [reference, f"{reference}1"]}
        row = {"nominal": nominal, "readings": readings, "standards": {"t_S": standard}}
        return draft_of(starter("thermometer").budget, row)

    return draft


@pytest.mark.parametrize(
    ("cells", "far"),
    [
        (("37", "37.08", "37.01", "PRT-1 @ 50 °C"), ["standards.t_S"]),
        (("37", "37.08", "37.01", "PRT-1 @ 37.5"), ["standards.t_S"]),
        (("50", "122.1", "50.01"), ["readings.t_X.0"]),
        (("323.15 K", "37.08", "50.01"), ["readings.t_X.0"]),
        (("0", "50.08", "50.01"), ["readings.t_X.0", "readings.t_R.0"]),
        (("0", "-0.9", "0.01"), []),
        (("50", "52.4", "50.9"), []),
        (("212 °F", "100.1", "100.0"), []),
    ],
)
def test_the_thermometer(thermometer, cells, far):
    assert far_cells(thermometer(*cells)) == [far]


def test_a_submitted_point_can_be_checked_from_what_it_froze(technician, thermometer):
    calibration = workflow.submit(technician, thermometer("37", "37.08", "37.01", "PRT-1 @ 50 °C"))
    columns = BudgetTable(calibration.budget_uses.get().revision)
    (warning,) = frozen_far_from_nominal(results_of(calibration)[0], columns)
    assert "50.006 °C, is far from the nominal value 37 °C" in warning.message


def test_a_missing_value_is_not_answered_with_another_nominal(thermometer):
    (result,) = results_of(thermometer("37", "37.08", "37.01"))
    assert "0 °C; 37.5 °C; 50 °C; 100 °C" in result.obstacle
    assert "@" not in result.obstacle


@pytest.mark.parametrize("name", COMPARISON_IDS)
def test_every_starter_passes_correct_work_and_catches_slips(technician, draft_of, name):
    document = starter(name).budget
    draft = draft_of(document)
    columns, inputs = BudgetTable(draft.budget_uses.get().revision), {one["symbol"]: one for one in document["inputs"]}
    nominal = example_of(columns.document).nominal
    examples = {name: inputs[name].get("readings") or [inputs[name]["value"]] for name in columns.group("readings")}
    absolute = [symbol for symbol in examples if symbol not in RATIOS_AND_DIFFERENCES]
    units = {symbol: entry.get("unit", "") for symbol, entry in inputs.items()}

    def moved(symbol, value, share):
        """The example's value at that share of its nominal, with the example's error."""
        if symbol in RATIOS_AND_DIFFERENCES:
            return value
        return str(Decimal(value) + (Decimal(share) - 1) * Decimal(str(nominal.to(units[symbol]))))

    def row(share, slip="1", certified_share=None):
        at = f"{nominal.value * Decimal(share)} {nominal.unit}"
        readings = {symbol: [moved(symbol, one, share) for one in values] for symbol, values in examples.items()}
        for symbol in absolute[:1]:
            readings[symbol][-1] = str(Decimal(readings[symbol][-1]) * Decimal(slip))
        standards = {}
        for symbol in columns.group("standards"):
            value = moved(symbol, inputs[symbol]["value"], certified_share or share)
            standards[symbol] = make_standard(technician, [(at, value, units[symbol], "1e-5", "2")]).serial_number
        parameters = {symbol: document["parameters"][symbol] for symbol in columns.group("parameters")}
        return {"nominal": at, "parameters": parameters, "readings": readings, "standards": standards}

    other = "-0.5" if name in WITH_NEGATIVE_VALUES else "0.5"
    correct = [row(share) for share in ("1", "0", "0.01", other, "3")]
    slips = [row("1", slip) for slip in ("10", "0.001", "-1", "0.8")]
    found = far_cells(workflow.save_points(technician, draft, [*correct, *slips, row("1", certified_share="0.5")]))

    slipped = [f"readings.{symbol}.{len(examples[symbol]) - 1}" for symbol in absolute[:1]]
    assert found == [[]] * 5 + [slipped] * 4 + [[f"standards.{symbol}" for symbol in columns.group("standards")]]


def test_a_bridge_may_compare_with_a_standard_of_another_decade(technician, draft_of):
    make_standard(technician, [("10 kΩ", "10000.053", "Ω", "0.005", "2")], "R-1")
    ratios = [["0.1000010", "0.1000011"], ["1.000010", "1.000011"]]
    rows = [{"nominal": "1", "readings": {"r": r}, "standards": {"R_S": "R-1 @ 10"}} for r in ratios]
    assert far_cells(draft_of(starter("resistor").budget, *rows)) == [[], ["standards.R_S"]]


def value(symbol, example, unit="°C"):
    entry = {"symbol": symbol, "unit": unit, "value": example, "source": "point"}
    return entry | {"distribution": "normal", "standard_uncertainty": "0.01"}


@pytest.mark.parametrize(
    ("model", "inputs", "parameters", "typed", "far"),
    [
        ("y = a - b", [value("a", "20.1"), value("b", "20")], {}, ("10.01", "100"), ["readings.a.0"]),
        ("y = a + b", [value("a", "20.1"), value("b", "0.05")], {}, ("100.1", "0.07"), []),
        ("y = a + b", [value("a", "0.3"), value("b", "0.05")], {}, ("0.4", "0.07"), []),
        ("y = a - nominal + b/1000", [value("a", "20.1"), value("b", "21")], {"nominal": "20 °C"}, ("100", "22"), []),
        ("y = a + b", [value("a", "0.02"), value("b", "0")], {"nominal": "0 °C"}, ("0.3", "0.1"), []),
    ],
    ids=["no nominal parameter", "a correction", "differences alone", "the room", "an example at zero"],
)
def test_only_inputs_that_lie_at_the_nominal_are_checked(draft_of, model, inputs, parameters, typed, far):
    row = {"nominal": "100", "readings": {"a": [typed[0]], "b": [typed[1]]}}
    assert far_cells(draft_of({"model": model, "unit": "°C", "parameters": parameters, "inputs": inputs}, row)) == [far]


def test_a_tolerance_in_the_wrong_unit(technician, draft, standard):
    assert codes(draft) == []
    draft = workflow.save_points(technician, draft, [micrometer_point(standard, tolerance="0.05")])
    assert codes(draft) == [("tolerance_too_small", "tolerance")]


@pytest.mark.parametrize(
    ("unit", "tolerance", "expected"),
    [
        ("%RH", "2 %", ["ambiguous_unit"]),
        ("%RH", "2 %RH", []),
        ("%RH", "1 % RH + 2 % of reading", []),
        ("dBm", "2 %", ["levels"]),
        ("dBm", "0.5 dB", []),
    ],
)
def test_a_percentage_that_may_mean_something_else(unit, tolerance, expected):
    place = unit, Decimal(50), unit, {}
    assert read_tolerance(tolerance, *place).span > 0
    assert [warning.code for warning in about_typed_tolerance(tolerance, *place)] == expected


def test_a_factor_of_three_is_not_expected_to_agree_with_95_percent(draft_of):
    document = {"model": "y = a", "unit": "V", "method": "fixed_k", "k": 3, "inputs": [value("a", "10", "V")]}
    assert codes(draft_of(document, {"nominal": "10", "readings": {"a": ["10.01"]}})) == []


def test_a_formula_that_converts_twice():
    place = "µm", Decimal(20), "mm", {"step": "0.001 mm"}
    assert [warning.code for warning in about_typed_tolerance("= step*1000", *place)] == ["plain_number"]
    assert about_typed_tolerance("= 2*step", *place) == []


def test_a_comma_that_may_group_thousands_is_refused_among_decimal_points(technician, draft, standard):
    row = micrometer_point(standard, readings={"l": ["999.8", "", "1,000", "1000.1"]})
    (result,) = results_of(workflow.save_points(technician, draft, [row]))
    assert list(result.errors) == ["readings.l.2"]
    assert "may mean “1000” or “1.000”" in result.obstacle


def test_a_formula_that_shrinks_at_a_negative_nominal(draft_of):
    document = {
        "model": "y = a - nominal",
        "unit": "V",
        "parameters": {"nominal": "1 V"},
        "inputs": [value("a", "1", "V")],
    }
    row = {"nominal": "-1", "readings": {"a": ["-1.01"]}, "tolerance": "= 0.1 [V] + 0.01*nominal"}
    assert codes(draft_of(document, row)) == [("tolerance_shrinks", "tolerance")]


@pytest.mark.parametrize(("example", "expected"), [("100", [("nonlinear", "")]), ("0.02", [])])
def test_an_engine_warning_reaches_the_point_unless_the_example_had_it(draft_of, example, expected):
    document = {
        "model": "y = a^3",
        "method": "gum",
        "parameters": {"nominal": "1 V"},
        "inputs": [value("a", example, "")],
    }
    assert codes(draft_of(document, {"nominal": "1", "readings": {"a": ["0.03"]}})) == expected


def test_warnings_are_stored_and_the_plain_messages_of_the_first_release_still_open(technician, draft, standard):
    (result,) = results_of(workflow.save_points(technician, draft, [micrometer_point(standard, tolerance="0.05")]))
    stated = result.stored()
    assert PointResult.restored(stated).warnings == result.warnings != ()
    del stated["warnings"]
    (warning,) = PointResult.restored(stated | {"cautions": ["Look again."]}).warnings
    assert (warning.code, warning.message) == ("uncoded", "Look again.")
