"""`plateau reset-password NAME`: the way back in when no administrator can sign in."""

import argparse
import secrets

from uncertainty_app.cli import CommandError
from uncertainty_app.cli.installation import open_installation


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help="the user name")


def run(args: argparse.Namespace) -> int:
    open_installation()
    from uncertainty_app.accounts.models import Role, User
    from uncertainty_app.accounts.workflow import reset_password_from_command_line

    account = User.objects.filter(username__iexact=args.name).first()
    if account is None:
        administrators = User.objects.filter(role=Role.ADMINISTRATOR, is_active=True)
        names = ", ".join(administrators.values_list("username", flat=True)) or "none yet"
        raise CommandError(f"There is no user “{args.name}”. Administrators: {names}.")
    if not account.is_active:
        raise CommandError(f"“{account.username}” may not sign in. An administrator can allow it again under Users.")
    password = "-".join(secrets.token_hex(2) for _ in range(5))
    reset_password_from_command_line(account, password)
    print(f"The password of {account.username} is now {password}")
    print("It must be changed at the next sign-in. The user's sign-ins have ended, and any API tokens are revoked.")
    return 0
