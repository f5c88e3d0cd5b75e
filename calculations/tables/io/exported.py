"""A table that Plateau exported from a budget which holds more than a table can."""

from calculations.engine import BudgetWarning
from calculations.tables.io.sheet import Sheet

# Workbooks that users already have are recognised by these words, so they must stay as they are.
PARTIAL_TABLE = "This table is only a part of its budget. To import the whole budget, download it as JSON."


def about_export(sheet: Sheet) -> list[BudgetWarning]:
    if not any(PARTIAL_TABLE in row[:1] for row in sheet.rows):
        return []
    message = (
        "Plateau exported this table from a budget that holds more than a table can. Only its rows were read, as "
        "independent inputs of a sum, so the uncertainty may be wrong. Correlations, fits, equations, other results "
        "and the terms of a data sheet are left out. To keep them, import the budget's JSON file."
    )
    return [BudgetWarning("sheet_assumption", message)]
