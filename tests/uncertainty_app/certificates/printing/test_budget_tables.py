"""What the table of a ticked budget can know of its figures."""

import pytest

from tests.support.certificates import issue, ready_laboratory, submitted_with
from uncertainty_app.certificates.tables import tables_of

pytestmark = [pytest.mark.usefixtures("unprinted"), pytest.mark.one_database]


def budget(model):
    reading = {"symbol": "V_x", "unit": "V", "value": 1, "distribution": "rectangular", "source": "point"}
    calibrator = {"symbol": "dV", "unit": "V", "distribution": "rectangular", "half_width": "= cal_ppm*nominal"}
    return {
        "title": "Voltage",
        "model": model,
        "unit": "mV",
        "method": "gum",
        "monte_carlo": {"trials": 20_000},
        "parameters": {"nominal": "1 V", "cal_ppm": "10 ppm", "f": "50 Hz"},
        "inputs": [reading | {"half_width": "0.5 mV"}, calibrator],
    }


def test_headings_are_words_and_a_sign_is_defined_only_where_the_model_shows_it(technician, reviewer):
    ready_laboratory()
    rows = [{"nominal": "10 V", "readings": {"V_x": ["10.002"]}, "parameters": {"cal_ppm": "12 ppm", "f": "50 Hz"}}]
    models = ("E = V_x - nominal - dV", "C = nominal + dV - V_x", "y = 2*V_x - nominal - dV")
    certificate = issue(reviewer, submitted_with(technician, reviewer, [(budget(model), rows) for model in models]))
    error, correction, other = tables_of(certificate.content)
    assert [column.heading for column in error.columns] == ["Nominal value", "Frequency", "Indication", "Error"]
    assert error.note.startswith("The error is the indication minus the nominal value")
    assert (correction.columns[-1].heading, "must be added" in correction.note) == ("Correction", True)
    assert ([column.heading for column in other.columns[-2:]], other.note) == (["Reading", "Result"], "")
