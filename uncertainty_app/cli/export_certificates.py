"""`plateau export-certificates DIR`: every issued certificate as NUMBER.pdf and NUMBER.xml."""

import argparse
from pathlib import Path

from uncertainty_app.cli import CommandError
from uncertainty_app.cli.installation import open_installation


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="made if it does not exist")


def run(args: argparse.Namespace) -> int:
    open_installation()
    from uncertainty_app.certificates.exporting import export_certificates

    try:
        export = export_certificates(args.folder)
    except OSError as error:
        raise CommandError(f"Cannot write to {error.filename or args.folder}: {error.strerror}.") from error
    for name, status in export.no_longer_valid:
        print(f"{name} is {status}.")
    print(f"{export.count} certificate{'' if export.count == 1 else 's'} in {args.folder}.")
    if export.errors:
        raise CommandError("\n".join(["Some certificates were left out.", *export.errors]))
    return 0
