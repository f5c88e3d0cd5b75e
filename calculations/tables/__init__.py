"""Spreadsheets and text files to readings, budgets and lists, and back. Plain Python, with no Django."""

from calculations.tables.budgets.layout import find_layout
from calculations.tables.budgets.reader import BudgetTable, budget_from, read_budget
from calculations.tables.budgets.words import ROLES
from calculations.tables.errors import Ambiguous, TableError
from calculations.tables.export.budget_workbook import write_budget_workbook
from calculations.tables.export.lists import write_csv, write_xlsx
from calculations.tables.io.columns import IGNORE, Column
from calculations.tables.io.loading import check_file_size
from calculations.tables.io.sheet import MAX_BYTES
from calculations.tables.readings.reader import Readings, read_readings
from calculations.tables.readings.stray_values import OVERLOAD
from calculations.tables.registers.reader import Record, find_register, read_records
from calculations.tables.registers.words import CUSTOMER_FIELDS, INSTRUMENT_FIELDS, Field, country_code

__all__ = [
    "CUSTOMER_FIELDS",
    "IGNORE",
    "INSTRUMENT_FIELDS",
    "MAX_BYTES",
    "OVERLOAD",
    "ROLES",
    "Ambiguous",
    "BudgetTable",
    "Column",
    "Field",
    "Readings",
    "Record",
    "TableError",
    "budget_from",
    "check_file_size",
    "country_code",
    "find_layout",
    "find_register",
    "read_budget",
    "read_readings",
    "read_records",
    "write_budget_workbook",
    "write_csv",
    "write_xlsx",
]
