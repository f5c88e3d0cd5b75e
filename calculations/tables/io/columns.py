"""A table's columns, each with the role that it was understood to have or that the user gave it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from calculations.engine import quoted
from calculations.tables.errors import TableError, TableQuestion
from calculations.tables.io.sheet import fold, letter

NO_ROLE = "ignore"


@dataclass
class TableColumn:
    place: int
    heading: str
    unit: str
    cells: list[str]  # those that are filled
    role: str = ""  # empty while the column is not understood
    chosen: bool = False  # by the user
    power: int = 0  # of ten, that the heading multiplies the numbers by

    @property
    def letter(self) -> str:
        return letter(self.place)

    def __str__(self) -> str:
        return f"{self.letter} {quoted(self.heading)} as {self.role or NO_ROLE}"


def apply_roles(
    columns: list[TableColumn], choices: Sequence[str], roles: Collection[str], shared: Collection[str]
) -> None:
    """Each choice is like "C=half_width". Only `shared` roles can be held by several columns."""
    for choice in choices:
        name, _, role = choice.rpartition("=")
        if role not in roles:
            message = f"{quoted(role)} is not a role of a column. Use {', '.join(roles)}."
            raise TableError(message, code="unknown_choice")
        found = [column for column in columns if column.letter == name.strip().upper()]
        found = found or [column for column in columns if name and fold(column.heading) == fold(name)]
        if not found:
            message = f"The table has no column {quoted(name)}. Name a column by its letter: C={role}."
            raise TableError(message, code="missing_column", column=name)
        found[0].role, found[0].chosen = role, True
    taken = {column.role for column in columns if column.chosen} - set(shared)
    for column in columns:
        if column.role in taken and not column.chosen:
            column.role = NO_ROLE


def ask_about_rivals(columns: list[TableColumn], labels: Mapping[str, str], shared: Collection[str]) -> None:
    for role, label in labels.items():
        rivals = [column for column in columns if column.role == role]
        if len(rivals) > 1 and role != NO_ROLE and role not in shared:
            raise which_column(f"Several columns could hold the {label}. Which one should be used?", role, rivals)


def which_column(question: str, role: str, columns: list[TableColumn]) -> TableQuestion:
    choices = ((f"{column.letter}={role}", f"column {column.letter}, {column.heading}") for column in columns)
    return TableQuestion(question, "role", choices)
