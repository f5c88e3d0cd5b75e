"""Inputs written on one line, for tables of models."""

from tests.calculations.engine.builders import constant, normal


def listed(text):
    """The text "t 20 °C; !R 287 J/(kg K)" is an uncertain t and an exact R."""
    inputs = []
    for entry in text.split(";"):
        symbol, value, *words = entry.split()
        unit = " ".join(words)
        inputs.append(constant(symbol[1:], value, unit) if symbol[0] == "!" else normal(symbol, value, "0.001", unit))
    return inputs
