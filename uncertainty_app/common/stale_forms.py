"""The guard against a stale form: a page sends back what it showed, and that is compared with what is stored now.

A form holds what it showed in a `Seen` field. If saving would replace someone else's change, the form comes back
once with the typed text and says so. Saving again goes through.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from django import forms
from django.db.models import Max, QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext as _

from uncertainty_app.common.changes import recent_changes
from uncertainty_app.common.characters import marked

Conflicts = Iterator[tuple[str | None, str]]  # a field's name, or None for the whole form, and a message


class Seen(forms.Field):
    widget = forms.HiddenInput

    def conflicts(self, seen: Any, typed: Mapping[str, Any]) -> Conflicts:
        raise NotImplementedError


class SeenRecord(Seen):
    """For a form that saves a whole record. It holds the newest entry of the record's history."""

    def __init__(self, history: QuerySet[Any]) -> None:
        self.history = history
        super().__init__(required=False, initial=lambda: history.aggregate(last=Max("history_id", default=0))["last"])

    def to_python(self, value: Any) -> int | None:
        return _whole_number(str(value))

    def bound_data(self, data: Any, initial: Any) -> Any:
        return initial  # a form that comes back has told its user of every change

    def conflicts(self, seen: int, typed: Mapping[str, Any]) -> Conflicts:
        missed = [
            _("%(who)s changed “%(label)s” to “%(new)s”.") % {"who": change.who, **vars(field)}
            for change in reversed(recent_changes([self.history.filter(history_id__gt=seen)]))
            for field in change.fields
        ]
        if missed:
            advice = _("Nothing is saved yet. Saving again replaces that with what this form holds.")
            yield None, " ".join([_("While you had this form open:"), *missed, advice])


class SeenRows(SeenRecord):
    """For a form that saves a table of records. It names the last few rows that changed."""

    def conflicts(self, seen: int, typed: Mapping[str, Any]) -> Conflicts:
        if missed := recent_changes([self.history.filter(history_id__gt=seen)], 5):
            changes = "; ".join(f"{change.what} ({change.who})" for change in reversed(missed))
            message = _("While you had this form open: %(changes)s. Saving again replaces that with this table.")
            yield None, message % {"changes": changes}


class SeenFields(Seen, forms.JSONField):
    """For a form that saves only the fields that its user changed. It holds the text of each field."""

    def __init__(self, stored: Mapping[str, Any], as_text: Callable[[Any], str]) -> None:
        # As the page shows them, since that is what comes back.
        self.stored = {name: marked(as_text(value)) for name, value in stored.items()}
        self.as_text = as_text
        self.told: dict[str, str] = {}
        super().__init__(initial=self.stored)

    def changes(self, seen: Any, typed: Mapping[str, Any]) -> dict[str, Any]:
        if not isinstance(seen, dict):
            raise forms.ValidationError(_("This form is incomplete. Open it again."))
        names = [name for name in self.stored if name in typed]
        return {name: typed[name] for name in names if marked(self.as_text(typed[name])) != seen.get(name)}

    def bound_data(self, data: Any, initial: Any) -> Any:
        seen = super().bound_data(data, initial)
        return seen | self.told if self.told else seen

    def conflicts(self, seen: Any, typed: Mapping[str, Any]) -> Conflicts:
        if not isinstance(seen, dict):
            return
        for name, value in self.changes(seen, typed).items():
            if self.stored[name] not in (seen.get(name), self.as_text(value)):
                self.told[name] = self.stored[name]
                message = _("Someone has meanwhile changed this to “%(theirs)s”. Save again to replace that.")
                yield name, message % {"theirs": self.stored[name]}


def seen_version(request: HttpRequest) -> int | None:
    """The version that the posting page showed, if it says. A workflow step compares it under its lock."""
    return _whole_number(request.POST.get("version", ""))


def _whole_number(text: str) -> int | None:
    return int(text) if text.isdecimal() and len(text) < 10 else None
