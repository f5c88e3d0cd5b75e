"""What the designer's page holds: all that was typed, as text.

Each table, column and row is an entry with a key of its own, which lasts as long as the page. So a field keeps its
name while entries are moved, and a renamed column keeps its cells.
"""

import dataclasses
from collections.abc import Iterable, Mapping
from typing import Any, Self

from pydantic import BaseModel, field_validator, model_validator

from calculations.calibration import TYPES_OF_KINDS
from uncertainty_app.common.characters import first_invisible
from uncertainty_app.common.forms import CONTROL_CHARACTERS
from uncertainty_app.procedures.designer.fields import LANGUAGES, Field

YES = "yes"


class Form(BaseModel):
    texts: dict[str, str] = {}  # by "key.field"
    lists: dict[str, list[str]] = {}  # the keys of the entries, by "key.list"
    keys_made: int = 0

    @model_validator(mode="after")
    def _each_entry_once(self) -> Self:
        keys = [key for listed in self.lists.values() for key in listed]
        if len(set(keys)) < len(keys):
            raise ValueError("An entry is listed twice.")
        return self

    @field_validator("texts")
    @classmethod
    def _only_what_can_be_seen(cls, texts: dict[str, str]) -> dict[str, str]:
        return {name: _visible(text) for name, text in texts.items()}

    @property
    def procedure(self) -> "Entry":
        return Entry(self, "procedure")

    @property
    def printing(self) -> "Entry":
        return Entry(self, "printing")

    @property
    def example(self) -> "Entry":
        """Its cells are the sample constants."""
        return Entry(self, "example")

    @property
    def columns(self) -> list["Entry"]:
        """The constants, and the columns of every table."""
        tables = self.procedure.entries("tables")
        return self.procedure.entries("constants") + [one for table in tables for one in table.entries("columns")]


@dataclasses.dataclass(frozen=True)
class Entry:
    """A row's fields are the keys of its columns."""

    form: Form = dataclasses.field(compare=False)
    key: str

    def __getitem__(self, field: str) -> str:
        return self.form.texts.get(self.name_of(field), "")

    def __setitem__(self, field: str, text: str) -> None:
        if text:
            self.form.texts[self.name_of(field)] = text
        else:
            self.form.texts.pop(self.name_of(field), None)

    def name_of(self, field: str) -> str:
        return f"{self.key}.{field}"

    def entries(self, listed: str) -> list["Entry"]:
        return [Entry(self.form, key) for key in self.form.lists.get(self.name_of(listed), ())]

    def add(self, listed: str, **texts: str) -> "Entry":
        self.form.keys_made += 1
        entry = Entry(self.form, f"e{self.form.keys_made}")
        self.form.lists.setdefault(self.name_of(listed), []).append(entry.key)
        for field, text in texts.items():
            entry[field] = text
        return entry

    def has_any(self, fields: Iterable[str]) -> bool:
        return any(self[field].strip() for field in fields)

    @property
    def name(self) -> str:
        return self["name"].strip()

    @property
    def cell_type(self) -> str:
        """Of a column. The type that was chosen under another kind may not go with this one."""
        if self["type"] in TYPES_OF_KINDS.get(self["kind"], ()):
            return self["type"]
        return "number"

    def own(self, fields: Iterable[Field]) -> list[Field]:
        """The text of the other fields stays on the page, in case the kind is changed back."""
        return [field for field in fields if field.goes_with(self["kind"], self.cell_type)]

    def read(self, fields: Iterable[Field], part: Mapping[str, Any]) -> Self:
        for field in fields:
            value = part.get(field.name, field.default)
            if field.widget in ("words", "prose"):
                words = value if isinstance(value, Mapping) else {"en": value}
                for language in LANGUAGES:
                    self[f"{field.name}.{language}"] = as_text(words.get(language))
            elif field.widget == "flag":
                self[field.name] = YES if value else ""
            else:
                self[field.name] = as_text(value)
        return self

    def written(self, fields: Iterable[Field]) -> dict[str, Any]:
        """Its part of the document, without the fields that are at their defaults."""
        part: dict[str, Any] = {}
        for field in self.own(fields):
            text = self[field.name].strip()
            if field.widget in ("words", "prose"):
                words = {language: self[f"{field.name}.{language}"].strip() for language in LANGUAGES}
                if any(words.values()):
                    part[field.name] = {language: said for language, said in words.items() if said}
            elif field.widget == "whole":
                if text not in ("", field.default):
                    part[field.name] = int(text) if text.isdecimal() and len(text) < 10 else text
            elif text != field.default or field.name in ("name", "kind"):
                part[field.name] = bool(text) if field.widget == "flag" else text
        return part


def _visible(text: str) -> str:
    """Pasted text may hold characters that cannot be seen, and that could change what a certificate seems to say."""
    text = CONTROL_CHARACTERS.sub(" ", text)
    while character := first_invisible(text):
        text = text.replace(character, "")
    return text


def as_text(value: object) -> str:
    """A series is typed in one field, with semicolons between its readings."""
    if isinstance(value, list | tuple):
        return "; ".join(map(as_text, value))
    if isinstance(value, bool):
        return YES if value else "no"
    return "" if value is None else str(value)
