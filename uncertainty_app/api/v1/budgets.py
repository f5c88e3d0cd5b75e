"""The approved budgets, and what each asks of a calibration point."""

from collections.abc import Iterator

from ninja import Query, Router
from pydantic import Field

from uncertainty_app.accounts.access import UserRequest
from uncertainty_app.api.v1.fields import OR_ERRORS, Page, ResponseBody, Searching
from uncertainty_app.budgets.models import Revision
from uncertainty_app.calibrations.drafts import approved_revisions
from uncertainty_app.calibrations.tables import BudgetTable
from uncertainty_app.common.searching import search

router = Router(tags=["Calibrating"])


class Quantity(ResponseBody):
    symbol: str
    unit: str = Field(description="Of a number that is sent without one.")
    description: str


class ReadQuantity(Quantity):
    count: int = Field(description="How many readings the budget was approved with.")


class ApprovedBudget(ResponseBody):
    id: int = Field(description="Stays the same from one revision to the next.")
    revision_id: int = Field(description="What a calibration names. It changes with each approved revision.")
    revision_number: int
    title: str
    unit: str = Field(description="Of the result, and of a tolerance that is sent without one.")
    results: list[Quantity] = Field(description="The results that the budget lists, if it does. `unit` is the first's.")
    nominal_unit: str
    parameters: list[Quantity]
    readings: list[ReadQuantity]
    standards: list[Quantity] = Field(description="The inputs that take their value from a reference standard.")

    @classmethod
    def of(cls, revision: Revision) -> "ApprovedBudget":
        columns = BudgetTable(revision)
        return cls(
            id=revision.budget_id,
            revision_id=revision.pk,
            revision_number=revision.number,
            title=columns.title,
            unit=columns.unit,
            results=[
                Quantity(symbol=each["symbol"], unit=each.get("unit", ""), description=each.get("description", ""))
                for each in columns.document.get("results", ())
            ],
            nominal_unit=columns.nominal_unit,
            parameters=[Quantity(**fields) for fields, _count in _supplied(columns, "parameters")],
            readings=[ReadQuantity(**fields, count=count) for fields, count in _supplied(columns, "readings")],
            standards=[Quantity(**fields) for fields, _count in _supplied(columns, "standards")],
        )


def _supplied(table: BudgetTable, group: str) -> Iterator[tuple[dict[str, str], int]]:
    units = {entry["symbol"]: entry.get("unit", "") for entry in table.document["inputs"]}
    for symbol, column in table.group(group).items():
        fields = {"symbol": symbol, "unit": units.get(symbol, column.unit), "description": str(column.heading)}
        yield fields, column.count or 1


@router.get("/budgets", response={200: Page[ApprovedBudget], **OR_ERRORS})
def list_approved_budgets(request: UserRequest, query: Query[Searching]) -> Page[ApprovedBudget]:
    """Each point of a calibration supplies its budget's parameters, readings and standards."""
    revisions = approved_revisions().prefetch_related("inputs")
    return query.page(search(revisions, ["title"], query.search), ApprovedBudget.of)
