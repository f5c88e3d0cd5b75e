"""All that a certificate states, frozen at issue. The PDF and the XML are made from this value and nothing else.

It is stored as JSON and must stay readable for ever: add fields with defaults, and never rename or reuse one.
"""

import hashlib
import json
from datetime import date
from functools import cached_property
from typing import Any, Literal

from pydantic import Field

from calculations.calibration import Amount as Amount
from calculations.calibration import Conformity as Conformity
from calculations.calibration import Figure, Frozen, Rule, StatedResult, Text, conformance_percent
from calculations.calibration import Limits as Limits
from calculations.calibration import Verdict as Verdict
from calculations.engine import Notation, choose_notation

Stage = Literal["as_found", "as_left"]


class Party(Frozen):
    name: Text
    address: Text = ""
    contact: Text = ""
    email: Text = ""
    phone: Text = ""
    country: str = Field(default="", pattern="^([A-Z]{2})?$")


class Laboratory(Party):
    accreditation_number: Text = ""
    logo: str = Field(default="", pattern="^$|^data:image/(png|jpeg);base64,")


class Wording(Frozen):
    """The sentences that the laboratory may edit, as they stood."""

    traceability: Text
    validity: Text
    reproduction: Text
    uncertainty_document: Text
    conformity_document: Text


class Item(Frozen):
    name: Text
    manufacturer: Text = ""
    model: Text = ""
    serial_number: Text = ""
    identifier: Text = ""
    measuring_range: Text = ""
    resolution: Text = ""
    condition: Text = ""


class Standard(Frozen):
    name: Text
    identification: Text = ""
    certificate: Text
    issued_by: Text = ""
    valid_until: date | None = None


class Point(StatedResult):
    """A stated result, with where it was measured and what it was calculated from."""

    stage: Stage = "as_found"
    label: Text = ""
    nominal: Amount | None = None
    parameters: tuple[Amount, ...] = ()
    means: tuple[Amount, ...] = ()

    cmc: Figure | None = None
    in_scope: bool = Field(default=True, description="False only for a laboratory that states an accreditation")

    budget: dict[str, Any] = Field(description="as evaluated, with the readings, the standards' values and the seed")
    evaluation: dict[str, Any]

    @property
    def prints_U_95(self) -> bool:
        """It is printed where a reader needs it to repeat a decision or to understand a raised U."""
        return self.U_95 is not None and (self.conformity is not None or self.raised_to_cmc)


def as_printed(point: Point) -> dict[str, Any]:
    """For comparing two points. The probability of conformance is kept to more digits than are printed."""
    fields = point.model_dump(exclude={"budget", "evaluation"})
    if not point.prints_U_95:
        fields |= dict.fromkeys(("U_95", "low_95", "high_95"))
    if point.conformity and point.conformity.probability is not None:
        fields["conformity"]["probability"] = conformance_percent(point.conformity.probability)
    return fields


class Section(Frozen):
    """The points that share a budget revision, and so a quantity and a unit."""

    title: Text
    revision: int
    symbol: Text
    unit: Text = ""
    points: tuple[Point, ...] = Field(min_length=1)

    @cached_property
    def notation(self) -> Notation:
        """One prefix or power of ten for its tables, its plot and its annex."""
        estimates = [point.estimate for point in self.points]
        return choose_notation(estimates, [point.U for point in self.points], self.unit)

    @property
    def stages(self) -> dict[Stage, list[Point]]:
        order: tuple[Stage, ...] = ("as_found", "as_left")
        return {stage: points for stage in order if (points := [p for p in self.points if p.stage == stage])}


class DecisionRule(Frozen):
    kind: Rule = "simple"
    guard_factor: Figure = "1"


class Amendment(Frozen):
    replaces: Text
    issued_on: date
    sha256: str
    changes: Text
    reason: Text


class Content(Frozen):
    format: Literal[1] = 1
    software_version: str
    language: Literal["en", "pl"] = "en"
    sample: bool = False
    annex: bool = False

    # Empty until issue: such a content prints as a preview.
    number: Text = ""
    issued_on: date | None = None
    authorised_by: Text = ""
    verification_address: str = ""

    laboratory: Laboratory
    wording: Wording
    customer: Party
    item: Item
    place: Text = Field(default="", description="empty for the laboratory's own premises")
    received_on: date | None = None
    calibrated_on: date
    recalibration_on: date | None = None
    performed_by: Text
    method: Text
    deviations: Text = ""
    conditions: Text = ""
    remarks: Text = ""
    standards: tuple[Standard, ...] = ()
    rule: DecisionRule = DecisionRule()
    sections: tuple[Section, ...] = Field(min_length=1)
    amendment: Amendment | None = None

    @property
    def points(self) -> list[Point]:
        return [point for section in self.sections for point in section.points]

    @property
    def adjusted(self) -> bool:
        return any(point.stage == "as_left" for point in self.points)

    def fingerprint(self) -> str:
        """Changes with anything that a reviewer reads, and not with what issuing adds."""
        stated = self.model_dump(mode="json", exclude={"number", "issued_on", "authorised_by", "verification_address"})
        return hashlib.sha256(json.dumps(stated, sort_keys=True).encode("ascii")).hexdigest()
