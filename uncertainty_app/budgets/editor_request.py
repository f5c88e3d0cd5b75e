"""Reading what the editor page sends."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

from django.core.exceptions import BadRequest, ValidationError
from django.utils.translation import gettext as _

from calculations.engine import METHODS, limits
from uncertainty_app.budgets.draft import INPUT_FIELDS, LISTS, SETTINGS, Draft, TypedFields
from uncertainty_app.budgets.kinds import Distribution, Kind, Reads, Source
from uncertainty_app.budgets.validation import ValidationMessage
from uncertainty_app.common.forms import validate_printable
from uncertainty_app.review.editing import Save

# Above the engine's limits, so that a draft which passes one is still kept while its author shortens it.
MOST_INPUTS = 2 * limits.INPUTS
MOST_LIST_ROWS = limits.INPUTS**2
LONGEST_TEXT = 2 * limits.MODEL_LENGTH

_KEY = re.compile("[a-z0-9]{1,40}")
_CHOICES = {
    "method": ("auto", *METHODS),
    "second_order": ("no", "yes"),
    "rounding": ("nearest", "up"),
    "interval": ("symmetric", "shortest"),
    "kind": ("", *Kind.values),
    "distribution": ("", *Distribution.values),
    "reads": ("", *Reads.values),
    "source": ("", *Source.values),
}


def read_editor_request(body: bytes) -> tuple[Draft, Save]:
    """Raises BadRequest for what no editor page sends. Anything that a person can type gets through."""
    try:
        data = json.loads(body)
        sent = _with_newer_fields(data["draft"])
        draft = Draft(
            _row(sent["settings"], SETTINGS),
            _rows(sent["inputs"], ("key", *INPUT_FIELDS), MOST_INPUTS),
            **{name: _rows(sent[name], columns, MOST_LIST_ROWS) for name, columns in LISTS.items()},
        )
        save = Save(data["version"], data["editing_period"], data["step"])
        keys = [row["key"] for row in draft.inputs]
        _expect(len(set(keys)) == len(keys) and all(map(_KEY.fullmatch, [save.editing_period, *keys])))
        _expect(all(type(number) is int and 0 <= number < 2**31 for number in (save.version, save.step)))
    except (KeyError, TypeError, ValueError, RecursionError) as error:
        raise BadRequest("This is not a draft as the budget editor sends it.") from error
    return draft, save


def _with_newer_fields(sent: Any) -> Any:
    """A page that was opened before an upgrade knows only the fields of its own release."""
    inputs = [{"confidence": "", **row} for row in sent["inputs"]]
    return {"results": [], "intermediates": [], "fits": [], **sent, "inputs": inputs}


def _rows(rows: Any, names: Sequence[str], most: int) -> list[TypedFields]:
    _expect(isinstance(rows, list) and len(rows) <= most)
    return [_row(row, names) for row in rows]


def _row(row: Any, names: Sequence[str]) -> TypedFields:
    _expect(all(isinstance(row[name], str) and row[name] in _CHOICES.get(name, [row[name]]) for name in names))
    return {name: row[name] for name in names}


def _expect(condition: bool) -> None:
    if not condition:
        raise ValueError


def unstorable(draft: Draft) -> list[ValidationMessage]:
    """Text that no record may hold. Until it is mended the draft stays in the browser."""
    messages = []
    for place, text in _texts(draft):
        try:
            validate_printable(text)
        except ValidationError as error:
            messages.append(ValidationMessage("error", str(error.code), place, error.messages[0]))
        if len(text) > LONGEST_TEXT and not place.endswith(".readings"):
            message = _("This text is too long to keep. Shorten it.")
            messages.append(ValidationMessage("error", "limit_exceeded", place, message))
    return messages


def _texts(draft: Draft) -> Iterator[tuple[str, str]]:
    yield from draft.settings.items()
    for row in draft.inputs:
        yield from ((f"inputs.{row['key']}.{name}", text) for name, text in row.items() if text)
    for rows in LISTS:
        for place, row in enumerate(getattr(draft, rows)):
            yield from ((f"{rows}.{place}.{name}", text) for name, text in row.items())
