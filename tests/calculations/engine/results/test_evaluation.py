import json

import pytest

from calculations.engine import Evaluation

# Stored results must be read for ever: add a sample for a new format, and never change this one.
FORMAT_1 = json.loads("""{
  "format": 1, "engine_version": "1.0.0", "symbol": "y", "unit": "V", "estimate": 1.0, "estimate_text": "1",
  "u": 0.5, "u_second_order": 0.5, "dof": null, "coverage_probability": 0.95, "rounding": "nearest", "linear": true,
  "contributions": [{"symbol": "a", "description": "", "unit": "V", "distribution": "normal", "estimate": 1.0,
    "estimate_text": "1", "u": 0.5, "dof": null, "sensitivity": 1.0, "contribution": 0.5, "share": 1.0}],
  "reference": "convolution",
  "methods": {
    "fixed_k": {"applies": true, "reason": "", "U": 1.0, "k": 2.0, "low": 0.0, "high": 2.0, "low_offset": -1.0,
      "high_offset": 1.0, "agrees": null, "deviation": null, "d_low": null, "d_high": null, "delta": null,
      "validated": null, "u": 0.5, "coverage": 0.9545},
    "ps_formula": {"applies": false, "reason": "It needs a rectangle."}},
  "reported": {"method": "fixed_k", "estimate": "1.0", "U": "1.0", "k": "2.00", "low": "0.0", "high": "2.0",
    "symmetric": true, "text": "y = (1.0 ± 1.0) V", "distribution": "fixed"},
  "warnings": [{"code": "unknown_unit", "message": "Check it.", "field": "unit"}]
}""")


def test_a_result_stored_in_format_1_is_read_whole():
    result = Evaluation.from_dict(FORMAT_1)
    assert result.methods["fixed_k"].coverage == 0.9545
    assert result.to_dict() == FORMAT_1


def test_a_result_from_a_newer_version_is_refused():
    with pytest.raises(ValueError, match="newer version"):
        Evaluation.from_dict(FORMAT_1 | {"format": 2})
