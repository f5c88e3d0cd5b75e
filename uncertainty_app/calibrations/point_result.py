"""One point's result, and the form in which it is kept from submission on.

That form must stay readable for ever: add fields with defaults, and never rename or reuse one.
"""

from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Any, Literal

from pydantic import TypeAdapter

from calculations.calibration import Amount, Conformity, PointWarning, StatedResult, Verdict
from calculations.calibration.standards import Certificate
from calculations.engine import Evaluation

FORMAT = 1
Status = Literal["ready", "incomplete", "invalid", "waiting"]


@dataclass(frozen=True)
class StandardUsed:
    """A standard with the certificate that was in force.

    A budget's input that took one value has `symbol` to `k`. A procedure has `pieces`, the lines that it used, and
    `certified`, all that the certificate held. A standard that is only cited has neither.
    """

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
    pieces: tuple[str, ...] = ()
    certified: Certificate | None = None

    @property
    def lines(self) -> tuple[str, ...]:
        """Every line of the certificate that was used."""
        return (self.nominal,) if self.nominal else self.pieces


@dataclass(frozen=True, kw_only=True)
class PointResult:
    """A point as it was measured. `stated` is there only when the status is "ready"."""

    key: str
    revision_id: int
    title: str
    revision_number: int
    stage: str
    table: str = ""  # these two only under a procedure
    column: str = ""
    label: str = ""
    nominal: str = ""
    nominal_unit: str = ""
    parameters: tuple[Amount, ...] = ()
    means: tuple[Amount, ...] = ()
    readings: dict[str, list[str]] = field(default_factory=dict)
    standards: tuple[StandardUsed, ...] = ()
    warnings: tuple[PointWarning, ...] = ()

    symbol: str = ""
    unit: str = ""
    cmc: str | None = None
    stated: StatedResult | None = None

    status: Status = "ready"
    obstacle: str = ""  # why it is not ready, in one sentence
    errors: dict[str, str] = field(default_factory=dict)  # by cell; "" is the row as a whole
    error_codes: dict[str, str] = field(default_factory=dict)

    budget: dict[str, Any] | None = None
    evaluation: Evaluation | None = None

    @property
    def name(self) -> str:
        """It is unique in its calibration."""
        return f"{self.key}.{self.stage}.{self.column}" if self.column else self.key

    @property
    def is_ready(self) -> bool:
        return self.status == "ready"

    @property
    def in_scope(self) -> bool:
        return self.is_ready and self.cmc is not None

    @property
    def conformity(self) -> Conformity | None:
        return self.stated.conformity if self.stated else None

    @property
    def verdict(self) -> Verdict | None:
        return self.conformity.verdict if self.conformity else None

    def require_stated(self) -> StatedResult:
        assert self.stated is not None  # the point is ready, as every submitted one is
        return self.stated

    @property
    def settings(self) -> tuple[tuple[str, Decimal, str], ...]:
        """The parameters by value, so that 50 Hz and 50.0 Hz are one setting."""
        return tuple((one.symbol, Decimal(one.value), one.unit) for one in self.parameters)

    def stored(self) -> dict[str, Any]:
        unstored = {"stated", "status", "obstacle", "errors", "error_codes", "table", "column", "budget", "evaluation"}
        own = _RESULT.dump_python(self, mode="json", exclude=unstored)
        return {"format": FORMAT, **own, **_flat(self.require_stated()), "in_scope": self.in_scope}

    def evidence(self) -> dict[str, Any]:
        return {"format": FORMAT, "budget": self.budget, "evaluation": self.evaluation and self.evaluation.to_stored()}

    @staticmethod
    def restored(stored: dict[str, Any], evidence: dict[str, Any] | None = None) -> "PointResult":
        # Release 1.0.0 kept only the messages.
        uncoded = [{"code": "uncoded", "message": message} for message in stored.get("cautions", [])]
        result = _RESULT.validate_python({"warnings": uncoded} | stored | {"stated": _nested(stored)})
        if evidence is None:
            return result
        return replace(result, budget=evidence["budget"], evaluation=Evaluation.from_dict(evidence["evaluation"]))


# Format 1 keeps the stated result flat, among the point's own fields. These are the conformity's names there.
_FLAT_NAMES = {name: name for name in Conformity.model_fields} | {"probability": "conformance_probability"}


def _flat(stated: StatedResult) -> dict[str, Any]:
    fields = stated.model_dump(mode="json")
    conformity = fields.pop("conformity") or {}
    return fields | {"k": stated.k or ""} | {flat: conformity.get(name) for name, flat in _FLAT_NAMES.items()}


def _nested(stored: dict[str, Any]) -> dict[str, Any]:
    fields = {name: stored[name] for name in StatedResult.model_fields if name in stored}
    if stored["tolerance"]:
        fields["conformity"] = {name: stored[flat] for name, flat in _FLAT_NAMES.items()}
    return fields | {"k": stored["k"] or None}


_RESULT = TypeAdapter(PointResult)
_STANDARD = TypeAdapter(StandardUsed)


def stored_standard(standard: StandardUsed) -> dict[str, Any]:
    return {"format": FORMAT, **_STANDARD.dump_python(standard, mode="json")}


def restored_standard(stored: dict[str, Any]) -> StandardUsed:
    return _STANDARD.validate_python(stored)
