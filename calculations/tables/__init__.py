"""Spreadsheets and text files to readings, budgets and lists, and back. Plain Python, with no Django.

`readings`, `budgets`, `registers`, `digital` and `export` stand side by side on `io`, and none imports another.
"""

from calculations.tables.budgets.layout import find_budget_layout
from calculations.tables.budgets.reader import budget_from_layout, read_budget
from calculations.tables.budgets.words import BUDGET_ROLES
from calculations.tables.digital.contents import DigitalCertificate, DigitalResult
from calculations.tables.digital.reader import MAX_DIGITAL_BYTES, read_digital
from calculations.tables.digital.units import DSI_PREFIXES, DSI_STAND_ALONE, DSI_TAKE_PREFIXES
from calculations.tables.errors import TableError, TableQuestion
from calculations.tables.export.budget_workbook import write_budget_workbook
from calculations.tables.export.lists import write_csv, write_xlsx
from calculations.tables.io.columns import NO_ROLE, TableColumn
from calculations.tables.io.loading import check_table_size
from calculations.tables.io.sheet import MAX_TABLE_BYTES
from calculations.tables.readings.points import PointColumn, read_points, table_as_text
from calculations.tables.readings.reader import Readings, read_readings
from calculations.tables.readings.stray_values import OVERLOAD
from calculations.tables.registers.reader import RegisterRow, find_register, read_register
from calculations.tables.registers.words import CUSTOMER_FIELDS, INSTRUMENT_FIELDS, RegisterField, country_code

__all__ = [
    "BUDGET_ROLES",
    "CUSTOMER_FIELDS",
    "DSI_PREFIXES",
    "DSI_STAND_ALONE",
    "DSI_TAKE_PREFIXES",
    "INSTRUMENT_FIELDS",
    "MAX_DIGITAL_BYTES",
    "MAX_TABLE_BYTES",
    "NO_ROLE",
    "OVERLOAD",
    "DigitalCertificate",
    "DigitalResult",
    "PointColumn",
    "Readings",
    "RegisterField",
    "RegisterRow",
    "TableColumn",
    "TableError",
    "TableQuestion",
    "budget_from_layout",
    "check_table_size",
    "country_code",
    "find_budget_layout",
    "find_register",
    "read_budget",
    "read_digital",
    "read_points",
    "read_readings",
    "read_register",
    "table_as_text",
    "write_budget_workbook",
    "write_csv",
    "write_xlsx",
]
