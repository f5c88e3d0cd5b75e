from typing import NamedTuple

from uncertainty_app.accounts.models import Role, User

USERNAMES = {role: f"sample-{role}" for role in (Role.TECHNICIAN, Role.REVIEWER, Role.ADMINISTRATOR)}


class Staff(NamedTuple):
    technician: User
    reviewer: User
    administrator: User


def hire_staff() -> Staff:
    """Nobody can sign in as these until an administrator gives them a password."""
    staff = Staff(*(User(username=name, full_name=f"Sample {role}", role=role) for role, name in USERNAMES.items()))
    for user in staff:
        user.set_unusable_password()
        user.save_as(None, "Sample data")
    return staff
