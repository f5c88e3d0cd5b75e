"""What a standard's certificate holds, as typed and as the calibration file writes it.

Issued certificates store these as JSON, which must stay readable: add fields with defaults, and never rename one.
"""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from calculations.engine import text_of

Kind = Literal["values", "corrections", "curve", "specification"]
KINDS: tuple[Kind, ...] = ("values", "corrections", "curve", "specification")
MOST_LINES = 500
MOST_COEFFICIENTS = 12

Typed = Annotated[str, BeforeValidator(text_of)]


class Certified(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", populate_by_name=True)

    def to_dict(self) -> dict[str, Any]:
        """As the calibration file writes it."""
        return self.model_dump(mode="json", by_alias=True, exclude_defaults=True)


class Value(Certified):
    """One piece of a set. A mark tells twins apart, as in "20 g*"."""

    nominal: Typed
    value: Typed
    U: Typed
    k: Typed
    mpe: Typed = ""
    drift: Typed = ""  # in place of the standard's


class Correction(Certified):
    """What is added to the standard's reading `at`."""

    at: Typed
    correction: Typed
    U: Typed
    k: Typed
    drift: Typed = ""  # in place of the standard's


class Curve(Certified):
    """correction = c0 + c1·x + c2·x² + …, where x is the reading less `origin`, in the unit of `up_to`."""

    coefficients: tuple[Typed, ...] = Field(min_length=1, max_length=MOST_COEFFICIENTS)
    start: Typed = Field(alias="from")
    up_to: Typed
    U: Typed
    k: Typed
    origin: Typed = ""
    unit: Typed = ""  # of the correction, where it is not that of `up_to`


class Range(Certified):
    """One line of a data sheet: U with k or a confidence, or else limits."""

    up_to: Typed
    start: Typed = Field("", alias="from")
    U: Typed = ""
    k: Typed = ""
    confidence: Typed = ""
    limits: Typed = ""
    function: Typed = ""
    frequency_from: Typed = ""
    frequency_to: Typed = ""


class Certificate(Certified):
    """It holds one of the four kinds. `drift` is the half-width of limits, for each piece."""

    values: tuple[Value, ...] = Field((), max_length=MOST_LINES)
    corrections: tuple[Correction, ...] = Field((), max_length=MOST_LINES)
    curve: Curve | None = None
    specification: tuple[Range, ...] = Field((), max_length=MOST_LINES)
    drift: Typed = ""

    @property
    def kind(self) -> Kind:
        return next((kind for kind in KINDS if getattr(self, kind)), "values")
