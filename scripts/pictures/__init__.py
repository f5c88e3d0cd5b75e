"""Remakes the pictures of the manual from the sample laboratory: `python -m scripts.pictures --help`."""
