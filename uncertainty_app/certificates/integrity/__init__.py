"""Checking the certificates against the chain of records, mending them, and keeping their facts across a restore."""
