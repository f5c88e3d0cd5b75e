"""What the commands share that work through files with no database."""

import glob
import json
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from calculations.engine import BudgetError, limits
from uncertainty_app.cli.evaluation_text import printable

SHELL_EXPANDS_WILDCARDS = sys.platform != "win32"


def print_each(files: Sequence[str], result_of: Callable[[str], dict[str, Any] | str], *, errors_as_json: bool) -> int:
    """After a faulty file it goes on to the next, and gives the exit status 2 at the end."""
    status = 0
    for position, name in enumerate(name for typed in files for name in _file_names(typed)):
        try:
            result = result_of(name)
        except BudgetError as error:
            status = 2
            if errors_as_json:
                described = {"field": error.field, "code": error.code, "message": error.message, "values": error.values}
                _print_json({"file": name, "error": described})
            else:
                place = f" [{error.field}]" if error.field not in ("", "file") else ""
                text = f"plateau: {name}: {error.message}{place}"
                lines = text.split("\n") if error.code == "question" else [text]  # a line for each choice
                print(*map(printable, lines), sep="\n", file=sys.stderr)
            continue
        if isinstance(result, dict):
            _print_json({"file": name} | result)
        else:
            print("\n" * bool(position) + result, flush=True)
    return status


def _print_json(result: dict[str, object]) -> None:
    # Escaped to ASCII, so that it reads the same through any code page and stays on one line.
    print(json.dumps(result, allow_nan=False), flush=True)


def _file_names(typed: str) -> list[str]:
    """Windows shells pass *.json on as it is. A bracket there is only ever part of a name."""
    if SHELL_EXPANDS_WILDCARDS or not set(typed) & set("*?"):
        return [typed]
    return sorted(glob.glob(typed.replace("[", "[[]"))) or [typed]  # noqa: PTH207 (the pattern may be absolute)


def read_file(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise BudgetError("file", f"The file cannot be read: {error.strerror}.", code="unreadable_file") from None
    if len(data) > limits.FILE_BYTES:
        message = f"The file is larger than the limit of {limits.FILE_BYTES // 10**6} MB."
        raise BudgetError("file", message, code="limit_exceeded", limit=limits.FILE_BYTES)
    return data
