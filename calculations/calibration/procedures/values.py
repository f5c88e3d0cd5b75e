"""What a formula works with: a number, a series, a choice's name, or a yes or no. Callers set the precise context."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from decimal import Context, Decimal
from typing import TypeVar, get_args

from calculations.calibration.nominal_check import Nominal
from calculations.calibration.nominals import require_one_scale
from calculations.calibration.procedures.cells import Address, Cell, Message, State
from calculations.engine import BudgetError, Dimension, SymbolValue, convert, describe, in_words, parse_unit, tidied

T = TypeVar("T")
_WORKING_DIGITS = Context(prec=30)


@dataclass(frozen=True)
class Number:
    """`value` is in `unit`, or in coherent SI units where that is empty, as it is for a difference of temperatures."""

    value: Decimal
    unit: str = ""
    dimension: Dimension = ()
    # Where it was taken unchanged from a cell.
    cell: Cell | None = None
    address: Address | None = None
    reading: int | None = None

    @classmethod
    def of(cls, value: Decimal, unit: str, *, is_size: bool = False) -> "Number":
        parsed = parse_unit(unit)
        if is_size and (parsed.scale or parsed.level):
            return cls(value * parsed.factor, "", parsed.dimension)
        return cls(value, unit, parsed.dimension)

    @classmethod
    def calculated(cls, result: SymbolValue) -> "Number":
        return cls(tidied(result.value / parse_unit(result.unit).factor), result.unit, result.dimension)

    @property
    def in_si(self) -> SymbolValue:
        return SymbolValue(self.value * parse_unit(self.unit).factor, self.dimension, self.unit)

    @property
    def unit_text(self) -> str:
        return self.unit or describe(self.dimension)

    @property
    def nominal(self) -> Nominal:
        return Nominal(self.value, self.unit_text)

    @property
    def is_bare_zero(self) -> bool:
        """It fits any dimension."""
        return not (self.value or self.unit or self.dimension)

    def to(self, unit: str, *, is_size: bool = False) -> Decimal:
        """Raises BudgetError. A place on a scale is never moved to another scale."""
        if self.unit == unit and self.unit:
            return self.value
        wanted = parse_unit(unit)
        is_logarithm = not (self.unit or self.dimension) and wanted.dimension == parse_unit("dB").dimension
        if self.is_bare_zero or is_logarithm:
            return self.value
        if self.dimension != wanted.dimension:
            message = f"The value is {in_words(self.unit_text)}, but it must be {in_words(unit)}. Check the units."
            raise BudgetError("", message, code="dimension_mismatch", unit=self.unit_text, expected_unit=unit)
        if not self.unit:
            return self.value if wanted.factor == 1 else tidied(self.value / wanted.factor)
        if not is_size:
            require_one_scale(self.unit, unit)
        return convert(self.value, self.unit, unit)


@dataclass(frozen=True)
class Series:
    numbers: dict[tuple[int, ...], Number] = field(default_factory=dict)  # by place: its reading, its row, or both
    called: str = ""  # in messages, if it is a cell's


Value = Number | Series | str | bool


class Blocked(Exception):
    """A value cannot be had yet. An empty one names what is empty among `missing`."""

    def __init__(self, state: State, errors: Iterable[Message] = (), missing: Iterable[Message] = ()) -> None:
        super().__init__(state)
        self.state = state
        self.errors = tuple(dict.fromkeys(errors))
        self.missing = tuple(dict.fromkeys(missing))

    @classmethod
    def by_error(cls, error: ValueError, address: Address, opening: str = "") -> "Blocked":
        code, values = (error.code, error.values) if isinstance(error, BudgetError) else ("invalid", {})
        return cls("error", [Message(code, opening + str(error), address, values=values)])

    @classmethod
    def by_missing(cls, message: str, address: Address, state: State = "incomplete") -> "Blocked":
        return cls(state, missing=[Message("missing", message, address)])

    @classmethod
    def together(cls, causes: "list[Blocked]") -> "Blocked":
        states = {cause.state for cause in causes}
        if states == {"empty", "waiting"}:  # nothing comes of the wait
            states = {"empty"}
        errors = [message for cause in causes for message in cause.errors]
        missing = [message for cause in causes for message in cause.missing]
        return cls(max(states, key=get_args(State).index), errors, missing)


class Obstacles:
    """Goes on past what is blocked, so that everything that a figure needs is named at once."""

    def __init__(self) -> None:
        self.found: list[Blocked] = []

    def attempt(self, work: Callable[..., T], *arguments: object) -> T | None:
        try:
            return work(*arguments)
        except Blocked as blocked:
            self.found.append(blocked)
            return None

    def check(self) -> None:
        if self.found:
            raise Blocked.together(self.found)


def each(work: Callable[..., T], items: Iterable[object]) -> list[T]:
    """Raises one Blocked for all of them."""
    obstacles = Obstacles()
    done = [obstacles.attempt(work, item) for item in items]
    obstacles.check()
    return [one for one in done if one is not None]


def require_same_places(series: list[Series]) -> None:
    """Closing up different gaps would pair readings that were not taken together."""
    everywhere = {place for one in series for place in one.numbers}
    for one in series:
        if lacking := everywhere - one.numbers.keys():
            address = next(iter(one.numbers.values())).address
            place = min(lacking)[-1]
            if address is None or next(iter(one.numbers.values())).reading is None:
                raise BudgetError("", "The series are not filled at the same places.", code="unpaired")
            message = f"Paired reading {place + 1} of {one.called or address.column} is missing."
            raise Blocked("incomplete", missing=[Message("unpaired", message, address, place)])


def as_number(value: Value, what: str) -> Number:
    if not isinstance(value, Number):
        advice = " Take its mean, or another function of it." if isinstance(value, Series) else ""
        raise BudgetError("", f"{what} must be one number, not {kind_of(value)}.{advice}", code="wrong_type")
    return value


def as_truth(value: Value, what: str) -> bool:
    if not isinstance(value, bool):
        message = f"{what} must be a comparison, such as n > 1, or a check. It is {kind_of(value)}."
        raise BudgetError("", message, code="wrong_type")
    return value


def kind_of(value: Value) -> str:
    return {Number: "a number", Series: "a series", str: "text", bool: "a yes or no"}[type(value)]


def working_text(value: Decimal) -> str:
    """Typed digits stay as they are. A calculated value is cut to what a budget can read."""
    _sign, digits, exponent = value.as_tuple()
    if len(digits) > _WORKING_DIGITS.prec or (not value and int(exponent) < -_WORKING_DIGITS.prec):
        value = value.normalize(_WORKING_DIGITS)
    return f"{value:zf}"
