"""Curves fitted to points by least squares, whose coefficients enter a model as one group of inputs.

`schema` reads a fit's fields, `points` turns them into numbers, `least_squares` solves, `curve` holds the outcome,
and `calls` puts a named curve or its inverse into a model.
"""
