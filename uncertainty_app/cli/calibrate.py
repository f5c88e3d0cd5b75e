"""`plateau calibrate`: calibration files to results, with no database."""

import argparse
from pathlib import Path
from typing import Any

from calculations.calibration import calibration_json, first_error, read_calibration_file
from calculations.engine import load_json
from calculations.examples.procedures import starter_procedure
from uncertainty_app.cli.calibration_text import calibration_text
from uncertainty_app.cli.each_file import print_each, read_file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="a calibration file in JSON")
    parser.add_argument("--json", action="store_true", help="print one line of JSON for each file")


def run(args: argparse.Namespace) -> int:
    def result(name: str) -> dict[str, Any] | str:
        results = read_calibration_file(load_json(read_file(Path(name))), starter_procedure).evaluate()
        if error := first_error(results):
            raise error
        return calibration_json(results) if args.json else calibration_text(results, name)

    return print_each(args.files, result, errors_as_json=args.json)
