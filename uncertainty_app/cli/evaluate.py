"""`plateau evaluate`: budget files to results, with no database."""

import argparse
import glob
import json
import sys
from dataclasses import replace
from pathlib import Path

from calculations.engine import Budget, BudgetError, Evaluation, evaluate, limits, load_json, looks_like_json
from uncertainty_app.cli.evaluation_text import evaluation_text, printable
from uncertainty_app.cli.table_options import add_budget_options, explain, table_options

SHELL_EXPANDS_WILDCARDS = sys.platform != "win32"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="a budget in JSON, or a budget table")
    parser.add_argument("--json", action="store_true", help="print one line of JSON for each file")
    add_budget_options(parser)


def run(args: argparse.Namespace) -> int:
    status = 0
    for position, name in enumerate(name for typed in args.files for name in _file_names(typed)):
        try:
            evaluation, heading = _evaluate_file(Path(name), args)
        except BudgetError as error:
            status = 2
            if args.json:
                described = {"field": error.field, "code": error.code, "message": error.message, "values": error.values}
                _print_json({"file": name, "error": described})
            else:
                place = f" [{error.field}]" if error.field not in ("", "file") else ""
                text = f"plateau: {name}: {error.message}{place}"
                lines = text.split("\n") if error.code == "question" else [text]  # a line for each choice
                print(*map(printable, lines), sep="\n", file=sys.stderr)
            continue
        if args.json:
            _print_json({"file": name} | evaluation.to_dict())
        else:
            print("\n" * bool(position) + evaluation_text(evaluation, [name, *heading]), flush=True)
    return status


def _print_json(result: dict[str, object]) -> None:
    # Escaped to ASCII, so that it reads the same through any code page and stays on one line.
    print(json.dumps(result, allow_nan=False), flush=True)


def _file_names(typed: str) -> list[str]:
    """Windows shells pass *.json on as it is. A bracket there is only ever part of a name."""
    if SHELL_EXPANDS_WILDCARDS or not set(typed) & set("*?"):
        return [typed]
    return sorted(glob.glob(typed.replace("[", "[[]"))) or [typed]  # noqa: PTH207 (the pattern may be absolute)


def _evaluate_file(path: Path, args: argparse.Namespace) -> tuple[Evaluation, list[str]]:
    data = _read(path)
    if path.suffix.lower() == ".json" or looks_like_json(data):
        budget = Budget.from_dict(load_json(data))
        return evaluate(budget), [line for line in (budget.title, *budget.model.splitlines()) if line]

    from calculations.tables import TableError, read_budget

    try:
        table = read_budget(data, name=path.name, **table_options(args))
    except TableError as error:
        place = {} if error.row is None else {"row": error.row}
        raise BudgetError("file", explain(error), code=error.code, **error.values | place) from None
    evaluation = evaluate(table.budget)
    warnings = (*evaluation.warnings, *table.warnings)
    return replace(evaluation, warnings=warnings), ["Columns: " + "; ".join(map(str, table.columns))]


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise BudgetError("file", f"The file cannot be read: {error.strerror}.", code="unreadable_file") from None
    if len(data) > limits.FILE_BYTES:
        message = f"The file is larger than the limit of {limits.FILE_BYTES // 10**6} MB."
        raise BudgetError("file", message, code="limit_exceeded", limit=limits.FILE_BYTES)
    return data
