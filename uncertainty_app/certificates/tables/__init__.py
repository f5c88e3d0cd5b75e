"""The tables that a certificate states. The PDF, the XML, the page and the list of changes all read these."""

from uncertainty_app.certificates.content import Content, StatedTable
from uncertainty_app.certificates.tables.of_budgets import budget_table


def tables_of(content: Content) -> tuple[StatedTable, ...]:
    """A procedure's are frozen. Those of ticked budgets follow from their points, whichever release issued them."""
    if content.procedure:
        return content.tables
    return tuple(budget_table(section) for section in content.sections)
