"""The pages: reading, setting up, the grid, and the steps of the workflow."""
