"""The power of one kind of unit in each step of a formula, for kinds that dimensions do not tell apart."""

from collections.abc import Callable

from calculations.engine.expressions.graph import Graph, GraphStep


def trace(graph: Graph, power_in: Callable[[GraphStep], float]) -> list[float]:
    """`power_in` gives it for a symbol or a number. A sum takes its first term's, and a function's value has none."""
    powers: list[float] = []
    for step in graph.steps:
        parts = [powers[index] for index in step.arguments]
        match step.operation:
            case "symbol" | "number":
                power = power_in(step)
            case "*":
                power = parts[0] + parts[1]
            case "/":
                power = parts[0] - parts[1]
            case "^":
                power = parts[0] * float(graph.steps[step.arguments[1]].value)
            case "sqrt":
                power = parts[0] / 2
            case "+" | "abs" | "min" | "max":
                power = parts[0]
            case _:
                power = 0.0
        powers.append(power)
    return powers
