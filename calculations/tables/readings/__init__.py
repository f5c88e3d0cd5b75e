"""Repeated readings from a file or from pasted text."""
