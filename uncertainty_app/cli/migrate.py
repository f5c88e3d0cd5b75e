"""`plateau migrate`: the first step of `serve` by itself, for a server whose web processes are gunicorn's."""

import argparse

from uncertainty_app.backups import in_use, lost_database
from uncertainty_app.cli.installation import open_installation, plain_errors, set_up_django


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--start-anew", action="store_true", help="begin an empty laboratory where the database was lost; backups stay"
    )


def run(args: argparse.Namespace) -> int:
    if args.start_anew:
        set_up_django()
        with plain_errors(), in_use.alone():
            lost_database.start_anew()
    open_installation()
    from uncertainty_app.accounts.workflow import set_up_link

    print("The database is up to date.")
    if link := set_up_link():
        print(f"To create the first administrator, open {link}")
    return 0
