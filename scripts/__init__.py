"""The scripts that are written in Python. Run one from the checkout with `python -m scripts.NAME`."""
