"""Spreadsheets and text files to readings, budgets and lists, and back. Plain Python, with no Django."""

from calculations.tables.budgets import BudgetTable, read_budget
from calculations.tables.errors import Ambiguous, TableError
from calculations.tables.readings import Readings, read_readings
from calculations.tables.writing import write_csv, write_xlsx

__all__ = [
    "Ambiguous",
    "BudgetTable",
    "Readings",
    "TableError",
    "read_budget",
    "read_readings",
    "write_csv",
    "write_xlsx",
]
