"""Each fit tried alone, so that its curve or its error shows before the rest of the budget is complete."""

from collections.abc import Iterator, Mapping

from calculations.engine import BudgetError, Curve, SymbolValue, limits, read_fit, resolve_curve
from uncertainty_app.budgets.draft import Draft, TypedFields
from uncertainty_app.budgets.fits.conversion import coefficients_of, filled_fits, fit_entry


def tried_fits(draft: Draft, parameters: Mapping[str, SymbolValue]) -> Iterator[Curve | BudgetError]:
    """An error has its place in the budget file. Fits beyond the limit are left for the engine to refuse."""
    for index, (_place, row) in enumerate(filled_fits(draft)[: limits.FITS]):
        try:
            entry = fit_entry(row)
        except BudgetError as error:
            yield error.at(f"fits.{index}.{error.field}")
            continue
        try:
            yield resolve_curve(read_fit(entry, index), index, parameters)
        except BudgetError as error:
            yield error


def place_in_draft(draft: Draft, index: int, field: str) -> str:
    place, row = filled_fits(draft)[index]
    return f"fits.{place}.{_field_in_row(row, field)}"


def _field_in_row(row: TypedFields, field: str) -> str:
    """What has no filled field of its own came from the points."""
    if row.get(field) or field in ("name", "basis"):
        return field
    return "points" if field else "name"


def fitted_symbols(draft: Draft) -> list[str]:
    """The coefficients, which need no row among the inputs."""
    return [symbol for _place, row in filled_fits(draft) for symbol in coefficients_of(row)]
