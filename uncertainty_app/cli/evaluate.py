"""`plateau evaluate`: budget files to results, with no database."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

from calculations.engine import Budget, BudgetError, Evaluation, evaluate, load_json, looks_like_json
from uncertainty_app.cli.each_file import print_each, read_file
from uncertainty_app.cli.evaluation_text import evaluation_text
from uncertainty_app.cli.table_options import add_budget_options, explain, table_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="a budget in JSON, or a budget table")
    parser.add_argument("--json", action="store_true", help="print one line of JSON for each file")
    add_budget_options(parser)


def run(args: argparse.Namespace) -> int:
    def result(name: str) -> dict[str, Any] | str:
        evaluation, heading = _evaluate_file(Path(name), args)
        return evaluation.to_dict() if args.json else evaluation_text(evaluation, [name, *heading])

    return print_each(args.files, result, errors_as_json=args.json)


def _evaluate_file(path: Path, args: argparse.Namespace) -> tuple[Evaluation, list[str]]:
    data = read_file(path)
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
