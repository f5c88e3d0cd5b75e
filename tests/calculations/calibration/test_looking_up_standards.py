from decimal import Decimal as D

import pytest

from calculations.calibration.standards import look_up, read_certificate
from calculations.engine import BudgetError


def lines(names, *rows):
    return [{name: cell for name, cell in zip(names.split(), row, strict=True) if cell} for row in rows]


WEIGHTS = lines(
    "nominal value U k mpe",
    ("20 g", "20.00001 g", "0.024 mg", 2, "0.08 mg"),
    ("20 g*", "19.99997 g", "0.024 mg", 2, "0.08 mg"),
    ("100 g", "99.9999 g", "0.05 mg", 2, "0.16 mg"),
)
TABLE = lines(
    "at correction U k",
    ("100 °C", "56 mK", "0.016 K", 2),
    ("0 °C", "-0.013 K", "0.01 K", 2),
    ("50 °C", "-0.041 K", "0.012 K", 2),
)
RANGES = lines(
    "function up_to frequency_from frequency_to U confidence limits",
    ("DCV", "330 mV", "", "", "20 ppm + 1 µV", "99 %", ""),
    ("DCV", "3.3 V", "", "", "11 ppm + 2 µV", "99 %", ""),
    ("ACV", "3.3 V", "45 Hz", "10 kHz", "", "", "±(0.015 % of output + 0.002 % of range)"),
    ("DCI", "1 A", "", "", "= max(1e-4*nominal, 5 [µA])", "95 %", ""),
)
CURVE = {
    "coefficients": [-0.1712, "0,00218"],
    "origin": "20 °C",
    "from": "20 °C",
    "up_to": "30 °C",
    "U": "8 mK",
    "k": 2,
}
DOCUMENTS = {
    "W": {"values": WEIGHTS, "drift": "0.01 mg"},
    "V": {"values": lines("nominal value U k", ("20 g", "20000.3 mg", "0.3 mg", 3))},
    "PRT": {"corrections": TABLE, "drift": "0.01 K"},
    "CAL": {"specification": RANGES},
    "OHM": {
        "specification": lines("function up_to limits", ("2-wire ohms", "1 Ω", "3 mΩ"), ("4-wire ohms", "1 Ω", "1 mΩ"))
    },
    "H3": {"curve": CURVE},
}
STANDARDS = {name: read_certificate(document) for name, document in DOCUMENTS.items()}
STANDARDS["alias"] = STANDARDS["W"]


def found(cell, at="", **more):
    return look_up(cell, STANDARDS.get, at, **more)


def test_a_sum_adds_everything_linearly():
    load = found("W @ 0,1 kg + 20 + 20* g", "140 g")
    assert (load.nominal, load.value, load.U, load.u) == (140, D("139.99988"), D("98e-6"), D("49e-6"))
    assert (load.mpe, load.drift) == (D("0.00032"), D("0.00003"))
    assert [piece.line for piece in load.pieces] == ["100 g", "20 g", "20 g*"]


def test_a_load_may_mix_two_sets():
    load = found("W @ 20 g + V @ 20 g", "40 g")
    assert (load.value, load.u, load.mpe) == (D("40.00031"), D("0.000112"), None)
    assert [piece.standard for piece in load.pieces] == ["W", "V"]


@pytest.mark.parametrize("cell", ["", "W @", "W", "W @ 0 g"])
def test_an_empty_sum_is_zero(cell):
    load = found(cell, "0 g")
    assert (load.value, load.u, load.mpe, load.drift, load.unit, load.pieces) == (0, 0, 0, 0, "g", ())


@pytest.mark.parametrize(("at", "correction"), [("75 °C", "0.0075"), ("348.15 K", "0.0075"), ("167 °F", "0.0135")])
def test_a_correction_is_interpolated_on_the_scale_of_the_reading(at, correction):
    point = found("PRT", at)
    assert float(point.correction) == pytest.approx(float(correction), abs=1e-15)
    assert float(point.U / point.correction) == pytest.approx(0.016 / 0.0075)


def test_a_point_of_the_table_has_its_own_uncertainty():
    point = found("PRT", "50 °C")
    assert (point.value, point.U, point.drift, point.difference_unit) == (D("49.959"), D("0.012"), D("0.01"), "K")


def test_a_cell_may_name_the_function():
    assert D("0.001") == found("OHM @ 4-wire", "1 Ω", function="resistance").U


def test_a_curve():
    assert found("H3", "303.15 K").correction == D("-0.1494")


@pytest.mark.parametrize(
    ("at", "more", "u"),
    [
        ("0.33 V", {}, 7.6e-6 / 2.58),
        ("-1 V", {"function": "dc_voltage"}, 13e-6 / 2.58),
        ("2 V", {"frequency": "1 kHz"}, 366e-6 / 3**0.5),
        ("-200 mA", {}, 0.01),
    ],
)
def test_the_first_range_that_holds_the_magnitude(at, more, u):
    assert float(found("CAL", at, **more).u) == pytest.approx(u)


@pytest.mark.parametrize(
    ("cell", "at", "more", "code", "words"),
    [
        ("W @ 20 g + 0.02 kg", "40 g", {}, "piece_used_twice", "20 g*"),
        ("W @ 20 g + alias @ 20 g", "40 g", {}, "piece_used_twice", "20 g"),
        ("W @ 50 g", "50 g", {}, "no_such_piece", "50 g"),
        ("W @ 20 g +", "20 g", {}, "syntax", "missing"),
        ("X", "1 g", {}, "unknown_standard", "X"),
        ("PRT", "100.001 °C", {}, "outside_certificate", "100 °C"),
        ("PRT", "50 K", {}, "outside_certificate", "0 °C"),
        ("H3", "19 °C", {}, "outside_certificate", "20 °C"),
        ("CAL", "4 V", {}, "outside_certificate", "3.3 V"),
        ("CAL", "1 V", {"frequency": "20 kHz"}, "outside_certificate", "20 kHz"),
        ("CAL", "1 V", {"function": "AC voltage"}, "frequency_needed", "frequency"),
        ("CAL", "1 A", {"function": "AC current"}, "no_such_function", "AC current"),
        ("OHM", "1 Ω", {"function": "resistance"}, "function_needed", "OHM @ 2-wire"),
        ("CAL", "1 Ω", {}, "dimension_mismatch", "1 Ω"),
    ],
)
def test_what_a_certificate_does_not_give_is_refused(cell, at, more, code, words):
    with pytest.raises(BudgetError) as refused:
        found(cell, at, **more)
    assert refused.value.code == code
    assert words in refused.value.message


@pytest.mark.parametrize(
    ("document", "field"),
    [
        ({"values": [WEIGHTS[0], WEIGHTS[0]]}, "values.1.nominal"),
        ({"values": [WEIGHTS[0] | {"U": "0.02"}]}, "values.0.U"),
        ({"values": [WEIGHTS[0] | {"u": "1 g"}]}, "values.0.u"),
        ({"values": WEIGHTS, "drift": "1 V"}, "drift"),
        ({"corrections": [TABLE[0], TABLE[1] | {"at": "373.15 K"}]}, "corrections.1.at"),
        ({"specification": [RANGES[1], RANGES[0]]}, "specification.1.up_to"),
        ({"specification": [{"up_to": "1 V", "U": "1 mV"}]}, "specification.0.k"),
        ({"curve": CURVE | {"coefficients": ["one"]}}, "curve.coefficients"),
    ],
)
def test_an_error_names_its_field(document, field):
    with pytest.raises(BudgetError) as refused:
        read_certificate(document)
    assert refused.value.field == field


def test_a_standard_is_written_as_it_was_read():
    for standard in STANDARDS.values():
        assert read_certificate(standard.to_dict()) == standard
