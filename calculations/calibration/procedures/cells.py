"""What the evaluator gives for one cell or one constant."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from calculations.calibration.conformity import Interval, Verdict
from calculations.calibration.nominal_check import Nominal
from calculations.calibration.standards import Reference
from calculations.calibration.stated_result import StatedResult
from calculations.engine import Evaluation

State = Literal["ready", "empty", "waiting", "incomplete", "error"]
"""From best to worst. Only an optional cell is ever empty, and it blocks nothing."""


class Address(NamedTuple):
    """A constant has the table "", and its stage for a row."""

    table: str
    row: str
    column: str


@dataclass(frozen=True)
class Message:
    """An error, a warning or something that is missing, at the cell in which it can be mended."""

    code: str
    message: str
    address: Address
    reading: int | None = None  # its place in a series, from 0
    values: dict[str, Any] = field(default_factory=dict, compare=False)


@dataclass(frozen=True)
class StandardUse:
    """Each of the reference's pieces has its standard's name as it was typed. A sum may mix several sets."""

    reference: Reference
    certificate_ids: dict[str, Hashable] = field(default_factory=dict)  # by those names; none for the empty sum
    # With the cell's text, these repeat the look-up.
    at: str = ""
    function: str = ""
    frequency: str = ""

    @property
    def name(self) -> str:
        return ", ".join(self.certificate_ids)


@dataclass(frozen=True)
class Cell:
    """Numbers are unrounded and in `unit`. A cell that depends on a wrong or missing one repeats its messages."""

    state: State
    value: Decimal | None = None
    unit: str = ""
    series: tuple[Decimal | None, ...] = ()  # None at a gap
    text: str = ""  # of a choice, a remark or a tolerance; "yes" or "no" for a check
    typed: Nominal | None = None  # a number in the unit in which it was typed
    standard: StandardUse | None = None

    limits: Interval | None = None
    verdict: Verdict | None = None

    # Of a budget's result. One that is waiting has its budget, its value and an evaluation without trials.
    stated: StatedResult | None = None
    budget: dict[str, Any] | None = None
    evaluation: Evaluation | None = field(default=None, compare=False)
    cmc: Decimal | None = None  # None outside the laboratory's scope
    least_U: Decimal | None = None

    errors: tuple[Message, ...] = ()
    missing: tuple[Message, ...] = ()
    warnings: tuple[Message, ...] = ()
