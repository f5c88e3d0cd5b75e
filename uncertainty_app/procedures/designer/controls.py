"""The fields of the page, as its templates draw them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from django.template.loader import render_to_string
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from uncertainty_app.procedures.designer import fields
from uncertainty_app.procedures.designer.form import Entry

Errors = Mapping[str, Sequence[str]]


@dataclass
class Control:
    name: str
    text: str
    label: Any
    widget: str = "text"
    errors: Sequence[str] = ()
    help: Any = ""
    width: int = 6
    options: fields.Options = field(default_factory=dict)
    placeholder: str = ""
    language: str = ""

    @property
    def has_lines(self) -> bool:
        """A field of one line would drop the line breaks of imported text."""
        return "\n" in self.text

    @property
    def choices(self) -> list[tuple[str, Any]]:
        """What was typed stays among them, even when it is no longer one."""
        stray = [] if self.text in self.options else [(self.text, self.text)]
        return [*self.options.items(), *stray]

    def as_field(self) -> SafeString:
        return self._drawn("field")

    def as_cell(self) -> SafeString:
        return self._drawn("cell")

    def _drawn(self, template: str) -> SafeString:
        shown = vars(self) | {"label": str(self.label), "help": str(self.help), "errors": tuple(self.errors)}
        shown["options"] = tuple((value, str(label)) for value, label in self.options.items())
        return _drawn(template, **shown)


@lru_cache(maxsize=5000)
def _drawn(template: str, options: tuple[tuple[str, str], ...], **shown: Any) -> SafeString:
    """A wide table has a thousand fields, of which a keystroke changes one."""
    context = {"control": Control(options=dict(options), **shown)}
    return render_to_string(f"procedures/designer/{template}.html", context)


def control(entry: Entry, name: str, label: Any, errors: Errors, **others: Any) -> Control:
    return Control(entry.name_of(name), entry[name], label, errors=errors.get(entry.name_of(name), ()), **others)


def controls(entry: Entry, own: Iterable[fields.Field], errors: Errors) -> list[Control]:
    drawn = []
    for one in entry.own(own):
        shared: dict[str, Any] = {"widget": one.widget, "width": one.width, "options": one.options}
        if one.widget not in ("words", "prose"):
            drawn.append(control(entry, one.name, one.label, errors, help=one.help, **shared))
            continue
        for language, in_language in fields.LANGUAGES.items():
            label = f"{one.label} {in_language}"
            shared |= {"language": language, "help": one.help if language == "en" else ""}
            drawn.append(control(entry, f"{one.name}.{language}", label, errors, **shared))
    return drawn


def folded_controls(entry: Entry, own: Sequence[fields.Field], errors: Errors) -> dict[str, Any]:
    """The everyday fields and the others. `in_use` names those others that are not at their defaults."""
    others = [one for one in own if one.folded]
    more = controls(entry, others, errors)
    written = entry.written(others)
    return {
        "key": entry.key,
        "errors": errors.get(entry.key, ()),
        "controls": controls(entry, [one for one in own if not one.folded], errors),
        "more": more,
        "more_has_errors": any(one.errors for one in more),
        "in_use": [one.label for one in others if one.name in written],
    }


def cell_control(row: Entry, column: Entry, label: str, errors: Errors) -> Control:
    cell = control(row, column.key, label, errors, placeholder=column["default"] if column["kind"] == "set" else "")
    if column.cell_type == "choice":
        cell.widget = "select"
        cell.options = {"": cell.placeholder} | {choice.name: choice.name for choice in column.entries("choices")}
    elif column.cell_type == "check":
        cell.widget = "select"
        cell.options = {"": "", "yes": _("yes"), "no": _("no")}
    elif column.cell_type == "series":
        cell.widget = "series"
    return cell


def in_row(name: Any, place: int) -> str:
    return _("%(name)s, row %(number)d") % {"name": name, "number": place + 1}
