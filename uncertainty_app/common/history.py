"""Every change to a record is kept with who made it and when (ISO/IEC 17025 7.5)."""

from collections.abc import Sequence
from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import models, transaction
from simple_history.models import HistoricalRecords

from uncertainty_app.common.changes import FieldChange


class FrozenAuthor(models.Model):
    """A base of every history table: the author's name as it was then, whatever the account is called later."""

    history_user_name = models.CharField(max_length=200, blank=True)
    history_user: AbstractBaseUser | None

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.history_user_name = str(self.history_user or "")
        super().save(*args, **kwargs)


def tracked(exclude: Sequence[str] = ()) -> Any:
    """Declare `history = tracked()` on a Record."""
    return HistoricalRecords(bases=[FrozenAuthor], excluded_fields=list(exclude))


class Record(models.Model):
    history: ClassVar[Any]
    # The field that tells one row from its neighbours in a history that mixes several, such as an input's symbol.
    history_label: ClassVar[str] = ""

    class Meta:
        abstract = True

    @classmethod
    def document_changes(cls, before: Any, after: Any) -> list[FieldChange]:
        """For a record that holds a document: what differs between two history rows. Either may be None."""
        return []

    def save_as(self, user: AbstractBaseUser | None, reason: str = "") -> bool:
        """Save with a history entry. Returns False, and writes nothing, when there is no change and no reason."""
        if not reason and not self.differs_from_stored():
            return False
        self._history_user, self._change_reason = user, reason
        with transaction.atomic(savepoint=False):
            self.save()
        return True

    def delete_as(self, user: AbstractBaseUser, reason: str = "") -> None:
        self._history_user, self._change_reason = user, reason
        self.delete()

    def differs_from_stored(self) -> bool:
        if self._state.adding:
            return True
        names = [field.attname for field in self._meta.concrete_fields]
        stored = type(self)._base_manager.filter(pk=self.pk).values(*names).first()
        return bool(stored != {name: getattr(self, name) for name in names})
