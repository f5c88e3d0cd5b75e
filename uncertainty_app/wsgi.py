"""The web application, with the threads that see to its background runs, its PDFs, its mail and its daily backup."""

import atexit
import os
import sys
from importlib import import_module

from django.conf import settings
from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "uncertainty_app.settings")
application = get_wsgi_application()
import_module(settings.ROOT_URLCONF)  # now, so that the first visitor does not wait for it

from calculations.runs import dispatch  # noqa: E402 (models can be imported only once Django is set up)
from uncertainty_app.backups import automatic  # noqa: E402
from uncertainty_app.mail import dispatch as mail  # noqa: E402
from uncertainty_app.renderings import dispatch as renderings  # noqa: E402

# While a thread calculates, as the one that issues does, a page waits this long after each query. Python's own is 5 ms.
sys.setswitchinterval(0.0005)

automatic.start()
dispatch.start()
renderings.start()
mail.start()
atexit.register(dispatch.stop)
