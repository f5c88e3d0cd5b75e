"""One point's result, and the form in which it is kept from submission on.

That form must stay readable for ever: add fields with defaults, and never rename or reuse one.
"""

from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Any, Literal

from pydantic import TypeAdapter

from calculations.calibration import Figures, PointWarning
from calculations.engine import Evaluation

FORMAT = 1
Status = Literal["ready", "incomplete", "invalid", "waiting"]


@dataclass(frozen=True)
class Amount:
    """A parameter, or the mean of an input's readings."""

    symbol: str
    value: str
    unit: str = ""
    description: str = ""
    count: int = 1  # of the readings


@dataclass(frozen=True)
class StandardUsed:
    """A standard with the certificate that was in force. The last five are empty if it gave no value."""

    standard_id: int
    name: str
    identification: str
    certificate_id: int
    certificate: str
    issuer: str
    valid_until: date
    symbol: str = ""
    nominal: str = ""
    value: str = ""
    U: str = ""
    k: str = ""


@dataclass(frozen=True, kw_only=True)
class PointResult(Figures):
    """The figures are filled in only when the status is "ready"."""

    key: str
    revision_id: int
    title: str
    revision_number: int
    stage: str
    label: str = ""
    nominal: str = ""
    nominal_unit: str = ""
    parameters: tuple[Amount, ...] = ()
    means: tuple[Amount, ...] = ()
    readings: dict[str, list[str]] = field(default_factory=dict)
    standards: tuple[StandardUsed, ...] = ()
    warnings: tuple[PointWarning, ...] = ()

    status: Status = "ready"
    problem: str = ""  # why it is not ready, in one sentence
    errors: dict[str, str] = field(default_factory=dict)  # by cell; "" is the row as a whole

    budget: dict[str, Any] | None = None
    evaluation: Evaluation | None = None

    @property
    def is_ready(self) -> bool:
        return self.status == "ready"

    @property
    def settings(self) -> tuple[tuple[str, Decimal, str], ...]:
        """The parameters by value, so that 50 Hz and 50.0 Hz are one setting."""
        return tuple((one.symbol, Decimal(one.value), one.unit) for one in self.parameters)

    def stated(self) -> dict[str, Any]:
        unstored = {"status", "problem", "errors", "budget", "evaluation"}
        return {"format": FORMAT, **_RESULT.dump_python(self, mode="json", exclude=unstored)}

    def evidence(self) -> dict[str, Any]:
        return {"format": FORMAT, "budget": self.budget, "evaluation": self.evaluation and self.evaluation.to_dict()}

    @staticmethod
    def restored(stated: dict[str, Any], evidence: dict[str, Any] | None = None) -> "PointResult":
        # Release 1.0.0 kept only the messages.
        uncoded = [{"code": "uncoded", "message": message} for message in stated.get("cautions", [])]
        result = _RESULT.validate_python({"warnings": uncoded} | stated)
        if evidence is None:
            return result
        return replace(result, budget=evidence["budget"], evaluation=Evaluation.from_dict(evidence["evaluation"]))


_RESULT = TypeAdapter(PointResult)
_STANDARD = TypeAdapter(StandardUsed)


def stored_standard(standard: StandardUsed) -> dict[str, Any]:
    return {"format": FORMAT, **_STANDARD.dump_python(standard, mode="json")}


def restored_standard(stored: dict[str, Any]) -> StandardUsed:
    return _STANDARD.validate_python(stored)
