"""The `plateau` command. Each subcommand is a module, imported only when asked for, so that `evaluate` starts fast."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version

COMMANDS = {
    "evaluate": "evaluate budget files; needs no database",
    "calibrate": "evaluate calibration files by their procedures; needs no database",
    "readings": "read repeated readings from a file; needs no database",
    "validate": "check this installation against the built-in worked examples",
    "serve": "prepare the database and serve the application",
    "worker": "take Monte Carlo runs and PDF files from Redis",
    "demo": "fill an empty installation with a sample laboratory",
    "export-certificates": "write every issued certificate to a folder",
    "recompute": "list the valid certificates that would now print differently or relied on a corrected value",
    "check": "verify the database and every certificate against the chain of records",
    "backup": "write the whole laboratory to one file",
    "restore": "bring a laboratory back from a backup",
    "migrate": "back up and upgrade the database; serve does this by itself",
    "reset-password": "give a user a new password, when no administrator can sign in",
}


class CommandError(Exception):
    """A fault that the user can mend: printed without a traceback, with exit status 2."""


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows code page has no Greek letters, and a file name need not be valid text.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")

    parser = argparse.ArgumentParser(prog="plateau", description="Uncertainty budgets, calibrations and certificates.")
    parser.add_argument("--version", action="version", version=f"Plateau {version('plateau-lab')}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        if arguments[:1] == [name]:
            module = import_module(f"{__name__}.{name.replace('-', '_')}")
            module.add_arguments(subparser)
            subparser.set_defaults(run=module.run)

    options = parser.parse_args(arguments)
    try:
        status = int(options.run(options))
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would try to flush again on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except CommandError as error:
        print(f"plateau: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
