"""A calibration's attachments are part of the work that is submitted and reviewed."""

from django.utils.translation import gettext as _

from uncertainty_app.accounts.models import User
from uncertainty_app.attachments.owners import OwnerKind
from uncertainty_app.calibrations.locking import count_change
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.calibrations.workflow import would_lose_the_review


class CalibrationKind(OwnerKind):
    has_certificate = True

    def why_frozen(self, owner: Calibration) -> str:
        if owner.is_draft:
            return ""
        if owner.is_in_review:
            return _("The attachments are frozen. Return the calibration to draft to change them.")
        return _("The attachments were frozen when the calibration was submitted.")

    def notice_for(self, user: User, owner: Calibration) -> str:
        if would_lose_the_review(user, owner):
            return _("If you change the attachments, another reviewer must issue this calibration.")
        return ""

    def note_change(self, user: User, owner: Calibration, *, alters_certificate: bool) -> None:
        if alters_certificate:
            count_change(user, owner)
        else:  # the version stays, so that a photo from the tablet does not outdate the page on the computer
            owner.editors.add(user)
