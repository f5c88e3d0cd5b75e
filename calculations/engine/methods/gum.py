"""The GUM's own ways: Student's factor at the effective degrees of freedom (JCGM 100 G.4), or a fixed k (EA-4/02)."""

import math

from calculations.engine.errors import NotApplicable
from calculations.engine.evaluation import source_of_u
from calculations.engine.factors import k_student
from calculations.engine.methods.base import Job, Outcome, exact_distribution, require_first_order, require_slopes


def gum(job: Job) -> Outcome:
    u, dof = _standard_uncertainty(job), job.measurement.dof
    # An uncertainty typed to a double's digits can leave 4 degrees of freedom as 3.9999999999.
    whole = math.floor(dof * (1 + 1e-9)) if dof < 1e15 else None
    if whole == 0:
        raise NotApplicable(f"The effective degrees of freedom, {dof:.2g}, round down to zero.")
    k = k_student(whole or math.inf, job.p)
    if whole:
        distribution = "student"
    else:
        distribution = "normal" if exact_distribution(job.measurement) == "normal" else "approximation"
    return Outcome(k * u, k, distribution, {"dof": whole, "u": u}, u_from=source_of_u(u, job.measurement.u))


def fixed_k(job: Job) -> Outcome:
    """Its real `coverage` is filled in once the reference is known."""
    u = _standard_uncertainty(job)
    details = {"u": u, "coverage": None}
    return Outcome(job.budget.k * u, job.budget.k, "fixed", details, u_from=source_of_u(u, job.measurement.u))


def _standard_uncertainty(job: Job) -> float:
    measurement = job.measurement
    if not job.budget.second_order:
        require_first_order(measurement)
        return measurement.u
    require_slopes(measurement)
    u, _ = measurement.second_order
    if not u > 0:
        raise NotApplicable("The second-order expansion gives no uncertainty: the model is too far from linear.")
    return u
