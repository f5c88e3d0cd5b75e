"""How far a reviewer has come with a batch."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from uncertainty_app.accounts.models import User
from uncertainty_app.batches.models import SeenMark
from uncertainty_app.calibrations.models import Calibration
from uncertainty_app.calibrations.workflow import awaiting_review


class ReviewState(StrEnum):
    UNSEEN = "unseen"
    CHANGED = "changed"
    SEEN = "seen"
    OWN_WORK = "own_work"
    NOT_IN_REVIEW = "not_in_review"


_BADGES: dict[ReviewState, tuple[str, StrOrPromise]] = {
    ReviewState.UNSEEN: ("in_review", _("To review")),
    ReviewState.CHANGED: ("stale", _("Changed since you saw it")),
    ReviewState.SEEN: ("approved", _("Seen")),
    ReviewState.OWN_WORK: ("draft", _("Your own work: for another reviewer")),
}


@dataclass(frozen=True)
class ReviewItem:
    calibration: Calibration
    state: ReviewState

    @property
    def is_to_review(self) -> bool:
        return self.state in (ReviewState.UNSEEN, ReviewState.CHANGED)

    @property
    def badge(self) -> tuple[str, StrOrPromise]:
        return _BADGES.get(self.state) or (self.calibration.state, self.calibration.get_state_display())


class Review:
    """It compares versions only, which is quick. Issuing also compares the content and the warnings."""

    def __init__(self, reviewer: User, calibrations: Sequence[Calibration]) -> None:
        ids = [calibration.pk for calibration in calibrations]
        marks = SeenMark.objects.filter(reviewer=reviewer, calibration__in=ids)
        self._seen_versions = dict(marks.values_list("calibration", "version"))
        self._may_issue = set(awaiting_review(reviewer).filter(pk__in=ids).values_list("pk", flat=True))
        self.items = [ReviewItem(calibration, self.state_of(calibration)) for calibration in calibrations]
        self.seen = [item.calibration for item in self.items if item.state == ReviewState.SEEN]
        self.to_review = [item.calibration for item in self.items if item.is_to_review]

    def state_of(self, calibration: Calibration) -> ReviewState:
        if not calibration.is_in_review:
            return ReviewState.NOT_IN_REVIEW
        if calibration.pk not in self._may_issue:
            return ReviewState.OWN_WORK
        if calibration.pk not in self._seen_versions:
            return ReviewState.UNSEEN
        if self._seen_versions[calibration.pk] != calibration.version:
            return ReviewState.CHANGED
        return ReviewState.SEEN
