"""`plateau migrate`: the first step of `serve` by itself, for a server whose web processes are gunicorn's."""

import argparse

from uncertainty_app.cli.installation import open_installation


def add_arguments(parser: argparse.ArgumentParser) -> None:
    pass


def run(args: argparse.Namespace) -> int:
    open_installation()
    from uncertainty_app.accounts.workflow import set_up_link

    print("The database is up to date.")
    if link := set_up_link():
        print(f"To create the first administrator, open {link}")
    return 0
