"""What a reader says about a file: an error, a question or a warning. Programs go by the code, and people read."""

from collections.abc import Iterable
from typing import Any, NamedTuple


class TableError(ValueError):
    """A file that cannot be read rightly. The message names the row and the cause; `values` are what it is about."""

    def __init__(self, message: str, *, code: str, row: int | None = None, **values: Any) -> None:
        self.code, self.row, self.values, self.reason = code, row, values, message
        self.message = message if row is None else f"Row {row}: {message}"
        super().__init__(self.message)


class TableQuestion(TableError):
    """A file that can be read in several ways. Read it again with the keyword `option` set to one of `choices`.

    `choices` maps each answer to the words that a person would choose it by.
    """

    def __init__(self, question: str, option: str, choices: Iterable[tuple[str, str]]) -> None:
        self.question, self.option, self.choices = question, option, dict(choices)
        message = f"{question} {'; '.join(self.choices.values())}."
        super().__init__(message, code="question", option=option, choices=list(self.choices))


class TableWarning(NamedTuple):
    code: str
    message: str
    values: dict[str, Any]
