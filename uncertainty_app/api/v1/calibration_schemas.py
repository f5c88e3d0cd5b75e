from datetime import date
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from calculations.calibration import Limits, Rule, Stage, Verdict
from uncertainty_app.api.v1.errors import Error
from uncertainty_app.api.v1.fields import LARGEST_ID, Day, Id, Paging, RequestBody, ResponseBody, Text
from uncertainty_app.calibrations.points import MOST_POINTS

State = Literal["draft", "in_review", "issued", "superseded", "withdrawn"]


class NewCalibration(RequestBody):
    instrument_id: Id
    procedure_revision_id: Id | None = Field(
        None, description="With no budgets either, the instrument's model decides."
    )
    revision_ids: list[Id] = Field([], max_length=100, description="Of approved budgets, in place of a procedure.")
    further_standard_ids: list[Id] = Field([], max_length=100, description="Used, but named at no point.")
    received_on: Day | None = None
    calibrated_on: Day | None = Field(None, description="Today, unless given.")
    started_on: Day | None = Field(None, description="The first day, if the work took several.")
    place: Text = Field("", description="Empty for the laboratory.")
    item_condition: Text = ""
    method: Text = Field("", description="The budgets' titles, unless given.")
    deviations: Text = ""
    temperature: Text = Field("", description="A value or a range. A bare number is in °C.", examples=["19.8 to 20.4"])
    humidity: Text = Field("", description="The same, in %.")
    pressure: Text = Field("", description="The same, in hPa.")
    conditions: Text = Field("", description="The ambient conditions in words.")
    remarks: Text = ""
    decision_rule: Rule = "simple"
    guard_factor: Text = "1"
    language: Literal["en", "pl"] = Field("en", description="If it is left out, the language of its job comes first.")
    budget_annex: bool = False
    recalibration_due: Day | None = Field(None, description="Only where the customer has agreed to one.")


class NewPoint(RequestBody):
    revision_id: Id | None = Field(None, description="Needed when the calibration uses several budgets.")
    stage: Stage = "as_found"
    nominal: Text = Field(examples=["20 mm"])
    label: Text = ""
    parameters: dict[str, Text] = Field({}, examples=[{}])
    readings: dict[str, list[Text]] = Field({}, examples=[{"l": ["20.001 mm", "20.002 mm", "20.000 mm"]}])
    standards: dict[str, Text] = Field(
        {},
        description="By input: a standard's asset number, serial number or name. “G-1 @ 25 mm” takes another nominal.",
        examples=[{"lw": "G-1"}],
    )
    tolerance: Text = Field("", examples=["±4 µm"])


class NewPoints(RequestBody):
    points: list[NewPoint] = Field(max_length=MOST_POINTS)


_TICKS = {True: "yes", False: "no"}


def _as_list(cell: object) -> list[object]:
    readings = cell if isinstance(cell, list) else [cell]
    return [_TICKS[one] if isinstance(one, bool) else one for one in readings]


_Cell = Annotated[list[Text], BeforeValidator(_as_list, json_schema_input_type=str | float | bool | list[str | float])]
_Tables = dict[str, Annotated[list[dict[str, _Cell]], Field(max_length=MOST_POINTS)]]
TypedCells = dict[str, str | list[str]]


class NewTables(RequestBody):
    constants: dict[str, _Cell] = Field({}, examples=[{"d": "0.1 mg"}])
    tables: _Tables = Field({}, description="As found.", examples=[{"errors": [{"nominal": "100 g", "I": "100.0006"}]}])
    as_left: _Tables = Field({}, examples=[{}])


class CellMessage(ResponseBody):
    code: str
    message: str
    field: str = Field(description="Such as tables.errors.2.I, counted from 0.")


class Figures(ResponseBody):
    """As `plateau calibrate --json` gives them. A cell that is not ready is left out."""

    status: Literal["ready", "waiting", "incomplete", "invalid"] = Field(description="Waiting is for Monte Carlo.")
    outcome: Verdict | None
    constants: dict[str, dict[str, Any]]
    tables: dict[str, list[dict[str, dict[str, Any]]]]
    as_left: dict[str, Any] | None = Field(None, description="The constants and tables after an adjustment.")
    errors: list[CellMessage] = Field(description="The cells that are wrong or missing.")
    warnings: list[CellMessage]


class Result(ResponseBody):
    """The figures as text, with the digits that the certificate prints."""

    unit: str
    estimate: str
    U: str
    k: str = Field(description="Empty where there is no standard uncertainty to divide by.")
    symmetric: bool = Field(description="If not, the result is the interval from low to high.")
    low: str
    high: str
    coverage_probability: str | None = Field(description="Of a fixed k, what it really covers. Null if not evaluated.")
    method: str
    U_calculated: str = Field(description="Before it was raised to the CMC.")
    U_95: str | None = Field(description="What the CMC, guard band and TUR used. Null if U is itself at about 95 %.")
    cmc: str | None = Field(description="Null outside the laboratory's capabilities.")
    raised_to_cmc: bool
    tolerance: Limits | None
    verdict: Verdict | None
    conformance_probability: float | None


class PointWarning(ResponseBody):
    code: str = Field(description="Such as far_from_nominal or tolerance_too_small.")
    message: str
    field: str = Field(description="A path within the point. Empty for the point as a whole.")


class Point(ResponseBody):
    revision_id: int
    stage: Stage
    nominal: str
    label: str
    parameters: dict[str, str]
    readings: dict[str, list[str]]
    standards: dict[str, str]
    tolerance: str
    status: Literal["ready", "waiting", "incomplete", "invalid"] = Field(description="Waiting is for Monte Carlo.")
    errors: list[Error] = Field(description="Why it is incomplete or invalid. Fields are paths within the point.")
    warnings: list[str]
    warning_details: list[PointWarning] = Field(description="The same warnings, each with its code and field.")
    result: Result | None


class Certificate(ResponseBody):
    number: str
    status: Literal["valid", "replaced", "withdrawn"]
    issued_on: date
    sha256: str = Field(description="Of the PDF.")


class CalibrationSummary(ResponseBody):
    id: int
    state: State
    instrument_id: int
    calibrated_on: date
    amends_id: int | None = Field(description="The calibration that this one corrects.")


class Calibration(CalibrationSummary):
    procedure_revision_id: int | None
    revision_ids: list[int]
    further_standard_ids: list[int]
    received_on: date | None
    started_on: date | None
    place: str
    item_condition: str
    method: str
    deviations: str
    temperature: str
    humidity: str
    pressure: str
    conditions: str
    remarks: str
    decision_rule: Rule
    guard_factor: str
    language: str
    budget_annex: bool
    recalibration_due: date | None
    points: list[Point] = Field(description="By budget, as found before as left, then in the order sent.")
    constants: TypedCells = Field({}, description="These three are as they were typed, under a procedure.")
    tables: dict[str, list[TypedCells]] = {}
    as_left: dict[str, list[TypedCells]] = {}
    figures: Figures | None = Field(None, description="Under a procedure. Ticked budgets have points instead.")
    obstacles: list[str] = Field(description="What keeps a draft from being submitted.")
    review_comment: str = Field(description="Why a reviewer returned it.")
    certificate: Certificate | None


class CalibrationQuery(Paging):
    instrument_id: int | None = Field(None, ge=1, le=LARGEST_ID)
    state: State | None = None
