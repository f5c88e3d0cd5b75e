"""The one interface of the methods, and what several of them ask of a measurement."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from calculations.engine.budget.schema import MonteCarlo
from calculations.engine.errors import BudgetWarning, NotApplicable
from calculations.engine.propagation.correlation import Group
from calculations.engine.propagation.measurement import Measurement

SourceOfU = Literal["first_order", "second_order", "trials"]


@dataclass(frozen=True)
class MethodContext:
    """One result's measurement, and the settings that a method may read."""

    measurement: Measurement
    p: float  # the coverage probability
    fixed_k: float
    second_order: bool
    monte_carlo: MonteCarlo
    progress: Callable[[float], None] = lambda _: None
    threads: int | None = None
    groups: Sequence[Group] = ()  # over the inputs of all the results, for a method that runs them together


@dataclass(frozen=True)
class Outcome:
    U: float
    k: float | None
    distribution: str  # where k comes from
    details: dict[str, Any] = field(default_factory=dict)
    middle: float = 0.0  # of the interval, as a distance from the estimate
    middle_error: float = 0.0
    warnings: tuple[BudgetWarning, ...] = ()  # that matter when this result is reported or is the reference
    u_from: SourceOfU = "first_order"  # the u that k multiplies

    @property
    def is_centred(self) -> bool:
        """A shift of 5 % of U costs a normal result 0.1 point of coverage, and one within the noise proves nothing."""
        return abs(self.middle) <= max(0.05 * self.U, 4 * self.middle_error)


@dataclass(frozen=True)
class Method:
    """`run` raises NotApplicable, with the reason, for a budget that the method cannot serve."""

    name: str
    label: str
    run: Callable[[MethodContext], Outcome]
    samples: bool = False
    # For several results of one budget, where their work can be shared. It takes its settings from the first.
    run_together: Callable[[Sequence[MethodContext]], list[Outcome | NotApplicable]] | None = None


def source_of_u(used: float, first_order: float) -> SourceOfU:
    """Second-order terms count only where they change the three digits of u that are printed."""
    return "first_order" if f"{used:.2e}" == f"{first_order:.2e}" else "second_order"


def finite_or_none(value: float) -> float | None:
    return value if math.isfinite(value) else None


def require_slopes(measurement: Measurement) -> None:
    if kink := measurement.slopes.kink:
        raise NotApplicable(f"The model has no derivative at the estimates ({kink}), so it cannot be linearised.")


def require_first_order(measurement: Measurement) -> None:
    require_slopes(measurement)
    if not measurement.u:
        raise NotApplicable("The model is flat at the estimates: to first order its uncertainty is zero.")


def require_independent_terms(measurement: Measurement) -> None:
    require_first_order(measurement)
    if groups := measurement.copula_groups:
        raise NotApplicable(
            f"It needs independent terms. {groups[0].names} are correlated, and are neither all normal nor all "
            "Student with the same degrees of freedom."
        )


def require_kinds(measurement: Measurement, kinds: Collection[str]) -> None:
    require_first_order(measurement)
    if measurement.groups:
        group = measurement.groups[0]
        how = "paired" if group.paired else "correlated"
        raise NotApplicable(f"It needs independent inputs, and {group.names} are {how}.")
    for symbol, shape in measurement.shapes.items():
        if shape.kind not in kinds:
            kind = "Student" if shape.kind == "student" else shape.kind.replace("_", " ")
            raise NotApplicable(f"It does not cover the {kind} distribution of {symbol}.")


def exact_distribution(measurement: Measurement) -> str:
    """The name of the linearised result's distribution, where it has one."""
    if measurement.copula_groups:
        return ""
    kinds = sorted(shape.kind for shape in measurement.terms.values())
    if set(kinds) == {"normal"}:
        return "normal"
    if kinds in (["student"], ["rectangular"]):
        return kinds[0]
    return "trapezoidal" if kinds in (["triangular"], ["trapezoidal"], ["rectangular"] * 2) else ""
