"""`plateau backup FILE`"""

import argparse
import sys
from pathlib import Path

from uncertainty_app.backups import lost_database
from uncertainty_app.backups.backup import write_backup
from uncertainty_app.backups.schema import Schema
from uncertainty_app.cli.installation import plain_errors, set_up_django


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="an earlier backup of this name is replaced, unless a certificate would be lost",
    )


def run(args: argparse.Namespace) -> int:
    set_up_django()
    with plain_errors():
        lost_database.refuse_if_lost()
        manifest = write_backup(args.file)
    print(f"Backed up {sum(table.rows for table in manifest.tables.values()):,} rows to {args.file}")
    with plain_errors():
        _warn_of_damage()
    return 0


def _warn_of_damage() -> None:
    from uncertainty_app.certificates.integrity.check import check_records

    if not Schema().pending and (findings := check_records()):
        print(*findings, "The backup holds this damage too. Keep your earlier backups.", sep="\n", file=sys.stderr)
