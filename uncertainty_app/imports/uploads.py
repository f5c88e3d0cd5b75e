"""A posted file with the user's answers about it.

Nothing is kept between requests: the page posts the file again with each answer, and once more to save it.
"""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeVar

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRedirect

from calculations.engine import BudgetError
from calculations.tables import NO_ROLE, TableColumn, TableError, TableQuestion, check_table_size
from uncertainty_app.accounts.access import UserRequest
from uncertainty_app.common.errors import Refused

T = TypeVar("T")


@dataclass(frozen=True)
class Question:
    text: str
    field: str
    choices: Mapping[str, str]
    answer: str


@dataclass(frozen=True)
class ColumnChoice:
    column: TableColumn
    field: str
    options: list[tuple[str, str, bool]]  # value, label, selected


@dataclass
class Upload:
    request: HttpRequest
    name: str
    data: bytes | str
    questions: list[Question] = field(default_factory=list)
    _scope: str = ""

    def __post_init__(self) -> None:
        self._narrow(self.data if isinstance(self.data, bytes) else self.data.encode(errors="replace"))

    @classmethod
    def posted(cls, request: HttpRequest) -> "Upload":
        if file := request.FILES.get("file"):
            check_table_size(file.size or 0)
            return cls(request, file.name or "", file.read())
        if not request.POST.get("text", "").strip():
            raise TableError(_("Choose a file that is not empty, or paste the cells."), code="missing")
        return cls(request, "", request.POST["text"])

    def _narrow(self, detail: bytes) -> None:
        """Fields are named after the file and the answers so far, so an answer about another file never counts."""
        self._scope = hashlib.sha256(self._scope.encode() + detail).hexdigest()[:12]

    def read(self, reader: Callable[..., T]) -> T:
        """Call the reader with the posted answers that it asks for. Raises TableQuestion for an open question."""
        answers: dict[str, str] = {}
        while True:
            try:
                return reader(**answers)
            except TableQuestion as asked:
                if asked.option == "role" or asked.option in answers:
                    raise TableError(
                        str(asked), code=asked.code, **asked.values
                    ) from None  # the list of columns is where this is answered
                name = f"{asked.option}-{self._scope}"
                answer = self.request.POST.get(name, "")
                self.questions.append(Question(asked.question, name, asked.choices, answer))
                if answer not in asked.choices:
                    raise
                answers[asked.option] = answer
                self._narrow(answer.encode(errors="replace"))

    def read_with_roles(self, find: Callable[..., Any]) -> tuple[Any, str]:
        """The table with the roles that the user chose for its columns, and the prefix of their fields."""
        start = len(self.questions)
        table = self.read(find)
        prefix = f"role-{self._scope}-"
        posted = ((column.letter, self.request.POST.get(prefix + column.letter)) for column in table.columns)
        if roles := [f"{letter}={role}" for letter, role in posted if role]:
            answers = {question.field.rpartition("-")[0]: question.answer for question in self.questions[start:]}
            table = find(role=roles, **answers)
            self._narrow(repr(roles).encode())
        return table, prefix

    @property
    def token(self) -> str:
        """The value of the save button: only what the preview showed can be saved."""
        return self._scope

    @property
    def is_confirmed(self) -> bool:
        return self.request.POST.get("save") == self.token


def column_choices(columns: list[TableColumn], prefix: str, labels: Mapping[str, str]) -> list[ColumnChoice]:
    def options(column: TableColumn) -> list[tuple[str, str, bool]]:
        shown = column.role or NO_ROLE
        # An empty value leaves the column to Plateau, so that only corrections are sent.
        return [
            ("" if role == shown and not column.chosen else role, _(label), role == shown)
            for role, label in sorted(labels.items(), key=lambda item: item[0] == NO_ROLE)
        ]

    return [ColumnChoice(column, prefix + column.letter, options(column)) for column in columns]


@contextmanager
def errors_shown(context: dict[str, Any]) -> Iterator[None]:
    try:
        yield
    except TableQuestion:
        pass  # the page shows the upload's open question
    except (TableError, BudgetError, Refused) as error:
        context["error"] = str(error)


def preview(request: UserRequest, template: str, context: dict[str, Any]) -> HttpResponse:
    return render(request, template if request.htmx else "imports/page.html", context | {"preview": template})


def go_to(request: UserRequest, url: str) -> HttpResponse:
    return HttpResponseClientRedirect(url) if request.htmx else redirect(url)
