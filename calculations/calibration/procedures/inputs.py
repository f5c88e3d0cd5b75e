"""What the evaluator is given: a calibration as it was typed, and the laboratory in which it was made."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal

from calculations.calibration.capabilities import CapabilityRange
from calculations.calibration.standards import Certificate
from calculations.engine import Evaluation, evaluate

Stage = Literal["as_found", "as_left"]
AS_FOUND: Stage = "as_found"
AS_LEFT: Stage = "as_left"

MonteCarlo = Callable[[dict[str, Any]], Evaluation | None]
"""Gives the whole evaluation of a point's budget, or None for "not yet"."""

TypedCell = str | Sequence[str]
"""Text as it was typed, valid or not. A series has a text for each place, which is empty at a gap."""


@dataclass(frozen=True)
class TypedRow:
    key: str  # unique in its table, over both stages
    cells: Mapping[str, TypedCell]  # by the column's name
    stage: Stage = AS_FOUND


@dataclass(frozen=True)
class TypedCalibration:
    constants: Mapping[str, TypedCell] = field(default_factory=dict)
    tables: Mapping[str, Sequence[TypedRow]] = field(default_factory=dict)
    decision_rule: str = "simple"
    guard_factor: Decimal = Decimal(1)


@dataclass(frozen=True)
class Standard:
    """A standard with the certificate that was in force."""

    certificate: Certificate
    certificate_id: Hashable  # the caller's own. It is the same under each of the standard's names


@dataclass(frozen=True)
class Laboratory:
    """What the evaluator asks its caller. A ValueError about a standard or a run becomes the error of the cell."""

    standard: Callable[[str], Standard]
    """By the name that was typed before the @."""

    capabilities: Callable[[str], Iterable[CapabilityRange]] = lambda _budget: ()
    """The ranges and CMCs of a budget's quantity, by the budget's name in the procedure."""

    monte_carlo: MonteCarlo = evaluate
