"""The starter procedures. Each is a TOML file beside this module, with its worked examples in `cases/starters.json`."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from calculations.examples.procedures.documents import read_document

STARTER_NAMES = (
    *("balance", "weight", "pipette"),
    *("pressure-a", "pressure-a-remounted", "pressure-b", "pressure-c"),
    *("thermometer", "pt100", "multimeter", "calliper", "micrometer", "torque"),
)
_EXAMPLES = Path(__file__).parent.parent / "cases" / "starters.json"


@dataclass(frozen=True)
class StarterProcedure:
    name: str
    title: str
    field: str
    based_on: str
    to_check: list[str]  # the rules and defaults that a laboratory must check before it approves its copy
    procedure: dict[str, Any]  # the whole document, with its budgets
    example: dict[str, Any]  # a calibration file, whose procedure is the starter's name
    example_source: str


def starter_procedures() -> list[StarterProcedure]:
    return [get_starter(name) for name in STARTER_NAMES]


def get_starter(name: str) -> StarterProcedure:
    """A fresh copy, which the caller may change. Raises KeyError for an unknown name."""
    if name not in STARTER_NAMES:
        raise KeyError(name)
    procedure = read_document(name)
    about = procedure.pop("starter")
    case = next(case for case in worked_examples() if case["calibration"]["procedure"] == name)
    return StarterProcedure(
        name=name,
        title=procedure["title"]["en"],
        field=about["field"],
        based_on=about["based_on"],
        to_check=list(about["to_check"].values()),
        procedure=procedure,
        example=case["calibration"],
        example_source=case["source"],
    )


def starter_procedure(name: str) -> dict[str, Any]:
    """The whole document, with its budgets. Raises KeyError for an unknown name."""
    return get_starter(name).procedure


def worked_examples() -> list[dict[str, Any]]:
    """As cases of the validation set. A starter's first is the one that is shown with it."""
    cases: list[dict[str, Any]] = json.loads(_EXAMPLES.read_text(encoding="utf-8"))
    return cases
