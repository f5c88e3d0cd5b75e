"""Uncertainty budgets, their revisions and their review."""
