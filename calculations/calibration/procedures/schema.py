"""A procedure as its document has it. The database and certificates store this: add fields, and never rename one."""

from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, StringConstraints, model_validator

from calculations.calibration.procedures import limits
from calculations.calibration.stated_result import Frozen

FORMAT = 1
CONSTANTS = ""  # the name of the table, with one row, that the constants make
_DEEPEST_BUDGET = 10

Kind = Literal["set", "observed", "standard", "calculated", "result"]
CellType = Literal["number", "series", "choice", "check", "text", "tolerance"]
Role = Literal["", "reference", "indication", "error", "correction", "value", "condition"]
Offer = Literal["", "range_end", "resolution", "temperature", "humidity", "pressure"]


def _as_text(value: object) -> object:
    """A file may hold a JSON number, true, false or null where a person types text."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float | Decimal):
        return str(value)
    return value


def _with_exact_numbers(value: object, depth: int = 0) -> object:
    """Decimals become text, which keeps their digits in any JSON."""
    if depth > _DEEPEST_BUDGET:
        raise ValueError("its brackets are nested too deeply")
    if isinstance(value, dict):
        return {name: _with_exact_numbers(item, depth + 1) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_with_exact_numbers(item, depth + 1) for item in value]
    return str(value) if isinstance(value, Decimal) else value


Typed = Annotated[
    str, StringConstraints(strip_whitespace=True, max_length=limits.TEXT_LENGTH), BeforeValidator(_as_text)
]
Prose = Annotated[str, StringConstraints(strip_whitespace=True, max_length=limits.PROSE_LENGTH)]
BudgetDocument = Annotated[dict[str, Any], BeforeValidator(lambda budget: _with_exact_numbers(budget))]


class Words(Frozen):
    """Text in each language of a certificate. Plain text stands for English."""

    en: Prose = ""
    pl: Prose = ""

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, value: object) -> object:
        return {"en": value} if isinstance(value, str) else value

    def __bool__(self) -> bool:
        return bool(self.en or self.pl)

    def __str__(self) -> str:
        return self.en or self.pl

    def in_language(self, language: str) -> str:
        return self.pl if language == "pl" and self.pl else str(self)


class Choice(Frozen):
    name: Typed
    heading: Words = Words()

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, value: object) -> object:
        return {"name": value} if isinstance(value, str) else value


class Condition(Frozen):
    """What must hold for the work to be sound. It says nothing about the item, so it gives no verdict."""

    formula: Typed
    message: Words
    blocks: bool = False  # an error, and not a warning


class Column(Frozen):
    """A column of a table, or a constant."""

    name: Typed
    kind: Kind
    type: CellType = "number"
    heading: Words = Words()
    help: Words = Words()
    optional: bool = False

    unit: Typed = ""
    unit_from: Typed = ""
    difference: bool = False
    any_unit: bool = False

    # set and observed
    default: Typed = ""
    choices: tuple[Choice, ...] = Field(default=(), max_length=limits.CHOICES)
    count: int | None = Field(default=None, ge=1, le=limits.READINGS)
    fewest: int = Field(default=2, ge=1, le=limits.READINGS)
    descending: bool = False
    offer: Offer = ""  # the earlier entry that the grid offers for an empty constant

    # standard
    at: Typed = ""
    function: Typed = ""
    frequency: Typed = ""
    none_at_zero: bool = False

    # calculated
    formula: Typed = ""

    # result
    budget: Typed = ""
    result: Typed = ""
    fill: dict[Typed, Typed] = Field(default_factory=dict)
    filled_as: Typed = ""
    least_U: Typed = ""
    cmc: bool = True
    compare_methods: bool = False

    limit: Typed = ""
    upper_only: bool = False
    near: Typed = ""
    within: Typed = ""
    conditions: tuple[Condition, ...] = Field(default=(), max_length=limits.CHOICES)

    printed: bool = False
    role: Role = ""
    advice: bool = False
    working: bool = False
    digits: int | None = Field(default=None, ge=1, le=20)
    rounded_like: Typed = ""

    @property
    def is_typed(self) -> bool:
        return self.kind in ("set", "observed", "standard")

    @property
    def keeps_typed_unit(self) -> bool:
        return self.unit_from == self.name


class Table(Frozen):
    name: Typed
    title: Words = Words()
    note: Words = Words()
    optional: bool = False
    nominal: Typed = "nominal"
    order: Literal["rows", "columns", "readings"] = "rows"
    columns: tuple[Column, ...] = Field(default=(), max_length=limits.COLUMNS)
    rows: tuple[dict[Typed, Typed], ...] = Field(default=(), max_length=limits.ROWS)


class Lookup(Frozen):
    """A fixed table, such as the limits of each class. A row holds its key, and then an amount for each column."""

    name: Typed
    title: Words = Words()
    unit: Typed = ""
    match: Literal["exact", "up_to"] = "exact"
    columns: tuple[Typed, ...] = Field(default=(), max_length=limits.COLUMNS)
    rows: tuple[tuple[Typed, ...], ...] = Field(default=(), max_length=limits.ROWS)


class Printing(Frozen):
    method: Words = Words()
    error_sign: Words = Words()
    advice: Words = Words()
    tur: bool = False
    conformance_probability: bool = False
    plot: bool = False


class Procedure(Frozen):
    """Its fields are of the right types. `read_procedure` also checks what they mean."""

    format: Literal[1] = 1
    title: Words = Words()
    description: Words = Words()
    constants: tuple[Column, ...] = Field(default=(), max_length=limits.CONSTANTS)
    tables: tuple[Table, ...] = Field(default=(), max_length=limits.TABLES)
    lookups: tuple[Lookup, ...] = Field(default=(), max_length=limits.LOOKUPS)
    budgets: dict[Typed, BudgetDocument] = Field(default_factory=dict, max_length=limits.BUDGETS)
    quantities: dict[Typed, Typed] = Field(default_factory=dict, max_length=limits.BUDGETS)  # by budget, for the CMC
    printing: Printing = Printing()

    def to_dict(self) -> dict[str, Any]:
        """The document, without the fields that are at their defaults."""
        return {"format": FORMAT} | self.model_dump(mode="json", exclude_defaults=True)
