"""`plateau restore FILE`"""

import argparse
from pathlib import Path

from django.utils import timezone

from uncertainty_app.backups import checks, in_use
from uncertainty_app.backups.restore import restore
from uncertainty_app.cli.installation import plain_errors, set_up_django


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="written by plateau backup")
    parser.add_argument("--overwrite", action="store_true", help="replace the data that this installation holds")


def run(args: argparse.Namespace) -> int:
    set_up_django()
    from uncertainty_app.certificates.integrity.check import check_records
    from uncertainty_app.ledger import numbers
    from uncertainty_app.mail.models import MailServer

    with plain_errors(), in_use.alone():
        manifest, kept = restore(args.file, overwrite=args.overwrite)
    print(f"Restored the laboratory as it was on {timezone.localtime(manifest.created_at):%Y-%m-%d at %H:%M %Z}.")
    with plain_errors():
        findings = check_records()
        checks.note(findings)
        for line in [*findings, *numbers.obstacles()]:
            print(line)
        if MailServer.in_use():
            print("Mail is paused. An administrator resumes it under Mail, unless this is only a trial copy.")
    if findings:
        print("The backup held that damage. “plateau check --mend FILE” can take sound files from another backup.")
    if kept:
        print(f"What it replaced is kept in {kept}")
    return 0
