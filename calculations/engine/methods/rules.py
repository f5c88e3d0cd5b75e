"""Published rules of thumb for k: two by Fotowicz, two by Turzeniecka. Each gives U = k·u."""

from typing import Any

from calculations.engine.errors import NotApplicable
from calculations.engine.methods import turzeniecka
from calculations.engine.methods.base import MethodContext, Outcome
from calculations.engine.methods.pn import WITHOUT_STUDENT, Split, split
from calculations.engine.propagation import factors
from calculations.engine.units.rounding import percent


def extended_rule(context: MethodContext) -> Outcome:
    parts = split(context.measurement, context.p)
    dof = float(f"{context.measurement.dof:.10g}")
    return _outcome(context, parts, factors.k_extended_rule(parts.round_r, dof, context.p))


def ps_formula(context: MethodContext) -> Outcome:
    parts = split(context.measurement, context.p)
    shapes = context.measurement.shapes.values()
    if sorted(shape.kind for shape in shapes) != ["rectangular", "student"]:
        raise NotApplicable("It needs exactly one rectangular and one Student contribution.")
    r, dof = parts.round_r, min(shape.dof for shape in shapes)
    if context.p != 0.95:
        raise NotApplicable("It holds only for a coverage probability of 95 %.")
    if not 1 <= r <= 10:
        raise NotApplicable(f"It holds for r from 1 to 10, and here r is {r:.4g}.")
    if dof < 3:
        raise NotApplicable(f"It needs at least 3 degrees of freedom, and here there are {dof:g}.")
    return _outcome(context, parts, factors.k_ps_formula(r, dof, context.p))


def dominant(context: MethodContext) -> Outcome:
    parts = split(context.measurement, context.p, WITHOUT_STUDENT)
    return _outcome(context, parts, factors.k_dominant(parts.round_r, context.p))


def linear_model(context: MethodContext) -> Outcome:
    parts = split(context.measurement, context.p, WITHOUT_STUDENT)
    if context.p not in turzeniecka.PROBABILITIES:
        raise NotApplicable(f"Its lines exist only for {', '.join(map(percent, turzeniecka.PROBABILITIES))}.")
    k, joined = turzeniecka.k_linear_model(parts.round_r, context.p)
    note = "No line is published for this r: the ends of the two neighbouring lines are joined." if joined else ""
    return _outcome(context, parts, k, joined=joined, note=note)


def _outcome(context: MethodContext, parts: Split, k: float, **details: Any) -> Outcome:
    return Outcome(k * context.measurement.u, k, "approximation", parts.details() | details)
