"""`plateau validate`: evidence that this installation calculates rightly. It needs no database."""

import argparse
from datetime import datetime
from pathlib import Path

from calculations import pango
from calculations.examples import validation
from calculations.examples.validation_report import Report
from calculations.pdf import PdfError, render_pdf
from uncertainty_app.cli import CommandError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--pdf", type=Path, metavar="FILE", help="also write the record as a PDF file")


def run(args: argparse.Namespace) -> int:
    if obstacle := pango.obstacle():
        raise CommandError(obstacle)
    cases = [*validation.cases(), *validation.calibration_cases()]
    report = Report([validation.check_case(case) for case in cases], datetime.now().astimezone())
    print("\n".join(report.text_lines()))
    if args.pdf:
        try:
            args.pdf.write_bytes(render_pdf(report.html(), archival=True))
        except PdfError as error:
            raise CommandError(str(error)) from error
        except OSError as error:
            raise CommandError(f"{args.pdf} could not be written: {error.strerror}.") from error
    return 1 if report.failed else 0
