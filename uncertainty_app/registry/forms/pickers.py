"""Choosing one record out of many thousands by searching for it."""

from typing import Any, ClassVar

from django import forms
from django.db.models import Model, QuerySet
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext_lazy as _

from uncertainty_app.common.searching import is_id
from uncertainty_app.registry.models import Customer, Instrument


class Unpicked(str):
    """Text that was typed into a picker without choosing one of its suggestions."""


class SearchBox(forms.TextInput):
    """A search box, and beside it a hidden input under the field's own name that holds the chosen id."""

    def __init__(self, route: str, records: QuerySet[Any]) -> None:
        super().__init__()
        self.route, self.records = route, records

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        return data.get(name) or Unpicked(data.get(f"{name}_search", "").strip())

    def render(self, name: str, value: Any, attrs: dict[str, Any] | None = None, renderer: Any = None) -> SafeString:
        is_picked = not isinstance(value, Unpicked) and is_id(str(value))
        chosen = self.records.filter(pk=value).first() if is_picked else None
        context = {
            "name": name,
            "attrs": self.build_attrs(self.attrs, attrs),
            "url": reverse(self.route),
            "chosen": chosen,
            "typed": value if isinstance(value, Unpicked) else "",
        }
        return mark_safe(render_to_string("registry/picker.html", context))


class PickerField(forms.ModelChoiceField[Any]):
    route: ClassVar[str]
    model: ClassVar[type[Model]]
    default_error_messages = {
        "unpicked": _("Choose one of the suggestions that appear as you type."),
        "invalid_choice": _("There is no such record. It may have been deleted."),
    }

    def __init__(self, queryset: QuerySet[Any] | None = None, **options: Any) -> None:
        records = self.model._default_manager.all() if queryset is None else queryset
        super().__init__(records, widget=SearchBox(self.route, records), **options)

    def to_python(self, value: Any) -> Any:
        if isinstance(value, Unpicked) and value:
            raise forms.ValidationError(self.error_messages["unpicked"], code="unpicked")
        return super().to_python(value)


class CustomerField(PickerField):
    route, model = "registry:customer_suggestions", Customer
    default_error_messages = {
        "unpicked": _("Choose one of the suggestions that appear as you type. A new customer must be added first.")
    }


class InstrumentField(PickerField):
    route, model = "registry:instrument_suggestions", Instrument
