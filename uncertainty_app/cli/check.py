"""`plateau check`: the database, the chain of records and every certificate."""

import argparse
import sys
from pathlib import Path

from django.db import DatabaseError

from uncertainty_app.backups import BackupError, checks, state
from uncertainty_app.cli.installation import open_installation, plain_errors


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--mend",
        nargs="*",
        type=Path,
        metavar="FILE",
        help="first put back damaged PDFs, XML and frozen data from these backups, or else from the automatic ones",
    )


def run(args: argparse.Namespace) -> int:
    open_installation()
    from uncertainty_app.certificates.integrity.check import findings
    from uncertainty_app.certificates.models import Certificate
    from uncertainty_app.ledger import chain, numbers

    found = []
    with plain_errors():
        if args.mend is not None:
            _mend(args.mend)
        try:
            for finding in findings():
                print(finding, flush=True)
                found.append(finding)
        except DatabaseError as error:
            found.append(f"The database cannot be read to its end: {error}.")
            print(found[-1])
        checks.note(found)
        if found:
            print("The records are damaged. “plateau check --mend” can put back files and statuses.")
            return 1
        count = Certificate.objects.count()
        print(f"The database and {count} certificate{'' if count == 1 else 's'} are sound.")
        if head := chain.last():
            print(f"The chain ends at entry {head.position}, with the hash {head.digest}")
        for obstacle in numbers.obstacles():
            print(obstacle)
    return 0


def _mend(named: list[Path]) -> None:
    from uncertainty_app.certificates.integrity import mending

    for said in mending.mend_statuses():
        print(said)
    wanted = mending.damaged_files()
    for backup in named or [backup.path for backup in reversed(state.read().backups)]:
        if not wanted:
            return
        try:
            for said in mending.mend_files(wanted, backup):
                print(said)
        except BackupError as error:
            print(error, file=sys.stderr)
    for number in sorted({certificate.number for certificate, _part in wanted.values()}):
        print(f"No sound copy of {number} was found. Name another backup: plateau check --mend FILE")
