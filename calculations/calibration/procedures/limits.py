"""The stated limits of a procedure and of a calibration. All lie well above real use."""

TABLES = 30
COLUMNS = 100  # of one table
CONSTANTS = 200
BUDGETS = 30
CHOICES = 100
LOOKUPS = 30
ROWS = 5_000  # of a calibration, of a table's default rows, or of a look-up table
READINGS = 1_000  # in one cell
TEXT_LENGTH = 2_000  # of a cell, a formula or a heading
PROSE_LENGTH = 20_000
