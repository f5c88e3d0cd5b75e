"""How every change to a calibration begins and ends. Call these inside a transaction."""

from django.utils.translation import gettext as _

from uncertainty_app.accounts.models import User
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.common.errors import Refused


def locked(calibration: Calibration, state: Calibration.State, version: int | None = None) -> Calibration:
    """The stored row, held until the transaction ends. `version` is the one that the user was looking at."""
    stored = Calibration.objects.select_for_update().filter(pk=calibration.pk).first()
    if stored is None:
        raise Refused(_("This calibration has been deleted."))
    if stored.state != state:
        names = {"state": stored.get_state_display().lower(), "needed": state.label.lower()}
        raise Refused(_("This calibration’s state is now “%(state)s”, and this step needs “%(needed)s”.") % names)
    if version is not None and stored.version != version:
        raise Refused(_("This calibration has changed since you opened it. Look at it again."))
    return stored


def count_change(user: User, stored: Calibration) -> None:
    stored.editors.add(user)
    stored.version += 1
    Calibration.objects.filter(pk=stored.pk).update(version=stored.version)
