"""Lists and budgets as files for a spreadsheet."""
