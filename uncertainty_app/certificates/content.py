"""All that a certificate states, frozen at issue. The PDF and the XML are made from this value and nothing else.

It is stored as JSON and must stay readable for ever: add fields with defaults, and never rename or reuse one.
"""

import hashlib
import json
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal

from pydantic import Field

from calculations.calibration import Amount as Amount
from calculations.calibration import Conformity as Conformity
from calculations.calibration import (
    Figure,
    Frozen,
    Nominal,
    Rule,
    Stage,
    StatedResult,
    Text,
    conformance_percent,
)
from calculations.calibration import Limits as Limits
from calculations.calibration import Verdict as Verdict
from calculations.engine import Notation, choose_notation
from uncertainty_app.presentation.numbers import to_digits

Role = Literal["", "nominal", "reference", "indication", "error", "correction", "value", "condition"]
TableKind = Literal["conditions", "details", "results", "advice"]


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
    row: int = Field(default=0, description="in its table and stage, from 1; only under a procedure")
    label: Text = ""
    nominal: Amount | None = None
    parameters: tuple[Amount, ...] = ()
    means: tuple[Amount, ...] = ()

    cmc: Figure | None = None
    least_U: Figure | None = Field(default=None, description="that the procedure allows to be stated")
    in_scope: bool = Field(default=True, description="False only for a laboratory that states an accreditation")

    budget: dict[str, Any] = Field(description="as evaluated, with the readings, the standards' values and the seed")
    evaluation: dict[str, Any]

    @property
    def floor(self) -> Decimal | None:
        """What U may not be below."""
        return max((Decimal(least) for least in (self.cmc, self.least_U) if least), default=None)

    @property
    def is_raised_by_method(self) -> bool:
        return self.raised_to_cmc and Decimal(self.least_U or 0) > Decimal(self.cmc or 0)

    @property
    def u_as_raised(self) -> str | None:
        """It grows with an interval that was raised, or the XML would claim less than the laboratory may."""
        if not Decimal(self.u):
            return None
        if not (self.raised_to_cmc and self.floor):
            return self.u
        least = float(self.floor)
        if self.U_95:  # the CMC is stated at 95 %, and this interval is not
            least *= float(self.U) / float(self.U_95)
        return to_digits(float(self.u) * max(least / self.evaluation["methods"][self.method]["U"], 1), 3)

    def nominal_in(self, unit: str) -> Decimal | None:
        return Nominal(Decimal(self.nominal.value), self.nominal.unit).exactly_in(unit) if self.nominal else None


def prints_U_95(result: StatedResult) -> bool:
    """It is printed where a reader needs it to repeat a decision or to understand a raised U."""
    return result.U_95 is not None and (result.conformity is not None or result.raised_to_cmc)


def as_printed(point: StatedResult) -> dict[str, Any]:
    """For comparing two results. The probability of conformance is kept to more digits than are printed."""
    fields = point.model_dump(exclude={"budget", "evaluation"})
    if not prints_U_95(point):
        fields |= dict.fromkeys(("U_95", "low_95", "high_95"))
    if point.conformity and point.conformity.probability is not None:
        fields["conformity"]["probability"] = conformance_percent(point.conformity.probability)
    return fields


class Section(Frozen):
    """The points that share a budget and a unit: of a ticked budget, or of one column of a procedure."""

    title: Text
    revision: int | None = Field(default=None, description="of a ticked budget")
    table: str = ""
    column: str = ""
    symbol: Text
    unit: Text = ""
    points: tuple[Point, ...] = Field(min_length=1)

    @cached_property
    def notation(self) -> Notation:
        """One prefix or power of ten for its annex and for the lists that compare its results."""
        estimates = [point.estimate for point in self.points]
        return choose_notation(estimates, [point.U for point in self.points], self.unit)

    @property
    def stages(self) -> dict[Stage, list[Point]]:
        order: tuple[Stage, ...] = ("as_found", "as_left")
        return {stage: points for stage in order if (points := [p for p in self.points if p.stage == stage])}


class Entry(Frozen):
    """A cell of a table: a number, a series of them, or words. A budget's result also has `stated`."""

    values: tuple[Figure, ...] = ()
    unit: Text = ""
    text: Text = ""
    choice: Text = Field(default="", description="what `text` says, in no language")
    limits: Limits | None = None
    verdict: Verdict | None = None
    stated: StatedResult | None = None
    standard_uncertainty: Figure | None = None
    in_scope: bool = True
    is_raised_by_method: bool = False


class StatedColumn(Frozen):
    name: str
    heading: Text
    symbol: Text = Field(default="", description="only where there are no words for it")
    role: Role = ""
    is_key: bool = Field(default=False, description="it says which point a row is")
    difference: bool | None = Field(default=False, description="of temperatures; None where that is not known")


class StatedRow(Frozen):
    stage: Stage = "as_found"
    entries: dict[str, Entry] = Field(description="by the column's name; an empty cell has none")


class StatedTable(Frozen):
    name: str
    title: Text = ""
    note: Text = ""
    kind: TableKind = "results"
    is_list: bool = Field(default=False, description="of constants: one row, and another for those that differ as left")
    columns: tuple[StatedColumn, ...]
    rows: tuple[StatedRow, ...]
    plotted: str = Field(default="", description="the name of a column")

    @property
    def stages(self) -> list[Stage]:
        return sorted({row.stage for row in self.rows})

    def listed(self) -> list[tuple[StatedColumn, Entry]]:
        return [(one, row.entries[one.name]) for one in self.columns for row in self.rows if one.name in row.entries]


class ProcedureUsed(Frozen):
    title: Text
    revision: int | None = None
    method: Text = ""
    advice: Text = ""
    tur: bool = False
    conformance_probability: bool = False
    is_adjusted: bool = False
    engine_version: str
    file: dict[str, Any] = Field(description="the calibration file, which gives the same figures")


class AmbientCondition(Frozen):
    quantity: Literal["temperature", "humidity", "pressure"]
    low: Figure
    high: Figure
    unit: Text


class DecisionRule(Frozen):
    kind: Rule = "simple"
    guard_factor: Figure = "1"


class Amendment(Frozen):
    replaces: Text
    issued_on: date
    sha256: str
    changes: Text
    reason: Text


class Photo(Frozen):
    image: str = Field(pattern="^data:image/jpeg;base64,", description="as it is printed")
    caption: Text = ""
    sha256: str = Field(description="of the attached file that it was made from")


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
    started_on: date | None = Field(default=None, description="where the calibration took more than one day")
    calibrated_on: date
    recalibration_on: date | None = None
    performed_by: Text
    method: Text = ""
    deviations: Text = ""
    conditions: Text = ""
    ambient: tuple[AmbientCondition, ...] = ()
    remarks: Text = ""
    standards: tuple[Standard, ...] = ()
    rule: DecisionRule = DecisionRule()
    sections: tuple[Section, ...]
    procedure: ProcedureUsed | None = Field(default=None, description="None for ticked budgets")
    tables: tuple[StatedTable, ...] = Field(default=(), description="a procedure's")
    outcome: Verdict | None = Field(default=None, description="of the item as it leaves; release 1.0.0 stated none")
    amendment: Amendment | None = None
    # These are left out when empty, so that such a content keeps its JSON and its fingerprint.
    photos: tuple[Photo, ...] = Field(default=(), exclude_if=lambda photos: not photos)
    order_number: Text = Field(default="", exclude_if=lambda number: not number)

    @property
    def points(self) -> list[Point]:
        return [point for section in self.sections for point in section.points]

    @property
    def adjusted(self) -> bool:
        if self.procedure:
            return self.procedure.is_adjusted
        return any(point.stage == "as_left" for point in self.points)

    @property
    def prints_tur(self) -> bool:
        return self.procedure is None or self.procedure.tur

    @property
    def prints_probability(self) -> bool:
        return self.procedure is None or self.procedure.conformance_probability

    @property
    def engine_version(self) -> str:
        return self.procedure.engine_version if self.procedure else str(self.points[0].evaluation["engine_version"])

    def fingerprint(self) -> str:
        """Changes with anything that a reviewer reads, and not with what issuing adds."""
        stated = self.model_dump(mode="json", exclude={"number", "issued_on", "authorised_by", "verification_address"})
        return hashlib.sha256(json.dumps(stated, sort_keys=True).encode("ascii")).hexdigest()
