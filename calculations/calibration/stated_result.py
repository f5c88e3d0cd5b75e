"""A result as it is stated: text with exactly the digits to print. Pages, PDF, XML and API all read these types.

Certificates store them as JSON, which must stay readable for ever: add fields with defaults, and never rename one.
"""

import re
from decimal import Decimal, InvalidOperation
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field
from pydantic.dataclasses import dataclass

from calculations.calibration.conformity import Interval, Verdict

# XML cannot hold these and no font draws them. They arrive with text pasted from other programs.
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ufffe\uffff]")


def _printable(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text.replace("\r\n", "\n")).strip()


def _plain_decimal(text: str) -> str:
    try:
        number = Decimal(text.replace("−", "-"))
    except InvalidOperation:
        raise ValueError(f"{text!r} is not a number") from None
    if not number.is_finite():
        raise ValueError(f"{text!r} is not a finite number")
    return digits(number)


Text = Annotated[str, AfterValidator(_printable)]
Figure = Annotated[str, AfterValidator(_plain_decimal)]
"""A number with exactly the digits to print, a point for its decimal mark and no exponent."""

Distribution = Literal[
    "normal", "student", "rectangular", "trapezoidal", "pn", "convolution", "sampled", "fixed", "approximation"
]


class Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Amount(Frozen):
    """A quantity that is stated beside a result: a nominal value, a parameter, or the mean of readings."""

    value: Figure
    unit: Text = ""
    symbol: Text = ""
    description: Text = ""
    count: int = Field(default=1, description="of the readings behind a mean")


@dataclass(frozen=True, config=ConfigDict(extra="forbid", json_schema_serialization_defaults_required=True))
class Limits:
    """In the result's unit. Null is an open end."""

    lower: Figure | None = None
    upper: Figure | None = None

    @classmethod
    def of(cls, interval: Interval) -> "Limits":
        return cls(*(None if end is None else digits(end) for end in (interval.lower, interval.upper)))

    @property
    def interval(self) -> Interval:
        return Interval(*(None if end is None else Decimal(end) for end in (self.lower, self.upper)))


class Conformity(Frozen):
    verdict: Verdict
    tolerance: Limits
    acceptance: Limits | None = Field(description="None when the guard bands leave no room between them")
    tur: Figure | None = None
    probability: float | None = None


class StatedResult(Frozen):
    """All that follows from a budget, a CMC, a tolerance and a decision rule, and so can be recomputed."""

    estimate: Figure
    U: Figure
    k: Figure | None = Field(description="None where there is no standard uncertainty to divide by")
    low: Figure
    high: Figure
    symmetric: bool = True
    u: Figure = Field(description="the one that k multiplies")
    u_from: Literal["first_order", "second_order", "trials"] = "first_order"
    coverage_probability: Figure | None = Field(description="for a fixed k, what it really covers, if that is known")
    method: str
    distribution: Distribution
    dof: Figure | None = Field(default=None, description="stated only where k is Student's")

    U_calculated: Figure
    raised_to_cmc: bool = False
    U_95: Figure | None = Field(default=None, description="None where U is itself at about 95 %")
    low_95: Figure | None = Field(default=None, description="only where the interval at 95 % is not symmetric")
    high_95: Figure | None = None
    conformity: Conformity | None = None

    @property
    def needs_trials(self) -> bool:
        """A nonlinear budget with a method chosen by name has its U at once, but not its distribution."""
        return self.conformity is not None and self.conformity.probability is None


def digits(number: Decimal) -> str:
    return f"{number:zf}"


def coverage_percent(probability: str) -> str:
    return f"{(Decimal(probability) * 100).normalize():f}"


def conformance_percent(probability: float) -> str:
    """To a tenth of a percent, and never a certainty, which no measurement gives."""
    if probability > 0.999:
        return ">99.9"
    return "<0.1" if probability < 0.001 else f"{100 * probability:.1f}"
