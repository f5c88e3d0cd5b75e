"""Published coefficients and tables, each with its source."""

import json
from importlib.resources import files
from typing import Any

CONSTANTS: dict[str, Any] = json.loads(
    files("calculations.engine.expressions.functions").joinpath("constants.json").read_text(encoding="utf-8")
)
ICE_POINT = 273.15  # in kelvins
