"""The flags that answer a table's questions, shared by `plateau readings` and `plateau evaluate`."""

import argparse
from typing import Any

_OPTIONS = ("sheet", "decimal", "separator", "encoding", "column", "table", "values", "role", "rows", "totals")


def add_file_options(parser: argparse.ArgumentParser) -> "argparse._ArgumentGroup":
    group = parser.add_argument_group("reading tables", "needed only when Plateau asks")
    group.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")
    group.add_argument("--decimal", choices=["point", "comma"], help="the decimal mark")
    group.add_argument(
        "--separator", choices=["tab", "semicolon", "bar", "comma", "space", "none"], help="what separates the columns"
    )
    group.add_argument("--encoding", metavar="NAME", help="the encoding of a text file, such as cp1250")
    return group


def add_budget_options(parser: argparse.ArgumentParser) -> None:
    group = add_file_options(parser)
    group.add_argument("--table", metavar="ROW", help="the row of the headings, where a sheet has several budgets")
    group.add_argument("--rows", metavar="FIRST-LAST", help="the rows to read, where budgets share their headings")
    group.add_argument("--totals", metavar="ROWS", help="the rows that are totals and no inputs, such as 4,9, or none")
    group.add_argument(
        "--values", choices=["standard", "limits", "expanded"], help="what the values are, where there is no divisor"
    )
    group.add_argument(
        "--role",
        action="append",
        metavar="COLUMN=ROLE",
        help="what a column holds, such as C=half_width or Notes=ignore; may be repeated",
    )


def table_options(args: argparse.Namespace) -> dict[str, Any]:
    """The flags that were given, as the readers' keywords."""
    return {name: value for name in _OPTIONS if (value := getattr(args, name, None))}


def explain(error: Exception) -> str:
    """A table's error, or its question with the flags that answer it."""
    from calculations.tables import TableQuestion

    if not isinstance(error, TableQuestion):
        return str(error)
    answers = (f'\n  --{error.option} "{answer}"   {meaning}' for answer, meaning in error.choices.items())
    return error.question + "".join(answers)
