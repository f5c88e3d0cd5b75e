"""The kinds of record that take attachments. An app whose records have rules of their own registers its kind."""

from typing import Any

from django.apps import apps
from django.db.models import Model, QuerySet
from django.db.models.signals import post_delete
from django.utils.translation import gettext as _

from uncertainty_app.accounts.models import User
from uncertainty_app.attachments.models import Attachment
from uncertainty_app.common.errors import Refused
from uncertainty_app.registry.workflow import is_relied_on


class OwnerKind:
    """`name` is stored with each attachment, and `label` names the model."""

    has_certificate = False

    def __init__(self, name: str, label: str) -> None:
        self.name, self.label = name, label

    @property
    def records(self) -> QuerySet[Any]:
        records: QuerySet[Any] = apps.get_model(self.label)._default_manager.all()
        return records

    def locked(self, pk: int) -> Any:
        """The stored record, held until the transaction ends, if its attachments may change."""
        owner = self.records.select_for_update(of=["self"]).filter(pk=pk).first()
        if owner is None:
            raise Refused(_("The record has been deleted."))
        if reason := self.why_frozen(owner):
            raise Refused(reason)
        return owner

    def why_frozen(self, owner: Any) -> str:
        return ""

    def why_reason_is_needed(self, owner: Any) -> str:
        """For removing an attachment."""
        return ""

    def notice_for(self, user: User, owner: Any) -> str:
        """What this user should know before changing anything."""
        return ""

    def note_change(self, user: User, owner: Any, *, alters_certificate: bool) -> None:
        pass


class StandardCertificateKind(OwnerKind):
    def why_reason_is_needed(self, owner: Any) -> str:
        if is_relied_on(owner):
            return _("Calibrations rely on this certificate, so give the reason for removing its file.")
        return ""


KINDS: dict[str, OwnerKind] = {}


def register(kind: OwnerKind) -> None:
    KINDS[kind.name] = kind
    post_delete.connect(_remove_with_owner, sender=kind.label)


def kind_of(record: Model) -> OwnerKind:
    return next(kind for kind in KINDS.values() if kind.label == record._meta.label)


def takes_attachments(record: Model) -> bool:
    return any(kind.label == record._meta.label for kind in KINDS.values())


def attachments_of(owner: Model) -> QuerySet[Attachment]:
    return Attachment.objects.filter(owner_kind=kind_of(owner).name, owner_id=owner.pk)


def history_of(owner: Model) -> QuerySet[Any]:
    history: QuerySet[Any] = Attachment.history.filter(owner_kind=kind_of(owner).name, owner_id=owner.pk)
    return history


def removals() -> QuerySet[Any]:
    """The last history row of each attachment that was removed. Its `instance` is the attachment as it was then."""
    rows: QuerySet[Any] = Attachment.history.filter(history_type="-").order_by("history_id")
    return rows


def removals_of(owner: Model) -> QuerySet[Any]:
    return removals().filter(owner_kind=kind_of(owner).name, owner_id=owner.pk)


def _remove_with_owner(instance: Any, **signal: Any) -> None:
    """In the name of whoever deleted the record. The files stay to be had from its page among the deleted records."""
    for attachment in attachments_of(instance):
        attachment.delete_as(instance._history_user, _("Its record was deleted."))
