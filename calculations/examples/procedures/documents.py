"""From a starter's TOML file to a procedure's document.

A file has the fields of docs/programmer/procedure-format.md, with two shorthands. Constants, tables, columns and a
budget's inputs stand under their names. A part may be `like` another, which is named by its file and its path there,
and `without` some of that one's keys.
"""

import tomllib
from copy import deepcopy
from functools import cache
from pathlib import Path
from typing import Any

Part = dict[str, Any]


def read_document(name: str) -> Part:
    document = _merged({}, _file(name))
    for table in document["tables"].values():
        table["columns"] = _listed(table["columns"], "name")
    for budget in document["budgets"].values():
        budget["inputs"] = _listed(budget.get("inputs", {}), "symbol")
    document["constants"] = _listed(document["constants"], "name")
    document["tables"] = _listed(document["tables"], "name")
    return deepcopy(document)


@cache
def _file(name: str) -> Part:
    return tomllib.loads(Path(__file__).with_name(f"{name}.toml").read_text(encoding="utf-8"))


def _merged(base: Part, part: Part) -> Part:
    if "like" in part:
        name, *path = part["like"].split(".")
        model = _file(name)
        for key in path:
            model = model[key]
        base = _merged({}, model)
    merged = dict(base)
    for key in part.get("without", ()):
        del merged[key]
    for key, value in part.items():
        if isinstance(value, dict):
            merged[key] = _merged(merged.get(key, {}), value)
        elif key not in ("like", "without"):
            merged[key] = value
    return merged


def _listed(parts: Part, key: str) -> list[Part]:
    return [{key: name, **part} for name, part in parts.items()]
