"""Procedures with their revisions and review, and the instrument models that use them."""
