"""Procedures: their format, and the one evaluator of a calibration. See docs/programmer/procedure-format.md."""
