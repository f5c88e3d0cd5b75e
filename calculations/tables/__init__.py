"""Spreadsheets and text files to readings, budgets and lists, and back. Plain Python, with no Django.

`readings`, `budgets`, `registers`, `digital` and `export` stand side by side on `io`, and none imports another.
"""

# Whatever is imported here is offered, so the names are listed only once.
# mypy: implicit-reexport
# ruff: noqa: F401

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
