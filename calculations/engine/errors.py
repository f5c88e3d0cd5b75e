"""What the engine says when something is wrong or doubtful."""

from dataclasses import dataclass


class BudgetError(ValueError):
    """A fault in a budget. `field` is its path, such as "inputs.2.half_width"; `message` says what to do."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(field, message)
        self.field = field
        self.message = message

    def __str__(self) -> str:
        return self.message


class Cancelled(Exception):
    """Raised by a progress callback to stop a run."""


class NotApplicable(Exception):
    """A method cannot serve this budget. The text is the reason; `field` is where the budget could be changed."""

    def __init__(self, reason: str, field: str = "method") -> None:
        super().__init__(reason)
        self.field = field


@dataclass(frozen=True)
class BudgetWarning:
    code: str
    message: str
    field: str = ""


def quoted(typed: object) -> str:
    """Typed text as a message may repeat it: short, and printable whatever it held."""
    if isinstance(typed, int) and typed.bit_length() > 400:
        return "a huge number"
    if isinstance(typed, list | tuple | dict):
        return "an object" if isinstance(typed, dict) else "a list"
    text = str(typed)
    shown = "".join(c if c.isprintable() else " " if c.isspace() else f"<U+{ord(c):04X}>" for c in text[:60])
    return f"“{shown}{'…' if len(text) > 60 else ''}”"
