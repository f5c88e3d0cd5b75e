"""Procedures: their format, and the one evaluator of a calibration. docs/procedure-format.md describes both."""
