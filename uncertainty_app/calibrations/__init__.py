"""Calibrations, their points and conformity."""
