"""`plateau readings`: the mean and the spread of the readings in a file, and what was left out."""

import argparse
import json
import math
from pathlib import Path

from calculations.tables import MAX_TABLE_BYTES, Readings, TableError, read_readings
from uncertainty_app.cli import CommandError
from uncertainty_app.cli.table_options import add_file_options, explain, table_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="CSV, TSV, plain text, xlsx, xls or ods")
    parser.add_argument("--column", metavar="NAME", help='a heading, a letter, or a row such as "row 3"')
    parser.add_argument("--json", action="store_true", help="print one line of JSON")
    add_file_options(parser)


def run(args: argparse.Namespace) -> int:
    try:
        readings = read_readings(_content(args.file), **table_options(args))
    except TableError as error:
        if args.json:
            described = {"field": "file", "code": error.code, "message": explain(error), "row": error.row}
            question = error.values if error.code == "question" else {}
            print(json.dumps({"error": described | {"values": error.values} | question}))
        raise CommandError(f"{args.file}: {explain(error)}") from error
    print(json.dumps(readings.to_dict()) if args.json else _report(readings))
    return 0


def _content(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_TABLE_BYTES + 1)
    except OSError as error:
        raise TableError(f"The file cannot be opened: {error.strerror}.", code="unreadable_file") from error


def _report(readings: Readings) -> str:
    unit = f" {readings.unit}" if readings.unit else ""
    lines = [f"Sheet    {readings.sheet}"] if readings.sheet else []
    lines += [f"Column   {readings.column}", f"n        {readings.n}", f"Mean     {readings.mean:.15g}{unit}"]
    if readings.s is not None:
        lines += [f"s        {readings.s:.6g}{unit}", f"s/√n     {readings.s / math.sqrt(readings.n):.6g}{unit}"]
    lines += [f"Left out row {line.row}, {line.reason}" for line in readings.skipped]
    return "\n".join(lines + [f"Warning  {warning.message}" for warning in readings.warnings])
