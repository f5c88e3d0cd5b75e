"""`plateau worker`"""

import argparse
import os

from django.conf import settings
from django.db import connection

from uncertainty_app.backups import in_use
from uncertainty_app.cli import CommandError
from uncertainty_app.cli.installation import current_schema, plain_errors, set_up_django


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--processes", type=int, default=2, metavar="N", help="runs or PDF files at once (default: 2)")


def run(args: argparse.Namespace) -> int:
    if args.processes < 1:
        raise CommandError("--processes must be at least 1.")
    set_up_django()
    if not settings.REDIS_URL:
        raise CommandError("A worker needs REDIS_URL. Without Redis, plateau serve does the runs itself.")
    if not hasattr(os, "fork"):
        raise CommandError("Celery workers do not run on Windows. Unset REDIS_URL, and plateau serve does the runs.")
    with plain_errors():
        presence = in_use.Presence()
        if current_schema().pending:
            raise CommandError("The database is not up to date. Run plateau migrate first.")
    connection.close()

    os.environ["CELERY_SKIP_CHECKS"] = "1"  # Django's checks would load every page's code into the worker
    from uncertainty_app.celery import run_worker

    return run_worker(args.processes, presence)
