"""The engine's errors and warnings."""

import dataclasses
from typing import Any


class BudgetError(ValueError):
    """An error in a budget. `field` is its path, such as "inputs.2.half_width"; `message` says what to do.

    `code` is its kind, and `values` are what it is about, as JSON can hold them.
    `reason` is the message without the opening words that name an input and its field.
    """

    def __init__(self, field: str, message: str, *, code: str = "invalid", **values: Any) -> None:
        super().__init__(field, message)
        self.field = field
        self.message = self.reason = message
        self.code = code
        self.values = values

    def __str__(self) -> str:
        return self.message

    def at(self, field: str, opening: str = "", **values: Any) -> "BudgetError":
        """The same error in another field, with opening words that name the place."""
        return BudgetError(field, opening + self.message, code=self.code, **(self.values | values))

    def in_input(self, path: str, symbol: str) -> "BudgetError":
        """The error of one field, placed in the budget and naming the input."""
        words = self.field.rpartition(".")[2].replace("_", " ")
        error = self.at(f"{path}.{self.field}", f"Input {symbol}, {words}: ", input=symbol)
        error.reason = self.message
        return error


class Cancelled(Exception):
    """Raised by a progress callback to stop a run."""


class NotApplicable(Exception):
    """A method cannot serve this budget. The text is the reason; `field` is where the budget could be changed."""

    def __init__(self, reason: str, field: str = "method") -> None:
        super().__init__(reason)
        self.field = field


@dataclasses.dataclass(frozen=True)
class BudgetWarning:
    code: str
    message: str
    field: str = ""
    values: dict[str, Any] = dataclasses.field(default_factory=dict, compare=False)  # engine 1.0.0 stored none

    def to_dict(self) -> dict[str, Any]:
        return {name: value for name, value in dataclasses.asdict(self).items() if value != {}}


def quoted(typed: object) -> str:
    """Typed text as a message may repeat it: short, and printable whatever it held."""
    if isinstance(typed, int) and typed.bit_length() > 400:
        return "a huge number"
    if isinstance(typed, list | tuple | dict):
        return "an object" if isinstance(typed, dict) else "a list"
    text = str(typed)
    shown = "".join(map(_printable, text[:60]))
    return f"“{shown}{'…' if len(text) > 60 else ''}”"


def _printable(character: str) -> str:
    if character.isprintable():
        return character
    return " " if character.isspace() else f"<U+{ord(character):04X}>"
