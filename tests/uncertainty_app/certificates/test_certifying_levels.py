"""A level in dBm, from the standard's certificate to the customer's."""

from decimal import Decimal

import pytest

from calculations.calibration.nominals import convert_nominal, same_nominal
from calculations.engine import BudgetError
from tests.support.certificates import find, issue, ready_laboratory, submitted_with
from tests.support.registry import make_standard

POWER_METER = {
    "title": "Power meter",
    "model": "e = P - (Ps - A)",
    "unit": "dB",
    "method": "fixed_k",
    "monte_carlo": {"trials": 10_000},
    "parameters": {"nominal": "-10 dBm"},
    "inputs": [
        {"symbol": "P", "unit": "dBm", "distribution": "constant", "value": -10, "source": "point"},
        {
            "symbol": "Ps",
            "unit": "dBm",
            "distribution": "normal",
            "value": -10,
            "expanded_uncertainty": "0.1 dB",
            "k": 2,
            "source": "standard",
        },
        {"symbol": "A", "unit": "dB", "distribution": "normal", "value": "0.2", "standard_uncertainty": "0.03"},
    ],
}


@pytest.mark.one_database
def test_a_level_s_uncertainty_and_tolerance_are_in_decibels(technician, reviewer):
    ready_laboratory()
    source = make_standard(technician, [("-10", "-9.95", "dBm", "0.08 dB", "2")], "Power reference")
    row = {
        "nominal": "-10 dBm",
        "readings": {"P": ["-10.02"]},
        "standards": {"Ps": source.serial_number},
        "tolerance": "0.5 dB",
    }
    calibration = submitted_with(technician, reviewer, [(POWER_METER, [row])])
    certificate = issue(reviewer, calibration)
    result = "//si:real[si:measurementUncertaintyUnivariate]"
    assert find(certificate.xml, f"{result}/si:value/text()") == ["0.13"]
    assert find(certificate.xml, f"{result}//si:valueExpandedMU/text()") == ["0.10"]
    assert find(certificate.xml, f"{result}/si:unit/text()") == [r"\decibel"]


def test_a_nominal_level_is_no_ratio():
    assert not same_nominal("10 dBm", "10 dB")
    with pytest.raises(BudgetError, match="level"):
        convert_nominal(Decimal(10), "dB", "dBm")
