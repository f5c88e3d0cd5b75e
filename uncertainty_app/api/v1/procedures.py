"""The approved procedures, with what a script must send for each."""

from typing import Any

from ninja import Query, Router
from pydantic import Field

from calculations.calibration import Column, Table
from uncertainty_app.accounts.access import UserRequest
from uncertainty_app.api.v1.fields import OR_ERRORS, Page, ResponseBody, Searching
from uncertainty_app.common.searching import search
from uncertainty_app.procedures.models import ProcedureRevision
from uncertainty_app.procedures.workflow import usable_revisions

router = Router(tags=["Calibrating"])


class ProcedureColumn(ResponseBody):
    name: str
    heading: str
    kind: str = Field(description="A script sends set, observed and standard cells, and gets calculated and result.")
    type: str = Field(description="number, series (a list), choice, check (yes or no), text or tolerance.")
    unit: str = Field(description="Of a number that is sent without one.")
    unit_from: str = Field(description="The cell whose unit such a number takes instead, if there is one.")
    optional: bool
    default: str
    choices: list[str]
    count: int | None = Field(description="How many readings a series usually has.")

    @classmethod
    def of(cls, column: Column) -> "ProcedureColumn":
        in_words = {"heading": str(column.heading), "choices": [choice.name for choice in column.choices]}
        return cls.model_validate(dict(column) | in_words)


class ProcedureTable(ResponseBody):
    name: str
    title: str
    optional: bool
    columns: list[ProcedureColumn]
    rows: list[dict[str, Any]] = Field(description="Its default rows.")

    @classmethod
    def of(cls, table: Table) -> "ProcedureTable":
        columns = [ProcedureColumn.of(column) for column in table.columns]
        return cls.model_validate(dict(table) | {"title": str(table.title), "columns": columns})


class ApprovedProcedure(ResponseBody):
    id: int = Field(description="Stays the same from one revision to the next.")
    revision_id: int = Field(description="What a calibration names. It changes with each approved revision.")
    revision_number: int
    title: str
    constants: list[ProcedureColumn]
    tables: list[ProcedureTable] = Field(description="In working order.")

    @classmethod
    def of(cls, revision: ProcedureRevision) -> "ApprovedProcedure":
        procedure = revision.as_procedure()
        return cls(
            id=revision.procedure_id,
            revision_id=revision.pk,
            revision_number=revision.number,
            title=revision.title,
            constants=[ProcedureColumn.of(column) for column in procedure.constants],
            tables=[ProcedureTable.of(table) for table in procedure.tables],
        )


@router.get("/procedures", response={200: Page[ApprovedProcedure], **OR_ERRORS})
def list_approved_procedures(request: UserRequest, query: Query[Searching]) -> Page[ApprovedProcedure]:
    """A calibration that follows one takes its constants and tables."""
    return query.page(search(usable_revisions(), ["title"], query.search), ApprovedProcedure.of)
