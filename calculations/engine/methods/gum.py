"""The GUM's own ways: Student's factor at the effective degrees of freedom (JCGM 100 G.4), or a fixed k (EA-4/02)."""

import math

from calculations.engine.errors import NotApplicable
from calculations.engine.methods.base import (
    MethodContext,
    Outcome,
    exact_distribution,
    require_first_order,
    require_slopes,
    source_of_u,
)
from calculations.engine.propagation.factors import k_student


def gum(context: MethodContext) -> Outcome:
    u, dof = _standard_uncertainty(context), context.measurement.dof
    # An uncertainty typed to a double's digits can leave 4 degrees of freedom as 3.9999999999.
    whole = math.floor(dof * (1 + 1e-9)) if dof < 1e15 else None
    if whole == 0:
        raise NotApplicable(f"The effective degrees of freedom, {dof:.2g}, round down to zero.")
    k = k_student(whole or math.inf, context.p)
    if whole:
        distribution = "student"
    elif exact_distribution(context.measurement) == "normal":
        distribution = "normal"
    else:
        distribution = "approximation"
    return Outcome(k * u, k, distribution, {"dof": whole, "u": u}, u_from=source_of_u(u, context.measurement.u))


def fixed_k(context: MethodContext) -> Outcome:
    """Its real `coverage` is filled in once the reference is known."""
    u = _standard_uncertainty(context)
    details = {"u": u, "coverage": None}
    return Outcome(context.fixed_k * u, context.fixed_k, "fixed", details, u_from=source_of_u(u, context.measurement.u))


def _standard_uncertainty(context: MethodContext) -> float:
    measurement = context.measurement
    if not context.second_order:
        require_first_order(measurement)
        return measurement.u
    require_slopes(measurement)
    u, _ = measurement.second_order
    if not u > 0:
        raise NotApplicable("The second-order expansion gives no uncertainty: the model is too far from linear.")
    return u
