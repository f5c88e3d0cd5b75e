"""A budget from a laboratory's spreadsheet."""
