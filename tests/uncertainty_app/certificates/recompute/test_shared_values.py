from datetime import date

import pytest

from uncertainty_app.calibrations.point_result import StandardUsed
from uncertainty_app.certificates.recompute.points import with_shared_values


@pytest.mark.parametrize(("nominal", "correlations"), [("20 g", [["a", "b", 1]]), ("", None)], ids=["a line", "sums"])
def test_only_inputs_on_one_line_of_a_certificate_are_joined(nominal, correlations):
    certificate = {"certificate_id": 1, "certificate": "C1", "issuer": "", "valid_until": date(2030, 1, 1)}
    standards = [
        StandardUsed(standard_id=1, name="Weights", identification="", symbol=symbol, nominal=nominal, **certificate)
        for symbol in "ab"
    ]

    joined = with_shared_values({"inputs": [{"symbol": "a"}, {"symbol": "b"}]}, standards)

    assert joined.get("correlations") == correlations
