"""The shape of one contribution: a symmetric distribution centred on zero."""

import math
from dataclasses import dataclass, replace

BOUNDED_KINDS = ("rectangular", "triangular", "trapezoidal", "arcsine", "curvilinear_trapezoidal")
KINDS = ("normal", "student", *BOUNDED_KINDS)


def divisor(kind: str, beta: float = 0.0, tolerance_ratio: float = 0.0) -> float:
    """Half-width over standard deviation (JCGM 101 6.4)."""
    match kind:
        case "rectangular":
            return math.sqrt(3)
        case "triangular":
            return math.sqrt(6)
        case "trapezoidal":
            return math.sqrt(6 / (1 + beta**2))
        case "arcsine":
            return math.sqrt(2)
        case "curvilinear_trapezoidal":
            return 3 / math.sqrt(3 + tolerance_ratio**2)
    raise ValueError(f"A {kind} distribution has no half-width.")


@dataclass(frozen=True, slots=True)
class Shape:
    """`u` is the standard deviation, or for Student's distribution its scale (JCGM 101 6.4.9).

    `beta` is a trapezoid's top over its base; `tolerance_ratio` is how far a curvilinear trapezoid's
    limits may be off, as a share of its half-width.
    """

    kind: str
    u: float
    dof: float = math.inf
    beta: float = 0.0
    tolerance_ratio: float = 0.0

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise ValueError(f"Unknown distribution {self.kind!r}: use one of {', '.join(KINDS)}.")
        if not 0 <= self.u < math.inf:
            raise ValueError(f"A standard uncertainty must be finite and not negative, not {self.u}.")
        if not self.dof > 0:
            raise ValueError(f"Degrees of freedom must be above zero, not {self.dof}.")
        if not 0 <= self.beta <= 1:
            raise ValueError(f"A trapezoid's beta must lie between 0 and 1, not {self.beta}.")
        if not 0 <= self.tolerance_ratio <= 1:
            raise ValueError("The tolerance of a limit must lie between zero and the half-width.")

    @property
    def half_width(self) -> float:
        """Infinite for normal and Student shapes. A curvilinear trapezoid reaches beyond it by its tolerance."""
        if self.kind not in BOUNDED_KINDS:
            return math.inf
        return self.u * divisor(self.kind, self.beta, self.tolerance_ratio)

    @property
    def rectangular_component(self) -> float:
        """The standard deviation of the widest rectangle of which this shape is a convolution."""
        match self.kind:
            case "rectangular":
                return self.u
            case "triangular":
                return self.u / math.sqrt(2)
            case "trapezoidal":
                return self.u * ((1 + self.beta) / math.sqrt(2 * (1 + self.beta**2)))
        return 0.0

    def scaled(self, factor: float) -> "Shape":
        return replace(self, u=self.u * abs(factor))
