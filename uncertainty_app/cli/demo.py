"""`plateau demo`: a sample laboratory to look around in."""

import argparse

from django.conf import settings

from calculations import pango
from uncertainty_app.cli import CommandError
from uncertainty_app.cli.installation import open_installation


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Sample records cannot be removed. Set PLATEAU_DATA_DIR to keep them apart from real ones."


def run(args: argparse.Namespace) -> int:
    if obstacle := pango.obstacle():
        raise CommandError(obstacle)
    open_installation()

    from uncertainty_app.certificates.models import Certificate
    from uncertainty_app.common.errors import Refused
    from uncertainty_app.home.sample import create_sample_laboratory, is_empty

    try:
        create_sample_laboratory()
    except Refused as refused:
        advice = "Nothing was kept." if is_empty() else "Set PLATEAU_DATA_DIR to a new folder."
        raise CommandError(f"{refused} {advice}") from refused
    print(f"Created a sample laboratory with {Certificate.objects.count()} certificates in {settings.DATA_DIR}")
    print("Run `plateau serve` to see it.")
    return 0
