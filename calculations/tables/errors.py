"""The two ways in which a file is not read: an error, or a question."""

from collections.abc import Iterable


class TableError(ValueError):
    """A file that cannot be read rightly. The message names the row and the cause."""

    def __init__(self, message: str, *, row: int | None = None) -> None:
        self.row = row
        self.cause = message
        self.message = message if row is None else f"Row {row}: {message}"
        super().__init__(self.message)


class TableQuestion(TableError):
    """A file that can be read in several ways. Read it again with the keyword `option` set to one of `choices`.

    `choices` maps each answer to the words that a person would choose it by.
    """

    def __init__(self, question: str, option: str, choices: Iterable[tuple[str, str]]) -> None:
        self.question = question
        self.option = option
        self.choices = dict(choices)
        super().__init__(f"{question} {'; '.join(self.choices.values())}.")
