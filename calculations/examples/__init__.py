"""Worked budgets: the starter library here, and the validation set in `validation`."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ILLUSTRATIVE = "illustrative"
# Each compares an instrument with a standard at a nominal value.
COMPARISON_IDS = (
    *("micrometer", "calliper", "gauge-block", "weight", "balance", "multimeter", "resistor"),
    *("thermometer", "temperature-block", "pressure-gauge", "torque-wrench", "attenuator"),
)
STARTER_IDS = (*COMPARISON_IDS, "pipette", "impedance")


@dataclass(frozen=True)
class Starter:
    id: str
    title: str
    field: str
    source: str  # the published example that it follows, or ILLUSTRATIVE
    budget: dict[str, Any]

    @property
    def is_illustrative(self) -> bool:
        return self.source == ILLUSTRATIVE


def starters() -> list[Starter]:
    return [starter(name) for name in STARTER_IDS]


def starter(name: str) -> Starter:
    """A fresh copy, which the caller may change. Raises KeyError for an unknown name."""
    if name not in STARTER_IDS:
        raise KeyError(name)
    stored = json.loads((Path(__file__).parent / "library" / f"{name}.json").read_text(encoding="utf-8"))
    return Starter(id=name, title=stored["budget"]["title"], **stored)
