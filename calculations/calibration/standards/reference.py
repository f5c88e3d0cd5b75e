"""What a standard gives at one point."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from calculations.calibration.standards.amounts import difference_unit
from calculations.calibration.standards.certified import Kind


@dataclass(frozen=True)
class Piece:
    """A line of a certificate that was used: a piece of a sum, a neighbour in a table, a range or a curve."""

    standard: str  # the name under which it was looked up
    line: str  # as the certificate has it, such as "20 g*"


@dataclass(frozen=True)
class Reference:
    """Every number is in `unit`. `nominal` and `value` are places on its scale; the others are differences."""

    kind: Kind
    unit: str
    nominal: Decimal  # the sum of the pieces' nominals, or the reading or setting that was looked up
    value: Decimal
    u: Decimal
    U: Decimal  # for limits, their half-width
    mpe: Decimal | None = None  # None unless every piece has one
    drift: Decimal | None = None  # the half-width of limits; None unless some piece has one
    distribution: Literal["normal", "rectangular"] = "normal"
    pieces: tuple[Piece, ...] = ()

    @property
    def correction(self) -> Decimal:
        return self.value - self.nominal

    @property
    def k(self) -> Decimal:
        if not self.u:
            return Decimal(2)
        return self.U / self.u

    @property
    def difference_unit(self) -> str:
        """The name of `unit` for differences: K for °C."""
        return difference_unit(self.unit)
