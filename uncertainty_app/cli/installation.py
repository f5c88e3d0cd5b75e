"""Opening the installation's database for the commands that need one."""

import os

import django
from django.core.management import call_command


def open_installation() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "uncertainty_app.settings")
    django.setup()
    call_command("migrate", verbosity=0, interactive=False)
