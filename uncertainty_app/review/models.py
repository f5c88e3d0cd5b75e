from typing import Self

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from uncertainty_app.accounts.models import User
from uncertainty_app.common.history import Record

BOOKKEEPING = ("version", "changed_at", "changed_by", "editing_period", "editing_step", "editing_began")


class ReviewedRevision(Record):
    """One version of a budget or a procedure. Only a draft changes, and it holds whatever was typed, valid or not."""

    class State(models.TextChoices):
        DRAFT = "draft", _("Draft")
        IN_REVIEW = "in_review", _("In review")
        APPROVED = "approved", _("Approved")
        RETIRED = "retired", _("Retired")
        DISCARDED = "discarded", _("Discarded")

    number = models.PositiveIntegerField(_("revision"), editable=False)
    state = models.CharField(_("state"), max_length=20, choices=State, default=State.DRAFT, db_index=True)
    title = models.TextField(_("title"), blank=True)

    author = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("author"))
    editors = models.ManyToManyField(User, related_name="+", editable=False)
    submitted_at = models.DateTimeField(_("submitted"), null=True, blank=True, editable=False)
    reviewer = models.ForeignKey(
        User, models.PROTECT, related_name="+", null=True, blank=True, verbose_name=_("reviewer")
    )
    comment = models.TextField(_("reviewer's comment"), blank=True, editable=False)
    approved_at = models.DateTimeField(_("approved"), null=True, blank=True, editable=False)
    self_approved = models.BooleanField(default=False, editable=False)

    version = models.PositiveIntegerField(default=1, editable=False)  # rises with each change of the text
    changed_at = models.DateTimeField(_("changed"), default=timezone.now, editable=False)
    changed_by = models.ForeignKey(User, models.PROTECT, related_name="+", editable=False)
    # An editing period is one editor page's run of saves; see editing.py.
    editing_period = models.CharField(max_length=40, blank=True, editable=False)
    editing_step = models.PositiveIntegerField(default=0, editable=False)
    editing_began = models.DateTimeField(null=True, blank=True, editable=False)

    history_label = "number"

    class Meta:
        abstract = True

    @property
    def is_open(self) -> bool:
        return self.state in (self.State.DRAFT, self.State.IN_REVIEW)

    def locked(self) -> Self:
        """The stored row. Its owner's lock comes first, so that the owner's revisions change one at a time."""
        raise NotImplementedError
