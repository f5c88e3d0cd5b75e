"""Resolutions, data sheets and levels of confidence."""

from math import sqrt

import pytest

from calculations.engine import Budget
from tests.calculations.engine.builders import analyse, budget, codes, error_of, normal

PARAMETERS = {"nominal": "-10 V", "span": "20 V", "d": "1 mV", "a": "50 ppm", "n": 10, "p": "99 %", "zero": "0 V"}
SHEET = {"percent_of_reading": 0.005, "reading": "10 V", "percent_of_range": "10 ppm", "range": 20_000}
SHEET |= {"digits": 2, "digit": "0,1", "floor": "±100 µV"}  # 0.5 + 0.2 + 0.2 + 0.1 mV
NAMED = {"percent_of_reading": "a", "reading": "nominal", "percent_of_range": "= a/5", "range": "span"}
NAMED |= {"digits": "= n/5", "digit": "= d/10", "floor": "= d/n"}
NORMAL = {"distribution": "normal", "expanded_uncertainty": 1}
Z_99, T_99_9 = 2.5758293, 3.2498355  # JCGM 100 table G.2 has 2.576 and 3.25


def with_input(fields):
    return budget("y = x + w", {"symbol": "x", "unit": "mV", **fields}, normal("w", unit="mV"), **SETTINGS)


SETTINGS = {"unit": "mV", "parameters": PARAMETERS}


@pytest.mark.parametrize(
    ("fields", "u", "distribution"),
    [
        ({"resolution": 0.1}, 0.1 / sqrt(12), "rectangular"),
        ({"resolution": "d", "reads": "twice"}, sqrt(2 / 12), "triangular"),
        ({"resolution": "= d/2", "distribution": "rectangular"}, 0.5 / sqrt(12), "rectangular"),
        ({"specification": SHEET}, 1 / sqrt(3), "rectangular"),
        ({"specification": NAMED}, 1 / sqrt(3), "rectangular"),
        ({"specification": SHEET, "distribution": "triangular"}, 1 / sqrt(6), "triangular"),
        ({"specification": SHEET, "k": 2}, 0.5, "normal"),
        ({"specification": SHEET, "confidence": "p"}, 1 / Z_99, "normal"),
        ({"specification": {"percent_of_reading": 1}, "value": -300}, sqrt(3), "rectangular"),
        (NORMAL | {"confidence": 0.99}, 1 / Z_99, "normal"),
        (NORMAL | {"confidence": "99 %", "dof": "= n - 1"}, 1 / T_99_9, "student"),
        ({"resolution": "zero"}, 0, "rectangular"),
        ({"specification": {"percent_of_reading": 1, "reading": "zero"}}, 0, "rectangular"),
        ({"distribution": "student", "expanded_uncertainty": "= zero", "k": "= n/5", "dof": "= n"}, 0, "student"),
    ],
)
def test_the_input_gives_its_u_and_survives_export(fields, u, distribution):
    data = with_input(fields)
    result = analyse(data["model"], *data["inputs"], **SETTINGS)
    row = result.contributions[0]
    assert (row.u, row.distribution, codes(result)) == (pytest.approx(u, rel=1e-7), distribution, [])
    assert Budget.from_dict(data).to_dict()["inputs"][0] == data["inputs"][0]


@pytest.mark.parametrize(
    ("fields", "field", "code"),
    [
        (NORMAL | {"confidence": 95}, "confidence", "out_of_range"),
        (NORMAL | {"confidence": "0.95 %"}, "confidence", "out_of_range"),
        (NORMAL | {"confidence": "100 %"}, "confidence", "out_of_range"),
        (NORMAL | {"confidence": 0.95, "k": 2}, "k", "not_allowed"),
        (NORMAL | {"confidence": 0.95, "distribution": "arcsine"}, "confidence", "not_allowed"),
        ({"distribution": "normal", "standard_uncertainty": 1, "confidence": 0.95}, "confidence", "not_allowed"),
        ({"readings": [1, 2], "resolution": 1}, "resolution", "not_allowed"),
        ({"resolution": 1, "distribution": "normal"}, "distribution", "not_allowed"),
        ({"resolution": 1, "k": 2}, "k", "not_allowed"),
        ({"resolution": -1}, "resolution", "out_of_range"),
        ({"resolution": "dd"}, "resolution", "unknown_symbol"),
        ({"resolution": 1, "reads": 2}, "reads", "unknown_choice"),
        (NORMAL | {"k": 2, "reads": "once"}, "reads", "not_allowed"),
        ({"specification": SHEET, "resolution": 1}, "specification", "not_allowed"),
        ({"specification": SHEET, "distribution": "normal"}, "k", "missing"),
        ({"specification": {}}, "specification", "missing"),
        ({"specification": {"percent": 1}}, "specification.percent", "unknown_field"),
        ({"specification": {"percent_of_reading": 1}}, "specification.reading", "missing"),
        ({"specification": {"range": 1, "floor": 1}}, "specification.percent_of_range", "missing"),
        ({"specification": SHEET | {"digits": "2 mV"}}, "specification.digits", "dimension_mismatch"),
        ({"specification": SHEET | {"digits": -2}}, "specification.digits", "out_of_range"),
        ({"specification": SHEET | {"range": "2 A"}}, "specification.range", "dimension_mismatch"),
    ],
)
def test_a_slip_is_refused_at_its_field(fields, field, code):
    data = with_input(fields)
    error = error_of(data["model"], *data["inputs"], **SETTINGS)
    assert (error.field, error.code, error.values["input"]) == (f"inputs.0.{field}", code, "x")


def test_a_share_of_a_correction_of_zero_is_warned_of():
    data = with_input({"value": 0, "specification": {"percent_of_reading": 1}})
    assert codes(analyse(data["model"], *data["inputs"], **SETTINGS)) == ["zero_spread"]
