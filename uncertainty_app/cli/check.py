"""`plateau check`: the database, the chain of records, every certificate and every attachment."""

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
        help="first put back damaged certificates and attachments from these backups, or else from the automatic ones",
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
    from uncertainty_app.attachments import integrity as attachments
    from uncertainty_app.certificates.integrity import mending

    for said in mending.mend_statuses():
        print(said)
    documents, files = mending.damaged_files(), attachments.damaged_files()
    for backup in named or [backup.path for backup in reversed(state.read().backups)]:
        try:
            for said in mending.mend_files(documents, backup) if documents else ():
                print(said)
            for said in attachments.mend_files(files, backup) if files else ():
                print(said)
        except BackupError as error:
            print(error, file=sys.stderr)
    lost = {certificate.number for certificate, _part in documents.values()}
    lost |= {f"“{attachment.name}”" for attachment in files.values()}
    for name in sorted(lost):
        print(f"No sound copy of {name} was found. Name another backup: plateau check --mend FILE")
