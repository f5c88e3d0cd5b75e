"""Curves fitted to points by least squares, whose coefficients enter a model as one group of inputs.

`schema` reads a fit's fields, `points` turns them into numbers, `least_squares` solves, `curve` holds the outcome,
and `calls` puts a named curve or its inverse into a model.
"""

from calculations.engine.budget.fits.fitted import Fitted, curve_functions, resolve_fit
from calculations.engine.budget.fits.schema import Fit, read_fits

__all__ = ["Fit", "Fitted", "curve_functions", "read_fits", "resolve_fit"]
