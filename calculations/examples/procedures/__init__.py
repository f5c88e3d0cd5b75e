"""The starter procedures: one JSON file each, beside this module."""

from pathlib import Path
from typing import Any

from calculations.engine import load_json

_FOLDER = Path(__file__).parent


def starter_names() -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob("*.json"))


def starter_procedure(name: str) -> dict[str, Any]:
    """The whole document, with its budgets. Raises KeyError for any other name."""
    if name not in starter_names():
        raise KeyError(name)
    document: dict[str, Any] = load_json((_FOLDER / f"{name}.json").read_bytes())
    return document
