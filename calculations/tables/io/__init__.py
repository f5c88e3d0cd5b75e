"""From bytes to sheets of cells, and what a cell holds."""
